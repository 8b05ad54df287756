// Polynomial equalities, guessed from sample runs of a system (Sharma and others, ESOP 2013).
#pragma once

#include "backend/inference/features.hpp"

namespace verify::backend {

/// For each predicate, equations of degree 2 or 3 over its parameters that hold of many of its facts.
std::vector<Terms> guess_polynomials(const System& system, const std::vector<Features>& features);

}  // namespace verify::backend
