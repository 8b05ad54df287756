// A small solver for linear integer arithmetic: clause learning over a simplex, with branching on fractions.
// A search asks thousands of tiny questions, for which Z3 takes ten times longer to set up than this to
// answer. It computes in floating point, so no proof rests on it.
#pragma once

#include <map>
#include <unordered_map>

#include "backend/inference/houdini/simplex.hpp"
#include "backend/solver.hpp"

namespace verify::backend::houdini {

class QuickSolver {
 public:
  /// Applications count as variables. There must be no product, and no division but by a numeral.
  QuickSolver(const Terms& formulas, std::uint64_t seed);

  /// To be called once.
  Answer check();
  /// After Satisfiable, for a variable or an application.
  [[nodiscard]] Term value(Term leaf) const;
  /// After Satisfiable, whether the model also meets the comparisons with huge numbers.
  [[nodiscard]] bool is_exact() const;
  /// After Unsatisfiable, the positions of formulas that suffice.
  [[nodiscard]] const std::vector<std::size_t>& core() const { return core_; }

 private:
  /// Twice a proposition, plus one for its negation.
  using Literal = int;
  using Literals = std::vector<Literal>;

  struct Proposition {
    int variable = -1;  ///< if it says that this is at most `bound`
    double bound = 0;
    bool is_left_out = false;
    int level = 0;
    int reason = -1;           ///< the clause that forced it
    std::vector<int> demands;  ///< the clauses that define it, and need a choice when it is true
  };
  struct Clause {
    int first;
    int count;
    int formula;  ///< the position of the one that it is part of, or -1 if it always holds
  };
  struct Level {
    std::size_t trail, bounds, demanded, satisfied;
  };

  Literal add_proposition();
  int add_clause(const Literals& literals, int formula = -1);
  int variable_for(Term term);
  int variable_for_form(Term sum, int sign);
  Literal bound(int variable, double value);
  Literal comparison(Term sum, int sign, int slack);
  Literal literal(Term formula);
  void add_disjuncts(Term formula, Literals& literals);
  void require(Term formula, Literal unless, int position);

  void assign(Literal literal, int reason);
  bool propagate_clauses(Literal falsified);
  bool propagate();
  void backtrack(std::size_t level);
  void learn();
  void find_core();
  [[nodiscard]] bool is_true_in_simplex(Literal literal) const;
  Literal choose();

  Simplex simplex_;
  std::unordered_map<Term, int> compiled_;  ///< a literal or a variable
  std::map<Simplex::Form, int> forms_;
  std::map<std::pair<int, double>, Literal> bounds_;
  Terms definitions_;
  bool is_spent_ = false;

  std::vector<Proposition> propositions_;
  std::vector<signed char> truths_;  ///< of each literal: 1, -1, or 0 for unassigned
  std::vector<std::vector<int>> watches_;
  std::vector<Clause> clauses_;
  Literals pool_;
  std::vector<int> demanded_;  ///< the clauses that a model must satisfy, given the trail
  std::size_t satisfied_ = 0;  ///< so many of those are known to be
  Literals trail_;
  std::size_t propagated_ = 0;
  std::vector<Level> levels_;
  Literals conflict_;
  int conflict_clause_ = -1;
  std::map<int, std::vector<int>> origins_;  ///< of a learnt clause, those that it came from
  std::vector<std::size_t> core_;
};

}  // namespace verify::backend::houdini
