// First-order terms and formulas. Terms are hash-consed handles, valid for the life of the process, and
// the functions that build them simplify, so that putting values in for the variables evaluates a term.
// The table of terms is not locked: use it from one thread.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "backend/integer.hpp"
#include "backend/sort.hpp"

namespace verify::backend {

/// An uninterpreted function, or with no domain a constant.
struct Function {
  std::string name;
  std::vector<Sort> domain;
  Sort range;
};

const Function* declare_function(Function function);

enum class Op : std::uint8_t {
  Variable,
  Boolean,     ///< index is 0 or 1
  Sum,         ///< constant + coefficients . arguments; a numeral has no arguments
  Product,     ///< of two terms, neither a numeral
  Quotient,    ///< SMT-LIB's div
  Remainder,   ///< SMT-LIB's mod
  AtMostZero,  ///< every integer inequality takes this form
  IsZero,      ///< and every integer equation this one
  Equal,
  Not,
  And,
  Or,
  Ite,
  Select,
  Store,
  Fill,       ///< the array that holds its argument everywhere
  Construct,  ///< index is the constructor
  Is,         ///< whether the argument was built by constructor index
  Apply,      ///< of function
};

struct TermNode;

class Term {
 public:
  Term() = default;
  explicit Term(const TermNode* node) : node_(node) {}

  /// There is no conversion to bool, since `!term` is the negation of a formula.
  [[nodiscard]] bool exists() const { return node_ != nullptr; }
  const TermNode* operator->() const { return node_; }
  Term operator[](std::size_t position) const;
  bool operator==(const Term&) const = default;

  [[nodiscard]] bool is(Op op) const;
  [[nodiscard]] bool is_true() const;
  [[nodiscard]] bool is_false() const;
  [[nodiscard]] bool is_numeral() const;

 private:
  const TermNode* node_ = nullptr;
};

using Terms = std::vector<Term>;

struct TermNode {
  Op op = Op::Variable;
  Sort sort;
  Terms arguments;
  int index = 0;
  Integer constant;
  std::vector<Integer> coefficients;
  const Function* function = nullptr;
  std::string name;  ///< of a variable; only a hint, since each variable is unique

  std::uint32_t id = 0;
  std::uint32_t size = 1;  ///< as a tree; saturates
  bool has_variables = false;
};

inline Term Term::operator[](std::size_t position) const { return node_->arguments[position]; }
inline bool Term::is(Op op) const { return node_->op == op; }
inline bool Term::is_true() const { return is(Op::Boolean) && node_->index == 1; }
inline bool Term::is_false() const { return is(Op::Boolean) && node_->index == 0; }
inline bool Term::is_numeral() const { return is(Op::Sum) && node_->arguments.empty(); }

/// By structure and the age of variables, never by address or id: certificates rely on a reduction
/// giving the same clauses whatever else the process has built.
struct TermOrder {
  bool operator()(Term a, Term b) const;
};

/// The shared node with these contents, unsimplified. Only for the functions below.
Term intern(TermNode node);

/// A new variable each time.
Term variable(std::string name, Sort sort);
/// A new variable with the name and sort of `original`.
Term renamed(Term original);
Term boolean(bool value);
Term numeral(const Integer& value);
/// Some value of the sort, always the same.
Term default_value(Sort sort);

/// constant + the sum of coefficient * term.
struct Linear {
  std::vector<std::pair<Term, Integer>> parts;
  Integer constant;

  static Linear of(Term term);
  void add(Term term, const Integer& factor);
  [[nodiscard]] Term term() const;
};

Term operator+(Term a, Term b);
Term operator-(Term a, Term b);
Term operator-(Term a);
Term operator*(Term a, Term b);
Term quotient(Term a, Term b);
Term remainder(Term a, Term b);
/// Rounded towards zero, as in most programming languages.
Term truncated_quotient(Term a, Term b);
Term truncated_remainder(Term a, Term b);
Term at_most(Term a, Term b);
Term less(Term a, Term b);
Term is_zero(Term difference);

Term equal(Term a, Term b);
Term all_equal(const Terms& a, const Terms& b);
Term operator!(Term a);
Term all_of(const Terms& conjuncts);
Term any_of(const Terms& disjuncts);
inline Term operator&&(Term a, Term b) { return all_of({a, b}); }
inline Term operator||(Term a, Term b) { return any_of({a, b}); }
inline Term implies(Term a, Term b) { return !a || b; }
Term ite(Term condition, Term then, Term otherwise);

Term select(Term array, Term index);
Term store(Term array, Term index, Term value);
/// Indexed by integers.
Term fill(Term value);
Term fill(Sort index, Term value);
Term construct(Sort sort, int constructor, Terms fields);
Term is_built_by(int constructor, Term value);
Term apply(const Function* function, Terms arguments);

/// The operator of `term` on other arguments.
Term rebuild(Term term, Terms arguments);

}  // namespace verify::backend

template <>
struct std::hash<verify::backend::Term> {
  std::size_t operator()(verify::backend::Term term) const { return term->id; }
};
