// A check on the core language, before each translation.
#pragma once

#include "frontend/clauses/analysis.hpp"

namespace verify::frontend {

/// Throws std::logic_error unless every variable is bound on each way to its uses, a closure's captures too,
/// and every value has the flow of the place that it goes to. A value that came from nowhere would make a
/// route impossible, and so lose the goals behind it.
void validate(const core::Core& core, const Analysis& analysis);

}  // namespace verify::frontend
