// Walks over terms that meet each shared part once.
#pragma once

#include <functional>
#include <unordered_map>

#include "backend/term.hpp"

namespace verify::backend {

/// Calls `visitor` on each distinct subterm, parts before wholes.
void for_each_subterm(const Terms& roots, const std::function<void(Term)>& visitor);
/// The distinct subterms with this operator, in order of first occurrence.
Terms subterms_with(Op op, const Terms& roots);
inline Terms variables_of(const Terms& roots) { return subterms_with(Op::Variable, roots); }
bool occurs(Term part, Term whole);
Terms conjuncts(Term formula);
/// For each group of variables, whether a chain of groups that share one leads to it from `seeds`.
std::vector<bool> linked_to(const Terms& seeds, const std::vector<Terms>& groups);
std::vector<Sort> sorts_of(const Terms& terms);

/// Rebuilds terms from the leaves up, passing each rebuilt part through a function.
class Rewriter {
 public:
  explicit Rewriter(std::function<Term(Term)> after = {}) : after_(std::move(after)) {}
  /// Gives each variable that is not bound otherwise a new one.
  static Rewriter renaming();

  /// Replaces `from` as a whole, without looking inside it or `to`. Bind before the first use on `from`.
  void bind(Term from, Term to) { done_[from] = to; }
  void bind(const Terms& from, const Terms& to);
  Term operator()(Term term);
  Terms operator()(const Terms& terms);

 private:
  std::function<Term(Term)> after_;
  std::unordered_map<Term, Term> done_;
  bool renames_ = false;
};

Term substitute(Term term, const Terms& from, const Terms& to);

}  // namespace verify::backend
