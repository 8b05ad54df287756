// Z3's Spacer, as an untrusted source of models.
#pragma once

#include "backend/horn/system.hpp"
#include "backend/solver.hpp"

namespace verify::backend {

struct SpacerResult {
  Answer answer = Answer::Unknown;
  Model model;  ///< if Satisfiable; not yet checked
};

/// Solves some of the system's rules, assuming `lemmas` of every body. They are part of the result.
/// `effort` is as in Solver.
SpacerResult solve_with_spacer(const System& system, const std::vector<Rule>& rules, const Model& lemmas,
                               unsigned effort);

}  // namespace verify::backend
