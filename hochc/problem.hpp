// Higher-order constrained Horn clauses (Ong and Wagner, LICS 2019).
#pragma once

#include "hochc/source.hpp"
#include "hochc/term.hpp"

namespace verify::hochc {

/// Terms whose values a refutation reports, in the order in which a derivation passes them.
struct Observation {
  std::size_t atoms_before = 0;
  backend::Terms terms;
};

/// constraint && atoms => relation parameters, for all values of its variables.
struct Clause {
  int relation = -1;  ///< a goal clause has none
  Terms parameters;   ///< distinct variables
  backend::Term constraint = backend::boolean(true);
  Terms atoms;
  Span span;
  std::vector<Observation> observations;

  [[nodiscard]] bool is_goal() const { return relation < 0; }
  /// The parameters, the constraint and the atoms.
  [[nodiscard]] Terms terms() const;
};

struct Problem {
  Terms relations;  ///< the symbols, each at its own number
  std::vector<Clause> clauses;
  /// Background symbols. The clauses are satisfiable if some interpretation of these makes them so.
  std::vector<backend::Sort> sorts;
  std::vector<const backend::Function*> functions;

  /// Returns the new relation symbol.
  Term declare(std::string name, Sort sort);
  /// Adds `body => head`. The body mixes atoms and background formulas; individual arguments of the head
  /// may be any terms. Throws InputError if the clause is ill sorted or not Horn.
  void add_clause(const Terms& body, const Term& head, Span span = {});
  /// Adds `body => false`.
  void add_goal(const Terms& body, Span span = {});

  [[nodiscard]] bool has_background_symbols() const { return !sorts.empty() || !functions.empty(); }
  /// For each relation, the positions of its clauses.
  [[nodiscard]] std::vector<std::vector<int>> definitions() const;
  [[nodiscard]] std::vector<int> goals() const;
};

/// Throws InputError unless the clause is well sorted by the paper's rules.
void check_sorts(const Problem& problem, const Clause& clause);

/// Visits each term below the atoms, themselves and the bodies of lambdas included. Stops at individuals.
void for_each_part(const Terms& atoms, const std::function<void(const Term&)>& visitor);

/// The clauses that a goal depends on, by the call graph. Relations keep their numbers.
Problem slice(Problem problem);

}  // namespace verify::hochc
