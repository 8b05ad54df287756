// Searches for refutations. Each passes what it finds to a function, and goes on if that returns false.
#pragma once

#include "hochc/calculus.hpp"

namespace verify::hochc {

using OnDerivation = std::function<bool(const Derivation&)>;

/// The paper's calculus, one path at a time, by iterative deepening: any refutation is found in the end.
/// Returns the finished search if it runs out of goals having found nothing.
std::optional<Exhaustion> search_by_resolution(const Problem& problem, const OnDerivation& accept);

/// The same rules with all branches in one formula, which the solver's unsatisfiable cores grow where a
/// refutation could lie (Lal, Qadeer and Lahiri's stratified inlining). Also refutationally complete.
/// Gives up after `rounds` rounds, unless that is 0.
void search_by_unfolding(const Problem& problem, const OnDerivation& accept, int rounds = 0);

}  // namespace verify::hochc
