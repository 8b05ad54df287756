#include "backend/inference/features.hpp"

#include <map>
#include <optional>
#include <set>
#include <unordered_set>

#include "backend/horn/passes.hpp"
#include "backend/vectors.hpp"
#include "tuning.hpp"

namespace verify::backend {
namespace {

Terms comparisons_in(const Terms& terms) {
  Terms found;
  for_each_subterm(terms, [&](Term term) {
    if (term.is(Op::AtMostZero) || term.is(Op::IsZero)) found.push_back(term);
  });
  return found;
}

/// Rewrites formulas over a rule's variables into formulas over the parameters of one of its atoms.
class Projection {
 public:
  Projection(const Atom& atom, const Predicate& predicate, bool backwards) {
    const std::size_t count = atom.arguments.size();
    for (std::size_t step = 0; step < 2 * count; ++step) {
      const std::size_t i = backwards ? count - 1 - step % count : step % count;
      if (atom.arguments[i]->sort.is_integer()) solve(atom.arguments[i], predicate.parameters[i]);
    }
  }

  /// Null if the atom does not determine the formula, which has these variables.
  Term operator()(Term formula, const Terms& variables) {
    return std::ranges::all_of(variables, [&](Term each) { return solved_.contains(each); })
               ? substitution_(formula)
               : Term();
  }

 private:
  void solve(Term argument, Term parameter) {
    auto open = Linear::of(argument).parts;
    std::erase_if(open, [&](const auto& part) { return solved_.contains(part.first); });
    if (open.size() != 1 || !open[0].first.is(Op::Variable) || abs(open[0].second) != 1) return;
    const Term sign = numeral(open[0].second);
    substitution_.bind(open[0].first, sign * (parameter - substitution_(argument - sign * open[0].first)));
    solved_.insert(open[0].first);
  }

  Rewriter substitution_;
  std::unordered_set<Term> solved_;
};

/// A comparison over a predicate's parameters, with how strongly the rules suggest splitting by it.
struct Condition {
  Term atom;
  int score = 0;
  int sightings = 1;
};

class Miner {
 public:
  Miner(const System& system, const InferenceOptions& options)
      : system_(system),
        options_(options),
        conditions_(system.predicates.size()),
        constants_(system.predicates.size()) {
    for (const Rule& rule : system.rules) {
      Terms guards = conjuncts(rule.constraint);
      std::erase_if(guards, [](Term conjunct) { return conjunct.is(Op::Or); });
      spread(rule, comparisons_in(guards), 8);
      spread(rule, comparisons_in(rule.terms()), 6);
      note_constants(rule);
    }
    for (const int score : {2, 0}) {
      for (const Rule& rule : system.rules) spread(rule, borrowed(rule), score);
      for (auto rule = system.rules.rbegin(); rule != system.rules.rend(); ++rule)
        spread(*rule, borrowed(*rule), score);
    }
  }

  Features features(int index) {
    const Predicate& predicate = system_.predicates[index];
    Features features;
    for (const Term parameter : predicate.parameters) {
      if (parameter->sort.is_integer()) features.numbers.push_back(parameter);
      if (parameter->sort.is_boolean()) features.flags.push_back(parameter);
    }
    if (options_.width > 1) combine_conditions(index);

    add_directions(features, index);
    add_splits(features, index);
    if (options_.congruences) features.primes = primes_;
    return features;
  }

 private:
  static std::vector<const Atom*> atoms_of(const Rule& rule) {
    const auto body = mapped(rule.body, [](const Atom& atom) { return &atom; });
    return rule.is_goal() ? body : joined({&rule.head}, body);
  }

  void note(int predicate, Term atom, int score) {
    if (!atom.exists() || atom.is(Op::Boolean)) return;
    if (atom.is(Op::AtMostZero) && Linear::of(atom[0]).parts[0].second < 0) atom = !atom;
    std::vector<Condition>& known = conditions_[predicate];
    const auto found = std::ranges::find(known, atom, &Condition::atom);
    if (found != known.end()) {
      found->score = std::max(found->score, score);
      found->sightings += score > 2 ? 1 : 0;
    } else if (known.size() < tuning::inference::kMostConditions) {
      known.push_back({atom, score});
    }
  }

