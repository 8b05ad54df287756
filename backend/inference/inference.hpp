// Our own invariant inference. Each predicate's invariant is the tightest formula of a fixed family around
// a set of points, and a solver adds points until no rule leads outside (Reps, Sagiv and Yorsh, VMCAI 2004).
// The family: for each outcome of some branch conditions, equalities, congruences and bounds.
#pragma once

#include "backend/horn/system.hpp"

namespace verify::backend {

struct InferenceOptions {
  int cases = 1;  ///< at most, for each predicate; a few more if it has booleans
  int width = 1;  ///< bounds cover sums of up to this many parameters, beside the sums that the rules test
  bool congruences = false;
  bool polynomials = false;  ///< equalities of degree up to 3, guessed from derived facts
  bool tables = false;       ///< a case for each value of an input whose range is known to be small

  auto operator<=>(const InferenceOptions&) const = default;
};

/// Invariants under which every rule but the goals is valid.
Model infer_invariants(const System& system, const InferenceOptions& options);

/// Adds to `known`, which are invariants already, for the predicates of the rules `open`. The equations among
/// them reveal more of what is worth tracking.
Model sharpen_invariants(const System& system, Model known, std::vector<Rule> open,
                         const InferenceOptions& options);

/// The rules that bear on goals which the invariants do not refute, in groups that share no predicate.
/// No group is left if the invariants are a model.
std::vector<std::vector<Rule>> open_parts(const System& system, const Model& invariants);

/// A model with as few atoms as can be found quickly, for people to read.
Model minimise(const System& system, Model model);

}  // namespace verify::backend
