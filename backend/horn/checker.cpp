#include "backend/horn/checker.hpp"

#include <optional>

#include "backend/solver.hpp"
#include "backend/vectors.hpp"

namespace verify::backend {

bool is_model(const System& system, const Model& model) {
  if (model.size() != system.predicates.size()) return false;
  for (std::size_t i = 0; i < model.size(); ++i) {
    const auto is_parameter = [&](Term each) { return has(system.predicates[i].parameters, each); };
    if (!model[i]->sort.is_boolean() || !std::ranges::all_of(variables_of({model[i]}), is_parameter))
      return false;
  }
  std::optional<Solver> solver;  // costly to start, and simplification settles many rules
  for (const Rule& rule : system.rules) {
    const Term violation = premise(system, model, rule) && !instantiate(system, model, rule.head);
    if (violation.is_false()) continue;
    if (!solver) solver.emplace();
    if (solver->check_with(violation) != Answer::Unsatisfiable) return false;
  }
  return true;
}

}  // namespace verify::backend