  void spread(const Rule& rule, Terms comparisons, int score) {
    std::erase_if(comparisons,
                  [&](Term comparison) { return score <= 2 && !spread_[&rule].insert(comparison).second; });
    if (comparisons.empty()) return;
    const auto variables = mapped(comparisons, [](Term comparison) { return variables_of({comparison}); });
    for (const Atom* each : atoms_of(rule)) {
      const Atom& atom = *each;
      if (score <= 2 && conditions_[atom.predicate].size() >= tuning::inference::kMostConditions) continue;
      const bool repeats = std::unordered_set<Term>(atom.arguments.begin(), atom.arguments.end()).size() <
                           atom.arguments.size();
      for (int backwards = 0; backwards <= (repeats ? 1 : 0); ++backwards) {
        Projection& project =
            projections_
                .try_emplace({each, backwards}, atom, system_.predicates[atom.predicate], backwards == 1)
                .first->second;
        // Within recursion, a guard seen from the next call is the same guard, shifted.
        const int here = each == &rule.head                      ? score
                         : atom.predicate == rule.head.predicate ? score / 8
                                                                 : score * 3 / 4;
        for (std::size_t i = 0; i < comparisons.size(); ++i)
          note(atom.predicate, project(comparisons[i], variables[i]), here);
      }
    }
  }

  /// The conditions that a rule's predicates have gained since it was last asked, in terms of its variables.
  Terms borrowed(const Rule& rule) {
    const std::vector<const Atom*> atoms = atoms_of(rule);
    Terms found;
    if (std::ranges::all_of(atoms, [&](const Atom* atom) { return atom->predicate == atoms[0]->predicate; }))
      return found;
    for (const Atom* atom : atoms) {
      Rewriter instance;
      instance.bind(system_.predicates[atom->predicate].parameters, atom->arguments);
      const std::vector<Condition>& conditions = conditions_[atom->predicate];
      for (std::size_t& next = lent_[atom]; next < std::min(conditions.size(), tuning::inference::kMostLent);
           ++next) {
        if (conditions[next].score > 1) found.push_back(instance(conditions[next].atom));
      }
    }
    return comparisons_in(found);
  }

  void note_constants(const Rule& rule) {
    std::vector<Integer> found;
    const auto note_modulus = [&](const Integer& modulus) {
      for (const int prime : {3, 5, 7}) {
        if (modulus != 0 && modulus % prime == 0 && options_.congruences) add_once(primes_, Integer(prime));
      }
    };
    for_each_subterm(rule.terms(), [&](Term term) {
      if (term.is(Op::Sum) && abs(term->constant) > 1) add_once(found, abs(term->constant));
      if (term.is(Op::Remainder) && term[1].is_numeral()) note_modulus(term[1]->constant);
    });
    for (const Atom* each : atoms_of(rule)) {
      const Atom& atom = *each;
      for (const Integer& constant : found) {
        if (constants_[atom.predicate].size() < tuning::inference::kMostConstants)
          add_once(constants_[atom.predicate], constant);
      }
      for (std::size_t i = 0; i < atom.arguments.size(); ++i) {
        if (!atom.arguments[i].is_numeral()) continue;
        note(atom.predicate, equal(system_.predicates[atom.predicate].parameters[i], atom.arguments[i]),
             atom == rule.head ? 2 : 1);
      }
    }
  }

  /// From tests of x - y and y - z, suggests x - z.
  void combine_conditions(int predicate) {
    const std::vector<Condition> known = conditions_[predicate];
    for (std::size_t i = 0; i < known.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        const Term a = known[i].atom[0];
        const Term b = known[j].atom[0];
        if (std::min(known[i].score, known[j].score) < 4 || a->arguments.size() != 2 ||
            b->arguments.size() != 2)
          continue;
        for (const Term sum : {a + b, a - b}) {
          if (sum->arguments.size() == 2 && sum->arguments != a->arguments)
            note(predicate, is_zero(sum - numeral(sum->constant)), 3);
        }
      }
    }
  }

  static std::optional<std::vector<Integer>> coefficients_of(Term sum, const Terms& numbers) {
    std::vector<Integer> coefficients(numbers.size());
    for (const auto& [part, coefficient] : Linear::of(sum).parts) {
      const auto found = std::ranges::find(numbers, part);
      if (found == numbers.end()) return std::nullopt;
      coefficients[found - numbers.begin()] = coefficient;
    }
    return coefficients;
  }

