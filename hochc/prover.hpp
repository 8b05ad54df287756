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
  /// Whether Spacer has refuted this reduction.
  bool is_spurious(const Recipe& recipe);

 private:
  /// Without the words that make no difference on this problem.
  Recipe simplest(Recipe recipe);

  /// What the attempts on one reduction have found. Each goes on from the last.
  struct Progress {
    explicit Progress(const backend::System& system);
    void infer(const backend::System& system, const backend::InferenceOptions& options);

    backend::Model invariants;
    std::vector<std::vector<backend::Rule>> open;
    bool has_inferred = false;
    std::set<backend::InferenceOptions> tried;  ///< after the first inference, which knew nothing
    bool is_spurious = false;                   ///< refuted by Spacer
  };

  const Problem& problem_;
  std::map<std::string, Reduced> reductions_;
  std::map<const Reduced*, Progress> progress_;
  bool is_hopeless_ = false;
};

}  // namespace verify::hochc
