// The ways to look for a witness. None is trusted, and most never end on a problem that they cannot solve.
#pragma once

#include "hochc/solve.hpp"

namespace verify::hochc {

/// Receives an unchecked witness. Returning false asks for another.
using OnWitness = std::function<bool(const Witness&)>;

/// What a strategy can see of a problem without a witness for it.
enum class Sign {
  Unsatisfiable,
  ContentsMatter,  ///< there are no invariants about the sizes of data alone
};
using OnSign = std::function<void(Sign)>;

struct Strategy {
  enum class Family { Invariants, Resolution, Unfolding, Finite };
  std::string name;
  Family family;
  /// Its share of the processor in a portfolio, and the seconds of work that it lets the others do first.
  double weight = 1;
  double delay = 0;
  std::function<void(const Problem&, const OnWitness&, const OnSign&)> run;
  bool sees_only_sizes = false;
};

/// Hears of each goal on which induction sticks, much as OCaml. `names` may give other names for relations.
struct StuckListener {
  std::function<void(const std::string&)> hear;
  std::vector<std::string> names;
};

/// Those that can apply to the problem, the most promising first.
std::vector<Strategy> strategies_for(const Problem& problem);
std::vector<Strategy> strategies_for(const Problem& problem, const StuckListener& listener);

/// Looks for invariants with a bounded amount of work, which grows with `level`: 0 is our own inference at
/// its cheapest. A witness that it returns has been checked.
std::optional<Witness> prove(const Problem& problem, int level);

}  // namespace verify::hochc
