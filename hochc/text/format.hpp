// The clause file format, described in docs/clauses.md.
#pragma once

#include "backend/names.hpp"
#include "hochc/calculus.hpp"

namespace verify::hochc {

inline constexpr int kClauseFormatVersion = 1;

/// Throws InputError. Adds to `warnings`, if given, what is legal but likely a slip.
Problem read_clauses(const Source& source, std::vector<InputError>* warnings = nullptr);
/// First-order clauses in SMT-LIB. Throws InputError.
Problem read_smtlib_clauses(const Source& source);
/// A background term whose only names are x0, x1, ..., for `parameters`, and the constructors of the sorts.
/// Throws InputError.
backend::Term read_term(const std::string& text, const backend::Terms& parameters, backend::Sort sort);

std::string write_clauses(const Problem& problem);
/// The inverse of read_term().
std::string write_term(backend::Term term, const backend::Terms& parameters);
/// The refutation, rule by rule. The derivations must fit the clauses.
std::string write_refutation(const Problem& problem, const std::vector<Derivation>& derivations);

/// Prints terms and clauses of one problem with consistent names.
class Printer {
 public:
  explicit Printer(const Problem& problem);

  /// A scope for the variables of one clause.
  backend::Names scope() { return backend::Names(&names_); }
  std::string sort(const Sort& sort, bool is_argument = false);
  std::string term(const Term& term, backend::Names& scope, bool is_argument = false);
  std::string clause(const Clause& clause);
  std::string problem();

 private:
  std::string binders(const Terms& variables, backend::Names& scope);
  std::string sorts_section();

  const Problem& problem_;
  backend::Names names_;
};

}  // namespace verify::hochc
