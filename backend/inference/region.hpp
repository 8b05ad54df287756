// A predicate's points so far, with a hull for each outcome of its splits.
#pragma once

#include <map>

#include "backend/inference/explorer.hpp"
#include "backend/inference/hull.hpp"

namespace verify::backend {

class Region {
 public:
  /// The last splits are given up while there are more than `cases` outcomes.
  Region(Features features, Terms parameters, std::size_t cases);
  Region(const Region&) = delete;  // its hulls point at its features
  Region& operator=(const Region&) = delete;

  /// A literal for each parameter.
  void add(const Terms& values);
  void add(const std::vector<std::int64_t>& values);
  /// For when the solver cannot answer: goes on without splits and congruences, and then with nothing.
  void weaken();
  Term formula();
  /// Whether a formula may have lacked some of the one before it, since this was last asked.
  bool has_shrunk();

 private:
  using Outcome = std::vector<bool>;
  struct Case {
    Hull hull;
    Term formula;
  };

  void place(const Point& point, Outcome outcome);
  void regroup();

  Features features_;
  Terms parameters_;
  std::size_t most_cases_;
  std::size_t splits_;  ///< how many are still in use
  Evaluator evaluator_;
  std::vector<std::pair<Point, Outcome>> points_;  ///< those that made a difference
  std::map<Outcome, Case> cases_;
  bool is_everything_ = false;
  bool has_regrouped_ = false;
};

}  // namespace verify::backend
