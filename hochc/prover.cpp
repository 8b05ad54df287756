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
  const Reduced& reduction = reduced(attempt.recipe);
  const backend::System& system = reduction.system;
  backend::Model model(system.predicates.size(), backend::boolean(true));
  if (attempt.spacer != Spacer::Alone) {
    const backend::InferenceOptions& options = attempt.inference;
    const std::string key = fmt::format("{} {} {} {} {}", attempt.recipe.name(), options.splits,
                                        options.width, options.congruences, options.polynomials);
    if (!inferred_.contains(key)) inferred_[key] = backend::infer_invariants(system, options);
    model = inferred_[key];
  }
  const backend::Model lemmas = model;
  for (const std::vector<backend::Rule>& part : backend::open_parts(system, lemmas)) {
    if (attempt.spacer == Spacer::Off) return std::nullopt;
    const backend::SpacerResult result =
        backend::solve_with_spacer(system, part, lemmas, {true, attempt.effort});
    is_hopeless_ = is_hopeless_ || (result.answer == backend::Answer::Unsatisfiable && reduction.is_exact);
    if (result.answer != backend::Answer::Satisfiable) return std::nullopt;
    for (std::size_t i = 0; i < model.size(); ++i) model[i] = model[i] && result.model[i];
  }
  Witness witness{.kind = Witness::Kind::Invariants, .recipe = attempt.recipe.name()};
  for (std::size_t i = 0; i < model.size(); ++i)
    witness.invariants.push_back(write_term(model[i], system.predicates[i].parameters));
  return witness;
}

}  // namespace verify::hochc
