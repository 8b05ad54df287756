#include "backend/inference/facts.hpp"

#include <random>

#include "backend/solver.hpp"
#include "backend/vectors.hpp"

namespace verify::backend {
namespace {

constexpr unsigned kEffort = 200'000;
constexpr std::size_t kPremisesOffered = 24;

class Deriver {
 public:
  explicit Deriver(const System& system) : facts_(system.predicates.size()) {}

  void fire(const Rule& rule) {
    solver_.push();
    solver_.add(rule.constraint);
    for (const Atom& atom : rule.body) solver_.add(is_among(atom, kPremisesOffered));
    solver_.add(!is_among(rule.head, facts_[rule.head.predicate].size()));
    if (satisfy_with(wishes(rule))) {
      facts_[rule.head.predicate].push_back(
          mapped(rule.head.arguments, [&](Term each) { return solver_.value(each); }));
    }
    solver_.pop();
  }

  std::vector<std::vector<Terms>> facts() && { return std::move(facts_); }

 private:
  Term is_among(const Atom& atom, std::size_t count) {
    std::vector<Terms> chosen;
    std::ranges::sample(facts_[atom.predicate], std::back_inserter(chosen), count, random_);
    return any_of(mapped(chosen, [&](const Terms& fact) { return all_equal(atom.arguments, fact); }));
  }

  /// Left alone, a solver gives the same few values, and too many equations fit them.
  Terms wishes(const Rule& rule) {
    Terms wished;
    for (const Atom& atom : rule.body) {
      if (facts_[atom.predicate].empty()) continue;
      const std::vector<Terms>& known = facts_[atom.predicate];
      const std::size_t back =
          random_() % (random_() % 2 == 0 ? known.size() : std::min<std::size_t>(known.size(), 3));
      wished.push_back(all_equal(atom.arguments, known[known.size() - 1 - back]));
    }
    for (const Term each : variables_of(rule.head.arguments)) {
      if (each->sort.is_integer())
        wished.push_back(equal(each, numeral(static_cast<int>(random_() % 17) - 4)));
    }
    std::erase_if(wished, [](Term wish) { return wish.is(Op::Boolean); });
    return wished;
  }

  bool satisfy_with(Terms wished) {
    for (;;) {
      const Answer answer = solver_.check(wished);
      if (answer != Answer::Unsatisfiable) return answer == Answer::Satisfiable;
      const Terms core = solver_.core();
      if (core.empty()) return false;
      const auto last = std::find_first_of(wished.rbegin(), wished.rend(), core.begin(), core.end());
      wished.erase(std::next(last).base());
    }
  }

  Solver solver_{kEffort};
  std::minstd_rand random_;
  std::vector<std::vector<Terms>> facts_;
};

}  // namespace

std::vector<std::vector<Terms>> derive_facts(const System& system, int count) {
  Deriver deriver(system);
  const auto definitions = system.definitions();
  for (int round = 0; round < count; ++round) {
    for (const std::vector<int>& rules : definitions) {
      std::vector<int> weighted;  // most of a predicate's facts come by recursion
      for (const int rule : rules)
        weighted.insert(weighted.end(), system.rules[rule].body.empty() ? 1 : 3, rule);
      if (!weighted.empty()) deriver.fire(system.rules[weighted[round % weighted.size()]]);
    }
  }
  return std::move(deriver).facts();
}

}  // namespace verify::backend
