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

bool is_atomic(const Expr& expr) {
  return expr.as<Constant>() != nullptr ||
         (expr.as<expr::Data>() != nullptr && expr.as<expr::Data>()->parts.empty());
}

Operand bound_value(const Binder* binder, const Decision& success, const std::map<int, Operand>& parts) {
  return parts.at(std::ranges::find(success.bound, binder, &std::pair<const Binder*, int>::first)->second);
}

}  // namespace

Operand Lowerer::passes(const Pattern& pattern, const Operand& value) {
  if (const auto* array = std::get_if<pattern::Array>(&pattern.node))
    return builder_.compute(Primitive::Equal,
                            {builder_.length(value), Builder::integer(std::ssize(array->parts))});
  const auto* constant = std::get_if<Constant>(&pattern.node);
  if (constant != nullptr) {
    const Operand literal = lower_constant(*constant);
    return builder_.compute_as_they_are(Primitive::Equal, {builder_.as(value, literal.flow), literal});
  }
  const auto& range = std::get<pattern::Range>(pattern.node);
  const Operand above = builder_.compute(Primitive::GreaterEqual, {value, Builder::integer(range.first)});
  return builder_.compute(
      Primitive::And, {above, builder_.compute(Primitive::LessEqual, {value, Builder::integer(range.last)})});
}

Operands Lowerer::unpack(const Pattern& pattern, const Operand& value, const Context& context) {
  if (const auto* lazy = std::get_if<pattern::Lazy>(&pattern.node))
    return {call(*lazy->force, {value}, context)};
  const std::size_t count = parts_of(pattern).size();
  const bool is_array = std::holds_alternative<pattern::Array>(pattern.node);
  if (count == 0) return {};
  const Operand whole = is_array                             ? value
                        : constructor_of(pattern) != nullptr ? builder_.as(value, *constructor_of(pattern))
                                                             : builder_.as(value, core_.flows.tuple(count));
  Operands parts;
  for (std::size_t i = 0; i < count; ++i)
    parts.push_back(is_array ? builder_.load(whole, Builder::integer(static_cast<std::int64_t>(i)))
                             : builder_.get(whole, i));
  return parts;
}

Operand Lowerer::follow_with(const Operands& parts, const Decision& branch, Matching& matching,
                             const OnSuccess& succeed) {
  for (int i = 0; i < std::ssize(parts); ++i) matching.parts[branch.first_part + i] = parts[i];
  return follow(branch, matching, succeed);
}

Operand Lowerer::follow_switch(const Decision& decision, Matching& matching, const OnSuccess& succeed) {
  const std::vector<Decision>& branches = decision.branches;
  const Operand subject = builder_.as(matching.parts.at(decision.subject), *branches[0].constructor);
  const auto take = [&](std::size_t position) { return follow(branches[position], matching, succeed); };
  if (subject.flow == Flows::kUnit) return take(0);
  if (subject.flow == Flows::kBoolean) {
    const std::size_t if_true = branches[0].constructor->index == 1 ? 0 : 1;
    return builder_.branch(
        subject, [&] { return take(if_true); }, [&] { return take(1 - if_true); });
  }
  return builder_.switch_on(subject, mapped(branches, [&](const Decision& branch) {
                              return Builder::Arms::value_type(
                                  branch.constructor, [&](const Operands& fields) {
                                    return follow_with(fields, branch, matching, succeed);
                                  });
                            }));
}

Operand Lowerer::follow_extension(const Decision& decision, Matching& matching, const OnSuccess& succeed) {
  const Operand subject = builder_.as(matching.parts.at(decision.subject), Flows::kException);
  const Meaning meaning = meaning_of(constructor_of(*decision.pattern)->extension, matching.context);
  const std::size_t count = parts_of(*decision.pattern).size();
  const Builder::Body yes = [&](const Operands& fields) {
    return follow_with(sliced(fields, 0, count), decision.branches[0], matching, succeed);
  };
  const auto no = [&] { return follow(decision.branches[1], matching, succeed); };
  if (meaning.kind != Meaning::Kind::Extension)
    return builder_.branch(
        builder_.unmodelled(kNowhere), [&] { return yes(Operands(count, builder_.unmodelled(kNowhere))); },
        no);
  if (meaning.value.variable < 0)
    return builder_.switch_on(subject,
                              {{meaning.extension, yes}, {nullptr, [&](const Operands&) { return no(); }}});
  const Builder::Body is_same = [&](const Operands& fields) {
    return builder_.emit({Op::Same, {builder_.as(fields.back(), meaning.value.flow), meaning.value}},
                         Flows::kBoolean);
  };
  const Operand matches = builder_.switch_on(
      subject,
      {{meaning.extension, is_same}, {nullptr, [](const Operands&) { return Builder::boolean(false); }}});
  return builder_.branch(
      matches,
      [&] {
        return builder_.switch_on(
            subject, {{meaning.extension, yes}, {nullptr, [&](const Operands&) { return builder_.stop(); }}});
      },
      no);
}

Operand Lowerer::follow(const Decision& decision, Matching& matching, const OnSuccess& succeed) {
  if (decision.kind == Decision::Kind::Fail) return matching.fail();
  if (decision.kind == Decision::Kind::Succeed) return succeed(decision);
  if (decision.kind == Decision::Kind::Switch) return follow_switch(decision, matching, succeed);
  const Operand subject = matching.parts.at(decision.subject);
  const auto other = [&](std::size_t position) {
    return follow(decision.branches[position], matching, succeed);
  };
  if (decision.kind == Decision::Kind::Halve)
    return builder_.branch(
        builder_.compute(Primitive::Less, {subject, Builder::integer(decision.pivot)}),
        [&] { return other(0); }, [&] { return other(1); });
  const auto inside = [&] {
    return follow_with(unpack(*decision.pattern, subject, matching.context), decision.branches[0], matching,
                       succeed);
  };
  if (decision.kind == Decision::Kind::Unpack) return inside();
  if (constructor_of(*decision.pattern) != nullptr) return follow_extension(decision, matching, succeed);
  return builder_.branch(passes(*decision.pattern, subject), inside, [&] { return other(1); });
}

