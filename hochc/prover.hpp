// Proofs by invariants: a reduction to first order, our own inference, and then Spacer.
#pragma once

#include <map>
#include <set>

#include "backend/inference/inference.hpp"
#include "hochc/reduce/reduce.hpp"
#include "hochc/witness.hpp"

namespace verify::hochc {

enum class Spacer {
  Off,
  Informed,  ///< given the inferred invariants
  Alone,     ///< with no inference before it
};

struct Attempt {
  Recipe recipe;
  backend::InferenceOptions inference;
  Spacer spacer = Spacer::Off;
  unsigned effort = 0;  ///< bounds Spacer, as in backend::Solver
};

/// Makes attempts on one problem, and skips those that would repeat an earlier one.
class Prover {
 public:
  explicit Prover(const Problem& problem) : problem_(problem) {}

  /// The result is not yet checked.
  std::optional<Witness> attempt(const Attempt& attempt);
  const Reduced& reduced(const Recipe& recipe);
  /// Whether Spacer has refuted an exact reduction, so that no attempt is likely to succeed.
  [[nodiscard]] bool is_hopeless() const { return is_hopeless_; }

 private:
  const Problem& problem_;
  std::map<std::string, Reduced> reductions_;
  std::map<std::string, backend::Model> inferred_;
  std::set<const Reduced*> spurious_;  ///< refuted by Spacer
  bool is_hopeless_ = false;
};

}  // namespace verify::hochc
