// The least model of the clauses, described by uninterpreted functions and facts about them. A relation
// whose inputs determine its outputs gets a function for each output, so that a solver's congruence relates
// its calls. Any other has all its parameters as inputs. Everything here is trusted.
#pragma once

#include <algorithm>
#include <map>
#include <unordered_map>

#include "backend/solver.hpp"
#include "hochc/induction/definitions.hpp"

namespace verify::hochc::induction {

using backend::Op;
using backend::Sort;
using backend::Term;
using backend::Terms;

/// For each query that a proof rests on.
inline constexpr unsigned kSolverEffort = 20'000'000;

/// What an uninterpreted function stands for.
struct Symbol {
  enum class Kind {
    Call,    ///< index 0 is whether the relation has a derivation at these inputs; then come its outputs
    Height,  ///< of the lowest such derivation
    Choice,  ///< the value, in that derivation, of a variable that nothing determines
    Field,   ///< of a value built by constructor `owner`
    Size,    ///< of a value of a datatype
  };
  Kind kind = Kind::Call;
  int owner = 0;  ///< the relation or constructor
  int index = 0;
  int number = 0;  ///< its position among all symbols
};

/// A rule, as terms over the inputs of its relation.
struct Case {
  Terms guards;  ///< each after those that make its fields and calls meaningful
  Terms results;
  std::vector<backend::Atom> recursion;  ///< the inputs of its calls within the component
};

struct Relation {
  Terms inputs;
  std::vector<const backend::Function*> calls;  ///< by Symbol::index
  const backend::Function* height = nullptr;
  std::vector<Case> cases;
  int component = 0;  ///< what it depends on has no higher one
  bool is_recursive = false;
  bool is_exclusive = false;  ///< no two of its rules apply to the same inputs, and none makes a choice
  bool is_total = false;
  bool multiplies = false;  ///< so that each unfolding raises the degree of all that follows
  Auxiliary role = Auxiliary::None;

  [[nodiscard]] int outputs() const { return static_cast<int>(calls.size()) - 1; }
  /// Whether each recursive call passes the input on as it is.
  [[nodiscard]] bool keeps(std::size_t input) const {
    return std::ranges::all_of(cases, [&](const Case& each) {
      return std::ranges::all_of(each.recursion, [&](const backend::Atom& inner) {
        return input < inner.arguments.size() && inner.arguments[input] == inputs[input];
      });
    });
  }
};

/// For each relation of one component, an integer term over its inputs that recursive calls lower.
using Termination = std::vector<std::pair<int, Term>>;

class Theory {
 public:
  explicit Theory(const Problem& problem);

  [[nodiscard]] const std::vector<Relation>& relations() const { return relations_; }
  [[nodiscard]] const Relation& operator[](int relation) const { return relations_[relation]; }
  [[nodiscard]] const backend::Predicate& predicate(int relation) const {
    return system_.predicates[relation];
  }
  [[nodiscard]] const std::vector<Sort>& sorts() const { return sorts_; }
  [[nodiscard]] const std::vector<const backend::Function*>& functions() const { return functions_; }
  [[nodiscard]] const Symbol& symbol(Term application) const { return symbols_.at(application->function); }
  [[nodiscard]] bool is_call(Term term) const {
    return term.is(Op::Apply) && symbol(term).kind == Symbol::Kind::Call;
  }
  /// The variables of the goal clauses and the inputs of the relations, which a proof may mention.
  [[nodiscard]] Terms variables() const;

  /// For each goal clause, the formula that says that it cannot fire.
  [[nodiscard]] Terms goals() const;
  [[nodiscard]] Term call(int relation, int index, const Terms& inputs) const;
  [[nodiscard]] Term height(int relation, const Terms& inputs) const;
  [[nodiscard]] Term field(int constructor, int index, Term value) const;
  [[nodiscard]] Term size(Term value) const;
  /// Substitutes, and takes the fields and sizes of constructor terms.
  [[nodiscard]] backend::Rewriter substitution(const Terms& variables, const Terms& values) const;

  /// True in the least model: a derivation ends with one of the rules, applied to lower derivations.
  [[nodiscard]] Term unfolding(int relation, const Terms& inputs) const;
  /// True in the least model: if the rule applies, a derivation ends with it. Null unless the relation is
  /// exclusive and has that rule.
  [[nodiscard]] Term consequence(int relation, int rule, const Terms& inputs) const;
  /// True in the least model: what the fields and sizes within `formulas` are.
  [[nodiscard]] Term background(const Terms& formulas) const;
  /// Whether a solver shows, within a bound on its work, that the formulas cannot all hold.
  [[nodiscard]] bool refutes(const Terms& formulas) const;

  /// Marks the relations as total, if some rule applies to all inputs and lowers the measure.
  bool accept(const Termination& termination);

 private:
  const backend::Function* declare(std::string name, std::vector<Sort> domain, Sort range, Symbol symbol);
  void declare_datatypes();
  void declare_calls(int relation, std::size_t inputs);
  [[nodiscard]] Term encoded(const backend::Rule& rule) const;
  [[nodiscard]] bool cases_agree(const Relation& relation, bool may_overlap) const;
  [[nodiscard]] Term effect(int relation, const Case& taken, const Terms& inputs,
                            backend::Rewriter& at) const;
  Case compile(const backend::Rule& rule);

  backend::System system_;
  std::vector<std::vector<int>> definitions_;
  std::vector<Relation> relations_;
  std::vector<Sort> sorts_;
  std::vector<const backend::Function*> functions_;
  std::unordered_map<const backend::Function*, Symbol> symbols_;
  std::map<Sort, std::vector<std::vector<const backend::Function*>>> fields_;
  std::map<Sort, const backend::Function*> sizes_;
};

}  // namespace verify::hochc::induction
