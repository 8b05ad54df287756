// A quick, incomplete test of linear inequalities, for the many questions that are too small for Z3.
#pragma once

#include "backend/term.hpp"

namespace verify::hochc::induction {

/// Whether Fourier-Motzkin elimination shows that the terms cannot all be at most zero.
bool is_infeasible(const backend::Terms& sums);

}  // namespace verify::hochc::induction
