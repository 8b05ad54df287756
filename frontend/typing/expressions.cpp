// Expressions are checked against the type that is expected, which may still be a variable.
#include "backend/vectors.hpp"
#include "frontend/typing/typer.hpp"

namespace verify::frontend::typing {

const Expr* Typer::check(const ast::Expr& expr, Type* expected, const Scope* scope) {
  try {
    return std::visit([&](const auto& node) { return this->check(node, expr.span, expected, scope); },
                      expr.node);
  } catch (const InputError& error) {
    if (error.span.known() || place_.in_library) throw;
    throw SourceError(expr.span, error.what(), error.kind);
  }
}

Typed Typer::infer(const ast::Expr& expr, const Scope* scope) {
  Type* type = types_.variable();
  return {check(expr, type, scope), type};
}

const Expr* Typer::check(const Constant& node, Span span, Type* expected, const Scope*) {
  const TypeDefinition* wanted =
      node.kind == Constant::Kind::String ? types_.expanded(expected)->definition : nullptr;
  if (wanted != nullptr && wanted->name == "format6" && wanted->kind == TypeDefinition::Kind::Record)
    return format_value(node.text, span, expected);
  expect(type_of(node), expected, span);
  return make(node, span);
}

const Expr* Typer::check(const ast::expr::Variable& node, Span span, Type* expected, const Scope* scope) {
  const Typed found = variable(node.path, span, scope);
  expect(found.type, expected, span);
  return found.expr;
}

const Expr* Typer::check(const ast::expr::LetItem& node, Span span, Type* expected, const Scope* scope) {
  std::vector<Group> groups;
  Body body{new_module(), scope};
  {
    const Excursion excursion(*this);
    place_.output = &groups;
    place_.is_global = false;
    place_.in_expression = true;
    define(*node.item, body);
  }
  const Expr* result = check(*node.body, expected, body.scope);
  return within(std::move(groups), result, span);
}

const Expr* Typer::check(const ast::expr::If& node, Span span, Type* expected, const Scope* scope) {
  const Expr* condition = check(*node.condition, simple(builtins_.boolean), scope);
  const Expr* then = check(*node.then, node.otherwise ? expected : simple(builtins_.unit), scope);
  if (!node.otherwise) expect(simple(builtins_.unit), expected, span);
  const Expr* otherwise =
      node.otherwise ? check(*node.otherwise, expected, scope) : constant_of(builtins_.unit, 0, span);
  return make(expr::If{condition, then, otherwise}, span);
}

const Expr* Typer::check(const ast::expr::Sequence& node, Span span, Type* expected, const Scope* scope) {
  const auto each = [&](const ast::Expr& part) {
    return check(part, &part == &node.parts.back() ? expected : types_.variable(), scope);
  };
  return make(expr::Sequence{mapped(node.parts, each)}, span);
}

const Expr* Typer::check(const ast::expr::While& node, Span span, Type* expected, const Scope* scope) {
  const Expr* condition = check(*node.condition, simple(builtins_.boolean), scope);
  const Expr* body = infer(*node.body, scope).expr;
  // Since OCaml 5.2, `while true` has any type.
  const auto* constant = condition->as<expr::Data>();
  const bool is_endless = constant != nullptr && constant->constructor->index == 1;
  if (!is_endless || types_.expanded(expected)->kind == Type::Kind::Variable)
    expect(simple(builtins_.unit), expected, span);
  return make(expr::While{condition, body}, span);
}

const Expr* Typer::check(const ast::expr::For& node, Span span, Type* expected, const Scope* scope) {
  if (!std::holds_alternative<ast::pattern::Variable>(node.index.node) &&
      !std::holds_alternative<ast::pattern::Any>(node.index.node))
    throw SourceError(node.index.span, "The index of a for loop must be a variable or _");
  const Expr* first = check(*node.first, simple(builtins_.integer), scope);
  const Expr* last = check(*node.last, simple(builtins_.integer), scope);
  Bound bound;
  const Pattern* index = check(node.index, simple(builtins_.integer), bound, scope);
  const Expr* body = infer(*node.body, with(scope, bound)).expr;
  expect(simple(builtins_.unit), expected, span);
  return make(expr::For{index, first, last, node.is_downward, body}, span);
}

const Expr* Typer::check(const ast::expr::Annotated& node, Span span, Type* expected, const Scope* scope) {
  Type* type = translate(node.type, scope);
  const Expr* value = argument(*node.value, type, scope);
  expect(type, expected, span);
  return value;
}

/// Unifies what subtyping leaves equal, and accepts the rest.
void Typer::coerce(Type* from, Type* to, Span span, int depth) {
  constexpr int kDeepest = 6;
  Type* source = types_.expanded(from);
  Type* target = types_.expanded(to);
  if (depth > kDeepest) return;
  if (source->kind == Type::Kind::Tags && target->kind == Type::Kind::Tags) {
    for (std::size_t i = 0; i < source->tags.size(); ++i) {
      const auto same = std::ranges::find(target->tags, source->tags[i].name, &Type::Tag::name);
      if (same == target->tags.end() && !target->is_closed)
        types_.unify(types_.tag(source->tags[i].name, source->parts[i], true), to);
      if (same == target->tags.end() && types_.expanded(to)->is_closed && source->tags[i].is_required &&
          depth == 0)
        expect(from, to, span);
      Type* field = same == target->tags.end() ? nullptr : target->parts[same - target->tags.begin()];
      if (field != nullptr && source->parts[i] != nullptr) coerce(source->parts[i], field, span, depth + 2);
      target = types_.expanded(to);
    }
    if (source->is_closed || !target->is_closed) return;
  }
  if (source->kind == Type::Kind::Variable || source->kind == Type::Kind::Tags) {
    Type bounded = *target;
    for (Type::Tag& tag : bounded.tags) tag.is_required = false;
    types_.unify(source, target->kind == Type::Kind::Tags && target->is_closed ? types_.make(bounded) : to);
  } else if (source->kind == target->kind && source->definition == target->definition &&
             source->parts.size() == target->parts.size()) {
    for (std::size_t i = 0; i < source->parts.size(); ++i) {
      const bool is_flipped = source->kind == Type::Kind::Arrow && i == 0;
      coerce((is_flipped ? target : source)->parts[i], (is_flipped ? source : target)->parts[i], span,
             depth + 1);
    }
  } else if (source->kind == Type::Kind::Named && source->definition->is_private &&
             source->definition->hidden != nullptr) {
    coerce(types_.applied(source, source->definition->hidden), to, span, depth + 1);
  } else if (depth == 0 && source->kind != Type::Kind::Package) {
    expect(from, to, span);
  } else {
    types_.tentatively([&] { return types_.unify(from, to) == Unifier::Outcome::Yes; });
  }
}

const Expr* Typer::check(const ast::expr::Coerce& node, Span span, Type* expected, const Scope* scope) {
  Type* from = node.from ? translate(*node.from, scope) : types_.variable();
  const Expr* value = check(*node.value, from, scope);
  Type* to = translate(node.to, scope);
  coerce(from, to, span);
  expect(to, expected, span);
  return value;
}

const Expr* Typer::check(const ast::expr::Assert& node, Span span, Type* expected, const Scope* scope) {
  const Expr* condition = check(*node.condition, simple(builtins_.boolean), scope);
  const auto* constant = condition->as<expr::Data>();
  const bool is_false = constant != nullptr && constant->constructor->index == 0;
  if (!is_false) expect(simple(builtins_.unit), expected, span);
  const SiteId check = site(span, CheckKind::Assertion);
  const bool is_clause = check != 0 ? program_.sites[check].kind == CheckKind::Contract
                                    : weaving_ != nullptr && place_.qualifier == contracts::kQualifier;
  if (check != 0 && !is_clause) program_.sites[check].is_assert_false = is_false;
  return make(
      expr::Assert{condition, check, is_clause ? builtins_.broken_contract : builtins_.assert_failure}, span);
}

const Expr* Typer::check(const ast::expr::Lazy& node, Span span, Type* expected, const Scope* scope) {
  const Typed delay = use_from_library("Lazy", "_delay", span);
  const Types& sides = resolved(delay.type)->parts;
  expect(sides[1], expected, span);
  const Expr* value = check(*node.value, resolved(sides[0])->parts[1], scope);
  const Expr* thunk = function_of({new_binder("", span, simple(builtins_.unit))}, value, span);
  const auto* data = value->as<expr::Data>();
  const bool is_ready = value->as<Constant>() != nullptr || value->as<expr::Fun>() != nullptr ||
                        value->as<expr::Variable>() != nullptr ||
                        (data != nullptr && data->parts.empty() && data->constructor != nullptr &&
                         data->constructor->kind == Constructor::Kind::Variant);
  const Typed maker = is_ready ? use_from_library("Lazy", "_ready", span) : delay;
  expect(maker.type, delay.type, span);
  return make(expr::Delay{make(expr::Apply{maker.expr, {thunk}}, span)}, span);
}

const Expr* Typer::check(const ast::Foreign& node, Span, Type*, const Scope*) {
  throw Obstacle{node.what, node.what.find("extension") != std::string::npos};
}

}  // namespace verify::frontend::typing
