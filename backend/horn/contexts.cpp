// Passes that let an invariant depend on how its predicate is used.
#include <map>
#include <unordered_set>
#include <utility>

#include "backend/horn/passes.hpp"
#include "backend/vectors.hpp"

namespace verify::backend {
namespace {

class Copier {
 public:
  explicit Copier(const System& system)
      : system_(system), definitions_(system.definitions()), components_(system.components()) {}

  System run() && {
    for (const Rule& rule : system_.rules) {
      if (rule.is_goal()) copy(rule, -1, shared_);
    }
    return std::move(result_);
  }

 private:
  using Copies = std::map<int, int>;

  int copy_of(int predicate, Copies& copies) {
    const auto [found, is_new] = copies.try_emplace(predicate);
    if (!is_new) return found->second;
    found->second = result_.add(system_.predicates[predicate]);
    started_ += definitions_[predicate].size();
    for (const int rule : definitions_[predicate]) copy(system_.rules[rule], found->second, copies);
    return found->second;
  }

  void copy(Rule rule, int head, Copies& copies) {
    const int component = rule.is_goal() ? -1 : components_[rule.head.predicate];
    rule.head.predicate = head;
    for (Atom& atom : rule.body) {
      Copies own;
      const bool is_affordable = started_ < 100 + 4 * system_.rules.size();
      atom.predicate = copy_of(atom.predicate, components_[atom.predicate] == component ? copies
                                               : is_affordable                          ? own
                                                                                        : shared_);
    }
    result_.rules.push_back(std::move(rule));
  }

  const System& system_;
  std::vector<std::vector<int>> definitions_;
  std::vector<int> components_;
  Copies shared_;
  std::size_t started_ = 0;
  System result_;
};

/// Without the conjuncts that no chain of shared variables links to an atom. They belong to later calls, and
/// would only make copies of one context.
Rule with_linked_conjuncts(Rule rule) {
  Terms rest = conjuncts(std::exchange(rule.constraint, boolean(true)));
  const Terms seeds = variables_of(rule.terms());
  std::unordered_set<Term> linked(seeds.begin(), seeds.end());
  std::unordered_set<Term> kept;
  const auto variables = mapped(rest, [](Term conjunct) { return variables_of({conjunct}); });
  for (std::size_t before = SIZE_MAX; std::exchange(before, kept.size()) != kept.size();) {
    for (std::size_t i = 0; i < rest.size(); ++i) {
      if (std::ranges::none_of(variables[i], [&](Term each) { return linked.contains(each); }) ||
          !kept.insert(rest[i]).second)
        continue;
      linked.insert(variables[i].begin(), variables[i].end());
    }
  }
  std::erase_if(rest, [&](Term conjunct) { return !kept.contains(conjunct); });
  rule.constraint = all_of(rest);
  return rule;
}

}  // namespace

System copy_per_use(const System& system) { return Copier(system).run(); }

System add_contexts(const System& system) {
  System result{system.predicates, {}};
  const int offset = static_cast<int>(system.predicates.size());
  for (const Predicate& predicate : system.predicates) {
    Reading reading = predicate.reading;
    reading.role = reading.role == Reading::Role::Summary ? Reading::Role::Context : Reading::Role::Auxiliary;
    result.add({predicate.name + "_called", sliced(predicate.parameters, 0, predicate.inputs()), 0, reading});
  }
  const auto context_of = [&](const Atom& atom) {
    return Atom{atom.predicate + offset,
                sliced(atom.arguments, 0, system.predicates[atom.predicate].inputs())};
  };
  for (const Rule& rule : system.rules) {
    std::vector<Atom> earlier;
    if (!rule.is_goal()) earlier.push_back(context_of(rule.head));
    for (const Atom& atom : rule.body) {
      result.rules.push_back(
          with_linked_conjuncts({context_of(atom), earlier, rule.constraint, rule.origin}));
      earlier.push_back(atom);
    }
    result.rules.push_back({rule.head, earlier, rule.constraint, rule.origin});
  }
  return result;
}

}  // namespace verify::backend
