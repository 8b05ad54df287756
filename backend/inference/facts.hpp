// Sample runs of a system: facts that its rules really derive.
#pragma once

#include "backend/horn/system.hpp"

namespace verify::backend {

/// For each predicate, varied tuples of values. All parameters are integers or booleans.
std::vector<std::vector<Terms>> derive_facts(const System& system);

}  // namespace verify::backend
