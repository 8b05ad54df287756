// Expressions whose result can depend on an order that OCaml leaves open.
#pragma once

#include "frontend/core/core.hpp"

namespace verify::frontend {

/// Those with one part that changes what another reads or changes. In the order of the source.
std::vector<Span> order_dependent(const core::Core& core);

}  // namespace verify::frontend
