// Background theories with many models: the paper's section "Compact Theories".
#pragma once

#include "backend/solver.hpp"
#include "hochc/calculus.hpp"

namespace verify::hochc {

/// A structure for a problem's background symbols, in the problem's order. An uninterpreted sort of size n
/// is the integers from 0 to n - 1.
struct Interpretation {
  std::vector<int> sizes;
  std::vector<std::string> definitions;  ///< as write_term() gives them
};

/// The clauses in that structure, at the same positions, with no background symbols left. Throws
/// InputError if the interpretation does not fit.
Problem interpret(const Problem& problem, const Interpretation& interpretation);

/// One line for each symbol.
std::vector<std::string> describe(const Problem& problem, const Interpretation& interpretation);

/// Gathers derivations until no interpretation escapes them all.
class Candidates {
 public:
  explicit Candidates(const Problem& problem) : problem_(problem) {}

  /// Considers only structures whose elements are all named by constants.
  void close_domains();
  /// Rules out the interpretations in which the derivation is a refutation.
  void exclude(const Derivation& derivation);
  /// Whether an interpretation is left.
  backend::Answer check() { return solver_.check(); }
  /// After Satisfiable. Empty if the solver's model cannot be written down.
  std::optional<Interpretation> interpretation();
  /// After Unsatisfiable: the premises of the Compact Constraint Refutation rule.
  [[nodiscard]] std::vector<Derivation> premises() const;

 private:
  const Problem& problem_;
  backend::Solver solver_;
  std::vector<Derivation> derivations_;
};

}  // namespace verify::hochc
