// Division by zero. SMT-LIB makes its quotient and its remainder two fixed but unspecified functions of the
// dividend, so clauses are satisfiable if some choice of those makes them so, and refuted only if none does.
#pragma once

#include <optional>

#include "hochc/problem.hpp"

namespace verify::hochc {

/// That no divisor in the formula is zero.
backend::Term avoids_zero_divisors(backend::Term formula);
/// With the two functions spelled out as background symbols.
backend::Term with_explicit_division(backend::Term formula);
/// The same for all clauses, which keep their positions. Empty if each clause rules out its zero divisors.
std::optional<Problem> with_explicit_division(const Problem& problem);

}  // namespace verify::hochc
