// The first-order clauses that proofs by induction speak of. Certificates rely on what these passes give.
#pragma once

#include <utility>

#include "backend/horn/system.hpp"
#include "hochc/problem.hpp"

namespace verify::hochc::induction {

/// Exact. Leaves one predicate for each distinct definition, and as many as possible functional.
backend::System normalise(const Problem& problem);

/// What an added definition is for.
enum class Auxiliary {
  None,       ///< it is the problem's own
  Structure,  ///< holds of every value, so that induction on its derivation is structural induction
  Observer,   ///< a bound on the elements, or one of the problem's measures over a whole list
  Order,      ///< each node bounds those below it
  Library,    ///< the length of a list, or two joined; the problem may have the same
};

/// Defines new predicates, which no goal uses, for lemmas to mention. Returns the role of every predicate.
std::vector<Auxiliary> add_auxiliaries(backend::System& system);

}  // namespace verify::hochc::induction
