// The search for measures that show relations total. A lemma may bring in a call of a total relation freely.
#pragma once

#include "hochc/induction/theory.hpp"

namespace verify::hochc::induction {

/// Marks what it can as total. Returns the arguments that the theory accepted, in order.
std::vector<Termination> prove_total(Theory& theory);

}  // namespace verify::hochc::induction
