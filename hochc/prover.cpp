#include "hochc/prover.hpp"

#include "backend/horn/spacer.hpp"
#include "backend/vectors.hpp"
#include "hochc/text/format.hpp"

namespace verify::hochc {

Prover::Progress::Progress(const backend::System& system)
    : invariants(system.predicates.size(), backend::boolean(true)) {}

void Prover::Progress::infer(const backend::System& system, const backend::InferenceOptions& options) {
  const bool is_first = !has_inferred;
  if (!is_first && !tried.insert(options).second) return;
  has_inferred = true;
  invariants = is_first ? backend::infer_invariants(system, options)
                        : backend::sharpen_invariants(system, invariants, flattened(open), options);
  open = backend::open_parts(system, invariants);
}

const Reduced& Prover::reduced(const Recipe& recipe) {
  const std::string name = recipe.name();
  if (!reductions_.contains(name)) reductions_.emplace(name, reduce(problem_, recipe));
  return reductions_.at(name);
}

Recipe Prover::simplest(Recipe recipe) {
  const Reduced& base = reduced({.relations = recipe.relations});
  if (!base.had_recursive_data) recipe.measures = {};
  if (!base.had_arrays) recipe.cells = 0;
  return recipe;
}

bool Prover::is_spurious(const Recipe& recipe) {
  const auto found = progress_.find(&reduced(simplest(recipe)));
  return found != progress_.end() && found->second.is_spurious;
}

std::optional<Witness> Prover::attempt(const Attempt& attempt) {
  const Recipe recipe = simplest(attempt.recipe);
  const Reduced& reduction = reduced(recipe);
  const backend::System& system = reduction.system;
  Progress& progress = progress_.try_emplace(&reduction, system).first->second;
  if (progress.is_spurious) return std::nullopt;
  if (attempt.spacer == Spacer::Off || (attempt.spacer == Spacer::Informed && !progress.has_inferred))
    progress.infer(system, attempt.inference);
  if (!progress.has_inferred) progress.open = backend::open_parts(system, progress.invariants);
  backend::Model model = progress.invariants;
  for (const std::vector<backend::Rule>& part : progress.open) {
    if (attempt.spacer == Spacer::Off) return std::nullopt;
    const backend::SpacerResult result =
        backend::solve_with_spacer(system, part, progress.invariants, attempt.effort);
    progress.is_spurious = result.answer == backend::Answer::Unsatisfiable;
    is_hopeless_ = is_hopeless_ || (progress.is_spurious && reduction.is_exact);
    if (result.answer != backend::Answer::Satisfiable) return std::nullopt;
    for (std::size_t i = 0; i < model.size(); ++i) model[i] = model[i] && result.model[i];
  }
  Witness witness{.kind = Witness::Kind::Invariants, .recipe = recipe.name()};
  for (std::size_t i = 0; i < model.size(); ++i)
    witness.invariants.push_back(write_term(model[i], system.predicates[i].parameters));
  return witness;
}

}  // namespace verify::hochc
