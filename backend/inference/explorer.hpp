// From one solution of a formula to many, with no solver: a solver's answer costs as much as a thousand
// evaluations, and teaches little, since it lies just outside what is known.
#pragma once

#include <functional>
#include <random>
#include <unordered_map>

#include "backend/term.hpp"

namespace verify::backend {

/// Terms over integers and booleans, compiled for evaluation in machine words. True is 1.
class Evaluator {
 public:
  Evaluator(const Terms& variables, const Terms& roots);

  /// Returns false on overflow or division by zero.
  bool run(const std::vector<std::int64_t>& variables);
  [[nodiscard]] std::int64_t root(std::size_t position) const { return values_[roots_[position]]; }
  [[nodiscard]] std::int64_t value(Term part) const { return values_[slots_.at(part)]; }

 private:
  struct Step {
    const TermNode* term;
    std::size_t first_operand;
  };
  bool compute(const Step& step, std::int64_t& result) const;

  std::unordered_map<Term, std::size_t> slots_;
  std::vector<Step> steps_;
  std::vector<std::size_t> operands_;
  std::vector<std::size_t> roots_;
  std::vector<std::int64_t> values_;
};

/// Walks among the solutions of `formula`, along lines that keep its equations true.
class Explorer {
 public:
  Explorer(Term formula, const Terms& observed);

  [[nodiscard]] const Terms& variables() const { return variables_; }
  /// Calls `visitor` with the observed values at solutions near `start`, which has a literal for each
  /// variable.
  void explore(const Terms& start, const std::function<void(const std::vector<std::int64_t>&)>& visitor);

 private:
  using Vector = std::vector<std::int64_t>;
  void keep_true(Term formula, std::vector<Vector>& directions) const;

  Term formula_;
  std::size_t observed_;
  Terms variables_;
  Evaluator evaluator_;
  std::minstd_rand random_;
};

}  // namespace verify::backend