  void add_directions(Features& features, int predicate) const {
    std::map<std::vector<Integer>, std::set<Integer>> thresholds;
    const auto add = [&](Term sum, const std::vector<Integer>& centres) {
      for (const int sign : {1, -1}) {
        const auto coefficients = coefficients_of(numeral(sign) * sum, features.numbers);
        if (!coefficients) return;
        for (const Integer& centre : centres)
          thresholds[*coefficients].insert({centre * sign - 1, centre * sign, centre * sign + 1});
      }
    };
    const Terms& x = features.numbers;
    for (std::size_t i = 0; i < x.size(); ++i) {
      add(x[i], {0});
      if (options_.width > 1) add(x[i], constants_[predicate]);
      for (std::size_t j = 0; j < i && x.size() <= tuning::inference::kMostForPairs; ++j) {
        add(x[i] - x[j], {0});
        if (options_.width > 1) add(x[i] + x[j], {0});
        for (std::size_t k = 0;
             k < j && x.size() <= (options_.width > 2 ? tuning::inference::kMostForTriples : 3); ++k) {
          for (const Term sum : {x[i] + x[j] - x[k], x[i] - x[j] + x[k], x[i] - x[j] - x[k]}) add(sum, {0});
        }
      }
    }
    for (const Condition& condition : conditions_[predicate])
      add(condition.atom[0], {-Linear::of(condition.atom[0]).constant});
    for (const auto& [coefficients, values] : thresholds)
      features.directions.push_back({coefficients, {values.begin(), values.end()}});
  }

  void add_splits(Features& features, int index) {
    features.splits =
        sliced(features.flags, 0, std::min(features.flags.size(), tuning::inference::kMostFlags));
    const Predicate& predicate = system_.predicates[index];
    const Terms outputs = sliced(predicate.parameters, predicate.inputs(), predicate.parameters.size());
    std::vector<Condition> ranked = conditions_[index];
    for (Condition& condition : ranked) {
      if (std::ranges::any_of(outputs, [&](Term output) { return occurs(output, condition.atom); }))
        condition.score /= 2;
    }
    // What holds of an array's cell depends above all on where the cell lies. That takes several cases, so
    // a few are better spent on what holds of all cells.
    for (const Term cell : features.numbers) {
      if (!is_cell_index(cell)) continue;
      const auto is_about_cell = [&](const Condition& condition) { return occurs(cell, condition.atom); };
      if (options_.cases < tuning::inference::kCasesForCells) {
        std::erase_if(ranked, is_about_cell);
        continue;
      }
      for (Condition& condition : ranked)
        condition.score += is_about_cell(condition) && condition.score > 2 ? 8 : 0;
      ranked.push_back({less(cell, numeral(0)), 20});
    }
    std::ranges::stable_sort(ranked, std::greater(),
                             [](const Condition& each) { return std::pair(each.score, each.sightings); });
    int taken = 0;
    for (const auto& [atom, score, sightings] : ranked) {
      if (taken == std::min(tuning::inference::kMostSplits, 2 * (options_.cases - 1)) || score < 2) break;
      const std::size_t before = features.splits.size();
      // An equation cuts space in three convex parts.
      if (atom.is(Op::IsZero) && coefficients_of(atom[0], features.numbers)) {
        add_once(features.splits, at_most(atom[0], numeral(0)));
        add_once(features.splits, less(atom[0], numeral(0)));
      } else {
        add_once(features.splits, atom);
      }
      taken += features.splits.size() > before ? 1 : 0;
    }
  }

  const System& system_;
  const InferenceOptions& options_;
  std::vector<std::vector<Condition>> conditions_;
  std::vector<std::vector<Integer>> constants_;
  std::vector<Integer> primes_{2};
  std::map<std::pair<const Atom*, int>, Projection> projections_;
  std::unordered_map<const Atom*, std::size_t> lent_;
  std::unordered_map<const Rule*, std::unordered_set<Term>> spread_;
};

}  // namespace

std::vector<Features> mine_features(const System& system, const InferenceOptions& options) {
  Miner miner(system, options);
  std::vector<Features> all;
  all.reserve(system.predicates.size());
  for (int i = 0; i < std::ssize(system.predicates); ++i) all.push_back(miner.features(i));
  return all;
}

Terms splits_by_value(const Predicate& predicate, Term invariant, int most) {
  std::vector<Terms> by_input;
  for (const Term input : sliced(predicate.parameters, 0, predicate.inputs())) {
    std::optional<Integer> least;
    std::optional<Integer> greatest;
    for (const Term conjunct : conjuncts(invariant)) {
      if (!conjunct.is(Op::AtMostZero) || !input->sort.is_integer()) continue;
      if (const Term low = conjunct[0] + input; low.is_numeral())
        least = std::max(least.value_or(low->constant), low->constant);
      if (const Term high = input - conjunct[0]; high.is_numeral())
        greatest = std::min(greatest.value_or(high->constant), high->constant);
    }
    if (!least || !greatest || *greatest - *least >= most) continue;
    Terms& splits = by_input.emplace_back();
    for (Integer value = *least; value < *greatest; value = value + 1)
      splits.push_back(at_most(input, numeral(value)));
  }
  // The rules themselves tend to test the narrow ones.
  std::ranges::stable_sort(by_input, std::greater(), [](const Terms& splits) { return splits.size(); });
  return flattened(by_input);
}

}  // namespace verify::backend
