// A clause file as parsed, before its formulas are put in clause form. Private to hochc/text.
#pragma once

#include <deque>
#include <map>

#include "hochc/problem.hpp"

namespace verify::hochc {

/// What a name stands for.
struct Symbol {
  enum class Kind { Variable, Relation, Function, Constructor };
  Kind kind = Kind::Variable;
  std::string name;
  /// Its arguments' sorts. Null for a variable, until a declaration, a head or inference gives it one.
  std::optional<Sort> sort;
  backend::Sort range;  ///< of a function or constructor
  int constructor = 0;
  const backend::Function* function = nullptr;
  Term term;  ///< of a variable or relation
};

struct Syntax {
  enum class Kind {
    Name,
    Literal,   ///< text is a number, "true" or "false"
    Apply,     ///< parts[0] to the others
    Operator,  ///< text is a symbol; "?" is the conditional, "[" a read or write, "{" a constant array
    Test,      ///< parts[0] ~ symbol
    Lambda,
    Exists,
    Forall,
  };
  Kind kind = Kind::Name;
  Span span;
  std::string text;
  std::vector<Syntax> parts;
  Symbol* symbol = nullptr;
  std::vector<Symbol*> bound;
  backend::Sort index;  ///< of a constant array, once sorts are inferred

  [[nodiscard]] bool is(std::string_view name) const { return kind == Kind::Operator && text == name; }
};

struct Statement {
  Syntax formula;  ///< a definition has the operator ":="
  bool is_goal = false;
};

struct ClauseFile {
  Problem problem;  ///< with its declarations, and no clauses yet
  std::deque<Symbol> symbols;
  std::map<std::string, Symbol*> globals;
  std::vector<Statement> statements;
};

/// `bool` as the sort of an argument means a truth value of the background theory, unless a file passes
/// an atom there. It then means the paper's sort o throughout.
enum class Truths { Individuals, Relations };

}  // namespace verify::hochc
