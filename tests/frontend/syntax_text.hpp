// The syntax tree as an S-expression, without its spans.
#pragma once

#include <fmt/core.h>

#include <array>
#include <string>

#include "frontend/syntax/ast.hpp"

namespace verify::frontend::ast {

class SyntaxText {
 public:
  using Text = std::string;

  /// The parts, with a space between those that are not empty.
  template <typename... Parts>
  static Text all(const Parts&... parts) {
    Text text;
    (append(text, of(parts)), ...);
    return text;
  }

 private:
  static void append(Text& text, const Text& part) {
    text += text.empty() || part.empty() ? part : " " + part;
  }
  static Text when(bool condition, const Text& text) { return condition ? text : ""; }

  template <typename... Parts>
  static Text form(const Text& head, const Parts&... parts) {
    const Text rest = all(parts...);
    return rest.empty() ? head : "(" + all(head, rest) + ")";
  }
  template <typename... Parts>
  static Text group(const Parts&... parts) {
    return "[" + all(parts...) + "]";
  }
  template <typename... Parts>
  static Text optional_form(const Text& head, const Parts&... parts) {
    return when(!all(parts...).empty(), form(head, parts...));
  }

  template <typename Part>
  static Text of(const std::vector<Part>& parts) {
    Text text;
    for (const Part& part : parts) append(text, of(part));
    return text;
  }
  template <typename Part>
  static Text of(const std::unique_ptr<Part>& part) {
    return part ? of(*part) : "";
  }
  template <typename Part>
  static Text of(const std::optional<Part>& part) {
    return part ? of(*part) : "";
  }
  template <typename Tree, typename = decltype(Tree::node)>
  static Text of(const Tree& tree) {
    return std::visit([](const auto& node) { return of(node); }, tree.node);
  }

  static Text applied(Text name, const std::vector<Path>& arguments) {
    for (const Path& argument : arguments) name += "(" + of(argument) + ")";
    return name;
  }
  static Text of(const Text& text) { return text; }
  static Text of(const Name& name) { return name.text; }
  static Text of(const Path& path) {
    Text text;
    for (const Path::Step& step : path.modules) text += applied(step.name, step.arguments) + ".";
    return text + applied(path.name, path.arguments);
  }
  static Text of(const Label& x) {
    return when(x.kind != Label::Kind::None, (x.kind == Label::Kind::Named ? "~" : "?") + x.name);
  }
  static Text of(const Attribute& x) { return "@" + x.name + when(!x.text.empty(), "=" + x.text); }
  static Text of(const Foreign& x) { return "<" + x.what + ">"; }
  static Text of(const Constant& x) {
    switch (x.kind) {
      case Constant::Kind::Character: return "#" + std::to_string(x.number);
      case Constant::Kind::Float: return fmt::format("{:.17g}f", x.real);
      case Constant::Kind::String: return '"' + x.text + '"';
      default: return std::to_string(x.number) + std::array{"", "l", "L", "n"}.at(static_cast<int>(x.kind));
    }
  }

  static Text of(const type::Any&) { return "_"; }
  static Text of(const type::Variable& x) { return "'" + x.name; }
  static Text of(const type::Arrow& x) { return form("->", x.label, x.from, x.to); }
  static Text of(const type::Tuple& x) { return form("*", x.parts); }
  static Text of(const type::Named& x) { return form(of(x.path), x.arguments); }
  static Text of(const type::Alias& x) { return form("as", x.type, x.name); }
  static Text of(const type::Tag& x) { return form("`" + x.name, x.arguments); }
  static Text of(const type::Variant& x) {
    return form(std::array{"[=]", "[>]", "[<]"}.at(static_cast<int>(x.bound)), x.tags, x.required);
  }
  static Text of(const type::Poly& x) { return form("forall", x.variables, x.body); }
  static Text of(const type::Package& x) { return form("package", x.path, x.names, x.types); }
  static Text of(const type::Open& x) { return form("open", x.path, x.type); }

  static Text of(const FieldDeclaration& x) {
    return when(x.is_mutable, "!") + x.name.text + ":" + of(x.type);
  }
  static Text of(const ConstructorDeclaration& x) {
    return form(x.name.text, x.arguments, x.fields, optional_form(":", x.result),
                optional_form("=", x.same_as));
  }
  static Text of(const TypeParameter& x) { return when(x.variance != ' ', {x.variance}) + "'" + x.name; }
  static Text of(const std::pair<Type, Type>& x) { return form("constraint", x.first, x.second); }
  static Text of(const TypeDeclaration& x) {
    const Text kind = std::array{"", "|", "{}", ".."}.at(static_cast<int>(x.kind));
    return group(x.name, x.parameters, when(x.is_private, "private"), optional_form("=", x.manifest), kind,
                 x.constructors, x.fields, x.constraints, x.attributes);
  }

  static Text of(const pattern::Any&) { return "_"; }
  static Text of(const pattern::Variable& x) { return x.name; }
  static Text of(const pattern::Alias& x) { return form("as", x.pattern, x.name); }
  static Text of(const pattern::Range& x) { return fmt::format("#{}-{}", x.first, x.last); }
  static Text of(const pattern::Tuple& x) { return form(",", x.parts); }
  static Text of(const pattern::Construct& x) {
    return form(of(x.path), optional_form("type", x.existentials), x.argument);
  }
  static Text of(const pattern::Tag& x) { return form("`" + x.name, x.argument); }
  static Text of(const pattern::Record& x) { return form("record", x.labels, x.parts); }
  static Text of(const pattern::Array& x) { return form("array", x.parts); }
  static Text of(const pattern::Or& x) { return form("|", x.left, x.right); }
  static Text of(const pattern::Annotated& x) { return form(":", x.pattern, x.type); }
  static Text of(const pattern::Tags& x) { return "#" + of(x.path); }
  static Text of(const pattern::Lazy& x) { return form("lazy", x.pattern); }
  static Text of(const pattern::Unpack& x) { return form("unpack", x.name); }
  static Text of(const pattern::Exception& x) { return form("exception", x.pattern); }
  static Text of(const pattern::Open& x) { return form("open", x.path, x.pattern); }

