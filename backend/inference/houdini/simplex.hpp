// Bounds on linear forms, in floating point (Dutertre and de Moura's simplex for a solver that backtracks).
// The tableau is dense, since a clause has few variables.
#pragma once

#include <cstdint>
#include <limits>
#include <vector>

namespace verify::backend::houdini {

/// Knuth's MMIX generator.
inline unsigned next_below(std::uint64_t& seed, unsigned bound) {
  seed = seed * 6364136223846793005U + 1442695040888963407U;
  return static_cast<unsigned>(seed >> 33U) % bound;
}

class Simplex {
 public:
  using Form = std::vector<std::pair<int, double>>;

  static constexpr double kTolerance = 1e-4;

  /// A new variable, which is free if the form is empty. Forms are over free variables.
  int add(Form form = {});
  /// To be called once all variables are added. The seed scatters their first values, so that a solution has
  /// no coincidence that the bounds do not force.
  void start(std::uint64_t seed);

  /// Returns false on a conflict. `reason` stands for the bound in conflicts.
  bool bound(int variable, bool is_upper, double value, int reason);
  /// Whether the bounds have a rational solution. It also fails, with no conflict, when its effort is spent.
  bool solve();
  [[nodiscard]] const std::vector<int>& conflict() const { return conflict_; }

  [[nodiscard]] std::size_t mark() const { return undo_.size(); }
  void undo(std::size_t mark);

  [[nodiscard]] double value(int variable) const;
  /// A free variable whose value is no integer, or -1.
  [[nodiscard]] int fractional() const;

 private:
  struct Bound {
    double value;
    int reason = -1;
  };
  struct Variable {
    Form form;
    double value = 0;
    Bound lower{-std::numeric_limits<double>::infinity()};
    Bound upper{std::numeric_limits<double>::infinity()};
    int row = -1;
    int column = -1;
  };
  struct Change {
    int variable;
    bool is_upper;
    Bound before;
  };

  double* row(int index) { return &tableau_[index * columns_.size()]; }
  void add_row(int variable);
  void move(int column, double distance);
  void pivot(int leaving, int entering);
  [[nodiscard]] int violated_row() const;

  std::vector<Variable> variables_;
  std::vector<int> rows_, columns_;  ///< the variable of each
  std::vector<double> tableau_;
  std::vector<Change> undo_;
  std::vector<int> conflict_;
  int pivots_left_ = 3000;
};

}  // namespace verify::backend::houdini
