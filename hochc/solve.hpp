// Solving clauses from C++. examples/library shows its use.
#pragma once

#include "hochc/witness.hpp"

namespace verify::hochc {

/// Solves in this process, with a bounded amount of search. A witness that it returns has been checked.
/// Nothing here can stop Z3 by the clock: for a hard limit, call it in a process that can be killed.
std::optional<Witness> solve(const Problem& problem);

}  // namespace verify::hochc
