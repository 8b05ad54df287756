#include "backend/horn/way_back.hpp"

namespace verify::backend {

void WayBack::end_at(const System& system) {
  end_ = system;
  steps_.clear();
}

std::optional<Model> WayBack::carry(Model model) const {
  Projector projector;
  try {
    for (auto step = steps_.rbegin(); step != steps_.rend(); ++step)
      model = (*step)(std::move(model), projector);
  } catch (const Projector::TooHard&) {
    return std::nullopt;
  }
  return model;
}

Term image(Term formula, const Terms& arguments, const Terms& parameters, Projector& projector) {
  // A rule may use the parameters as its own variables.
  Rewriter renaming = Rewriter::renaming();
  return projector.project(renaming(formula) && all_equal(parameters, renaming(arguments)), parameters);
}

}  // namespace verify::backend
