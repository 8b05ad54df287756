// `let`: generalisation, explicit polymorphism, and the order in which `let rec` evaluates.
#include <fmt/core.h>

#include "backend/vectors.hpp"
#include "frontend/typing/typer.hpp"

namespace verify::frontend::typing {
namespace {

/// Whether OCaml knows its size, and so can name it before it is built.
bool is_preallocated(const Expr& value) {
  if (const auto* let = value.as<expr::Let>()) return is_preallocated(*let->body);
  if (const auto* sequence = value.as<expr::Sequence>()) return is_preallocated(*sequence->parts.back());
  if (const auto* data = value.as<expr::Data>()) return !data->parts.empty();
  return value.as<expr::Fun>() != nullptr || value.as<expr::Array>() != nullptr ||
         value.as<expr::Delay>() != nullptr;
}

/// A place where evaluating it needs the contents of one of the binders.
const Expr* inspection_of(const Expr& value, const std::vector<const Binder*>& binders, bool is_guarded) {
  const auto* variable = value.as<expr::Variable>();
  if (variable != nullptr) return !is_guarded && has(binders, variable->binder) ? &value : nullptr;
  if (value.as<expr::Fun>() != nullptr || value.as<expr::Delay>() != nullptr) return nullptr;
  const bool keeps = value.as<expr::Data>() != nullptr || value.as<expr::Array>() != nullptr;
  const bool passes_on = value.as<expr::Let>() != nullptr || value.as<expr::Sequence>() != nullptr;
  const Exprs parts = children(value);
  for (const Expr* part : parts) {
    if (const Expr* found =
            inspection_of(*part, binders, keeps || (passes_on && (is_guarded || part != parts.back()))))
      return found;
  }
  return nullptr;
}

bool has_constructor(const Pattern& pattern) {
  const auto* data = std::get_if<pattern::Data>(&pattern.node);
  if (const auto* alias = std::get_if<pattern::Bind>(&pattern.node))
    return alias->inner != nullptr && has_constructor(*alias->inner);
  if (const auto* either = std::get_if<pattern::Or>(&pattern.node))
    return has_constructor(*either->left) || has_constructor(*either->right);
  if (data == nullptr) return false;
  const Constructor* constructor = data->constructor;
  return (constructor != nullptr && (constructor->kind == Constructor::Kind::Variant ||
                                     constructor->kind == Constructor::Kind::Extension)) ||
         std::ranges::any_of(data->parts, [](const Pattern* part) { return has_constructor(*part); });
}

}  // namespace

bool Typer::is_value(const Expr& expr) const {
  const auto all = [&](const Exprs& parts) {
    return std::ranges::all_of(parts, [&](const Expr* part) { return part == nullptr || is_value(*part); });
  };
  if (const auto* call = expr.as<expr::Apply>()) {
    const auto* callee = call->function->as<expr::Variable>();
    return callee != nullptr && callee->binder->primitive == Primitive::Raise && all(call->arguments);
  }
  if (const auto* data = expr.as<expr::Data>();
      data != nullptr && data->constructor != nullptr && data->constructor->has_mutable_field())
    return false;
  if (const auto* array = expr.as<expr::Array>()) return array->parts.empty();
  if (const auto* sequence = expr.as<expr::Sequence>()) return is_value(*sequence->parts.back());
  if (const auto* branch = expr.as<expr::If>()) return all({branch->then, branch->otherwise});
  if (const auto* delay = expr.as<expr::Delay>())
    return all(children(*delay->application->as<expr::Apply>()->arguments[0]));
  if (const auto* match = expr.as<expr::Match>(); match != nullptr && !match->handlers.empty()) return false;
  if (expr.as<expr::SetField>() != nullptr || expr.as<expr::While>() != nullptr ||
      expr.as<expr::For>() != nullptr)
    return false;
  return expr.as<expr::Fun>() != nullptr || all(children(expr));
}

void Typer::apply_attributes(const std::vector<ast::Attribute>& attributes, Binder& binder) {
  for (const ast::Attribute& each : attributes) {
    binder.is_input = binder.is_input || each.name == "verify.input";
    binder.is_parser = binder.is_parser || each.name == "verify.parses";
    if (each.name == "verify.kind")
      binder.kind = each.text == "index"      ? CheckKind::Index
                    : each.text == "division" ? CheckKind::Division
                                              : CheckKind::Raise;
  }
}

void Typer::require_general(const Types& quantified, Type* type, Span span) {
  std::set<Type*> distinct;
  for (Type* each : quantified) {
    Type* variable = resolved(each);
    if (variable->kind == Type::Kind::Tags || variable->kind == Type::Kind::Unknown) continue;
    if (variable->kind != Type::Kind::Variable || variable->level <= types_.level ||
        !distinct.insert(variable).second)
      throw SourceError(span,
                        fmt::format("This definition has type {}, which is less general than its annotation",
                                    TypePrinter()(type)));
  }
}

/// What can be seen of a recursive definition's type before its body is typed.
Type* Typer::approximate(const ast::Expr& expr, const Scope* scope) {
  if (const auto* annotated = std::get_if<ast::expr::Annotated>(&expr.node)) {
    try {
      return translate(annotated->type, scope);
    } catch (const SourceError&) {
      return types_.variable();  // it may name a type that a parameter brings
    }
  }
  if (std::holds_alternative<ast::expr::Function>(expr.node))
    return as_arrow(types_.variable(), {}, expr.span);
  const auto* function = std::get_if<ast::expr::Fun>(&expr.node);
  if (function == nullptr) return types_.variable();
  const bool may_shadow = std::ranges::any_of(
      function->parameters, [](const ast::Parameter& each) { return !each.abstract_type.empty(); });
  Type* type = may_shadow ? types_.variable() : approximate(*function->body, scope);
  for (auto each = function->parameters.rbegin(); each != function->parameters.rend(); ++each) {
    if (!each->abstract_type.empty()) continue;
    Type* arrow = as_arrow(types_.variable(), each->label, expr.span);
    arrow->parts[1] = std::exchange(type, arrow);
  }
  return type;
}

/// The variables that it quantifies are generic, so that each use has its own.
Type* Typer::declared_type(const ast::Binding& binding, const Scope* scope) {
  if (!binding.annotation) return types_.variable();
  Types quantified;
  std::vector<Member> locals;
  for (const std::string& name : binding.abstract_types) {
    locals.push_back({.space = Space::Type, .name = name, .definition = types_.define(name)});
    quantified.push_back(types_.variable());
  }
  Type* type = translate_open(*binding.annotation, with(scope, locals), quantified);
  for (std::size_t i = 0; i < locals.size(); ++i) types_.replaced(type, locals[i].definition, quantified[i]);
  for (Type* variable : quantified) resolved(variable)->level = kGeneric;
  return type;
}

const Expr* Typer::bound_value(const ast::Binding& binding, Type* type, const Scope* scope) {
  const bool is_polymorphic =
      binding.annotation &&
      (!binding.abstract_types.empty() || std::holds_alternative<ast::type::Poly>(binding.annotation->node));
  if (!is_polymorphic)
    return binding.annotation ? argument(*binding.value, type, scope) : check(*binding.value, type, scope);
  const auto locals = mapped(binding.abstract_types, [&](const std::string& name) {
    return Member{.space = Space::Type, .name = name, .definition = types_.rigid(name)->definition};
  });
  scope = with(scope, locals);
  Types quantified;
  ++types_.level;
  Type* instance = translate_open(*binding.annotation, scope, quantified);
  const Expr* value = check(*binding.value, instance, scope);
  --types_.level;
  require_general(quantified, instance, binding.value->span);
  return value;
}

/// OCaml first evaluates the values whose size it does not know, and then fills in the others.
void Typer::order_recursive(const std::vector<Binding>& bindings, std::vector<Group>& groups) {
  const auto binders = mapped(
      bindings, [](const Binding& each) { return std::get<pattern::Bind>(each.pattern->node).binder; });
  Group early;
  Group recursive{true};
  for (const Binding& each : bindings) {
    if (const Expr* needed = inspection_of(*each.value, binders, false))
      throw SourceError(needed->span,
                        "This kind of expression is not allowed as the right side of `let rec`: it needs a "
                        "value that is not built yet");
    const bool is_late = is_preallocated(*each.value);
    if (!is_late && std::ranges::any_of(mentioned_in(*each.value),
                                        [&](const Binder* used) { return has(binders, used); }))
      throw Obstacle{"a recursive value of a form that is not modelled"};
    (is_late ? recursive : early).bindings.push_back(each);
  }
  for (const Group* group : {&early, &recursive}) {
    if (!group->bindings.empty()) groups.push_back(*group);
  }
}

Bound Typer::check_bindings(bool is_recursive, const std::vector<ast::Binding>& bindings, bool is_item,
                            std::vector<Group>& groups, const Scope* scope) {
  const Excursion excursion(*this);
  const bool is_top = is_item && !place_.in_expression;
  std::map<std::string, Type*> variables;
  ++types_.level;
  if (is_item) {
    place_.variables = &variables;
    place_.variables_level = types_.level;
  }
  Bound bound;
  Types types;
  std::vector<Binding> typed;
  std::vector<Binder*> names;
  // A pattern with constructors is typed after its value, as a match is, whose type may tell them apart.
  const auto type_pattern = [&](std::size_t i) {
    const std::size_t before = bound.binders.size();
    Pattern* pattern = check(bindings[i].pattern, types[i], bound, scope);
    settle_tags({pattern});
    join(bound);
    pattern->site = site(pattern->span, CheckKind::Match);
    const auto* whole = std::get_if<pattern::Bind>(&pattern->node);
    names[i] = whole != nullptr && whole->inner == nullptr ? bound.binders[before] : nullptr;
    typed[i].pattern = pattern;
  };
  const auto is_late = [&](const ast::Binding& each) {
    return !is_recursive && !std::holds_alternative<ast::pattern::Variable>(each.pattern.node) &&
           !std::holds_alternative<ast::pattern::Annotated>(each.pattern.node) && !is_item;
  };
  typed.resize(bindings.size());
  names.resize(bindings.size());
  for (std::size_t i = 0; i < bindings.size(); ++i) {
    types.push_back(is_recursive && !bindings[i].annotation ? approximate(*bindings[i].value, scope)
                                                            : declared_type(bindings[i], scope));
    if (!is_late(bindings[i])) type_pattern(i);
    if (is_recursive && names[i] == nullptr)
      throw SourceError(bindings[i].pattern.span, "Only a name can follow `let rec`");
  }
  for (Binder* binder : bound.binders) {
    binder->is_global = is_item && place_.is_global;
    binder->takes_site = is_item && place_.in_library;
    binder->qualifier = is_item ? place_.qualifier : "";
  }
  const Scope* inner = is_recursive ? with(scope, bound) : scope;
  for (std::size_t i = 0; i < bindings.size(); ++i) {
    if (is_top) place_.definer = names[i];
    const Expr* value = bound_value(bindings[i], types[i], inner);
    if (is_late(bindings[i])) type_pattern(i);
    if (!is_item && bindings.size() == 1 && bindings[i].attributes.empty() &&
        has_constructor(*typed[i].pattern))
      value = from_left_to_right(*bindings[i].value, value);
    if (const auto* function = value->as<expr::Fun>(); function != nullptr && names[i] != nullptr) {
      expr::Fun named = *function;
      named.name = names[i];
      value = &program_.exprs.emplace_back(Expr{std::move(named), value->span, value->in_library});
    }
    typed[i].value = value;
    if (names[i] == nullptr) continue;
    names[i]->value = value;
    if (weaving_ != nullptr && !place_.in_library) note_woven(bindings[i], *names[i], scope);
    typed[i].value = names[i]->value;
    if (!place_.in_library) continue;
    if (const auto* alias = value->as<expr::Variable>()) {
      names[i]->kind = alias->binder->kind;
      names[i]->is_parser = alias->binder->is_parser;
    }
    apply_attributes(bindings[i].attributes, *names[i]);
    const auto shown = std::ranges::find(bindings[i].attributes, "verify.shown", &ast::Attribute::name);
    if (shown != bindings[i].attributes.end()) shown_[names[i]] = shown->text;
  }
  --types_.level;
  for (std::size_t i = 0; i < typed.size(); ++i) {
    if (!is_value(*typed[i].value)) types_.restrict(types[i]);
  }
  for (const Binder* binder : bound.binders) types_.generalise(binder->type);
  if (is_recursive) order_recursive(typed, groups);
  if (!is_recursive) groups.push_back({false, std::move(typed)});
  return bound;
}

const Expr* Typer::check(const ast::expr::Let& node, Span span, Type* expected, const Scope* scope) {
  std::vector<Group> groups;
  const Bound bound = check_bindings(node.is_recursive, node.bindings, false, groups, scope);
  const Expr* body = check(*node.body, expected, with(scope, bound));
  for (TypeDefinition* local : bound.equations) local->manifest = nullptr;
  return within(std::move(groups), body, span);
}

const Expr* Typer::check(const ast::expr::LetOperator& node, Span span, Type* expected, const Scope* scope) {
  const auto operation = [&](std::size_t i, Type* first, Type* second, Type* result) {
    const Typed found =
        variable({{}, node.operators[i].text, node.operators[i].span}, node.operators[i].span, scope);
    expect(found.type, types_.arrow(first, types_.arrow(second, result)), node.operators[i].span, "operator");
    return found.expr;
  };
  Type* wrapped = types_.variable();
  Type* inside = types_.variable();
  Type* result = types_.variable();
  const Expr* let = operation(0, wrapped, types_.arrow(inside, result), expected);
  Bound bound;
  std::vector<Group> groups;
  const Expr* value = nullptr;
  Pattern* pattern = nullptr;
  Type* value_type = nullptr;
  Type* pattern_type = nullptr;
  for (std::size_t i = 0; i < node.bindings.size(); ++i) {
    const ast::Binding& binding = node.bindings[i];
    const Typed next = infer(*binding.value, scope);
    Type* own = declared_type(binding, scope);
    if (i + 1 == node.bindings.size())
      expect(i == 0 ? own : types_.tuple({pattern_type, own}), inside, binding.pattern.span, "pattern");
    if (i == 0) {
      value = node.bindings.size() == 1 ? next.expr : hold(next.expr, groups);
      value_type = next.type;
    } else {
      Type* both = types_.variable();
      const Expr* joining = operation(i, value_type, next.type, both);
      value = hold(make(expr::Apply{joining, {value, hold(next.expr, groups)}}, span), groups);
      value_type = both;
    }
    if (i + 1 == node.bindings.size()) expect(value_type, wrapped, binding.value->span);
    Pattern* part = check(binding.pattern, own, bound, scope);
    pattern = i == 0 ? part : make_pattern(pattern::Data{nullptr, {pattern, part}}, part->span);
    pattern_type = i == 0 ? own : types_.tuple({pattern_type, own});
  }
  settle_tags({pattern});
  pattern->site = site(pattern->span, CheckKind::Match);
  const Expr* rest =
      make(expr::Fun{{pattern}, check(*node.body, result, with(scope, bound)), nullptr, {Label()}}, span);
  return within(std::move(groups), make(expr::Apply{let, {value, rest}}, span), span);
}

}  // namespace verify::frontend::typing
