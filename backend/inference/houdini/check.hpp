// The judge of a network's solution. It guesses nothing, and shares no solver with a search.
#pragma once

#include "backend/inference/houdini/network.hpp"

namespace verify::backend::houdini {

struct Verdict {
  std::vector<int> refuted;  ///< the goals that are false
  Solution solution;         ///< the part that they can depend on, all of which holds
};

/// A relation is taken as true if its formulas have a variable that they may not have, or if they are not
/// shown to follow in each of its duties.
/// Unless `is_thorough`, it may miss a goal that needs distant premises, and is far quicker on those that
/// fail.
Verdict check(const Slicer& slicer, const Solution& solution, const std::vector<int>& goals,
              bool is_thorough = true);

}  // namespace verify::backend::houdini
