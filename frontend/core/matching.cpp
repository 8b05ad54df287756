// Matches, handlers and destructuring, by way of decision trees.
#include "backend/vectors.hpp"
#include "frontend/core/guards.hpp"
#include "frontend/core/lowerer.hpp"

namespace verify::frontend::core {
namespace {

void count_leaves(const Decision& decision, std::map<int, int>& leaves) {
  if (decision.kind == Decision::Kind::Succeed) ++leaves[decision.index];
  for (const Decision& branch : decision.branches) count_leaves(branch, leaves);
}

void collect_binders(const Pattern& pattern, std::vector<const Binder*>& found) {
  if (pattern.binder != nullptr) add_once(found, static_cast<const Binder*>(pattern.binder));
  for (const Pattern& part : pattern.parts) collect_binders(part, found);
}

/// The alternatives, without `|` and `as` around them.
std::vector<const Pattern*> heads_of(std::vector<const Pattern*> pending) {
  std::vector<const Pattern*> heads;
  while (!pending.empty()) {
    const Pattern* next = pending.back();
    pending.pop_back();
    if (next->kind != Pattern::Kind::Or && next->kind != Pattern::Kind::Alias) {
      heads.push_back(next);
      continue;
    }
    for (const Pattern& part : next->parts) pending.push_back(&part);
  }
  return heads;
}

bool is_atomic(const Expr& expr) { return expr.parts.empty() && expr.kind != Expr::Kind::Name; }

}  // namespace

Operand Lowerer::passes(const Pattern& pattern, const Operand& value) {
  const Flow integer = builder_.integer(0).flow;
  switch (pattern.kind) {
    case Pattern::Kind::String:
      return builder_.compute(Primitive::Equal,
                              {value, builder_.emit({.op = Op::Text, .text = pattern.text}, value.flow)});
    case Pattern::Kind::Array:
      return builder_.compute(Primitive::Equal, {builder_.emit({Op::Length, {value}}, integer),
                                                 builder_.integer(std::ssize(pattern.parts))});
    case Pattern::Kind::Integer:
      return builder_.compute(Primitive::Equal, {value, builder_.integer(pattern.number)});
    default: {
      const Operand above = builder_.compute(
          Primitive::GreaterEqual, {value, builder_.integer(std::min(pattern.number, pattern.last))});
      return builder_.compute(
          Primitive::And,
          {above, builder_.compute(Primitive::LessEqual,
                                   {value, builder_.integer(std::max(pattern.number, pattern.last))})});
    }
  }
}

Operand Lowerer::follow_switch(const Decision& decision, Matching& matching, const OnSuccess& succeed) {
  const Operand subject = matching.parts.at(decision.subject);
  const std::vector<Decision>& branches = decision.branches;
  const auto take = [&](std::size_t position) { return follow(branches[position], matching, succeed); };
  const Shape shape = core_.flows[subject.flow].shape;
  if (shape == Shape::Tuple) return take(0);
  if (shape == Shape::Boolean) {
    const std::size_t if_true = branches[0].constructor == 1 ? 0 : 1;
    return builder_.branch(
        subject, matching.result, [&] { return take(if_true); }, [&] { return take(1 - if_true); });
  }
  return builder_.switch_on(
      subject,
      mapped(branches,
             [&](const Decision& branch) {
               return builder_.arm(subject, branch.constructor, matching.result, [&](const Operands& fields) {
                 for (int i = 0; i < std::ssize(fields); ++i)
                   matching.parts[branch.first_part + i] = fields[i];
                 return follow(branch, matching, succeed);
               });
             }),
      matching.result);
}

Operand Lowerer::follow(const Decision& decision, Matching& matching, const OnSuccess& succeed) {
  if (decision.kind == Decision::Kind::Fail) return matching.fail();
  if (decision.kind == Decision::Kind::Succeed) return succeed(decision);
  if (decision.kind == Decision::Kind::Switch) return follow_switch(decision, matching, succeed);
  const Operand subject = matching.parts.at(decision.subject);
  const auto unpack = [&] {
    const Decision& inside = decision.branches[0];
    for (int i = 0; i < std::ssize(decision.pattern->parts); ++i) {
      matching.parts[inside.first_part + i] = decision.kind == Decision::Kind::Test
                                                  ? builder_.load(subject, builder_.integer(i))
                                                  : builder_.get(subject, i);
    }
    return follow(inside, matching, succeed);
  };
  if (decision.kind == Decision::Kind::Unpack) return unpack();
  return builder_.branch(passes(*decision.pattern, subject), matching.result, unpack,
                         [&] { return follow(decision.branches[1], matching, succeed); });
}

/// A value that is known to match one of the patterns, built again at another type that they allow.
Operand Lowerer::recast(const Operand& value, const std::vector<const Pattern*>& patterns, Flow target,
                        const Context& context) {
  if (core_.flows[fresh(patterns[0]->type, context)].type == core_.flows[target].type) return value;
  std::map<int, std::vector<const Pattern*>> by_constructor;
  for (const Pattern* head : heads_of(patterns))
    by_constructor[head->constructor != nullptr ? head->constructor->index : 0].push_back(head);
  const auto rebuild = [&](int constructor, Operands fields) {
    for (std::size_t i = 0; i < fields.size(); ++i) {
      fields[i] =
          recast(fields[i],
                 mapped(by_constructor[constructor], [&](const Pattern* head) { return &head->parts[i]; }),
                 core_.flows[target].parts[constructor][i], context);
    }
    return builder_.build(target, constructor, fields);
  };
  if (core_.flows[target].shape != Shape::Variant) {
    Operands fields;
    for (std::size_t i = 0; i < core_.flows[target].fields().size(); ++i)
      fields.push_back(builder_.get(value, i));
    return rebuild(0, fields);
  }
  std::vector<Block> arms;
  arms.reserve(by_constructor.size() + 1);
  for (const auto& entry : by_constructor)
    arms.push_back(builder_.arm(value, entry.first, target,
                                [&](const Operands& fields) { return rebuild(entry.first, fields); }));
  if (arms.size() < core_.flows[target].parts.size())
    arms.push_back(
        builder_.arm(value, -1, target, [&](const Operands&) { return builder_.emit({Op::Stop}, target); }));
  return builder_.switch_on(value, std::move(arms), target);
}

Operand Lowerer::bound_value(const Binder* binder, const Decision& success, const Matching& matching) {
  const auto [pattern, part] =
      *std::ranges::find(success.bound, binder, [](const auto& entry) { return entry.first->binder; });
  const Operand& value = matching.parts.at(part);
  return pattern->kind == Pattern::Kind::Alias
             ? recast(value, {pattern}, fresh(binder->type, matching.context), matching.context)
             : value;
}

/// A body that several leaves lead to becomes a function, so that it is not copied.
Operand Lowerer::run_case(const Decision& decision, Matching& matching, const Context& context) {
  const Case& chosen = (*matching.cases)[decision.index];
  if (matching.leaves[decision.index] == 1 || is_atomic(*chosen.body)) return lower(*chosen.body, context);
  std::vector<const Binder*> binders;
  collect_binders(chosen.pattern, binders);
  if (!matching.shared.contains(decision.index)) {
    const auto parameters =
        mapped(binders, [&](const Binder* binder) { return fresh(binder->type, context); });
    builder_.define(matching.shared[decision.index] = builder_.declare("case", parameters, matching.result),
                    [&](const Operands& values) {
                      Context inner = matching.context;
                      for (std::size_t i = 0; i < values.size(); ++i) bind(binders[i], {values[i]}, inner);
                      return lower(*chosen.body, inner);
                    });
  }
  return builder_.call(matching.shared[decision.index], mapped(binders, [&](const Binder* binder) {
                         return bound_value(binder, decision, matching);
                       }));
}

Operand Lowerer::match(const std::vector<Case>& cases, const Operand& value, const Context& context,
                       Flow result, const Builder::Branch& fail) {
  refuse_interfering_guards(cases);
  const Decision tree = decide(mapped(cases, [](const Case& each) {
    return Row{&each.pattern, each.guard != nullptr};
  }));
  Matching matching{&cases, context, result, fail, {{0, value}}};
  count_leaves(tree, matching.leaves);
  const OnSuccess succeed = [&](const Decision& decision) {
    Context inner = context;
    for (const auto& entry : decision.bound)
      bind(entry.first->binder, {bound_value(entry.first->binder, decision, matching)}, inner);
    const ExprPtr& guard = cases[decision.index].guard;
    return builder_.branch(
        guard ? lower(*guard, inner) : builder_.boolean(true), result,
        [&] { return run_case(decision, matching, inner); },
        [&] { return follow(decision.branches[0], matching, succeed); });
  };
  return follow(tree, matching, succeed);
}

Operand Lowerer::lower_match(const Expr& expr, const Context& context) {
  const Flow result = fresh(expr.type, context);
  const auto on_value = [&](const Operands& value) {
    if (expr.cases.empty()) return value[0];
    return match(expr.cases, value[0], context, result, [&] {
      return fail(program_.builtins.match_failure, expr.in_library ? context.site : expr.id, result);
    });
  };
  if (expr.handlers.empty()) return on_value({lower(*expr.parts[0], context)});
  const Flow value = fresh(expr.parts[0]->type, context);
  Statement attempt{Op::Try};
  attempt.blocks.push_back(
      builder_.block({}, value, [&](const Operands&) { return lower(*expr.parts[0], context); }));
  attempt.blocks.push_back(builder_.block({value}, result, on_value));
  attempt.blocks.push_back(
      builder_.block({core_.exception, builder_.boolean(true).flow}, result, [&](const Operands& raised) {
        for (const Case& handler : expr.handlers) {
          for (const Pattern* head : heads_of({&handler.pattern}))
            core_.handled.insert(head->constructor != nullptr ? head->constructor->index : -1);
          blames_[handler.pattern.binder] = raised[1];
        }
        return match(expr.handlers, raised[0], context, result, [&] {
          return builder_.emit({Op::Raise, raised}, result);
        });
      }));
  return builder_.emit(std::move(attempt), result);
}

void Lowerer::destructure(const Pattern& pattern, const Operand& value, Context& context) {
  if (pattern.kind == Pattern::Kind::Variable) return bind(pattern.binder, {value}, context);
  const Decision tree = decide({{&pattern, false}});
  std::vector<const Binder*> binders;
  collect_binders(pattern, binders);
  // The variables leave the tree's blocks as one tuple.
  const auto fields = mapped(binders, [&](const Binder* binder) { return fresh(binder->type, context); });
  const Flow tuple = core_.flows.tuple(fields);
  Matching matching{nullptr,
                    context,
                    tuple,
                    [&] { return fail(program_.builtins.match_failure, pattern.id, tuple); },
                    {{0, value}}};
  const Operand all = follow(tree, matching, [&](const Decision& success) {
    const Operands values =
        mapped(binders, [&](const Binder* binder) { return bound_value(binder, success, matching); });
    for (std::size_t i = 0; i < values.size(); ++i) builder_.name(values[i], binders[i]->name);
    return builder_.build(tuple, 0, values);
  });
  for (std::size_t i = 0; i < binders.size(); ++i) bind(binders[i], {builder_.get(all, i)}, context);
}

}  // namespace verify::frontend::core
