// The lemmas that have been proved so far, and the attempts at new ones.
#pragma once

#include <deque>

#include "hochc/induction/conjectures.hpp"

namespace verify::hochc::induction {

/// What the failed attempts at a claim left.
struct Failure {
  std::vector<Stuck> stuck;
  std::vector<std::vector<Call>> ends;
  std::size_t lemmas = 0;  ///< how many were known, or are known to be no help
  std::size_t work = 0;
};

class Library {
 public:
  /// Finds out which relations are total.
  explicit Library(Theory& theory);

  [[nodiscard]] bool has(Term claim) const { return numbers_.contains(claim); }
  [[nodiscard]] std::size_t size() const { return usages_.size(); }
  /// Tries each induction scheme. A higher level allows more cases.
  std::optional<Failure> prove(const Conjecture& conjecture, int level);
  /// Tries the conjecture with others about the same recursion, each a hypothesis for all. Returns the work.
  std::size_t prove_together(const Conjecture& conjecture, const Conjectures& others, int level);
  /// Whether a lemma that is newer than the failure applies where that ended.
  bool has_news_for(Failure& failure) const;

  /// The lemmas and steps that the theory's goals need. Each goal is proved over standard variables.
  std::optional<Proof> proof(Samples& samples);

 private:
  [[nodiscard]] Terms roots_for(Term claim) const;
  [[nodiscard]] Lemma lemma_for(Term claim, Term root) const;
  [[nodiscard]] Outcome attempt(Term claim, Term root, const std::deque<Usage>& hypotheses,
                                Effort effort) const;
  void keep(Lemma lemma, Term subject, bool is_useful);

  const Theory& theory_;
  Proof proof_;
  std::deque<Usage> usages_;
  std::unordered_map<Term, int> numbers_;
};

}  // namespace verify::hochc::induction
