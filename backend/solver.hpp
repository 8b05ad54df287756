// Satisfiability of formulas, by Z3. All solvers of a process share one context, made on first use.
#pragma once

#include <memory>

#include "backend/term.hpp"

namespace verify::backend {

enum class Answer { Satisfiable, Unsatisfiable, Unknown };

class Solver {
 public:
  /// `effort` bounds each check in Z3's deterministic resource units; 0 is no bound. A bound by time
  /// would start a thread, which a process that forks must not have.
  /// `is_linear` promises no product of variables, which lets a faster procedure serve.
  explicit Solver(unsigned effort = 0, bool is_linear = false);
  ~Solver();
  Solver(const Solver&) = delete;
  Solver& operator=(const Solver&) = delete;

  void add(Term formula);
  /// Adds `formula` for all values of its variables. Background symbols stay free.
  void add_universal(Term formula);
  void push();
  void pop(unsigned levels = 1);
  Answer check(const Terms& assumptions = {});
  /// Whether what was added is satisfiable together with `formula`, which is not kept.
  Answer check_with(Term formula);

  /// After Satisfiable: the literal that the model gives to a boolean, integer or datatype term. Elements
  /// of an uninterpreted sort come as numerals that count from 0.
  Term value(Term term);
  /// After Satisfiable: the model's function as a term over `parameters`, with values as in value().
  /// Null if our terms cannot express it.
  Term definition(const Function* function, const Terms& parameters);
  /// After Satisfiable, for a formula that the model satisfies: one without `variables` that it satisfies
  /// too, and that implies that some values of them satisfy `formula`. Null if our terms cannot express it.
  Term projection(Term formula, const Terms& variables);
  /// After Satisfiable: how many elements the model gives to an uninterpreted sort.
  int size_of(Sort sort);
  /// After Unsatisfiable: assumptions that suffice for it.
  Terms core();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Creates the context now, so that processes forked later share it.
void prepare_solver();
std::string solver_version();

}  // namespace verify::backend
