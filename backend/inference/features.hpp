// What is worth tracking about each predicate, read off the rules.
#pragma once

#include "backend/inference/inference.hpp"

namespace verify::backend {

/// A linear form to bound from above. A bound that is passed moves up to the next threshold.
struct Direction {
  std::vector<Integer> coefficients;
  std::vector<Integer> thresholds;  ///< ascending
};

struct Features {
  Terms numbers;  ///< the integer parameters
  Terms flags;    ///< the boolean parameters
  std::vector<Direction> directions;
  std::vector<Integer> primes;  ///< moduli for congruences
  Terms splits;                 ///< formulas over the parameters, the most promising first
};

std::vector<Features> mine_features(const System& system, const InferenceOptions& options);

/// Splits that tell apart the values of those inputs which `invariant` confines to at most `most` values.
Terms splits_by_value(const Predicate& predicate, Term invariant, int most);

}  // namespace verify::backend
