// The judge of every proof by invariants. It searches for nothing, and shares no solver with a search.
#pragma once

#include "backend/horn/system.hpp"

namespace verify::backend {

/// Whether every rule is shown valid under the model. A solver's "unknown" is not a pass.
bool is_model(const System& system, const Model& model);

}  // namespace verify::backend
