// Conjectures about one nest of calls, from its values on the samples.
#include <cmath>

#include "backend/vectors.hpp"
#include "hochc/induction/bank.hpp"
#include "hochc/induction/conjectures.hpp"
#include "tuning.hpp"

namespace verify::hochc::induction {
namespace {

using backend::all_of;
using backend::implies;
using backend::numeral;

/// That the calls within the terms end, and do not fail.
Term success_within(const Theory& theory, const Terms& terms) {
  return definedness(theory, terms) && all_of(mapped(backend::subterms_with(Op::Apply, terms),
                                                     [&](Term call) { return success_of(theory, call); }));
}

Term premise_of(const Theory& theory, Term subject) {
  return definedness(theory, {subject}) && success_within(theory, subject->arguments);
}

bool is_instance(Term general, Term term, std::unordered_map<Term, Term>& values) {
  if (general.is(Op::Variable)) return values.try_emplace(general, term).first->second == term;
  if (general->op != term->op || general->function != term->function || general->index != term->index)
    return false;
  for (std::size_t i = 0; i < general->arguments.size(); ++i) {
    if (!is_instance(general[i], term[i], values)) return false;
  }
  return true;
}

/// Whether some input grows from one recursive call to the next.
bool has_accumulator(const Theory& theory, const Relation& relation) {
  const auto grows = [&](Term input) {
    return input.is(Op::Construct) || input.is(Op::Sum) || input.is(Op::Product) || theory.is_call(input);
  };
  return relation.inputs.size() > 1 && std::ranges::any_of(relation.cases, [&](const Case& each) {
           return std::ranges::any_of(each.recursion, [&](const backend::Atom& inner) {
             return std::ranges::any_of(inner.arguments, grows);
           });
         });
}

}  // namespace

Term bounds_on(Samples& samples, Term term, const SampleSet& usable) {
  const Values& values = samples.values(term);
  Value least = 100;
  Value most = -100;
  for (std::size_t i = 0; i < kSamples; ++i) {
    if (!usable[i] || values[i] == kUndefined) continue;
    least = std::min(least, values[i]);
    most = std::max(most, values[i]);
  }
  return all_of({std::abs(least) <= 1 ? backend::at_most(numeral(least), term) : backend::boolean(true),
                 std::abs(most) <= 1 ? backend::at_most(term, numeral(most)) : backend::boolean(true)});
}

Term linear_fit(Samples& samples, Term target, const Terms& features, SampleSet usable) {
  constexpr double kTiny = 1e-7;
  const Terms columns = joined(features, {target});
  std::vector<std::vector<double>> rows;
  const auto values = mapped(columns, [&](Term each) { return &samples.values(each); });
  for (std::size_t i = 0; i < kSamples && rows.size() < tuning::induction::kRowsOfCombination; ++i) {
    if (usable[i] &&
        std::ranges::none_of(values, [&](const Values* each) { return (*each)[i] == kUndefined; }))
      rows.push_back(mapped(values, [&](const Values* each) { return static_cast<double>((*each)[i]); }));
  }
  std::vector<std::size_t> pivots;
  for (std::size_t column = 0; column < columns.size() && pivots.size() < rows.size(); ++column) {
    const auto top = rows.begin() + std::ssize(pivots);
    const auto best =
        std::ranges::max_element(top, rows.end(), {}, [&](const auto& row) { return std::abs(row[column]); });
    const double scale = (*best)[column];
    if (std::abs(scale) < kTiny) continue;
    if (column == features.size()) return {};
    std::iter_swap(top, best);
    for (double& each : *top) each /= scale;
    for (auto& row : rows) {
      const double factor = &row == &*top ? 0 : row[column];
      for (std::size_t i = column; i < row.size(); ++i) row[i] -= factor * (*top)[i];
    }
    pivots.push_back(column);
  }
  if (rows.size() < pivots.size() + 4) return {};
  Term sum = numeral(0);
  for (std::size_t i = 0; i < pivots.size(); ++i) {
    if (std::abs(rows[i].back()) > 1e6) return {};
    sum = sum + numeral(std::llround(rows[i].back())) * features[pivots[i]];
  }
  return sum;
}

Explorer::Explorer(const Theory& theory, Samples& samples) : theory_(theory), samples_(samples) {}
Explorer::~Explorer() = default;

TermBank& Explorer::bank_for(Term subject) {
  Terms variables = backend::variables_of({subject});
  std::ranges::sort(variables, backend::TermOrder());
  auto& bank = banks_[mapped(variables, [](Term each) { return each->id; })];
  if (!bank) bank = std::make_unique<TermBank>(theory_, samples_, variables);
  return *bank;
}

/// First the subject with an inner part replaced by a variable, or by another result of the same call.
Terms Explorer::features(Term subject, Sort sort) {
  Terms found;
  const Terms variables = backend::variables_of({subject});
  backend::for_each_subterm(subject->sort == sort ? subject->arguments : Terms(), [&](Term part) {
    if (part.is(Op::Variable)) return;
    Terms others = variables;
    for (int i = 1; theory_.is_call(part) && i <= theory_[theory_.symbol(part).owner].outputs(); ++i)
      others.push_back(theory_.call(theory_.symbol(part).owner, i, part->arguments));
    for (const Term each : sort.is_integer() ? bank_for(subject).simple_terms(part->sort) : Terms()) {
      if (each.is(Op::Apply) && part.is(Op::Apply) && each->arguments == part->arguments)
        others.push_back(each);
    }
    for (const Term other : others) {
      if (other->sort == part->sort) add_once(found, backend::substitute(subject, {part}, {other}));
    }
  });
  for (const Term each : bank_for(subject).simple_terms(sort)) add_once(found, each);
  std::erase_if(found, [&](Term each) {
    if (!each.is(Op::Apply)) return false;
    const int owner = theory_.symbol(each).owner;
    const bool is_arbitrary =
        theory_[owner].role != Auxiliary::None && each[0].is_numeral() && each[0] != subject[0];
    return each == subject || is_arbitrary ||
           (weight(subject) == 1 && owner == theory_.symbol(subject).owner);
  });
  for (const Term each : weight(subject) == 1 && subject->sort == sort ? variables : Terms()) {
    if (each->sort.is_integer()) found.push_back(backend::substitute(subject, {each}, {numeral(0)}));
  }
  return found;
}

Terms Explorer::tests_for(Term subject) {
  Terms tests = subject.is(Op::Is) ? Terms() : features(subject, Sort::boolean());
  const Terms variables = backend::variables_of({subject});
  for (const Term first : variables) {
    if (first->sort.is_integer()) tests.push_back(backend::at_most(numeral(0), first));
    for (int i = 0; first->sort.is_datatype() && i < std::ssize(first->sort.constructors()); ++i) {
      if (subject.is(Op::Is) && first->sort.constructors()[i].fields.empty())
        tests.push_back(backend::is_built_by(i, first));
    }
    for (const Term second : variables) {
      if (first == second || first->sort != second->sort || !first->sort.is_integer()) continue;
      tests.push_back(backend::at_most(first, second));
      add_once(tests, backend::equal(first, second));
    }
  }
  std::ranges::stable_sort(tests, {}, [](Term each) { return std::max(1, weight(each)); });
  return joined(tests, mapped(tests, [](Term each) { return !each; }));
}

/// Claims that some of the tests together imply the formula.
Terms Explorer::conditions(Term formula, const Terms& tests, bool& is_exact) {
  const SampleSet holds = samples_.where(formula);
  const SampleSet fails = samples_.where(!formula);
  if (holds.none()) return {};
  is_exact = is_exact || fails.none();
  if (fails.none()) return {formula};
  const auto sets = mapped(tests, [&](Term each) { return samples_.where(each); });
  std::vector<std::size_t> necessary;
  for (std::size_t i = 0; i < tests.size(); ++i) {
    if ((holds & ~sets[i]).none()) necessary.push_back(i);
  }
  const auto common = [&](const std::vector<std::size_t>& chosen) {
    SampleSet all = holds | fails;
    for (const std::size_t i : chosen) all &= sets[i];
    return all;
  };
  const auto conjunction = [&](const std::vector<std::size_t>& chosen) {
    return all_of(mapped(chosen, [&](std::size_t i) { return tests[i]; }));
  };
  if ((common(necessary) & fails).none() && holds.count() >= tuning::induction::kFewestWitnesses) {
    for (std::size_t i = necessary.size(); i-- > 0;) {
      std::vector<std::size_t> fewer = necessary;
      fewer.erase(fewer.begin() + i);
      if ((common(fewer) & fails).none()) necessary = fewer;
    }
    is_exact = true;
    const Term all = conjunction(necessary);
    return {backend::equal(formula, all), implies(all, formula)};
  }
  // Otherwise the conjunction of up to three that covers most, with each further test paying its way.
  std::vector<std::size_t> best;
  double best_score = tuning::induction::kFewestWitnesses;
  const std::function<void(std::vector<std::size_t>, const SampleSet&)> extend =
      [&](std::vector<std::size_t> chosen, const SampleSet& so_far) {
        const std::size_t first = chosen.empty() ? 0 : chosen.back() + 1;
        chosen.push_back(0);
        for (std::size_t i = first; i < tests.size(); ++i) {
          const SampleSet next = so_far & sets[i];
          const double score = static_cast<double>((next & holds).count()) * std::pow(0.8, chosen.size());
          chosen.back() = i;
          if (score <= best_score) continue;
          if ((next & fails).none()) {
            best = chosen;
            best_score = score;
          } else if (chosen.size() < 3) {
            extend(chosen, next);
          }
        }
      };
  extend({}, holds | fails);
  if (best.empty() || 2 * common(best).count() < holds.count()) return {};
  return {implies(conjunction(best), formula)};
}

Terms Explorer::equations(Term subject) {
  const Term premise = premise_of(theory_, subject);
  const Term success = success_of(theory_, subject);
  const SampleSet usable = samples_.where(premise);
  const SampleSet succeeds = samples_.where(success);
  Terms claims;
  const auto accept = [&](Term other) {
    if (backend::occurs(subject, other)) return false;
    if (!subject->sort.is_integer() && weight(other) > std::max(weight(subject), 2) + 1) return false;
    // To keep what makes the subject hard is no progress, and a change of input is seldom the point.
    const bool repeats = std::ranges::any_of(backend::subterms_with(Op::Apply, {other}), [&](Term call) {
      if (call->function != subject->function) return false;
      if (weight(subject) == 1)
        return std::ranges::all_of(call->arguments, [](Term each) { return each->has_variables; });
      return std::ranges::equal(subject->arguments, call->arguments, [](Term ours, Term theirs) {
        return ours.is(Op::Variable) || ours == theirs;
      });
    });
    if (repeats && !other.is(Op::Sum)) return false;
    // The same nest again, with its variables moved, explains little.
    const bool is_shuffle =
        weight(subject) > 1 && other->function == subject->function &&
        std::ranges::equal(subject->arguments, other->arguments, [](Term ours, Term theirs) {
          return ours.is(Op::Variable) || (ours.is(Op::Apply) && ours->function == theirs->function);
        });
    if (is_shuffle && weight(other) > weight(subject)) return false;
    const Term same = backend::equal(subject, other) && backend::equal(success, success_of(theory_, other));
    const Term inner = success_within(theory_, other->arguments);
    const Term ends = other.is(Op::Apply) ? theory_.call(theory_.symbol(other).owner, 0, other->arguments)
                                          : backend::boolean(true);
    if (!samples_.supports(implies(premise && inner && ends, same))) return false;
    // A derivation may contain one of a relation that it calls, as that of a continuation.
    const auto owner = [&](Term call) { return &theory_[theory_.symbol(call).owner]; };
    if (!ends.is_true() && owner(other) != owner(subject) &&
        owner(other)->component == owner(subject)->component)
      claims.push_back(implies(premise && inner, ends && same));
    add_once(claims, implies(premise && inner && ends, same));
    if (weight(other) < weight(subject)) reducible_.push_back(subject);
    return !is_shuffle;
  };
  if (subject->sort.is_integer()) {
    Terms terms = joined({numeral(1)}, features(subject, Sort::integer()));
    std::erase_if(terms,
                  [&](Term each) { return !success_within(theory_, {each}).is_true() && weight(each) < 2; });
    const Terms variables = backend::variables_of({subject});
    for (const Term first : variables) {
      for (const Term second : variables) {
        if (first->sort.is_integer() && second->sort.is_integer()) add_once(terms, first * second);
      }
    }
    const Term fit = linear_fit(samples_, subject, terms, usable & succeeds);
    if (fit.exists() && accept(fit) && definedness(theory_, {fit}).is_true()) return claims;
  }
  TermBank::Behaviour target;
  const Values& values = samples_.values(subject);
  for (std::size_t i = 0; i < target.size(); ++i)
    target[i] = !usable[i] ? kUndefined : succeeds[i] ? values[i] : TermBank::kFailed;
  bank_for(subject).find(subject->sort, target, weight(subject) == 2 ? 3 : 2,
                         tuning::induction::kMostEquations, accept);
  return claims;
}

Terms Explorer::inequalities(Term subject) {
  Terms others{numeral(0)};
  for (const Term each : features(subject, Sort::integer())) {
    if (weight(subject) > 1 && each.is(Op::Apply) && each->function == subject->function)
      others.push_back(each);
  }
  if (weight(subject) > 1) others.erase(others.begin());
  // A measure may behave only on the values that pass one of the problem's own tests.
  Terms guards{backend::boolean(true)};
  for (const Term test : bank_for(subject).simple_terms(Sort::boolean())) {
    if (test->arguments.size() == 1 && theory_[theory_.symbol(test).owner].role == Auxiliary::None)
      guards.push_back(test);
  }
  Terms claims;
  for (const Term other : others) {
    for (const Term guard : guards) {
      const Term premise = success_within(theory_, {subject, guard}) && guard;
      const Term bounds = bounds_on(samples_, subject - other, samples_.where(premise));
      if (bounds.is_true()) continue;
      claims.push_back(implies(premise, bounds));
      if (bounds.is(Op::And) || weight(subject) == 1) break;
    }
  }
  return claims;
}

Conjectures Explorer::about_test(Term test) {
  const Term call = test.is(Op::Is) ? test[0] : test;
  const Term premise = premise_of(theory_, call) && success_of(theory_, call);
  const bool is_own = theory_[theory_.symbol(call).owner].role == Auxiliary::None;
  const Terms tests = weight(test) == 1 && test == call ? Terms() : tests_for(test);
  Conjectures found;
  bool is_exact = false;
  for (const bool is_positive : {true, false}) {
    if (is_exact) break;
    for (const Term claim : conditions(is_positive ? test : !test, tests, is_exact)) {
      if (!is_exact && !is_positive && !is_own) continue;
      found.push_back({implies(premise && definedness(theory_, {claim}), claim), call,
                       is_exact      ? 0
                       : is_positive ? 0.5
                                     : 2});
    }
  }
  if (is_exact && weight(test) > 1 && test == call) explained_.push_back(test);
  return found;
}

Conjectures Explorer::explore(Term subject) {
  for (const Term part : backend::subterms_with(Op::Apply, {subject})) {
    for (const Term general : part == subject ? explained_ : reducible_) {
      if (std::unordered_map<Term, Term> values; is_instance(general, part, values)) return {};
    }
  }
  Conjectures found;
  if (subject->sort.is_boolean()) {
    found = about_test(subject);
  } else {
    const bool is_bare = weight(subject) == 1;
    Terms claims;
    if (!is_bare || has_accumulator(theory_, theory_[theory_.symbol(subject).owner]))
      claims = equations(subject);
    if (!claims.empty() && !is_bare) explained_.push_back(subject);
    if (claims.empty() && subject->sort.is_integer()) claims = inequalities(subject);
    found = mapped(claims, [&](Term claim) { return Conjecture{claim, subject}; });
  }
  std::erase_if(found, [&](const Conjecture& each) { return !samples_.supports(each.claim); });
  return found;
}

const Conjectures& Explorer::about(Term subject) {
  if (!known_.contains(subject)) known_[subject] = explore(subject);
  return known_[subject];
}

}  // namespace verify::hochc::induction
