// Answers that always come quickly. A product or quotient of variables is taken for an unknown function, with
// lemmas about signs and monotonicity (Cimatti et al., incremental linearisation, here done eagerly). So a
// model may be wrong about such terms.
#pragma once

#include <optional>

#include "backend/inference/houdini/quick_solver.hpp"

namespace verify::backend::houdini {

class Prover {
 public:
  enum class Care {
    Rough,  ///< a model may ignore huge numbers, and after Unknown there is one that is nearly right
    Exact,
    WithCore,  ///< as Exact; only this and Rough give a core
  };

  /// For a search: any answer may be wrong, though hardly ever is.
  Answer solve(const Terms& formulas, Care care);
  /// After Satisfiable.
  Term value(Term term);
  /// After Unsatisfiable, the positions of formulas that suffice.
  [[nodiscard]] const std::vector<std::size_t>& core() const { return core_; }

  /// For a proof: true only if Z3 finds them unsatisfiable. The quick solver merely picks the ones to show
  /// it.
  bool refutes(const Terms& formulas);
  /// After Satisfiable, whether the model also meets the comparisons with huge numbers.
  [[nodiscard]] bool is_model_exact() const { return !quick_ || quick_->is_exact(); }

 private:
  Solver& z3();
  bool is_refuted_by_z3(const Terms& linear);

  std::optional<QuickSolver> quick_;  ///< if it gave the last answer
  std::optional<Solver> z3_;
  Terms labels_;
  std::uint64_t queries_ = 0;
  std::vector<std::size_t> core_;
};

}  // namespace verify::backend::houdini
