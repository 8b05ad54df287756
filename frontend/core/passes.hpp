// What follows lowering, once every flow is known. Private to frontend/core.
#pragma once

#include "frontend/core/builder.hpp"

namespace verify::frontend::core {

/// Replaces each Op::Relate by OCaml's structural or physical comparison for its operands' flow.
void spell_out_comparisons(Builder& builder);

/// Replaces each slot by the one flow that it holds, or else by a variant with a constructor for each, and
/// gives constructors their final positions.
void settle_slots(Builder& builder);

}  // namespace verify::frontend::core
