#include "frontend/summaries/blame.hpp"

#include "backend/graph.hpp"
#include "backend/vectors.hpp"

namespace verify::frontend::summaries {
namespace {

bool holds(const std::vector<bool>& set, int constructor) {
  return constructor == Blame::kAny ? has(set, true) : set[constructor];
}

}  // namespace

int Blame::add_place() {
  edges_.emplace_back();
  return std::ssize(edges_) - 1;
}

Blame::Set Blame::before(const Edge& edge, const Set& after) const {
  Set set = after;
  if (edge.converts || edge.only != kAny) set.assign(set.size(), edge.converts && holds(after, edge.only));
  if (!edge.converts && edge.only != kAny) set[edge.only] = after[edge.only];
  for (const int constructor : edge.except) set[constructor] = false;
  return set;
}

/// For each place, the constructors that can go from it to one of these.
std::vector<Blame::Set> Blame::passing(const std::vector<int>& places, const IsFalse& is_false) const {
  std::vector<Set> sets(edges_.size(), Set(constructors_ + 1));
  for (const int place : places) sets[place].assign(constructors_ + 1, true);
  for (std::vector<int> pending = places; !pending.empty();) {
    const int place = pending.back();
    pending.pop_back();
    for (const Edge& edge : edges_[place]) {
      if (edge.goal != kNoGoal && is_false(edge.goal)) continue;
      Set more = before(edge, sets[place]);
      for (std::size_t i = 0; i < more.size(); ++i) more[i] = more[i] || sets[edge.from][i];
      if (more == sets[edge.from]) continue;
      sets[edge.from] = std::move(more);
      pending.push_back(edge.from);
    }
  }
  return sets;
}

std::vector<Blame::Source> Blame::reaching(const std::vector<int>& places, const IsFalse& is_false) const {
  const std::vector<Set> sets = passing(places, is_false);
  std::vector<Source> found;
  std::ranges::copy_if(sources_, std::back_inserter(found), [&](const Source& source) {
    return holds(sets[source.place], source.constructor) &&
           (source.goal == kNoGoal || !is_false(source.goal));
  });
  return found;
}

std::vector<int> Blame::goals_after(const std::vector<Source>& sources, const IsFalse& is_false) const {
  const std::vector<Set> sets = passing({0}, is_false);
  backend::Graph onward(edges_.size());
  std::vector<const Edge*> with_goals;
  for (const std::vector<Edge>& edges : edges_) {
    for (const Edge& edge : edges) {
      if ((edge.goal != kNoGoal && is_false(edge.goal)) || !has(before(edge, sets[edge.to]), true)) continue;
      onward[edge.from].push_back(edge.to);
      if (edge.goal != kNoGoal) with_goals.push_back(&edge);
    }
  }
  const std::vector<bool> is_reached =
      backend::reachable(onward, mapped(sources, [](const Source& source) { return source.place; }));
  std::vector<int> goals;
  for (const Edge* edge : with_goals) {
    if (is_reached[edge->from]) goals.push_back(edge->goal);
  }
  return goals;
}

}  // namespace verify::frontend::summaries
