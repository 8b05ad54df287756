#include "hochc/prover.hpp"

#include <fmt/core.h>

#include "backend/horn/spacer.hpp"
#include "backend/vectors.hpp"
#include "hochc/text/format.hpp"

namespace verify::hochc {

const Reduced& Prover::reduced(const Recipe& recipe) {
  const std::string name = recipe.name();
  if (!reductions_.contains(name)) reductions_.emplace(name, reduce(problem_, recipe));
  return reductions_.at(name);
}

std::optional<Witness> Prover::attempt(const Attempt& attempt) {
  // Measures and cells make no difference where there is nothing to measure.
  Recipe recipe = attempt.recipe;
  const Reduced& base = reduced({.relations = recipe.relations});
  if (!base.had_recursive_data) recipe.measures = {};
  if (!base.had_arrays) recipe.cells = 0;
  const Reduced& reduction = reduced(recipe);
  if (attempt.spacer != Spacer::Off && spurious_.contains(&reduction)) return std::nullopt;
  const backend::System& system = reduction.system;
  backend::Model model(system.predicates.size(), backend::boolean(true));
  if (attempt.spacer != Spacer::Alone) {
    const backend::InferenceOptions& options = attempt.inference;
    const std::string key = fmt::format("{} {} {} {} {}", static_cast<const void*>(&reduction), options.cases,
                                        options.width, options.congruences, options.polynomials);
    if (inferred_.contains(key) && attempt.spacer == Spacer::Off) return std::nullopt;
    if (!inferred_.contains(key)) inferred_[key] = backend::infer_invariants(system, options);
    model = inferred_[key];
  }
  const backend::Model lemmas = model;
  for (const std::vector<backend::Rule>& part : backend::open_parts(system, lemmas)) {
    if (attempt.spacer == Spacer::Off) return std::nullopt;
    const backend::SpacerResult result = backend::solve_with_spacer(system, part, lemmas, attempt.effort);
    is_hopeless_ = is_hopeless_ || (result.answer == backend::Answer::Unsatisfiable && reduction.is_exact);
    if (result.answer == backend::Answer::Unsatisfiable) spurious_.insert(&reduction);
    if (result.answer != backend::Answer::Satisfiable) return std::nullopt;
    for (std::size_t i = 0; i < model.size(); ++i) model[i] = model[i] && result.model[i];
  }
  Witness witness{.kind = Witness::Kind::Invariants, .recipe = recipe.name()};
  for (std::size_t i = 0; i < model.size(); ++i)
    witness.invariants.push_back(write_term(model[i], system.predicates[i].parameters));
  return witness;
}

}  // namespace verify::hochc
