// Elimination of existential quantifiers: by equations where there are any, and otherwise by model-based
// projection (Komuravelli, Gurfinkel and Chaki, CAV 2014).
#pragma once

#include <optional>

#include "backend/solver.hpp"

namespace verify::backend {

/// All its calls share one bounded amount of work.
class Projector {
 public:
  struct TooHard {};

  /// A formula over `kept` that holds just if some values of the other variables satisfy `formula`. Throws
  /// TooHard.
  Term project(Term formula, const Terms& kept);

 private:
  Term project_by_models(Term formula, const Terms& others);

  std::optional<Solver> solver_;
  int queries_ = 0;
};

}  // namespace verify::backend
