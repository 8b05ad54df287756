// How the names of a contract stand for a function's parameters.
#include <fmt/format.h>

#include "backend/vectors.hpp"
#include "frontend/contracts/shapes.hpp"
#include "frontend/contracts/weaver.hpp"

namespace verify::frontend::contracts {
namespace {

using LabelKind = ast::Label::Kind;

const ast::Pattern& bare(const ast::Pattern& pattern) {
  const auto* annotated = std::get_if<ast::pattern::Annotated>(&pattern.node);
  return annotated != nullptr ? bare(*annotated->pattern) : pattern;
}

/// Code for the value, and for its fields, where they have the wanted type.
std::vector<std::string> aliases_in(Type* type, const std::string& value, Type* wanted) {
  TypePrinter print;
  if (print(type) == print(wanted)) return {value};
  std::vector<std::string> fields;
  if (!is_of_kind(type, TypeDefinition::Kind::Record) || head_of(type)->definition->is_opaque) return fields;
  const Constructor& record = head_of(type)->definition->constructors[0];
  for (std::size_t i = 0; i < record.labels.size(); ++i) {
    if (print(record.fields[i]) == print(wanted)) fields.push_back(value + "." + record.labels[i]);
  }
  return fields;
}

Term combined(Term::Kind kind, std::string text, std::vector<Term> parts) {
  const Span span = parts[0].span;
  return {kind, span, std::move(text), std::move(parts)};
}

}  // namespace

void Weaver::refuse(Function& function, const std::string& reason) {
  for (Clause& clause : function.clauses) {
    if (clause.unchecked.empty()) clause.unchecked = reason;
  }
}

Weaver::Function Weaver::function_of(const ast::Binding& binding, const Comment* comment, bool is_item) {
  const ast::Pattern& whole = bare(binding.pattern);
  const auto* variable = std::get_if<ast::pattern::Variable>(&whole.node);
  Function function{.name = variable != nullptr ? variable->name : "",
                    .span = whole.span,
                    .comment = comment,
                    .body = binding.value.get(),
                    .extent = binding.span,
                    .is_item = is_item};
  if (comment != nullptr) function.clauses = comment->clauses;
  if (std::ranges::count(binding.attributes, "logic", &ast::Attribute::name) > 0)
    dictionary_.marked.insert(function.name);
  const auto* annotated_name = std::get_if<ast::pattern::Annotated>(&binding.pattern.node);
  const ast::Type* result = annotated_name != nullptr ? &annotated_name->type : binding.annotation.get();
  const auto* poly = result != nullptr ? std::get_if<ast::type::Poly>(&result->node) : nullptr;
  if (poly != nullptr) result = poly->body.get();
  const auto pass_parameter = [&] {
    const auto* arrow = result != nullptr ? std::get_if<ast::type::Arrow>(&result->node) : nullptr;
    result = arrow != nullptr ? arrow->to.get() : nullptr;
  };
  while (true) {
    if (const auto* annotated = std::get_if<ast::expr::Annotated>(&function.body->node)) {
      result = &annotated->type;
      function.body = annotated->value.get();
      continue;
    }
    const auto* inner = std::get_if<ast::expr::Fun>(&function.body->node);
    if (inner == nullptr) break;
    for (const ast::Parameter& each : inner->parameters) {
      if (!each.abstract_type.empty()) continue;
      pass_parameter();
      const ast::Pattern& pattern = bare(each.pattern);
      const auto* name = std::get_if<ast::pattern::Variable>(&pattern.node);
      function.parameters.push_back(
          {each.label, name != nullptr ? name->name : fmt::format("verify'{}", function.parameters.size()),
           name != nullptr ? nullptr : &pattern, each.fallback != nullptr});
      if (std::holds_alternative<ast::pattern::Unpack>(pattern.node))
        refuse(function, "is about a function that takes a module");
    }
    function.body = inner->body.get();
  }
  if (std::holds_alternative<ast::expr::Function>(function.body->node)) {
    pass_parameter();
    function.parameters.push_back({{}, fmt::format("verify'{}", function.parameters.size())});
  }
  // The variables of a polymorphic annotation have no name in the body.
  const std::string type =
      result != nullptr ? text_between(begin_of(result->span), end_of(result->span)) : "";
  if (result != nullptr && (poly == nullptr || type.find('\'') == std::string::npos))
    function.annotation = fmt::format(" : ({})", type);
  const auto plain = binders_.find(whole.span);
  function.binder = variable != nullptr && plain != binders_.end() ? plain->second : nullptr;
  if (function.binder == nullptr) function.name.clear();
  function.is_public = is_item && !function.name.empty() &&
                       (comment != nullptr || std::ranges::any_of(plain_.entries, [&](const Entry& each) {
                          return each.binder->span == whole.span;
                        }));
  if (comment == nullptr || !comment->header || !function.parameters.empty() ||
      comment->header->arguments.empty())
    return function;
  function.is_expanded = true;
  function.annotation.clear();
  for (const auto& argument : comment->header->arguments)
    function.parameters.push_back({argument.first, fmt::format("verify'{}", function.parameters.size())});
  return function;
}

std::string Weaver::parameter_list(const Function& function) {
  std::string text;
  for (const Parameter& each : function.parameters) {
    text += each.label.kind == LabelKind::None
                ? " "
                : fmt::format(" {}{}:", each.label.kind == LabelKind::Named ? '~' : '?', each.label.name);
    text += each.name;
  }
  return text;
}

/// Gives a wrapper the names that the definition's patterns bind.
std::string Weaver::unpacking(const Function& function) const {
  std::string text;
  for (const Parameter& each : function.parameters) {
    if (each.pattern == nullptr || each.has_default ||
        std::holds_alternative<ast::pattern::Unpack>(each.pattern->node))
      continue;
    const Span span = each.pattern->span;
    const auto first = binders_.lower_bound(Span({span.line, span.column}, span.file));
    if (first != binders_.end() && begin_of(first->first) < end_of(span))
      text += fmt::format("let ({}) = {} in ", text_between(begin_of(span), end_of(span)), each.name);
  }
  return text;
}

void Weaver::name_parameters(Function& function) {
  using enum Clause::Kind;
  Type* type = function.binder != nullptr && function.trust == Trust::None ? function.binder->type : nullptr;
  for (Parameter& each : function.parameters) {
    if (type != nullptr && head_of(type)->kind != Type::Kind::Arrow) type = nullptr;
    if (type != nullptr && !each.has_default) each.type = head_of(type)->parts[0];
    if (type != nullptr) type = head_of(type)->parts[1];
  }
  function.result_type = type;
  if (function.comment == nullptr) return;
  refuse_others(*function.comment, {Requires, Ensures, Raises, Checks, Modifies, Variant}, "a function");
  Setting& setting = function.setting;
  std::vector<std::string> bindings;
  const auto name = [&](const Term& pattern, std::size_t position) {
    const Parameter& parameter = function.parameters[position];
    for (const std::string& each : names_bound_by(pattern)) {
      setting.locals.insert(each);
      setting.forbidden.erase(each);
      if (parameter.has_default) setting.forbidden[each] = fmt::format("uses {}, which has a default", each);
    }
    if (pattern.kind == Term::Kind::Name) function.positions[pattern.text] = position;
    if (!parameter.has_default && !names_bound_by(pattern).empty() &&
        (pattern.kind != Term::Kind::Name || pattern.text != parameter.name))
      bindings.push_back(FormulaWriter(edits_, dictionary_, lessons_, setting, {}).pattern(pattern) + " = " +
                         parameter.name);
  };
  const std::optional<Header>& header = function.comment->header;
  for (std::size_t i = 0; i < function.parameters.size(); ++i)
    name({Term::Kind::Name, {}, function.parameters[i].name}, i);
  if (!header && function.body != nullptr && std::holds_alternative<ast::expr::Function>(function.body->node))
    name({Term::Kind::Name, function.comment->span, "param"}, function.parameters.size() - 1);
  if (header && header->arguments.size() < function.parameters.size())
    throw SourceError(header->span,
                      fmt::format("This header names {} of the {} arguments of {}", header->arguments.size(),
                                  function.parameters.size(), function.name));
  if (header && header->arguments.size() > function.parameters.size()) {
    refuse(function, "is in a contract whose header has more arguments than the definition");
    return;
  }
  std::vector<bool> is_named(function.parameters.size());
  for (std::size_t i = 0; header && i < header->arguments.size(); ++i) {
    const auto& [label, pattern] = header->arguments[i];
    std::size_t position = 0;
    while (position < is_named.size() &&
           (is_named[position] || function.parameters[position].label.name != label.name))
      ++position;
    if (position == is_named.size())
      throw SourceError(pattern.span, fmt::format("{} has no such argument", function.name));
    is_named[position] = true;
    name(pattern, position);
  }
  if (!bindings.empty()) setting.bindings = fmt::format("let {} in ", fmt::join(bindings, " and "));
  setting.entry_bindings = setting.bindings;
  add_frame(function);
}

/// `modifies` becomes a postcondition: the fields and cells of the other parameters are as they were.
void Weaver::add_frame(Function& function) {
  using Kind = Term::Kind;
  const std::vector<Clause> frames = clauses_of(function.clauses, Clause::Kind::Modifies);
  if (frames.empty()) return;
  const Span span = frames[0].span;
  std::set<std::pair<std::size_t, std::string>> written;
  for (const Clause& frame : frames) {
    for (const Term& term : frame.terms) {
      const Term* root = &term;
      std::string label;
      for (; root->kind == Kind::Field || root->kind == Kind::Element; root = root->parts.data())
        label = root->text;
      const bool is_whole = !dictionary_.identifiers.contains(label);
      if (function.positions.contains(root->text))
        written.emplace(function.positions.at(root->text), is_whole ? "" : label);
      if (root->kind == Kind::Name && !function.setting.locals.contains(root->text) &&
          root->text.find('.') == std::string::npos && !dictionary_.identifiers.contains(root->text) &&
          !dictionary_.ghosts.contains(root->text))
        throw SourceError(root->span, "Unbound value " + root->text);
    }
  }
  std::vector<std::string> before;
  Term unchanged = code_term(span, "true");
  for (std::size_t i = 0; i < function.parameters.size(); ++i) {
    const Parameter& parameter = function.parameters[i];
    if (parameter.type == nullptr || written.contains({i, ""}) || holds_function(parameter.type)) continue;
    const Type* head = head_of(parameter.type);
    const Term value = code_term(span, "verify'kept" + std::to_string(i));
    before.push_back(fmt::format("let {} = {} in ", value.text, parameter.name));
    const auto same = [&](const Term& part) {
      Term old = combined(Kind::Old, "", {part});
      old.span = {};
      return combined(Kind::Operator, "==", {part, old});
    };
    Term own = code_term(span, "true");
    if (is_of_kind(parameter.type, TypeDefinition::Kind::Array) &&
        is_of_kind(head->parts[0], TypeDefinition::Kind::Integer)) {
      const Term index{Kind::Name, span, "i"};
      const Term length = combined(Kind::Apply, "", {code_term(span, "Stdlib.Array.length"), value});
      const Term range = combined(Kind::And, "",
                                  {combined(Kind::Operator, "<=", {code_term(span, "0"), index}),
                                   combined(Kind::Operator, "<", {index, length})});
      own =
          combined(Kind::Forall, "",
                   {combined(Kind::Implies, "", {range, same(combined(Kind::Element, "", {value, index}))})});
      own.variables = {{"i", "int", span}};
    } else if (is_of_kind(parameter.type, TypeDefinition::Kind::Record) && !head->definition->is_opaque) {
      const Constructor& record = head->definition->constructors[0];
      for (std::size_t j = 0; j < record.labels.size(); ++j) {
        const bool is_float = is_of_kind(record.fields[j], TypeDefinition::Kind::Float) ||
                              std::ranges::any_of(head->parts, [](Type* part) {
                                return is_of_kind(part, TypeDefinition::Kind::Float);
                              });
        if (record.is_mutable[j] && !is_float && !written.contains({i, record.labels[j]}))
          own = combined(Kind::And, "", {own, same(combined(Kind::Field, record.labels[j], {value}))});
      }
    }
    for (const auto& [other, label] : written) {
      if (other == i || function.parameters[other].type == nullptr) continue;
      const std::string whole = "verify'written" + std::to_string(other);
      for (const std::string& alias : aliases_in(function.parameters[other].type, whole, parameter.type))
        own = combined(Kind::Or, "", {combined(Kind::Operator, "==", {value, code_term(span, alias)}), own});
    }
    unchanged = combined(Kind::And, "", {unchanged, own});
  }
  for (const auto& each : written)
    before.push_back(
        fmt::format("let verify'written{} = {} in ", each.first, function.parameters[each.first].name));
  function.setting.bindings = function.setting.entry_bindings =
      fmt::format("{}{}", fmt::join(before, ""), function.setting.bindings);
  function.clauses.push_back({Clause::Kind::Ensures, "modifies", span, {unchanged}});
}

/// The wrappers of a group stand within each member's body and after them all, where their names must mean
/// what they do at home.
void Weaver::separate(std::vector<Function>& group, bool is_recursive) {
  for (Function& function : group) {
    if (function.name.empty() && !function.parameters.empty())
      refuse(function, "is about a function that has no name");
    for (const Function& other : group) {
      const bool is_called = is_recursive || !function.parameters.empty();
      if (is_called && !function.setting.locals.contains(other.name) && !other.name.empty())
        function.setting.forbidden[other.name] = fmt::format("uses {}, which is being defined", other.name);
      const bool shadows = std::ranges::count(other.parameters, function.name, &Parameter::name) > 0;
      if (shadows && (is_recursive || &other == &function))
        refuse(function, "is about a function whose name is also a parameter's");
      if (!is_recursive) continue;
      if (other.parameters.empty() || other.is_expanded)
        refuse(function, "is about a function that is defined together with a value");
      for (const Parameter& each : other.parameters) {
        if (!function.setting.locals.contains(each.name))
          function.setting.forbidden[each.name] =
              fmt::format("uses {}, which is also a parameter of {}", each.name, other.name);
      }
      const syntax::Token* last = &token_from(begin_of(other.body->span));
      if (std::any_of(&token_from(end_of(other.span)), last,
                      [&](const syntax::Token& token) { return token.text == function.name; }))
        refuse(function, "is about a function that is named among the parameters");
    }
  }
}

}  // namespace verify::frontend::contracts
