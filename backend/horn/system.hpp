// First-order constrained Horn clauses.
#pragma once

#include <string>
#include <vector>

#include "backend/term.hpp"
#include "backend/traversal.hpp"

namespace verify::backend {

/// What a predicate says about the problem that it came from: the way back for an invariant.
struct Reading {
  enum class Role {
    Auxiliary,
    Summary,  ///< bounds `relation` at `arguments`
    Context,  ///< bounds the arguments at which `relation` is needed
  };
  Role role = Role::Auxiliary;
  int relation = -1;
  Terms arguments;  ///< over the predicate's parameters, and variables that it has dropped
};

struct Predicate {
  std::string name;
  Terms parameters;  ///< distinct variables
  int outputs = 0;   ///< how many of the last parameters are results; a hint that no proof relies on
  Reading reading;

  [[nodiscard]] std::size_t inputs() const { return parameters.size() - outputs; }
  /// With each parameter replaced by any number of others.
  [[nodiscard]] Predicate with_parameters(const std::vector<Terms>& replacements) const;
};

struct Atom {
  int predicate = -1;
  Terms arguments;

  bool operator==(const Atom&) const = default;
};

/// constraint && body => head, for all values of its variables.
struct Rule {
  Atom head;  ///< a goal has no predicate here, which stands for false
  std::vector<Atom> body;
  Term constraint = boolean(true);
  int origin = -1;  ///< the clause that it came from

  [[nodiscard]] bool is_goal() const { return head.predicate < 0; }
  /// The constraint and all arguments.
  [[nodiscard]] Terms terms() const;
  void rewrite(Rewriter& rewriter);

  template <typename Visitor>
  void for_each_atom(Visitor visitor) {
    if (!is_goal()) visitor(head);
    for (Atom& atom : body) visitor(atom);
  }
};

struct System {
  std::vector<Predicate> predicates;
  std::vector<Rule> rules;

  int add(Predicate predicate);
  /// For each predicate, the positions of the rules that have it as their head.
  [[nodiscard]] std::vector<std::vector<int>> definitions() const;
  /// For each predicate, the positions of the rules that have it in their body, each once.
  [[nodiscard]] std::vector<std::vector<int>> uses() const;
  /// For each predicate, a number shared by those that are mutually recursive with it. What a predicate
  /// depends on has no higher number.
  [[nodiscard]] std::vector<int> components() const;
  /// Whether some term has a sort of this kind.
  [[nodiscard]] bool mentions(Sort::Kind kind) const;
};

/// For each predicate, a formula over its parameters.
using Model = Terms;

Term instantiate(const System& system, const Model& model, const Atom& atom);
/// The rule's constraint and body under the model.
Term premise(const System& system, const Model& model, const Rule& rule);

}  // namespace verify::backend
