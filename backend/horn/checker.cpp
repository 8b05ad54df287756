#include "backend/horn/checker.hpp"

#include <optional>

#include "backend/fields.hpp"
#include "backend/horn/way_back.hpp"
#include "backend/vectors.hpp"
#include "tuning.hpp"

namespace verify::backend {
namespace {

bool fits(const System& system, const Model& model) {
  if (model.size() != system.predicates.size()) return false;
  for (std::size_t i = 0; i < model.size(); ++i) {
    const auto is_parameter = [&](Term each) { return has(system.predicates[i].parameters, each); };
    if (!model[i]->sort.is_boolean() || !std::ranges::all_of(variables_of({model[i]}), is_parameter))
      return false;
  }
  return true;
}

/// Unsatisfiable means that there is none.
Answer find_violation(const System& system, const Model& model, unsigned effort) {
  if (!fits(system, model)) return Answer::Satisfiable;
  std::optional<Solver> solver;  // costly to start, and simplification settles many rules
  for (const Rule& rule : system.rules) {
    const Term violation =
        with_fields_defined(premise(system, model, rule) && !instantiate(system, model, rule.head));
    if (violation.is_false()) continue;
    if (!solver) solver.emplace(effort);
    if (const Answer answer = solver->check_with(violation); answer != Answer::Unsatisfiable) return answer;
  }
  return Answer::Unsatisfiable;
}

}  // namespace

bool is_model(const System& system, const Model& model) {
  return find_violation(system, model, 0) == Answer::Unsatisfiable;
}

bool is_model(const System& reduced, const Model& model, const WayBack& back) {
  if (!fits(reduced, model)) return false;
  const std::optional<Model> carried = back.carry(model);
  const Answer answer =
      carried ? find_violation(back.end(), *carried, tuning::way_back::kCarriedEffort) : Answer::Unknown;
  return answer == Answer::Unknown ? is_model(reduced, model) : answer == Answer::Unsatisfiable;
}

}  // namespace verify::backend
