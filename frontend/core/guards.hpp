#pragma once

#include "frontend/program.hpp"

namespace verify::frontend::core {

/// Throws InputError if a guard may write while a later case has mutable data to look at. Whether OCaml then
/// sees the old value or the new depends on how it happens to compile the match.
void refuse_interfering_guards(const std::vector<Case>& cases);

}  // namespace verify::frontend::core
