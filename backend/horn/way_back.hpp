// The way from a model of transformed clauses back to one of the clauses before, as in Golem (Blicha et al.,
// CAV 2023). Nothing here is trusted: the checker judges what arrives.
#pragma once

#include <functional>
#include <optional>

#include "backend/horn/system.hpp"
#include "backend/projection.hpp"

namespace verify::backend {

class WayBack {
 public:
  /// From a model of a pass's result to one of its input. It may throw Projector::TooHard.
  using Step = std::function<Model(Model, Projector&)>;

  /// Forgets the steps so far: the way now ends at these clauses.
  void end_at(const System& system);
  void add(Step step) { steps_.push_back(std::move(step)); }

  [[nodiscard]] const System& end() const { return end_; }
  /// Nothing if a quantifier could not be eliminated.
  [[nodiscard]] std::optional<Model> carry(Model model) const;

 private:
  System end_;
  std::vector<Step> steps_;
};

/// The values of `parameters` that `arguments` can have where `formula` holds.
Term image(Term formula, const Terms& arguments, const Terms& parameters, Projector& projector);

}  // namespace verify::backend
