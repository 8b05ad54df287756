// Names and applications. A definition is lowered where it is used, once for each type. One that handles
// functions or state gets a copy for each use, so that the flows of different uses stay apart.
#include <utility>

#include "backend/vectors.hpp"
#include "frontend/core/lowerer.hpp"

namespace verify::frontend::core {
namespace {

bool is_first_order(const Ground* type, std::size_t arity) {
  return arity == 0 ? type->is_plain()
                    : type->parts[0]->is_plain() && is_first_order(type->parts[1], arity - 1);
}

}  // namespace

Lowerer::Meaning Lowerer::meaning_of(const Binder* binder, const Context& context) {
  for (const Local* local = context.locals; local != nullptr; local = local->outer) {
    if (local->binder == binder) return local->meaning;
  }
  if (binder->in_library && !globals_.contains(binder))
    globals_[binder].definition =
        &definitions_.emplace_back(Definition{{nullptr, &assignments_.emplace_back(), 0}, {}});
  return globals_.at(binder);
}

int Lowerer::declare(const Expr& function, const Context& context) {
  const Span outer = std::exchange(builder_.span, function.in_library ? builder_.span : function.span);
  const auto parameters =
      mapped(function.patterns, [&](const Pattern& pattern) { return fresh(pattern.type, context); });
  const Binder* binder = function.binder;
  const int declared = builder_.declare(binder != nullptr ? binder->qualifier + binder->name : "fun",
                                        parameters, fresh(function.parts[0]->type, context));
  core_.functions[declared].binder = binder;
  builder_.span = outer;
  return declared;
}

Operand Lowerer::enter(const Expr& function, Context context, const Operands& arguments) {
  for (std::size_t i = 0; i < function.patterns.size(); ++i)
    destructure(function.patterns[i], arguments[i], context);
  return lower(*function.parts[0], context);
}

int Lowerer::instantiate(const Binder* binder, Context inner) {
  std::vector<std::pair<const Expr*, int>> members;
  int wanted = -1;
  for (const Binding& binding : *binder->group) {
    const Binder* member = binding.pattern.binder;
    if (member != binder && !(binder->is_recursive && member->group != nullptr)) continue;
    const int function = members.emplace_back(binding.value.get(), declare(*binding.value, inner)).second;
    if (binder->is_recursive) bind(member, {.function = function}, inner);
    if (member == binder) wanted = function;
  }
  for (const auto& member : members) {
    builder_.define(member.second,
                    [&](const Operands& parameters) { return enter(*member.first, inner, parameters); });
  }
  return wanted;
}

Operand Lowerer::apply_rest(Operand value, const Operands& arguments, std::size_t from) {
  for (std::size_t i = from; i < arguments.size(); ++i) value = builder_.apply(value, arguments[i]);
  return value;
}

Operand Lowerer::use_function(int function, const Operands& arguments) {
  const std::size_t arity = core_.functions[function].body.parameters.size();
  if (arguments.size() < arity) return builder_.close(function, arguments);
  return apply_rest(builder_.call(function, sliced(arguments, 0, arity)), arguments, arity);
}

Operand Lowerer::use(const Binder* binder, const Ground* type, const Context& context,
                     const Operands& arguments, bool prefers_inline) {
  if (binder->primitive != Primitive::None) return use_primitive(*binder, type, context.site, arguments);
  const Meaning meaning = meaning_of(binder, context);
  if (meaning.function >= 0) return use_function(meaning.function, arguments);
  if (meaning.definition == nullptr) return apply_rest(meaning.value, arguments, 0);

  const Expr& value = binder->value();
  const std::size_t arity = value.patterns.size();
  const bool can_afford_copy = builder_.size() < 3000 + 30 * program_.sites.size();
  const bool is_shared = value.kind == Expr::Kind::Fun && !binder->in_library &&
                         (is_first_order(type, arity) || !can_afford_copy);
  std::map<const Ground*, int>& shared = meaning.definition->shared;
  if (is_shared && shared.contains(type) && !prefers_inline) return use_function(shared[type], arguments);

  Context inner = meaning.definition->context;
  Grounds::Assignment& types = assignments_.emplace_back();
  for (const auto& entry : *inner.types) {
    if (entry.first->kind == Type::Kind::Variable) types.insert(entry);
  }
  Grounds::match(binder->type, type, types);
  inner.types = &types;
  if (binder->in_library && binder->global >= 0) inner.site = context.site;
  if (value.kind == Expr::Kind::Name) {
    if (!value.in_library) inner.site = value.id;
    return use(value.binder, ground(value.type, inner), inner, arguments);
  }
  if (value.kind != Expr::Kind::Fun) return apply_rest(lower(value, inner), arguments, 0);
  if ((prefers_inline || binder->in_library) && (!binder->is_recursive || binder->uses == 0) &&
      arguments.size() >= arity) {
    return apply_rest(enter(value, inner, arguments), arguments, arity);
  }
  const int function = instantiate(binder, inner);
  if (is_shared) shared[type] = function;
  return use_function(function, arguments);
}

Operand Lowerer::lower_application(const Expr& expr, const Context& context) {
  const Expr& head = expr.kind == Expr::Kind::Name ? expr : *expr.parts[0];
  Operands arguments(expr.parts.empty() ? 0 : expr.parts.size() - 1);
  for (std::size_t i = arguments.size(); i > 0; --i) arguments[i - 1] = lower(*expr.parts[i], context);
  if (head.kind != Expr::Kind::Name) return apply_rest(lower(head, context), arguments, 0);
  if (head.binder->primitive == Primitive::Raise && arguments.size() == 1 &&
      expr.parts[1]->kind == Expr::Kind::Name && expr.parts[1]->binder->is_handled_exception) {
    return builder_.emit({Op::Raise, {arguments[0], blames_.at(expr.parts[1]->binder)}},
                         fresh(expr.type, context));
  }
  return use(head.binder, ground(head.type, context),
             {context.locals, context.types, head.in_library ? context.site : head.id}, arguments);
}

Operand Lowerer::use_primitive(const Binder& binder, const Ground* type, int site,
                               const Operands& arguments) {
  std::vector<const Ground*> parameters;
  for (int i = 0; i < binder.arity; ++i, type = type->parts[1]) parameters.push_back(type->parts[0]);
  if (arguments.size() >= parameters.size()) {
    return apply_rest(primitive(binder.primitive, sliced(arguments, 0, parameters.size()), type, site),
                      arguments, parameters.size());
  }
  const int function = builder_.declare(
      binder.name, mapped(parameters, [&](const Ground* each) { return core_.flows.fresh(each); }),
      core_.flows.fresh(type));
  builder_.define(function,
                  [&](const Operands& all) { return primitive(binder.primitive, all, type, site); });
  return builder_.close(function, arguments);
}

Operand Lowerer::primitive(Primitive primitive, const Operands& arguments, const Ground* result, int site) {
  using enum Primitive;
  const Operand& a = arguments[0];
  const Operand& b = arguments.back();
  const Flow flow = core_.flows.fresh(result);
  if ((primitive >= Equal && primitive <= GreaterEqual) || primitive == Same)
    return builder_.test(primitive, a, b);
  switch (primitive) {
    case Compare: return builder_.compare(a, b);
    case Apply: return builder_.apply(a, b);
    case ReverseApply: return builder_.apply(b, a);
    case Identity:
    case Explode:
    case Implode: return a;
    case Raise:
      if (site == 0) throw std::logic_error("a raise that belongs to no check");
      return builder_.emit(
          {.op = Op::Raise, .operands = {a}, .index = builder_.constructor_of(a), .check = site}, flow);
    case Exit: return builder_.emit({Op::Stop}, flow);
    case Choose: return builder_.any(flow);
    case ChooseBelow: return builder_.emit({Op::Choose, {a}}, flow);
    case ArrayMake: core_.flows.unify(core_.flows[flow].fields()[0], b.flow); [[fallthrough]];
    case ArrayBlank: return builder_.emit({Op::NewArray, arguments}, flow);
    case ArrayLength: return builder_.emit({Op::Length, {a}}, flow);
    case ArrayGet: return builder_.load(a, b);
    case ArraySet: return builder_.store(a, arguments[1], b);
    default: return builder_.compute(primitive, arguments);
  }
}

}  // namespace verify::frontend::core
