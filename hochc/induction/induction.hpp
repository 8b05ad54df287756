// Proofs by induction on derivations, with lemmas that are conjectured on the way. See docs/induction.md.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "hochc/problem.hpp"

namespace verify::hochc::induction {

/// Whether some relation has a recursive datatype or an array, or calls itself twice, or some clause
/// multiplies variables.
bool is_relevant(const Problem& problem);

/// The text of a proof that no goal clause can fire. The search ends when it has no conjecture left, or
/// after `patience` units of work, of which it does a few million a second. `on_stuck` hears of the case at
/// which a goal fails.
std::optional<std::vector<std::string>> search(const Problem& problem, std::size_t patience,
                                               const std::function<void(const std::string&)>& on_stuck = {},
                                               const std::vector<std::string>& names = {});

/// Checks the text of a proof from any source.
bool check(const Problem& problem, const std::vector<std::string>& proof);

/// A lemma, as what holds wherever one of its calls does.
struct Statement {
  int relation = -1;
  std::vector<std::string> arguments;
  std::string formula;
};

/// The lemmas of a valid proof, much as OCaml. `names` may give other names for relations.
std::vector<Statement> describe(const Problem& problem, const std::vector<std::string>& proof,
                                const std::vector<std::string>& names = {});

}  // namespace verify::hochc::induction