/// A body that several leaves lead to becomes a function, so that it is not copied.
Operand Lowerer::run_case(const Decision& decision, Matching& matching, const Context& context) {
  const Case& chosen = (*matching.cases)[decision.index];
  if (matching.leaves[decision.index] == 1 || is_atomic(*chosen.body)) return lower(*chosen.body, context);
  const std::vector<const Binder*> binders = binders_of(*chosen.pattern);
  if (!matching.shared.contains(decision.index)) {
    builder_.define(matching.shared[decision.index] = builder_.declare("case", binders.size()),
                    [&](const Operands& values) {
                      Context inner = matching.context;
                      for (std::size_t i = 0; i < values.size(); ++i)
                        bind(binders[i], {Meaning::Kind::Value, values[i], matching.blame}, inner);
                      return lower(*chosen.body, inner);
                    });
  }
  return builder_.call(matching.shared[decision.index], mapped(binders, [&](const Binder* binder) {
                         return bound_value(binder, decision, matching.parts);
                       }));
}

Operand Lowerer::match(const std::vector<Case>& cases, const Operand& value, const Context& context,
                       const Builder::Branch& fail, const Operand& blame) {
  const Decision tree = decide(mapped(cases, [](const Case& each) {
    return Row{each.pattern, each.guard != nullptr};
  }));
  Matching matching{&cases, context, fail, {{0, value}}, {}, {}, blame};
  count_leaves(tree, matching.leaves);
  const OnSuccess succeed = [&](const Decision& decision) {
    Context inner = context;
    for (const auto& [binder, part] : decision.bound)
      bind(binder, {Meaning::Kind::Value, matching.parts.at(part), blame}, inner);
    const Expr* guard = cases[decision.index].guard;
    return builder_.branch(
        guard != nullptr ? lower(*guard, inner) : Builder::boolean(true),
        [&] { return run_case(decision, matching, inner); },
        [&] {
          if (may_disturb_later_cases(cases, decision.index)) builder_.unmodelled(kNowhere, {value});
          return follow(decision.branches[0], matching, succeed);
        });
  };
  return follow(tree, matching, succeed);
}

void Lowerer::note_handled(const Pattern& pattern, const Context& context) {
  const auto* alias = std::get_if<pattern::Bind>(&pattern.node);
  if (alias != nullptr && alias->inner != nullptr) return note_handled(*alias->inner, context);
  if (const auto* either = std::get_if<pattern::Or>(&pattern.node)) {
    note_handled(*either->left, context);
    return note_handled(*either->right, context);
  }
  const Constructor* named = constructor_of(pattern) != nullptr
                                 ? meaning_of(constructor_of(pattern)->extension, context).extension
                                 : nullptr;
  core_.handled.insert(named != nullptr ? core_.flows.position(Flows::kException, *named) : -1);
}

Operand Lowerer::lower_match(const expr::Match& node, const Context& context) {
  const Builder::Body on_value = [&](const Operands& value) {
    if (node.cases.empty()) return value[0];
    return match(node.cases, value[0], context,
                 [&] { return fail(program_.builtins.match_failure, site_in(node.site, context)); });
  };
  if (node.handlers.empty()) return on_value({lower(*node.subject, context)});
  Flows& flows = core_.flows;
  const Flow value = flows.slot();
  const Flow result = flows.slot();
  Statement attempt{Op::Try};
  attempt.blocks.push_back(
      builder_.block({}, value, [&](const Operands&) { return lower(*node.subject, context); }));
  attempt.blocks.push_back(builder_.block({value}, result, on_value));
  attempt.blocks.push_back(
      builder_.block({Flows::kException, Flows::kBoolean}, result, [&](const Operands& raised) {
        for (const Case& handler : node.handlers) note_handled(*handler.pattern, context);
        return match(
            node.handlers, raised[0], context,
            [&] {
              return builder_.emit({Op::Raise, raised}, flows.slot());
            },
            raised[1]);
      }));
  return builder_.emit(std::move(attempt), result);
}

void Lowerer::destructure(const Pattern& pattern, const Operand& value, Context& context) {
  if (const auto* whole = std::get_if<pattern::Bind>(&pattern.node);
      whole != nullptr && whole->inner == nullptr)
    return bind(whole->binder, value, context);
  const Decision tree = decide({{&pattern, false}});
  const std::vector<const Binder*> binders = binders_of(pattern);
  Matching matching{nullptr,
                    context,
                    [&] { return fail(program_.builtins.match_failure, site_in(pattern.site, context)); },
                    {{0, value}}};
  // The variables leave the tree's blocks as one tuple.
  const Operand built = follow(tree, matching, [&](const Decision& success) {
    const Operands values =
        mapped(binders, [&](const Binder* binder) { return bound_value(binder, success, matching.parts); });
    for (std::size_t i = 0; i < values.size(); ++i) builder_.name(values[i], binders[i]->name);
    return builder_.build(nullptr, values);
  });
  if (binders.empty()) return;
  const Operand all = builder_.as(built, core_.flows.tuple(binders.size()));
  for (std::size_t i = 0; i < binders.size(); ++i) bind(binders[i], builder_.get(all, i), context);
}

}  // namespace verify::frontend::core
