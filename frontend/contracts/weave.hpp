// Loading a program with its contracts.
#pragma once

#include <functional>

#include "frontend/contracts/woven.hpp"
#include "frontend/load.hpp"

namespace verify::frontend::contracts {

/// Types the same files each time, with whatever is woven into them. It may throw, or list its errors.
using Load = std::function<LoadedProject(const Weaving* weaving)>;

/// Types the files up to three times: as they are, so that their own errors and types come first; with each
/// clause after the code that it is about, to learn its types and effects; and with the real checks.
LoadedProject load_with_contracts(const Load& load);

}  // namespace verify::frontend::contracts
