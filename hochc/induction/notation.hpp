// Formulas of a theory as text for people, close to OCaml.
#pragma once

#include "backend/infix.hpp"
#include "hochc/induction/theory.hpp"

namespace verify::hochc::induction {

class Notation {
 public:
  /// `names` may give other names for the problem's relations.
  explicit Notation(const Theory& theory, std::vector<std::string> names = {})
      : theory_(theory), names_(std::move(names)) {}

  /// From now on the term is shown by this name, or one like it.
  void name(Term term, const std::string& hint);
  std::string show(Term term, backend::Binding place = backend::Binding::Loosest);
  /// As an implication, if it has premises.
  std::string show_claim(Term claim);

 private:
  Term with_text(Term term);
  std::string call(Term term);
  std::string constructor(Term term);
  std::string arguments(const Terms& terms);

  const Theory& theory_;
  std::vector<std::string> names_;
  backend::Names taken_{backend::Names::Spelling::Verbatim};
  std::unordered_map<Term, Term> texts_;  ///< a variable whose name is the text
};

}  // namespace verify::hochc::induction
