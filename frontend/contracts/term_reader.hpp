// Reads Gospel's terms, patterns and types by recursive descent. Private to frontend/contracts.
#pragma once

#include "frontend/contracts/gospel.hpp"
#include "frontend/contracts/words.hpp"

namespace verify::frontend::contracts {

/// Each throws SourceError at a syntax error, and Unchecked at the notation of a theory.
class TermReader {
 public:
  explicit TermReader(Words& words) : words_(words) {}

  /// These stop at a comma.
  Term formula();
  Term simple_pattern();
  /// These take tuples.
  Term term();
  Term pattern();
  /// An argument of an application.
  Term atom();
  std::string type();
  /// As in `x (y z : integer)`.
  std::vector<Variable> parameters();

 private:
  [[nodiscard]] Term made(Term::Kind kind, Span start, std::vector<Term> parts, std::string text = "") const {
    return {kind, words_.since(start), std::move(text), std::move(parts)};
  }
  Term tuple_of(Term (TermReader::*read)());
  Term connective(int level);
  Term comparison();
  Term operation(int level);
  Term prefixed();
  Term application();
  Term quantified();
  Term matched();
  Term primary();
  Term path();
  Term list();
  Term record();
  [[nodiscard]] Term selected(Term::Kind kind, Term from, std::string label, std::vector<Term> index) const;
  [[nodiscard]] bool is_at_atom() const;
  std::string simple_type();
  std::string type_name();
  std::vector<Variable> typed_names();

  Words& words_;
  bool in_pattern_ = false;
};

}  // namespace verify::frontend::contracts
