// Shortens the steps of a lemma to those that a solver needs.
#pragma once

#include "hochc/induction/proof.hpp"

namespace verify::hochc::induction {

/// Nothing, if the solver cannot follow them.
std::optional<std::vector<Step>> trimmed(const Theory& theory, const std::vector<Lemma>& lemmas,
                                         const Lemma& lemma);

}  // namespace verify::hochc::induction
