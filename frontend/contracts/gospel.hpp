// The syntax of Gospel 0.3 comments. Private to frontend/contracts.
#pragma once

#include <set>

#include "frontend/syntax/ast.hpp"

namespace verify::frontend::contracts {

/// Why a clause cannot be checked. It is thrown, and caught at the clause.
struct Unchecked {
  std::string reason;  ///< completes "It ..."
};

struct Variable {
  std::string name;
  std::string type;  ///< as OCaml; may be empty
  Span span;
};

/// A formula, a value or a pattern.
struct Term {
  enum class Kind : std::uint8_t {
    Name,
    Literal,
    Constructor,
    Apply,     ///< the function, then its arguments
    Operator,  ///< of one or two parts
    Not,
    And,
    Or,
    Implies,
    Iff,
    Forall,  ///< of one variable
    Exists,
    Old,
    If,
    Let,    ///< a pattern, its value and the body
    Match,  ///< the subject, then each Case
    Case,   ///< a pattern, the body and perhaps a guard
    Fun,
    Tuple,
    Field,
    Element,  ///< `parts[0].(parts[1])`
    Record,   ///< each part is a Field of its value; with the text "with", the first is the original
    Typed,
    Alias,
    Either,
  };
  Kind kind = Kind::Name;
  Span span;
  std::string text;  ///< a name, operator, literal, label or type
  std::vector<Term> parts;
  std::vector<Variable> variables;
};

struct Clause {
  enum class Kind : std::uint8_t { Requires, Ensures, Raises, Checks, Modifies, Variant, Invariant, Other };
  Kind kind = Kind::Other;
  std::string keyword;
  Span span;
  std::vector<Term> terms;      ///< several only in a `variant` or `modifies`
  std::optional<Term> pattern;  ///< of the exception
  std::string unchecked;        ///< the reason, if it is known from the syntax
};

struct Header {
  Span span;
  std::optional<Term> result;
  std::vector<std::pair<ast::Label, Term>> arguments;
};

/// A declaration that stands by itself.
struct Logic {
  enum class Kind : std::uint8_t { Function, Lemma, Axiom, Other };
  Kind kind = Kind::Other;
  std::string name;
  Span name_span;
  Span span;
  std::vector<Variable> parameters;
  std::string result;  ///< a type, or empty
  Term body;
  std::vector<Clause> clauses;
  std::string unchecked;
};

struct Comment {
  Span span;
  std::size_t begin = 0;
  std::size_t follows = 0;  ///< the end of the last token before it, `;;` aside
  std::optional<Header> header;
  std::string self;  ///< what a type's invariants call the value
  std::vector<Clause> clauses;
  std::vector<std::string> models;
  std::vector<Logic> declarations;
};

/// Whether the text may hold one.
bool may_have_contracts(const Source& source);

/// Comments that continue each other are joined. Throws SourceError.
std::vector<Comment> read_comments(const Source& source, int file);

using Names = std::set<std::string>;

/// The variables of a pattern.
Names names_bound_by(const Term& pattern);
Names free_names(const Term& term);
bool contains(const Term& term, Term::Kind kind);

}  // namespace verify::frontend::contracts
