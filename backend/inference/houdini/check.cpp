#include "backend/inference/houdini/check.hpp"

#include <map>
#include <set>

#include "backend/inference/houdini/prover.hpp"
#include "backend/vectors.hpp"

namespace verify::backend::houdini {
namespace {

class Checker {
 public:
  Checker(const Slicer& slicer, const Solution& solution, const std::vector<int>& goals, bool is_thorough)
      : slicer_(slicer),
        network_(slicer.network),
        offered_(solution),
        goals_(goals),
        is_thorough_(is_thorough) {}

  Verdict run() {
    for (const int goal : goals_) claim(goal, {boolean(false)});
    while (!pending_.empty()) {
      const int duty = pending_.extract(pending_.begin()).value();
      const int head = network_.duties[duty].head.predicate;
      // The search also had the premises about its other guesses, which only the whole route is sure to
      // include.
      using enum Slicer::Width;
      if (!claimed_.contains(head) || holds(duty, Close) || holds(duty, Wide) ||
          (is_thorough_ && holds(duty, Whole)))
        continue;
      claimed_.erase(head);
      pending_.merge(users_[head]);
    }
    Verdict verdict;
    std::ranges::copy_if(goals_, std::back_inserter(verdict.refuted),
                         [&](int goal) { return claimed_.contains(goal); });
    for (std::vector<int> reached = verdict.refuted; !reached.empty();) {
      const int relation = reached.back();
      reached.pop_back();
      for (const int used : used_[relation]) {
        if (claimed_.contains(used) && verdict.solution.emplace(used, claimed_[used]).second)
          reached.push_back(used);
      }
    }
    return verdict;
  }

 private:
  void claim(int relation, const Terms& formulas) {
    if (!met_.insert(relation).second) return;
    const auto is_ambient = [&](Term each) {
      return network_.is_ambient(network_.relations[relation], each);
    };
    if (!std::ranges::all_of(network_.ambient_in(relation, formulas), is_ambient)) return;
    claimed_[relation] = formulas;
    pending_.insert(slicer_.duties_of(relation).begin(), slicer_.duties_of(relation).end());
  }

  bool holds(int duty, Slicer::Width width) {
    const Atom& head = network_.duties[duty].head;
    const Term conclusion = all_of(network_.instantiate(head, claimed_[head.predicate]));
    if (conclusion.is_true()) return true;
    const Clause clause = slicer_.clause(duty, width, [&](int relation) {
      const auto found = offered_.find(relation);
      return found == offered_.end() ? Terms() : network_.ambient_in(relation, found->second);
    });
    Terms formulas = joined(conjuncts(clause.constraint), {!conclusion});
    for (const Use& use : clause.uses) {
      const int relation = use.atom.predicate;
      if (const auto found = offered_.find(relation); found != offered_.end()) claim(relation, found->second);
      if (!claimed_.contains(relation)) continue;
      users_[relation].insert(duty);
      used_[head.predicate].insert(relation);
      for (const Term each : network_.instantiate(use.atom, claimed_[relation]))
        formulas.push_back(implies(use.flag, each));
    }
    return prover_.refutes(formulas);
  }

  const Slicer& slicer_;
  const Network& network_;
  const Solution& offered_;
  const std::vector<int>& goals_;
  bool is_thorough_;
  Solution claimed_;  ///< each duty of these has been shown under these, or is pending
  std::set<int> met_;
  std::set<int> pending_;
  std::map<int, std::set<int>> users_;  ///< the duties that were shown with a relation's help
  std::map<int, std::set<int>> used_;
  Prover prover_;
};

}  // namespace

Verdict check(const Slicer& slicer, const Solution& solution, const std::vector<int>& goals,
              bool is_thorough) {
  return Checker(slicer, solution, goals, is_thorough).run();
}

}  // namespace verify::backend::houdini
