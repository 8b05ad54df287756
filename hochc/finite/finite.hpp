// The paper's section "Decidable Fragments": clauses that reduce to finitely many finite structures.
#pragma once

#include "hochc/background.hpp"

namespace verify::hochc {

enum class Fragment {
  SimpleArithmetic,  ///< Bernays-Schönfinkel-Ramsey clauses over simple linear integer arithmetic
  Datalog,
};

std::optional<Fragment> recognise_fragment(const Problem& problem);
std::string fragment_name(Fragment fragment);

/// For clauses in a fragment: whether they hold in the finite structure that the interpretation induces.
bool holds_in_finite_structure(const Problem& problem, const Interpretation& interpretation);

/// Whether the canonical model falsifies no goal, when integer variables range over `domain`. There are no
/// background symbols, and all individuals are integers or booleans.
bool canonical_model_satisfies(const Problem& problem, const backend::Terms& domain);

}  // namespace verify::hochc
