// A solver whose every answer comes quickly. A product or quotient of variables is an unknown function to it,
// with lemmas about signs and monotonicity (Cimatti et al., incremental linearisation, here done eagerly). So
// Unsatisfiable is always right, and a model may be wrong about such terms.
#pragma once

#include <unordered_set>

#include "backend/solver.hpp"
#include "backend/traversal.hpp"

namespace verify::backend::houdini {

class Prover {
 public:
  Prover();

  /// Forgets all that was added.
  void reset();
  void add(Term formula);
  Answer check(const Terms& assumptions = {}) { return solver_.check(assumptions); }
  Term value(Term term) { return solver_.value(linear_(term)); }
  Terms core() { return solver_.core(); }

 private:
  void add_product_lemmas(Term product);
  void add_division_lemmas(Term dividend, Term divisor);

  Solver solver_;
  Rewriter linear_;
  std::unordered_set<Term> explained_;
  Terms products_;
};

}  // namespace verify::backend::houdini
