// The builder's part for types and their declarations.
#include <stdexcept>
#include <utility>

#include "frontend/syntax/builder.hpp"

namespace verify::frontend::syntax {

using namespace ast;

Type Builder::type(const Node& wrapped) {
  const Node& node = unwrapped(wrapped);
  const Nesting nesting(*this, node);
  const Span whole = span(node);
  if (auto foreign = extension(node)) return {std::move(*foreign), whole};
  switch (node.rule) {
    case Rule::Wildcard: return {type::Any{}, whole};
    case Rule::TypeVariable: return {type::Variable{text(node)}, whole};
    case Rule::FunctionType:
      return {type::Arrow{node.size() > 2 ? label(node[0]) : Label{}, boxed(type(node[node.size() - 2])),
                          boxed(type(node.back()))},
              whole};
    case Rule::TupleType: return {type::Tuple{each(node.children, &Builder::type)}, whole};
    case Rule::NamedType:
      return {type::Named{path(node.back()), each(node.children.first(node.size() - 1), &Builder::type)},
              whole};
    case Rule::AliasType: return {type::Alias{boxed(type(node[0])), text(node[1])}, whole};
    case Rule::VariantType: return {variant_type(node), whole};
    case Rule::PolymorphicType: return {type::Poly{texts(node[0].children), boxed(type(node[1]))}, whole};
    case Rule::PackageType: return package_type(node[0], whole);
    case Rule::LocalOpenType: return {type::Open{path(node[0]), boxed(type(node[1]))}, whole};
    case Rule::ObjectType: return {Foreign{"an object type"}, whole};
    case Rule::HashType: return {Foreign{"a class type"}, whole};
    default: throw std::logic_error("The grammar has a type that the builder does not know");
  }
}

Type Builder::package_type(const Node& module_type, Span whole) {
  const auto invalid = [this](const Node& node) {
    return InputError(
        span(node),
        "Syntax error: a package type is the name of a module type, with constraints `type t = ...`");
  };
  const Node& node = unwrapped(module_type);
  const bool is_constrained = node.rule == Rule::ConstrainedModuleType;
  const Node& base = is_constrained ? unwrapped(node[0]) : node;
  if (base.rule != Rule::ModuleTypePath) throw invalid(base);
  type::Package package{.path = path(base)};
  for (const Node& part : is_constrained ? node.children.subspan(1) : Nodes()) {
    if (part.rule != Rule::WithType || part.size() != 2 || before(part[1]) != "=") throw invalid(part);
    package.names.push_back(path(part[0]));
    package.types.push_back(type(part[1]));
  }
  return {std::move(package), whole};
}

type::Variant Builder::variant_type(const Node& node) {
  using Bound = type::Variant::Bound;
  const std::string_view opening = first_word(node);
  type::Variant result{.bound = opening == "[>"   ? Bound::AtLeast
                                : opening == "[<" ? Bound::AtMost
                                                  : Bound::Exact};
  for (const Node& row : node.children) {
    if (row.rule == Rule::Tag) {
      result.required.push_back(text(row));
    } else if (row.rule == Rule::TagSpecification) {
      result.tags.push_back({text(row[0]), each(row.children.subspan(1), &Builder::type)});
    } else {
      result.tags.push_back({"", each({&row, 1}, &Builder::type)});
    }
  }
  return result;
}

item::Types Builder::type_definition(const Node& node) {
  const Node& first = node[0];
  item::Types result{.is_destructive = after(first[first[0].rule == Rule::TypeParameters ? 1 : 0]) == ":=",
                     .declarations = each(node.children, &Builder::type_declaration)};
  result.is_recursive = !result.is_destructive && before(first) != "nonrec";
  return result;
}

item::Extension Builder::type_extension(const Node& node) {
  const std::size_t at = node[0].rule == Rule::TypeParameters ? 1 : 0;
  return {path(node[at]), at > 0 ? type_parameters(node[0]) : std::vector<TypeParameter>(),
          each(node.children.subspan(at + 1), &Builder::constructor_declaration)};
}

// Of a `with type` too.
TypeDeclaration Builder::type_declaration(const Node& node) {
  using Kind = TypeDeclaration::Kind;
  const std::size_t at = node[0].rule == Rule::TypeParameters ? 1 : 0;
  TypeDeclaration result{.name = name(node[at].rule == Rule::TypePath ? node[at].back() : node[at]),
                         .attributes = attributes(node, node),
                         .span = span(node)};
  if (at > 0) result.parameters = type_parameters(node[0]);
  for (const Node& part : node.children.subspan(at + 1)) {
    if (before(part) == "private") result.is_private = true;
    switch (part.rule) {
      case Rule::VariantDeclaration:
        result.kind = Kind::Variant;
        result.constructors = each(part.children, &Builder::constructor_declaration);
        break;
      case Rule::RecordDeclaration:
        result.kind = Kind::Record;
        result.fields = each(part.children, &Builder::field_declaration);
        break;
      case Rule::ExtensibleDeclaration: result.kind = Kind::Extensible; break;
      case Rule::TypeConstraint: {
        Type left = type(part[0]);
        result.constraints.emplace_back(std::move(left), type(part[1]));
        break;
      }
      default: result.manifest = boxed(type(part));
    }
  }
  return result;
}

std::vector<TypeParameter> Builder::type_parameters(const Node& node) {
  std::vector<TypeParameter> result;
  char variance = ' ';
  for (const Node& part : node.children) {
    if (part.rule != Rule::Variance) {
      result.push_back({part.rule == Rule::Wildcard ? "" : text(part), std::exchange(variance, ' ')});
      continue;
    }
    const std::string marks = text(part);
    if (!Token{.text = marks}.is_one_of("+ - ! +! -! !+ !-")) throw unexpected(part.first);
    if (marks != "!") variance = marks[marks.find_first_not_of('!')];
  }
  return result;
}

ConstructorDeclaration Builder::constructor_declaration(const Node& node) {
  ConstructorDeclaration result{.name = name(node[0])};
  if (node.rule == Rule::ConstructorAlias) {
    result.same_as = path(node[1]);
    return result;
  }
  const bool has_result = node.size() > 1 && before(node[1]) == ":";
  for (const Node& part : node.children.subspan(1, node.size() - (has_result ? 2 : 1))) {
    if (part.rule == Rule::RecordDeclaration) {
      result.fields = each(part.children, &Builder::field_declaration);
    } else if (part.rule != Rule::Quantifier) {  // the variables are quantified with it or without
      result.arguments.push_back(type(part));
    }
  }
  if (has_result) result.result = boxed(type(node.back()));
  return result;
}

FieldDeclaration Builder::field_declaration(const Node& node) {
  return {name(node[0]), first_word(node) == "mutable", type(node[1])};
}

}  // namespace verify::frontend::syntax
