// The judge of every proof by invariants. It searches for nothing, and shares no solver with a search.
#pragma once

#include "backend/horn/system.hpp"

namespace verify::backend {

class WayBack;

/// Whether every rule is shown valid under the model. A solver's "unknown" is not a pass.
bool is_model(const System& system, const Model& model);

/// Judges the model where its way back ends. Only if that is too hard to tell does it count that it is a
/// model of `reduced`.
bool is_model(const System& reduced, const Model& model, const WayBack& back);

}  // namespace verify::backend
