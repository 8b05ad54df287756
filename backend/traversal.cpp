#include "backend/traversal.hpp"

#include <unordered_set>

#include "backend/vectors.hpp"

namespace verify::backend {

namespace {

template <typename Filter>
void walk(const Terms& roots, Filter enters, const std::function<void(Term)>& visitor) {
  std::unordered_set<Term> seen;
  std::vector<std::pair<Term, std::size_t>> path;
  for (const Term root : roots) {
    if (enters(root) && seen.insert(root).second) path.emplace_back(root, 0);
    while (!path.empty()) {
      const auto [term, next] = path.back();
      if (next == term->arguments.size()) {
        path.pop_back();
        visitor(term);
        continue;
      }
      ++path.back().second;
      if (enters(term[next]) && seen.insert(term[next]).second) path.emplace_back(term[next], 0);
    }
  }
}

}  // namespace

void for_each_subterm(const Terms& roots, const std::function<void(Term)>& visitor) {
  walk(
      roots, [](Term) { return true; }, visitor);
}

Terms subterms_with(Op op, const Terms& roots) {
  Terms found;
  walk(
      roots, [&](Term term) { return op != Op::Variable || term->has_variables; },
      [&](Term term) {
        if (term.is(op)) found.push_back(term);
      });
  return found;
}

bool occurs(Term part, Term whole) {
  bool found = part == whole;
  if (!found && whole->size > part->size)
    for_each_subterm({whole}, [&](Term term) { found |= term == part; });
  return found;
}

Terms conjuncts(Term formula) {
  if (formula.is_true()) return {};
  return formula.is(Op::And) ? formula->arguments : Terms{formula};
}

std::vector<bool> linked_to(const Terms& seeds, const std::vector<Terms>& groups) {
  std::unordered_map<Term, std::vector<std::size_t>> places;
  for (std::size_t i = 0; i < groups.size(); ++i) {
    for (const Term each : groups[i]) places[each].push_back(i);
  }
  std::vector<bool> is_linked(groups.size());
  for (Terms pending = seeds; !pending.empty();) {
    const auto found = places.extract(pending.back());
    pending.pop_back();
    if (found.empty()) continue;
    for (const std::size_t group : found.mapped()) {
      if (!is_linked[group]) append(pending, groups[group]);
      is_linked[group] = true;
    }
  }
  return is_linked;
}

std::vector<Sort> sorts_of(const Terms& terms) {
  std::vector<Sort> sorts;
  sorts.reserve(terms.size());
  for (const Term term : terms) sorts.push_back(term->sort);
  return sorts;
}

Rewriter Rewriter::renaming() {
  Rewriter rewriter;
  rewriter.renames_ = true;
  return rewriter;
}

void Rewriter::bind(const Terms& from, const Terms& to) {
  for (std::size_t i = 0; i < from.size(); ++i) bind(from[i], to.at(i));
}

Term Rewriter::operator()(Term term) {
  if (const auto found = done_.find(term); found != done_.end()) return found->second;
  Term result = term->arguments.empty() ? term : rebuild(term, (*this)(term->arguments));
  if (renames_ && term.is(Op::Variable)) result = renamed(term);
  if (after_) result = after_(result);
  done_.emplace(term, result);
  return result;
}

Terms Rewriter::operator()(const Terms& terms) {
  Terms results;
  results.reserve(terms.size());
  for (const Term term : terms) results.push_back((*this)(term));
  return results;
}

Term substitute(Term term, const Terms& from, const Terms& to) {
  Rewriter rewriter;
  rewriter.bind(from, to);
  return rewriter(term);
}

}  // namespace verify::backend
