// Rules are run like a logic program, on small random numbers: backwards from random inputs, and forwards
// from facts already found. A solver would give the same few values, which too many equations fit.
#include "backend/inference/facts.hpp"

#include <optional>
#include <random>

#include "backend/horn/passes.hpp"
#include "backend/vectors.hpp"
#include "tuning.hpp"

namespace verify::backend {
namespace {

class Deriver {
 public:
  explicit Deriver(const System& system)
      : system_(system), definitions_(system.definitions()), facts_(system.predicates.size()) {}

  std::vector<std::vector<Terms>> run() && {
    for (int round = 0; round < tuning::inference::kRoundsOfFacts; ++round) {
      for (int predicate = 0; predicate < std::ssize(facts_); ++predicate) {
        if (facts_[predicate].size() >= tuning::inference::kMostFacts) continue;
        Terms arguments = system_.predicates[predicate].parameters;
        for (std::size_t i = 0; i < system_.predicates[predicate].inputs(); ++i)
          arguments[i] = random_value(arguments[i]->sort);
        fuel_ = tuning::inference::kFuel;
        if (derive({predicate, arguments})) continue;
        for (const int rule : definitions_[predicate]) step_forwards(system_.rules[rule]);
      }
    }
    return std::move(facts_);
  }

 private:
  Term random_value(Sort sort) {
    return sort.is_boolean() ? boolean(random_() % 2 == 0) : numeral(static_cast<int>(random_() % 15) - 2);
  }

  static bool assume(Rule& rule, Term condition) {
    Rule narrowed = rule;
    narrowed.constraint = rule.constraint && condition;
    if (!tidy(narrowed)) return false;
    rule = std::move(narrowed);
    return true;
  }

  /// Gives values to the variables of the terms that `pick` takes from the rule.
  template <typename Pick>
  bool ground(Rule& rule, Pick pick) {
    int misses = 0;
    for (Terms open; !(open = variables_of(pick(rule))).empty();) {
      if (!assume(rule, equal(open[0], random_value(open[0]->sort))) &&
          ++misses == tuning::inference::kMisses)
        return false;
    }
    return true;
  }

  void step_forwards(Rule rule) {
    const Rule original = rule;
    const std::vector<Terms>& known =
        facts_[rule.body.empty() ? rule.head.predicate : rule.body[0].predicate];
    std::optional<Terms> fact = known.empty() ? std::nullopt : std::optional(known[random_() % known.size()]);
    for (std::size_t step = 0; step < tuning::inference::kStepsOfLoop; ++step, rule = original) {
      fuel_ = tuning::inference::kFuel;
      if (!rule.body.empty() && !(fact && discharge(rule, *fact))) return;
      fact = finish(rule);
      if (original.body.empty() || original.body[0].predicate != original.head.predicate) return;
    }
  }

  static bool discharge(Rule& rule, const Terms& fact) {
    const Term match = all_equal(rule.body[0].arguments, fact);
    rule.body.erase(rule.body.begin());
    return assume(rule, match);
  }

  std::optional<Terms> finish(Rule rule) {
    while (!rule.body.empty()) {
      const std::size_t inputs = system_.predicates[rule.body[0].predicate].inputs();
      if (!ground(rule, [&](const Rule& now) { return sliced(now.body[0].arguments, 0, inputs); }))
        return std::nullopt;
      const std::optional<Terms> fact = derive(rule.body[0]);
      if (!fact || !discharge(rule, *fact)) return std::nullopt;
    }
    if (!ground(rule, std::mem_fn(&Rule::terms)) || !rule.constraint.is_true()) return std::nullopt;
    const auto is_literal = [](Term value) { return value.is_numeral() || value.is(Op::Boolean); };
    if (!std::ranges::all_of(rule.head.arguments, is_literal)) return std::nullopt;
    if (facts_[rule.head.predicate].size() < tuning::inference::kMostFacts)
      add_once(facts_[rule.head.predicate], rule.head.arguments);
    return rule.head.arguments;
  }

  std::optional<Terms> derive(const Atom& atom) {
    if (has(facts_[atom.predicate], atom.arguments)) return atom.arguments;
    std::vector<int> rules = definitions_[atom.predicate];
    std::shuffle(rules.begin(), rules.end(), random_);
    for (const int position : rules) {
      if (--fuel_ < 0) break;
      Rule rule = system_.rules[position];
      Rewriter renaming = Rewriter::renaming();
      rule.rewrite(renaming);
      if (!assume(rule, all_equal(rule.head.arguments, atom.arguments))) continue;
      if (auto fact = finish(std::move(rule))) return fact;
    }
    return std::nullopt;
  }

  const System& system_;
  std::vector<std::vector<int>> definitions_;
  std::vector<std::vector<Terms>> facts_;
  std::minstd_rand random_;
  int fuel_ = 0;
};

}  // namespace

std::vector<std::vector<Terms>> derive_facts(const System& system) { return Deriver(system).run(); }

}  // namespace verify::backend