  static Text of(const Case& x) { return group(x.pattern, optional_form("when", x.guard), x.body); }
  static Text of(const Binding& x) {
    return group(x.pattern, optional_form(":", x.abstract_types, x.annotation), x.value, x.attributes);
  }
  static Text of(const Parameter& x) {
    if (!x.abstract_type.empty()) return form("type", x.abstract_type);
    return all(x.label, x.pattern, optional_form("=", x.fallback));
  }
  static Text of(const Argument& x) { return all(x.label, x.value); }
  static Text of(const expr::Variable& x) { return of(x.path); }
  static Text of(const expr::Let& x) { return form(x.is_recursive ? "letrec" : "let", x.bindings, x.body); }
  static Text of(const expr::LetOperator& x) { return form(of(x.operators), x.bindings, x.body); }
  static Text of(const expr::LetItem& x) { return form("let", x.item, x.body); }
  static Text of(const expr::Fun& x) { return form("fun", x.parameters, x.body); }
  static Text of(const expr::Function& x) { return form("function", x.cases); }
  static Text of(const expr::Apply& x) { return form(of(x.function), x.arguments); }
  static Text of(const expr::Match& x) { return form("match", x.subject, x.cases); }
  static Text of(const expr::Try& x) { return form("try", x.body, x.cases); }
  static Text of(const expr::Tuple& x) { return form(",", x.parts); }
  static Text of(const expr::Construct& x) { return form(of(x.path), x.argument); }
  static Text of(const expr::Tag& x) { return form("`" + x.name, x.argument); }
  static Text of(const expr::Record& x) {
    return form("record", x.labels, x.parts, optional_form("with", x.original));
  }
  static Text of(const expr::Field& x) { return form("." + of(x.label), x.record); }
  static Text of(const expr::SetField& x) { return form("<-" + of(x.label), x.record, x.value); }
  static Text of(const expr::Array& x) { return form("array", x.parts); }
  static Text of(const expr::If& x) { return form("if", x.condition, x.then, x.otherwise); }
  static Text of(const expr::Sequence& x) { return form(";", x.parts); }
  static Text of(const expr::While& x) { return form("while", x.condition, x.body); }
  static Text of(const expr::For& x) {
    return form(x.is_downward ? "downto" : "to", x.index, x.first, x.last, x.body);
  }
  static Text of(const expr::Annotated& x) { return form(":", x.value, x.type); }
  static Text of(const expr::Coerce& x) { return form(":>", x.value, x.from, x.to); }
  static Text of(const expr::Assert& x) { return form("assert", x.condition); }
  static Text of(const expr::Lazy& x) { return form("lazy", x.value); }
  static Text of(const expr::Pack& x) { return form("pack", x.module); }

  static Text of(const FunctorParameter& x) { return group(x.name, x.type); }
  static Text of(const mod::Structure& x) { return form("struct", x.items); }
  static Text of(const mod::Functor& x) { return form("functor", x.parameter, x.body); }
  static Text of(const mod::Apply& x) { return form("apply", x.functor, x.argument); }
  static Text of(const mod::Sealed& x) { return form(":", x.module, x.type); }
  static Text of(const mod::Unpack& x) { return form("val", x.value); }
  static Text of(const Constraint& x) {
    const Text is = x.kind == Constraint::Kind::Type     ? of(x.type)
                    : x.kind == Constraint::Kind::Module ? form("module", x.module)
                                                         : form("signature", x.module_type);
    return form(x.is_destructive ? ":=" : "=", x.target, is);
  }
  static Text of(const sig::Signature& x) { return form("sig", x.items); }
  static Text of(const sig::Functor& x) { return form("functor", x.parameter, x.result); }
  static Text of(const sig::With& x) { return form("with", x.base, x.constraints); }
  static Text of(const sig::TypeOf& x) { return form("typeof", x.module); }
  static Text of(const sig::Alias& x) { return form("alias", x.path); }

  static Text of(const ModuleBinding& x) { return group(x.name, optional_form(":", x.type), x.module); }
  static Text of(const item::Let& x) { return form(x.is_recursive ? "letrec" : "let", x.bindings); }
  static Text of(const item::Evaluate& x) { return of(x.value); }
  static Text of(const item::Value& x) { return form("val", x.name, x.type, x.primitive, x.attributes); }
  static Text of(const item::Types& x) {
    return form(x.is_destructive ? "type:=" : x.is_recursive ? "type" : "nonrec", x.declarations);
  }
  static Text of(const item::Extension& x) { return form("+=", x.path, x.parameters, x.constructors); }
  static Text of(const item::Exception& x) { return form("exception", x.constructor); }
  static Text of(const item::Modules& x) {
    return form(x.is_destructive ? "module:=" : x.is_recursive ? "modulerec" : "module", x.bindings);
  }
  static Text of(const item::ModuleType& x) {
    return form(x.is_destructive ? "signature:=" : "signature", x.name, x.type);
  }
  static Text of(const item::Open& x) { return form("open", x.module); }
  static Text of(const item::Include& x) { return form("include", x.module, x.type); }
  static Text of(const item::Classes& x) { return form("class", x.names, when(x.runs_code, "runs")); }
};

}  // namespace verify::frontend::ast
