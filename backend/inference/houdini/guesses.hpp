// Where candidates come from: templates over a relation's parameters, and the comparisons and constants of
// the clauses around it, restated in its parameters and pushed back from heads to bodies.
#pragma once

#include <map>

#include "backend/inference/houdini/candidates.hpp"
#include "backend/inference/houdini/network.hpp"

namespace verify::backend::houdini {

/// Each has the guesses of those before it.
enum class Richness {
  Differences,  ///< bounds on terms and on their differences, for each of a relation's cases
  Sums,         ///< with three terms
  Conditions,   ///< under the clauses' own conditions
};

/// What the clauses suggest about one relation, with the most promising first. All is over its parameters and
/// ambient variables.
struct Material {
  Terms forms;       ///< integer terms that are compared with zero
  Terms conditions;  ///< formulas
  Terms landmarks;   ///< integer terms with no parameter
  std::vector<std::int64_t> constants;
  int offers = 0;  ///< how many comparisons were restated for it
};

/// For each relation that the clauses have.
std::map<int, Material> gather(const Network& network, const std::vector<Clause>& clauses);

Candidates guess(const Network& network, int relation, const Material& material, Richness richness);

}  // namespace verify::backend::houdini
