// The calls of a branch: their rules are run symbolically, as far as the facts decide the tests.
#include "backend/vectors.hpp"
#include "hochc/induction/branch.hpp"
#include "tuning.hpp"

namespace verify::hochc::induction {

Call* Branch::find_call(int relation, const Terms& inputs, const Scope& scope) {
  for (Call& call : calls_) {
    if (call.relation != relation || call.inputs != inputs) continue;
    if (scope.mode != Scope::Mode::Look) call.generation = std::min(call.generation, scope.generation);
    return &call;
  }
  if (scope.mode == Scope::Mode::Look) return nullptr;
  Terms results;
  for (int i = 0; i <= record_->theory[relation].outputs(); ++i) {
    const Term result = record_->theory.call(relation, i, inputs);
    results.push_back(result.is_true() ? result : current(record_->name(result)));
  }
  record_->work += 2;
  calls_.push_back({relation, inputs, std::move(results), scope.generation, scope.depth});
  return &calls_.back();
}

Term Branch::evaluate(Term term, const Scope& scope) {
  if (term.is(Op::Variable)) {
    const auto found = std::ranges::find(scope.variables, term);
    return found == scope.variables.end() ? current(term) : scope.values[found - scope.variables.begin()];
  }
  if (!term->has_variables && term->arguments.empty() && !term.is(Op::Apply)) return term;
  const Symbol* head = term.is(Op::Apply) ? &record_->theory.symbol(term) : nullptr;
  if (term.is(Op::Is) || (head != nullptr && head->kind == Symbol::Kind::Field)) {
    const Term whole = evaluate(term[0], scope);
    if (!whole.exists()) return {};
    if (head == nullptr) return backend::is_built_by(term->index, whole);
    if (whole.is(Op::Construct) && whole->index == head->owner) return whole[head->index];
  }
  Terms parts;
  for (const Term part : term->arguments) {
    if (!parts.emplace_back(evaluate(part, scope)).exists()) return {};
  }
  if (head == nullptr) return backend::rebuild(term, std::move(parts));
  if (head->kind == Symbol::Kind::Call) {
    const Call* call = find_call(head->owner, parts, scope);
    return call == nullptr ? Term() : call->results[head->index];
  }
  const Term application = backend::rebuild(term, std::move(parts));
  const bool is_named = scope.mode == Scope::Mode::AddAll ||
                        (head->kind == Symbol::Kind::Choice && scope.mode == Scope::Mode::AddCalls);
  return is_named ? current(record_->name(application)) : Term();
}

Term Branch::import(Term term, const Terms& variables, const Terms& values, int generation) {
  return evaluate(term, {variables, values, Scope::Mode::AddAll, generation});
}

void Branch::set_root(int relation, const Terms& inputs) {
  find_call(relation, inputs, {{}, {}, Scope::Mode::AddAll})->is_root = true;
}

/// Collects the guards that are undecided. A null one is among them if some could not be stated yet.
bool Branch::is_possible(const Case& each, std::size_t position, Terms& tests) {
  const Theory& theory = record_->theory;
  const Terms inputs = calls_[position].inputs;
  Scope scope{theory[calls_[position].relation].inputs, inputs, Scope::Mode::AddCalls,
              calls_[position].generation, calls_[position].depth + 1};
  bool has_progressed = false;
  for (const Term guard : each.guards) {
    Term test = evaluate(guard, scope);
    if (test.exists()) test = decided(test);
    if (test.exists() && test.is_false()) return false;
    if (test.exists() &&
        (test.is_true() || std::ranges::find(facts_, test, &Fact::formula) != facts_.end())) {
      has_progressed = has_progressed || guard.is(Op::Is);
      continue;
    }
    tests.push_back(test);
    scope.mode = Scope::Mode::Look;
  }
  scope.mode = Scope::Mode::Look;
  for (std::size_t i = 0; i < each.results.size() && !tests.empty(); ++i) {
    const Term known = calls_[position].results[i + 1];
    const Term result = each.results[i];
    if (known.is(Op::Construct) && result.is(Op::Construct) && known->index != result->index) return false;
    if (known.is(Op::Boolean) && result.is(Op::Boolean) && known != result) return false;
    if (!known.is(Op::Boolean) || !result.is(Op::And)) continue;
    if (const Term value = evaluate(result, scope); value.exists() && value == !known) return false;
  }
  calls_[position].has_progressed = calls_[position].has_progressed || has_progressed;
  return true;
}

void Branch::commit(const Case& each, std::size_t position) {
  calls_[position].is_unfolded = true;
  const Call call = calls_[position];
  const Scope scope{record_->theory[call.relation].inputs, call.inputs, Scope::Mode::AddAll, call.generation,
                    call.depth + 1};
  for (const Term guard : each.guards) assume(evaluate(guard, scope));
  for (const backend::Atom& inner : each.recursion) {
    Call& lower = *find_call(
        inner.predicate, mapped(inner.arguments, [&](Term part) { return evaluate(part, scope); }), scope);
    if (!(call.is_root || call.is_lower) || std::exchange(lower.is_lower, true)) continue;
    lower.is_unfolded = false;  // again, to mark those below it
  }
  const Terms results = mapped(each.results, [&](Term result) { return evaluate(result, scope); });
  for (std::size_t i = 0; i < results.size(); ++i) {
    // The names of the inner results are the ones to keep.
    const Term name = current(call.results[i + 1]);
    const Term value = current(results[i]);
    if (name.is(Op::Variable) && !value.is(Op::Variable) && value->size < 100 &&
        !backend::occurs(name, value)) {
      bind(name, value);
    } else {
      assume(backend::equal(name, value));
    }
  }
}

bool Branch::unfold(std::size_t position) {
  const Relation& relation = record_->theory[calls_[position].relation];
  std::vector<std::pair<const Case*, Terms>> live;
  record_->work += 1 + relation.cases.size() / 2;
  for (const Case& each : relation.cases) {
    if (Terms tests; is_possible(each, position, tests)) live.emplace_back(&each, std::move(tests));
  }
  Call& call = calls_[position];
  const auto record = [&] {
    if (!std::exchange(call.is_recorded, true))
      record_->steps.push_back({Step::Kind::Unfold, call.relation, call.inputs});
    return true;
  };
  if (live.empty()) {
    is_closed_ = true;
    return record();
  }
  call.blocker = {};
  const auto decided_rule = std::ranges::find_if(live, [](const auto& way) { return way.second.empty(); });
  if (relation.is_exclusive && decided_rule != live.end()) {
    const auto rule = static_cast<int>(decided_rule->first - relation.cases.data());
    if (!std::exchange(call.is_recorded, true))
      record_->steps.push_back({Step::Kind::Rule, call.relation, call.inputs, rule});
    commit(*decided_rule->first, position);
    return true;
  }
  for (const auto& [each, tests] : live) {
    for (const Term test : tests) {
      if (!test.exists()) continue;
      const bool is_shared =
          std::ranges::all_of(live, [&](const auto& other) { return has(other.second, test); });
      // Going backwards from a result to the shape of the inputs ends only if it uses up that result.
      const bool may_recur = test.is(Op::Is) && backend::contains(test[0]->sort, test[0]->sort) &&
                             !call.is_root && !call.results.back().is(Op::Construct);
      if (is_shared && !may_recur) {
        assume(test);
        return record();
      }
      if (!call.blocker.exists()) call.blocker = test;
    }
  }
  if (call.blocker.exists()) return false;
  record();
  if (live.size() == 1) {
    commit(*live[0].first, position);
    return true;
  }
  // The rules overlap.
  call.is_unfolded = true;
  const Call whole = call;
  const Scope scope{relation.inputs, whole.inputs, Scope::Mode::AddAll, whole.generation, whole.depth + 1};
  assume(backend::any_of(mapped(live, [&](const auto& way) {
    const auto stated = [&](Term term) { return evaluate(term, scope); };
    return backend::all_of(mapped(way.first->guards, stated)) &&
           backend::all_equal(mapped(way.first->results, stated),
                              sliced(whole.results, 1, whole.results.size()));
  })));
  return true;
}

/// For a call that is not known to have a derivation, builds one if a rule plainly applies.
bool Branch::derive(std::size_t position) {
  const Relation& relation = record_->theory[calls_[position].relation];
  if (!relation.is_exclusive || calls_[position].depth > tuning::induction::kDeepestDerived) return false;
  record_->work += 1 + relation.cases.size() / 2;
  for (int rule = 0; rule < std::ssize(relation.cases); ++rule) {
    if (Terms tests; !is_possible(relation.cases[rule], position, tests) || !tests.empty()) continue;
    calls_[position].is_recorded = true;
    record_->steps.push_back({Step::Kind::Rule, calls_[position].relation, calls_[position].inputs, rule});
    assume(calls_[position].results[0]);
    commit(relation.cases[rule], position);
    return true;
  }
  return false;
}

void Branch::simplify() {
  settle();
  int steps = 0;
  for (bool changed = true; std::exchange(changed, false);) {
    for (std::size_t i = 0; i < calls_.size() && !is_closed_; ++i) {
      const Relation& relation = record_->theory[calls_[i].relation];
      const bool grows =
          relation.multiplies && relation.is_recursive &&
          std::ranges::any_of(calls_[i].inputs,
                              [](Term each) { return each->has_variables && each->sort.is_integer(); }) &&
          std::ranges::none_of(calls_[i].inputs, [](Term each) { return each->sort.is_datatype(); });
      const bool is_due =
          calls_[i].is_open() &&
          calls_[i].depth <
              (grows ? tuning::induction::kDeepestProduct : tuning::induction::kDeepestUnfolding) &&
          calls_.size() < tuning::induction::kMostCalls && steps < tuning::induction::kMostSteps;
      if (!is_due) calls_[i].blocker = {};
      const bool is_doubtful =
          !calls_[i].is_unfolded && !calls_[i].results[0].is_true() && steps < tuning::induction::kMostSteps;
      if (!(is_due ? unfold(i) : is_doubtful && derive(i))) continue;
      settle();
      ++steps;
      changed = true;
    }
  }
}

}  // namespace verify::hochc::induction
