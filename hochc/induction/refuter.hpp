// One attempt at a lemma: assumes it false, and splits into cases until each is contradictory.
#pragma once

#include "hochc/induction/matching.hpp"

namespace verify::hochc::induction {

/// What was left of a case that could not be closed.
struct Stuck {
  std::vector<Call> calls;
  Terms facts;
  std::vector<Call> observers;  ///< calls that have been unfolded, on what the others give
};

struct Effort {
  int splits = 3;  ///< of variables, on one path
  std::size_t work = 20'000;
  std::size_t extension = 0;  ///< more work, for as long as cases keep closing
};

struct Outcome {
  std::optional<std::vector<Step>> steps;
  std::vector<Stuck> stuck;  ///< along the path that failed
  std::vector<Call> last;    ///< all the calls at its end
  std::size_t work = 0;
};

/// The case in which the claim is false, with nothing unfolded.
Stuck opposite_of(const Theory& theory, Term claim);

/// The induction is on the derivation of `root`, unless that is null.
Outcome refute(const Theory& theory, Term claim, Term root, const std::vector<const Usage*>& known,
               Effort effort);

}  // namespace verify::hochc::induction
