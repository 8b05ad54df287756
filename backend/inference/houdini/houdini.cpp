#include "backend/inference/houdini/houdini.hpp"

#include <numeric>
#include <utility>

#include "backend/graph.hpp"
#include "backend/vectors.hpp"
#include "tuning.hpp"

namespace verify::backend::houdini {
namespace {

using Care = Prover::Care;

}  // namespace

Houdini::Houdini(const Slicer& slicer, const std::vector<int>& goals, Richness richness, Slicer::Width width)
    : slicer_(slicer), network_(slicer.network), richness_(richness), width_(width) {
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

/// The relations that the goal depends on and that are not solved yet. It makes their tasks.
std::vector<int> Houdini::open_cone(int goal) {
  const auto ambient = [&](int relation) {
    candidates(relation);
    return unknowns_[relation].ambient;
  };
  std::vector<int> relations{goal};
  std::unordered_set<int> met{goal};
  for (std::size_t i = 0; i < relations.size(); ++i) {
    for (const int duty : slicer_.duties_of(relations[i])) {
      const auto [found, is_new] = tasks_.try_emplace(duty);
      if (is_new) found->second.clause = slicer_.clause(duty, width_, ambient);
      for (const Use& use : found->second.clause.uses) {
        Unknown& used = unknowns_[use.atom.predicate];
        if (used.is_solved) continue;
        if (is_new && (used.users.empty() || used.users.back() != duty)) used.users.push_back(duty);
        if (met.insert(use.atom.predicate).second) relations.push_back(use.atom.predicate);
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

/// Those of a use hold if its flag does. Those of the head, which comes last, are negated.
const Terms& Houdini::instances(Task& task, std::size_t position) {
  const Clause& clause = task.clause;
  task.instances.resize(clause.uses.size() + 1);
  Instances& own = task.instances[position];
  const bool is_head = position == clause.uses.size();
  const Atom& atom = is_head ? clause.head : clause.uses[position].atom;
  const Terms& formulas = candidates(atom.predicate).formulas();
  if (std::exchange(own.version, unknowns_[atom.predicate].version) == unknowns_[atom.predicate].version)
    return own.formulas;
  const bool is_certain = is_head || has(conjuncts(clause.constraint), clause.uses[position].flag);
  Rewriter rewriter;
  rewriter.bind(network_.relations[atom.predicate].parameters, atom.arguments);
  own.formulas.clear();
  for (const Term formula : formulas) {
    Term& known = own.known[formula];
    if (!known.exists())
      known = is_head      ? !rewriter(formula)
              : is_certain ? rewriter(formula)
                           : implies(clause.uses[position].flag, rewriter(formula));
    own.formulas.push_back(known);
  }
  return own.formulas;
}

Answer Houdini::solve_body(Task& task, Term violation, Care care) {
  Terms formulas{violation, task.clause.constraint};
  for (std::size_t i = 0; i < task.clause.uses.size(); ++i) append(formulas, instances(task, i));
  effort_ += formulas.size() + tuning::houdini::kEffortOfQuery;
  return prover_.solve(formulas, care);
}

void Houdini::keep_provable(Task& task) {
  Candidates& head = candidates(task.clause.head.predicate);
  const Terms formulas = head.formulas();
  const std::size_t count =
      formulas.size() > 1 ? std::min(formulas.size(), tuning::houdini::kMostRetries) : 0;
  Terms kept;
  int hard = 0;
  for (std::size_t i = 0; i < count && hard < tuning::houdini::kMostHardRetries; ++i) {
    const Answer answer =
        solve_body(task, !network_.instantiate(task.clause.head, {formulas[i]})[0], Care::Rough);
    if (answer == Answer::Unsatisfiable) kept.push_back(formulas[i]);
    if (answer == Answer::Unknown) ++hard;
  }
  // So that the search ends even if each passes alone.
  if (!kept.empty() && kept.size() == formulas.size()) kept.pop_back();
  head.keep_only(kept);
}

bool Houdini::walk(Task& task) {
  if (!task.walker)
    task.walker = std::make_unique<Walker>(network_, task.clause,
                                           [&](int relation) -> Candidates& { return candidates(relation); });
  return task.walker->walk([&](Term variable) { return prover_.value(variable); });
}

bool Houdini::admit_model(Task& task) {
  Candidates& head = candidates(task.clause.head.predicate);
  const auto example = mapped(network_.instantiate(task.clause.head, head.terms()),
                              [&](Term term) { return as_number(prover_.value(term)); });
  return head.admit(example.data());
}

/// Returns whether the head had to be weakened.
bool Houdini::prove(Task& task) {
  const Clause& clause = task.clause;
  const Term violation = any_of(instances(task, clause.uses.size()));
  if (violation.is_false()) return false;
  for (const Care care : {Care::Rough, Care::Exact}) {
    const Answer answer = solve_body(task, violation, care);
    if (answer == Answer::Unsatisfiable) return false;
    if (answer == Answer::Unknown && care == Care::Exact) break;
    const bool is_trusted =
        answer == Answer::Satisfiable &&
        (care == Care::Exact || (!clause.head.arguments.empty() && prover_.is_model_exact()));
    if (walk(task) || (is_trusted && admit_model(task))) return true;
  }
  keep_provable(task);
  return true;
}

/// In sweeps, each from causes to effects. Candidates only get weaker, so it stops as soon as the goal is
/// reached. The first relation is the goal.
Houdini::Outcome Houdini::solve(const std::vector<int>& relations, std::size_t effort) {
  std::unordered_map<int, int> positions;
  for (const int relation : relations) positions.emplace(relation, positions.size());
  const auto position_of = [&](int duty) {
    const auto found = positions.find(network_.duties[duty].head.predicate);
    return found == positions.end() ? -1 : found->second;
  };
  Graph graph(relations.size());
  for (const int relation : relations) {
    for (const int user : unknowns_[relation].users) {
      if (position_of(user) >= 0) graph[position_of(user)].push_back(positions[relation]);
    }
  }
  const std::vector<int> components = strong_components(graph);
  using Key = std::tuple<int, int, int>;
  const auto key = [&](int sweep, int duty) { return Key(sweep, components[position_of(duty)], duty); };
  std::set<Key> pending;
  for (const int relation : relations) {
    for (const int duty : slicer_.duties_of(relation)) {
      if (!tasks_[duty].holds) pending.insert(key(relation == relations[0] ? 0 : 1, duty));
    }
  }
  // Many goals may share a large cone. Past a point, to finish it costs less than to go over it for each.
  surveyed_ += relations.size();
  const bool may_stop = surveyed_ < tuning::houdini::kFreeSurveys *
                                        std::max(tuning::houdini::kLeastSurvey, network_.relations.size());
  const auto is_reached = [&] { return candidates(relations[0]).is_reached(); };
  for (effort_ = 0; !pending.empty();) {
    if (may_stop && is_reached()) return Outcome::Reached;
    if (effort_ > effort + tuning::houdini::kEffortOfQuery * relations.size())
      return is_reached() ? Outcome::Reached : Outcome::Unfinished;
    const Key current = pending.extract(pending.begin()).value();
    const auto [sweep, component, duty] = current;
    Task& task = tasks_[duty];
    const int relation = task.clause.head.predicate;
    Unknown& head = unknowns_[relation];
    const int version = head.version;
    while (!candidates(relation).is_exhausted() && !is_blocked(task.clause) && prove(task)) ++head.version;
    for (const int user : head.version == version ? std::vector<int>() : head.users) {
      if (user == duty || !std::exchange(tasks_[user].holds, false) || position_of(user) < 0) continue;
      pending.insert(key(key(sweep, user) > current ? sweep : sweep + 1, user));
    }
    task.holds = true;
    keep_warm(duty);
  }
  for (const int relation : relations) unknowns_[relation].is_solved = true;
  return is_reached() ? Outcome::Reached : Outcome::Refuted;
}

void Houdini::keep_warm(int duty) {
  if (std::exchange(tasks_[duty].is_warm, true)) return;
  warm_.push_back(duty);
  if (warm_.size() <= tuning::houdini::kMostWarmTasks) return;
  Task& oldest = tasks_[warm_.front()];
  oldest = {std::move(oldest.clause), oldest.holds};
  warm_.pop_front();
}

/// Candidates of the body that give the conclusion, together with those that are needed anyway.
std::vector<std::pair<int, Term>> Houdini::core_of(Task& task, Term conclusion, const Solution& needed) {
  Terms fixed{!conclusion, task.clause.constraint};
  std::vector<std::pair<int, Term>> offered;
  Terms offers;  ///< all the instances of each
  for (std::size_t use = 0; use < task.clause.uses.size(); ++use) {
    const Terms& all = instances(task, use);
    const int relation = task.clause.uses[use].atom.predicate;
    const auto kept = needed.find(relation);
    for (std::size_t i = 0; i < all.size(); ++i) {
      const Term formula = candidates(relation).formulas()[i];
      if (kept != needed.end() && has(kept->second, formula)) {
        fixed.push_back(all[i]);
      } else if (const auto found = std::ranges::find(offered, std::pair(relation, formula));
                 found != offered.end()) {
        offers[found - offered.begin()] = offers[found - offered.begin()] && all[i];
      } else if (!all[i].is_true()) {
        offered.emplace_back(relation, formula);
        offers.push_back(all[i]);
      }
    }
  }
  task.instances.clear();
  if (offered.empty() || prover_.solve(fixed, Care::Rough) == Answer::Unsatisfiable) return {};

  std::vector<std::size_t> core(offered.size());
  std::iota(core.begin(), core.end(), 0);
  const auto shrink_to = [&](const std::vector<std::size_t>& tried, Care care = Care::Rough) {
    if (prover_.solve(joined(mapped(tried, [&](std::size_t i) { return offers[i]; }), fixed), care) !=
        Answer::Unsatisfiable)
      return false;
    std::vector<std::size_t> used;
    for (const std::size_t position : prover_.core()) {
      if (position < tried.size()) used.push_back(tried[position]);
    }
    core = used;
    return true;
  };
  // Plain candidates read better, and need fewer others to be kept true.
  std::ranges::stable_sort(core, {}, [&](std::size_t i) { return offered[i].second->size; });
  const auto is_plain = [&](std::size_t i) { return !offered[i].second.is(Op::Or); };
  std::vector<std::size_t> plain;
  std::ranges::copy_if(core, std::back_inserter(plain), is_plain);
  if ((plain.size() == core.size() || !shrink_to(plain)) && !shrink_to(core, Care::WithCore)) return offered;
  for (std::size_t kept = 0;
       kept < core.size() && core.size() > 1 && core.size() <= tuning::houdini::kLargestMinimalCore;) {
    std::vector<std::size_t> fewer = core;
    fewer.erase(fewer.end() - 1 - kept);
    if (!shrink_to(fewer)) ++kept;
  }
  return mapped(core, [&](std::size_t i) { return offered[i]; });
}

void Houdini::support(int goal, Solution& needed) {
  std::map<int, Terms> pending{{goal, {boolean(false)}}};
  while (!pending.empty()) {
    const auto next = pending.extract(std::prev(pending.end()));
    for (const int duty : slicer_.duties_of(next.key())) {
      const Clause& clause = tasks_[duty].clause;
      const Term conclusion = all_of(network_.instantiate(clause.head, next.mapped()));
      if (conclusion.is_true() || clause.uses.empty()) continue;
      for (const auto& [relation, formula] : core_of(tasks_[duty], conclusion, needed)) {
        needed[relation].push_back(formula);
        pending[relation].push_back(formula);
      }
    }
  }
}

Houdini::Outcome Houdini::attempt(int goal, std::size_t effort, Solution& needed) {
  const Outcome outcome = solve(open_cone(goal), effort);
  if (outcome == Outcome::Refuted) support(goal, needed);
  return outcome;
}

}  // namespace verify::backend::houdini
