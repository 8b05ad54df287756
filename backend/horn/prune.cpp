// Removal of rules, predicates and parameters that make no difference.
#include <numeric>

#include "backend/graph.hpp"
#include "backend/horn/passes.hpp"
#include "backend/horn/way_back.hpp"
#include "backend/vectors.hpp"
#include "tuning.hpp"

namespace verify::backend {
namespace {

/// For each rule, whether every predicate of its body has some derivation, constraints aside.
std::vector<bool> can_fire(const System& system) {
  const auto uses = system.uses();
  std::vector<int> waiting(system.rules.size());
  for (const auto& users : uses) {
    for (const int rule : users) ++waiting[rule];
  }
  std::vector<int> ready;
  for (int i = 0; i < std::ssize(waiting); ++i) {
    if (waiting[i] == 0) ready.push_back(i);
  }
  std::vector<bool> derivable(system.predicates.size());
  while (!ready.empty()) {
    const int head = system.rules[ready.back()].head.predicate;
    ready.pop_back();
    if (head < 0 || derivable[head]) continue;
    derivable[head] = true;
    for (const int rule : uses[head]) {
      if (--waiting[rule] == 0) ready.push_back(rule);
    }
  }
  return mapped(waiting, [](int count) { return count == 0; });
}

using Marks = std::vector<std::vector<bool>>;

/// Finds the parameters that matter. The two directions are dual (Leuschel and Sorensen's RAF and FAR):
/// an argument is idle on one side of a rule if it is a variable that occurs nowhere else, except in
/// idle positions on the other side.
class Relevance {
 public:
  enum class Side { Body, Head };

  Relevance(const System& system, Side side) : side_(side) {
    for (const Predicate& predicate : system.predicates) matters_.emplace_back(predicate.parameters.size());
    const auto affected = side == Side::Body ? system.definitions() : system.uses();
    std::vector<int> pending(system.rules.size());
    std::iota(pending.begin(), pending.end(), 0);
    std::vector<bool> queued(system.rules.size(), true);
    for (std::size_t next = 0; next != pending.size();) {
      const int rule = pending[next++];
      queued[rule] = false;
      for (const int changed : examine(system.rules[rule])) {
        for (const int other : affected[changed]) {
          if (!queued[other]) pending.push_back(other);
          queued[other] = true;
        }
      }
    }
  }

  [[nodiscard]] const Marks& matters() const { return matters_; }

 private:
  /// Returns the predicates that gained a mark.
  std::vector<int> examine(const Rule& rule) {
    std::vector<Atom> near = rule.body;
    std::vector<Atom> far;
    if (!rule.is_goal()) far.push_back(rule.head);
    if (side_ == Side::Head) near.swap(far);
    Terms fixed{rule.constraint};
    for (const Atom& atom : far) {
      for (std::size_t i = 0; i < atom.arguments.size(); ++i) {
        if (matters_[atom.predicate][i]) fixed.push_back(atom.arguments[i]);
      }
    }
    std::unordered_map<Term, int> places;
    for (const Atom& atom : near) {
      for (const Term argument : atom.arguments) {
        if (argument.is(Op::Variable)) {
          ++places[argument];
        } else {
          fixed.push_back(argument);
        }
      }
    }
    for (const Term each : variables_of(fixed)) ++places[each];
    std::vector<int> changed;
    for (const Atom& atom : near) {
      for (std::size_t i = 0; i < atom.arguments.size(); ++i) {
        const Term argument = atom.arguments[i];
        if (matters_[atom.predicate][i] || (argument.is(Op::Variable) && places[argument] == 1)) continue;
        matters_[atom.predicate][i] = true;
        add_once(changed, atom.predicate);
      }
    }
    return changed;
  }

  Side side_;
  Marks matters_;
};

std::vector<Terms> kept(const Terms& terms, const std::vector<bool>& marks) {
  std::vector<Terms> result;
  for (std::size_t i = 0; i < terms.size(); ++i) result.push_back(marks[i] ? Terms{terms[i]} : Terms{});
  return result;
}

std::size_t weight(const System& system) {
  std::size_t total = system.rules.size();
  for (const Predicate& predicate : system.predicates) total += 1 + predicate.parameters.size();
  return total;
}

}  // namespace

System prune(System system, WayBack* back) {
  std::erase_if(system.rules, [](const Rule& rule) { return rule.constraint.is_false(); });
  const std::vector<bool> fires = can_fire(system);
  const int goal = static_cast<int>(system.predicates.size());
  Graph depends_on(goal + 1);
  for (std::size_t i = 0; i < fires.size(); ++i) {
    const Rule& rule = system.rules[i];
    if (!fires[i]) continue;
    for (const Atom& atom : rule.body)
      depends_on[rule.is_goal() ? goal : rule.head.predicate].push_back(atom.predicate);
  }
  const std::vector<bool> needed = reachable(depends_on, {goal});
  System pruned;
  // What is dropped is false if nothing derives it, and otherwise true.
  Model dropped(goal, boolean(false));
  std::vector<int> renumbered(goal);
  for (int i = 0; i < goal; ++i) {
    if (needed[i]) renumbered[i] = pruned.add(std::move(system.predicates[i]));
  }
  for (std::size_t i = 0; i < fires.size(); ++i) {
    Rule& rule = system.rules[i];
    if (fires[i] && !rule.is_goal()) dropped[rule.head.predicate] = boolean(true);
    if (!fires[i] || (!rule.is_goal() && !needed[rule.head.predicate])) continue;
    rule.for_each_atom([&](Atom& atom) { atom.predicate = renumbered[atom.predicate]; });
    pruned.rules.push_back(std::move(rule));
  }
  if (back == nullptr) return pruned;
  back->add([=](const Model& model, Projector& /*projector*/) {
    Model whole = dropped;
    for (int i = 0; i < goal; ++i) {
      if (needed[i]) whole[i] = model[renumbered[i]];
    }
    return whole;
  });
  return pruned;
}

System drop_idle_parameters(System system) {
  for (const auto side : {Relevance::Side::Head, Relevance::Side::Body}) {
    const Relevance relevance(system, side);
    const Marks& matters = relevance.matters();
    for (std::size_t i = 0; i < matters.size(); ++i) {
      Predicate& predicate = system.predicates[i];
      predicate = predicate.with_parameters(kept(predicate.parameters, matters[i]));
    }
    for (Rule& rule : system.rules) {
      rule.for_each_atom(
          [&](Atom& atom) { atom.arguments = flattened(kept(atom.arguments, matters[atom.predicate])); });
    }
  }
  return system;
}

System simplify(System system, WayBack* back) {
  for (int round = 0; round < tuning::passes::kRoundsOfSimplifying; ++round) {
    const std::size_t before = weight(system);
    for (Rule& rule : system.rules) {
      if (!tidy(rule)) rule.constraint = boolean(false);
    }
    system = drop_subsumed_rules(drop_idle_parameters(prune(std::move(system), back)), back);
    system = drop_subsumed_rules(inline_predicates(std::move(system), back), back);
    if (weight(system) == before) break;
  }
  return system;
}

}  // namespace verify::backend
