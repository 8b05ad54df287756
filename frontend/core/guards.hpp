// Guards that write to what later cases match on. What OCaml does then depends on how it compiles the match.
#pragma once

#include "frontend/program.hpp"

namespace verify::frontend::core {

/// Errs towards yes.
bool may_disturb_later_cases(const std::vector<Case>& cases, std::size_t position);

}  // namespace verify::frontend::core
