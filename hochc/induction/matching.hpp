// When to use a lemma: at the values for which a branch has calls like the lemma's own (E-matching).
#pragma once

#include "hochc/induction/branch.hpp"

namespace verify::hochc::induction {

struct Usage {
  int lemma = 0;
  Terms variables;
  Term claim;
  /// Each is a list of calls, or equations for their results, to find together. A variable that none mentions
  /// keeps its value. For an induction hypothesis, the first must lie below the root.
  std::vector<Terms> triggers;
  bool is_hypothesis = false;
  Terms indices;  ///< variables that are tried at each index at which the branch reads an array
};

/// How many calls and constructors a term has.
int weight(Term term);
/// One term for each call of the formula that is no input of another.
Terms outer_calls(const Theory& theory, Term formula);

/// `subject`, if it is not null, is the call that the lemma was made to explain.
Usage usage_of_lemma(const Theory& theory, int number, const Lemma& lemma, Term subject);
Usage usage_of_hypothesis(const Theory& theory, int number, const Lemma& lemma, Term root);

bool could_fire(const Usage& usage, const std::vector<Call>& calls, const Theory& theory);
/// Assumes the instances that are new. Returns whether there were any.
bool instantiate(const Usage& usage, Branch& branch, Record& record);

}  // namespace verify::hochc::induction
