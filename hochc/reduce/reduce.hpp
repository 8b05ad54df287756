// From higher-order clauses to first-order ones.
#pragma once

#include "backend/horn/passes.hpp"
#include "hochc/problem.hpp"

namespace verify::hochc {

/// The paper's lambda-lifting: each lambda becomes a new relation, applied to its free variables.
Problem lift_lambdas(Problem problem);

/// The paper's first-order translation, with application symbols, H and the comprehension axioms. Each
/// formula holds for all values of its variables.
backend::Terms translate_to_first_order(const Problem& problem);

/// Exact. Relations that are passed as arguments become values of datatypes, one for each flow of values.
backend::System defunctionalise(const Problem& problem);
/// Whether it is one of those datatypes.
bool is_closure_sort(backend::Sort sort);

/// Refinement types (Cathcart Burn, Ong and Ramsay, POPL 2018): a relation that is passed as an argument is
/// bounded by a predicate over the individuals beside it. With `ghosts`, it also carries an integer of its
/// own.
backend::Abstraction refine(const Problem& problem, bool ghosts);

/// A reduction to clauses over integers and booleans. Certificates name one, so what each does is frozen.
struct Recipe {
  enum class Relations { Defunctionalise, Refine, RefineWithGhosts };
  Relations relations = Relations::Defunctionalise;
  bool constants = false;
  bool loops = false;
  bool copies = false;
  bool contexts = false;
  backend::Measures measures;
  int cells = 0;

  /// Words joined by "+".
  [[nodiscard]] std::string name() const;
  static std::optional<Recipe> parse(std::string_view name);
};

struct Reduced {
  backend::System system;
  bool is_exact = true;
  /// What was left for the inexact passes, and so which recipes differ on this problem.
  bool had_recursive_data = false;
  bool had_recursive_closures = false;
  bool had_arrays = false;
};

/// Defunctionalised, specialised and simplified: exact, with any datatypes and arrays that are left.
backend::System reduce_exactly(const Problem& problem);
/// The way back ends at the first-order clauses, or after the last pass that forgot arrays or datatypes.
Reduced reduce(const Problem& problem, const Recipe& recipe, backend::WayBack* back = nullptr);

/// Names for the parameters of each relation, from its clauses.
std::vector<std::vector<std::string>> parameter_names(const Problem& problem);

}  // namespace verify::hochc
