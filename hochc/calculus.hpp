// The paper's proof system, and the checks of what a search finds with it.
#pragma once

#include "hochc/problem.hpp"

namespace verify::hochc {

/// A refutation of one goal: its position, then the clause that each atom is resolved with, when the
/// leftmost atom is always taken first.
using Derivation = std::vector<int>;

/// The Beta-Reduction rule, on the leftmost outermost redex until there is none.
Term beta_reduce(Term atom);

/// The Resolution rule: the body of `clause` with its parameters bound to `arguments`, as a goal clause.
Clause resolve(const Clause& clause, const Terms& arguments);

/// Reduces each atom. Those that become background formulas join the constraint, and those with a variable
/// at the head are dropped, since Constraint Refutation reads such a variable as the full relation.
Clause normalise(Clause goal);

/// What is left of a goal when a derivation has resolved all its atoms.
struct Residue {
  backend::Term constraint;
  std::vector<backend::Terms> observations;
};

/// Empty if the derivation does not fit the clauses.
std::optional<Residue> replay(const Problem& problem, const Derivation& derivation);

/// The Constraint Refutation rule, or with background symbols Compact Constraint Refutation: whether every
/// interpretation satisfies what one of the derivations leaves.
bool is_refutation(const Problem& problem, const std::vector<Derivation>& derivations);

/// For each relation, its clauses that could be part of a finite derivation.
std::vector<std::vector<int>> productive_definitions(const Problem& problem);

/// A finished search from each goal in turn, in preorder. An entry is the position of the atom that was
/// resolved with each of its productive clauses, or kInconsistent.
using Exhaustion = std::vector<int>;
inline constexpr int kInconsistent = -1;

/// Whether every branch ends in an unsatisfiable constraint, so that the clauses have no refutation.
bool is_exhaustion(const Problem& problem, const Exhaustion& steps);

/// `atoms` with the one at `position` replaced by `replacement`.
template <typename Atom>
std::vector<Atom> spliced(std::vector<Atom> atoms, std::size_t position,
                          const std::vector<Atom>& replacement) {
  atoms.insert(atoms.erase(atoms.begin() + position), replacement.begin(), replacement.end());
  return atoms;
}

}  // namespace verify::hochc
