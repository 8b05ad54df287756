#include "backend/inference/houdini/houdini.hpp"

#include <utility>

#include "backend/graph.hpp"
#include "backend/vectors.hpp"

namespace verify::backend::houdini {
namespace {

/// After a query that was too hard, so many candidates are tried alone, and the rest are given up.
constexpr std::size_t kMostRetries = 24;
constexpr int kMostHardRetries = 2;
/// Cores are made minimal at a query for each member, which only a small network can afford.
constexpr std::size_t kMostDutiesForMinimalCores = 150;

}  // namespace

Houdini::Houdini(const Slicer& slicer, const std::vector<int>& goals, Richness richness)
    : slicer_(slicer),
      network_(slicer.network),
      richness_(richness),
      width_(richness == Richness::Differences ? Slicer::Width::Narrow : Slicer::Width::Wide) {
  std::vector<Clause> clauses;
  std::vector<int> relations = goals;
  std::unordered_set<int> met(goals.begin(), goals.end());
  for (std::size_t i = 0; i < relations.size(); ++i) {
    for (const int duty : slicer.duties_of(relations[i])) {
      for (const Use& use : clauses.emplace_back(slicer.clause(duty, width_)).uses) {
        if (met.insert(use.atom.predicate).second) relations.push_back(use.atom.predicate);
      }
    }
  }
  materials_ = gather(network_, clauses);
}

Candidates& Houdini::candidates(int relation) {
  Unknown& unknown = unknowns_[relation];
  if (!unknown.candidates) {
    unknown.candidates = guess(network_, relation, materials_[relation], richness_);
    unknown.ambient = network_.ambient_in(relation, unknown.candidates->terms());
  }
  return *unknown.candidates;
}

/// Makes the tasks of the relations that the goal depends on, and gives those that were not solved before.
std::vector<int> Houdini::open_cone(int goal) {
  const auto ambient = [&](int relation) {
    candidates(relation);
    return unknowns_[relation].ambient;
  };
  std::vector<int> relations;
  if (opened_.insert(goal).second) relations.push_back(goal);
  for (std::size_t i = 0; i < relations.size(); ++i) {
    for (const int duty : slicer_.duties_of(relations[i])) {
      const Clause& clause = tasks_[duty].clause = slicer_.clause(duty, width_, ambient);
      for (const Use& use : clause.uses) {
        std::vector<int>& users = unknowns_[use.atom.predicate].users;
        if (users.empty() || users.back() != duty) users.push_back(duty);
        if (opened_.insert(use.atom.predicate).second) relations.push_back(use.atom.predicate);
      }
    }
  }
  return relations;
}

bool Houdini::is_blocked(const Clause& clause) {
  return clause.constraint.is_false() || std::ranges::any_of(clause.uses, [&](const Use& use) {
           return !candidates(use.atom.predicate).is_reached() && has(conjuncts(clause.constraint), use.flag);
         });
}

void Houdini::load(const Clause& clause) {
  prover_.reset();
  prover_.add(clause.constraint);
  for (const Use& use : clause.uses)
    prover_.add(
        implies(use.flag, all_of(network_.instantiate(use.atom, candidates(use.atom.predicate).formulas()))));
}

bool Houdini::walk(Task& task) {
  if (!task.walker) {
    task.walker = std::make_unique<Walker>(network_, task.clause,
                                           [&](int relation) -> Candidates& { return candidates(relation); });
  }
  return task.walker->walk();
}

void Houdini::keep_provable(const Clause& clause) {
  Candidates& head = candidates(clause.head.predicate);
  const Terms formulas = head.formulas();
  Terms kept;
  int hard = 0;
  for (std::size_t i = 0;
       formulas.size() > 1 && i < std::min(formulas.size(), kMostRetries) && hard < kMostHardRetries; ++i) {
    load(clause);
    prover_.add(!network_.instantiate(clause.head, {formulas[i]})[0]);
    const Answer answer = prover_.check();
    if (answer == Answer::Unsatisfiable) kept.push_back(formulas[i]);
    if (answer == Answer::Unknown) ++hard;
  }
  // So that the search ends even if each passes alone.
  if (kept.size() == formulas.size()) kept.pop_back();
  head.keep_only(kept);
}

/// Returns whether the head had to be weakened.
bool Houdini::prove(Task& task) {
  const Clause& clause = task.clause;
  Candidates& head = candidates(clause.head.predicate);
  const Term conclusion = all_of(network_.instantiate(clause.head, head.formulas()));
  if (conclusion.is_true()) return false;
  load(clause);
  prover_.add(!conclusion);
  const Answer answer = prover_.check();
  if (answer == Answer::Unsatisfiable) return false;
  if (answer == Answer::Satisfiable) {
    task.walker->move_to([&](Term variable) { return prover_.value(variable); });
    if (task.walker->walk()) return true;
    const auto example = mapped(network_.instantiate(clause.head, head.terms()),
                                [&](Term term) { return as_number(prover_.value(term)); });
    if (head.admit(example.data())) return true;
  }
  keep_provable(clause);
  return true;
}

void Houdini::solve(const std::vector<int>& relations) {
  std::unordered_map<int, int> positions;
  for (const int relation : relations) positions.emplace(relation, positions.size());
  Graph graph(relations.size());
  for (const int relation : relations) {
    for (const int user : unknowns_[relation].users)
      graph[positions.at(network_.duties[user].head.predicate)].push_back(positions[relation]);
  }
  const std::vector<int> components = strong_components(graph);

  // A component is finished before those that depend on it, and a solver is asked only when no walk helps.
  std::set<std::tuple<int, Stage, int>> pending;
  const auto schedule = [&](int duty, Stage stage) {
    pending.emplace(components[positions[network_.duties[duty].head.predicate]], stage, duty);
  };
  for (const int relation : relations) {
    for (const int duty : slicer_.duties_of(relation)) schedule(duty, Stage::Walk);
  }
  std::vector<int> walkers;
  for (int current = -1; !pending.empty();) {
    const auto [component, stage, duty] = pending.extract(pending.begin()).value();
    if (std::exchange(current, component) != component) {
      for (const int finished : std::exchange(walkers, {})) tasks_[finished].walker.reset();
    }
    Task& task = tasks_[duty];
    const int head = task.clause.head.predicate;
    if (candidates(head).is_exhausted() || is_blocked(task.clause)) continue;
    if (!task.walker) walkers.push_back(duty);
    const bool is_changed = stage == Stage::Walk ? walk(task) : prove(task);
    if (is_changed || stage == Stage::Walk) schedule(duty, Stage::Prove);
    if (!is_changed) continue;
    for (const int user : unknowns_[head].users) {
      if (user != duty) schedule(user, Stage::Walk);
    }
  }
  for (const int finished : walkers) tasks_[finished].walker.reset();
}

/// Candidates of the body that give the conclusion, together with those that are needed anyway.
std::vector<std::pair<int, Term>> Houdini::core_of(const Clause& clause, Term conclusion,
                                                   const Solution& needed) {
  prover_.reset();
  prover_.add(clause.constraint);
  prover_.add(!conclusion);
  std::vector<std::pair<int, Term>> offered;
  for (const Use& use : clause.uses) {
    const int relation = use.atom.predicate;
    const Terms& formulas = candidates(relation).formulas();
    const Terms instances = network_.instantiate(use.atom, formulas);
    const auto kept = needed.find(relation);
    for (std::size_t i = 0; i < formulas.size(); ++i) {
      Term holds = implies(use.flag, instances[i]);
      if (holds.is_true()) continue;
      if (kept == needed.end() || !has(kept->second, formulas[i])) {
        const std::size_t position =
            std::ranges::find(offered, std::pair(relation, formulas[i])) - offered.begin();
        if (position == offered.size()) offered.emplace_back(relation, formulas[i]);
        if (position == labels_.size()) labels_.push_back(variable("label", Sort::boolean()));
        holds = implies(labels_[position], holds);
      }
      prover_.add(holds);
    }
  }
  if (offered.empty() || prover_.check(sliced(labels_, 0, offered.size())) != Answer::Unsatisfiable)
    return offered;
  Terms core = prover_.core();
  const auto meaning = [&](Term label) {
    return offered[std::ranges::find(labels_, label) - labels_.begin()];
  };
  if (network_.duties.size() <= kMostDutiesForMinimalCores) {
    std::ranges::stable_sort(core, {}, [&](Term label) { return meaning(label).second->size; });
    for (std::size_t i = core.size(); i-- > 0;) {
      Terms fewer = core;
      fewer.erase(fewer.begin() + i);
      if (prover_.check(fewer) == Answer::Unsatisfiable) core = fewer;
    }
  }
  return mapped(core, meaning);
}

void Houdini::support(int goal, Solution& needed) {
  std::map<int, Terms> pending{{goal, {boolean(false)}}};
  while (!pending.empty()) {
    const auto next = pending.extract(std::prev(pending.end()));
    for (const int duty : slicer_.duties_of(next.key())) {
      const Clause& clause = tasks_[duty].clause;
      const Term conclusion = all_of(network_.instantiate(clause.head, next.mapped()));
      if (conclusion.is_true() || clause.uses.empty()) continue;
      for (const auto& [relation, formula] : core_of(clause, conclusion, needed)) {
        needed[relation].push_back(formula);
        pending[relation].push_back(formula);
      }
    }
  }
}

bool Houdini::refutes(int goal, Solution& needed) {
  solve(open_cone(goal));
  if (candidates(goal).is_reached()) return false;
  support(goal, needed);
  return true;
}

}  // namespace verify::backend::houdini
