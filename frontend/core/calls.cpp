// Names and applications. A definition is lowered where it is used, once for each type. One that handles
// functions or state gets a copy for each use, so that the flows of different uses stay apart.
#include <utility>

#include "backend/vectors.hpp"
#include "frontend/core/lowerer.hpp"
#include "tuning.hpp"

namespace verify::frontend::core {

Lowerer::Meaning Lowerer::meaning_of(const Binder* binder, const Context& context) const {
  const Meaning& global = globals_[binder->id];
  const bool may_be_local = !binder->is_global || global.kind != Meaning::Kind::Definition ||
                            global.definition->recursion != nullptr;
  for (const Local* local = context.locals; may_be_local && local != nullptr; local = local->outer) {
    if (local->binder == binder) return local->meaning;
  }
  return global;
}

int Lowerer::declare(const Expr& function) {
  const auto& node = std::get<expr::Fun>(function.node);
  const Span outer = std::exchange(builder_.span, function.in_library ? builder_.span : function.span);
  const int declared = builder_.declare(node.name != nullptr ? node.name->qualifier + node.name->name : "fun",
                                        node.parameters.size());
  core_.functions[declared].binder = node.name;
  builder_.span = outer;
  return declared;
}

Operand Lowerer::enter(const expr::Fun& function, Context context, const Operands& arguments) {
  for (std::size_t i = 0; i < function.parameters.size(); ++i)
    destructure(*function.parameters[i], arguments[i], context);
  return lower(*function.body, context);
}

int Lowerer::instantiate(Definition& definition, Context inner) {
  std::vector<std::pair<const Expr*, int>> members;
  for (const Binding& binding :
       definition.recursion != nullptr ? definition.recursion->bindings : std::vector<Binding>()) {
    if (binding.value->as<expr::Fun>() == nullptr) continue;
    members.emplace_back(binding.value, declare(*binding.value));
    bind(std::get<pattern::Bind>(binding.pattern->node).binder,
         {.kind = Meaning::Kind::Function, .function = members.back().second}, inner);
  }
  if (members.empty()) members.emplace_back(definition.value, declare(*definition.value));
  const int wanted =
      std::ranges::find(members, definition.value, &std::pair<const Expr*, int>::first)->second;
  const int outer = std::exchange(definition.active, wanted);
  for (const auto& member : members) {
    builder_.define(member.second, [&](const Operands& parameters) {
      return enter(std::get<expr::Fun>(member.first->node), inner, parameters);
    });
  }
  definition.active = outer;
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

Operand Lowerer::use_definition(const Binder* binder, Definition& definition, const Ground* type,
                                const Context& context, const Operands& arguments, bool prefers_inline) {
  if (definition.value == nullptr) return builder_.unmodelled(kNowhere, arguments);
  const auto* function = definition.value->as<expr::Fun>();
  Context inner = definition.context;
  if (binder->takes_site) inner.site = context.site;
  if (binder->takes_site) inner.site_start = context.site_start;
  if (definition.active >= 0 && (!binder->in_library || definition.recursion == nullptr))
    return use_function(definition.active, arguments);
  const std::size_t arity = function != nullptr ? function->parameters.size() : 0;
  const bool is_ours = definition.value->in_library;
  const bool is_shared =
      function != nullptr &&
      (is_ours ? builder_.size() > context.site_start + tuning::lowering::kStatementsInOneCall &&
                     context.site != 0
               : type->is_first_order(arity, core_.model == Model::Coarse) ||
                     builder_.size() > tuning::lowering::kFreeStatements +
                                           tuning::lowering::kStatementsForEachSite * program_.sites.size());
  const std::pair key(type, is_ours ? inner.site : 0);
  if (is_shared && definition.shared.contains(key) && !prefers_inline)
    return use_function(definition.shared[key], arguments);

  Grounds::Assignment& types = assignments_.emplace_back();
  // The top level's has no variable, and grows with the program.
  if (inner.types != &assignments_.front()) {
    for (const auto& entry : *inner.types) {
      if (entry.first->kind == Type::Kind::Variable) types.insert(entry);
    }
  }
  Grounds::match(binder->type, type, types);
  inner.types = &types;
  const bool is_inlined = (prefers_inline || (is_ours && !is_shared)) && definition.recursion == nullptr &&
                          arguments.size() >= arity && !definition.is_entered;
  if (function != nullptr && !is_inlined) {
    const int made = instantiate(definition, inner);
    if (is_shared) definition.shared[key] = made;
    return use_function(made, arguments);
  }
  const bool was_entered = std::exchange(definition.is_entered, true);
  const Operand result = function != nullptr
                             ? apply_rest(enter(*function, inner, arguments), arguments, arity)
                             : call(*definition.value, arguments, inner);
  definition.is_entered = was_entered;
  return result;
}

Operand Lowerer::use(const Binder* binder, const Ground* type, const Context& context,
                     const Operands& arguments, bool prefers_inline) {
  if (binder->primitive != Primitive::None) return use_primitive(*binder, type, context.site, arguments);
  const Meaning meaning = meaning_of(binder, context);
  const auto& option = program_.builtins.option->constructors;
  switch (meaning.kind) {
    case Meaning::Kind::Value: return apply_rest(meaning.value, arguments, 0);
    case Meaning::Kind::Function: return use_function(meaning.function, arguments);
    case Meaning::Kind::Definition:
      return use_definition(binder, *meaning.definition, type, context, arguments, prefers_inline);
    case Meaning::Kind::Extension:
      return Builder::unit();  // in a packed module, from which it cannot be used
    case Meaning::Kind::Pending: {
      const Operand state = builder_.as(builder_.get(meaning.value, 0), option[0]);
      // Until it is built it can only be stored, and a run sees a finite part of the cycle that this makes.
      const Builder::Arms arms{
          {&option[1], [](const Operands& built) { return built[0]; }},
          {&option[0], [&](const Operands&) {
             return builder_.unknown(builder_.origins.cycles.emplace_back(core_.flows.slot()));
           }}};
      return apply_rest(builder_.switch_on(state, arms), arguments, 0);
    }
    case Meaning::Kind::Unbound: break;
  }
  return builder_.unmodelled(kNowhere, arguments);
}

Operand Lowerer::call(const Expr& function, const Operands& arguments, const Context& context) {
  if (const auto* name = function.as<expr::Variable>()) {
    Context inner = context;
    if (name->site != 0) inner.site = name->site;
    if (name->site != 0) inner.site_start = builder_.size();
    return use(name->binder, grounds_.of(name->type, *context.types), inner, arguments);
  }
  const auto* literal = function.as<expr::Fun>();
  if (literal == nullptr || arguments.size() < literal->parameters.size())
    return apply_rest(lower(function, context), arguments, 0);
  return apply_rest(enter(*literal, context, arguments), arguments, literal->parameters.size());
}

Operand Lowerer::lower_application(const expr::Apply& node, const Expr& whole, const Context& context) {
  const auto* name = node.function->as<expr::Variable>();
  if (name == nullptr && node.function->as<expr::Fun>() == nullptr) {
    const Operands all = lower_all(joined({node.function}, node.arguments), whole, context);
    return apply_rest(all[0], all, 1);
  }
  const Operands arguments = lower_all(node.arguments, whole, context);
  const auto* raised = name != nullptr && name->binder->primitive == Primitive::Raise
                           ? node.arguments[0]->as<expr::Variable>()
                           : nullptr;
  if (raised == nullptr || !raised->binder->is_handled_exception)
    return call(*node.function, arguments, context);
  return builder_.emit(
      {Op::Raise, {builder_.as(arguments[0], Flows::kException), meaning_of(raised->binder, context).blame}},
      core_.flows.slot());
}

}  // namespace verify::frontend::core
