// Inferred summaries, as Gospel comments to paste after their functions.
#pragma once

#include "app/report/report.hpp"

namespace verify::app {

/// For each top-level function with no contract whose invariants speak only of its parameters and result.
std::vector<Offer> offers_for(const frontend::Program& program, const std::vector<Invariant>& invariants);

}  // namespace verify::app
