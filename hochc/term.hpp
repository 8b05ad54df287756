// Sorts and terms of relational higher-order logic. Terms of the background theory are leaves here.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "backend/traversal.hpp"

namespace verify::hochc {

/// A sort of individuals, or of relations: `parameters[0] -> ... -> bool`.
struct Sort {
  std::optional<backend::Sort> individual;
  std::vector<Sort> parameters;
  int outputs = 0;  ///< how many of the last parameters are results; a hint that no proof relies on

  static Sort of(backend::Sort sort) { return {sort, {}, 0}; }
  static Sort integer() { return of(backend::Sort::integer()); }
  static Sort relation(std::vector<Sort> parameters, int outputs = 0) {
    return {{}, std::move(parameters), outputs};
  }

  [[nodiscard]] bool is_relation() const { return !individual; }
  /// What is left after `count` arguments.
  [[nodiscard]] Sort after(std::size_t count) const;
  bool operator==(const Sort& other) const {
    return individual == other.individual && parameters == other.parameters;
  }
};

struct Head;
class Term;
using Terms = std::vector<Term>;

/// An individual, or a head applied to some of its arguments. One of sort `bool` is an atom.
class Term {
 public:
  Term() = default;
  Term(backend::Term individual) : individual_(individual) {}
  explicit Term(Head head);

  /// A new variable each time.
  static Term variable(std::string name, const Sort& sort);
  /// `parameters` are distinct variables, and `body` is an atom. With no parameters, it makes a relation
  /// of a background formula.
  static Term lambda(Terms parameters, Term body);

  explicit operator bool() const { return individual_.exists() || head_; }
  [[nodiscard]] bool is_individual() const { return individual_.exists(); }
  [[nodiscard]] backend::Term individual() const { return individual_; }
  [[nodiscard]] const Head& head() const { return *head_; }
  [[nodiscard]] const Terms& arguments() const;
  [[nodiscard]] Sort sort() const;
  [[nodiscard]] bool is_variable() const;
  /// The name of a variable.
  [[nodiscard]] const std::string& name() const;
  /// The relation symbol at the head, or -1.
  [[nodiscard]] int symbol() const;

  /// Applied to more arguments.
  [[nodiscard]] Term operator()(const Terms& more) const;
  [[nodiscard]] Term without_arguments() const;
  /// Equal for copies of one term, and for occurrences of one variable.
  [[nodiscard]] const void* identity() const;

 private:
  backend::Term individual_;
  std::shared_ptr<const Head> head_;
  std::shared_ptr<const Terms> arguments_;  ///< null for none
};

struct Head {
  enum class Kind { Variable, Symbol, Lambda };
  Kind kind = Kind::Variable;
  Sort sort;
  std::string name;
  int symbol = -1;
  Terms parameters;
  Term body;
};

/// Variables of any sort, in order of first occurrence.
Terms free_variables(const Terms& terms);
Terms variables_for(const Sort& relation, const std::string& name);
Terms as_terms(const backend::Terms& individuals);

/// Capture-avoiding substitution. Bind before the first use.
class Substitution {
 public:
  enum class Others { Keep, Rename };
  explicit Substitution(Others others);

  void bind(const Term& variable, const Term& value);
  void bind(const Terms& variables, const Terms& values);
  Term operator()(const Term& term);
  Terms operator()(const Terms& terms);
  backend::Rewriter& individuals() { return individuals_; }

 private:
  Term of_head(const Term& bare);

  Others others_;
  backend::Rewriter individuals_;
  /// Holds each key's term too, so that its address is not reused.
  std::unordered_map<const void*, std::pair<Term, Term>> done_;
};

}  // namespace verify::hochc
