// The strongest conjunctions of guessed candidates that satisfy a network's duties (Flanagan and Leino's
// Houdini). It works only on what the goals that it is asked about depend on. A goal is a relation with no
// parameters, which is wanted false. Nothing that it gives is trusted: see check.hpp.
#pragma once

#include <deque>
#include <memory>
#include <set>

#include "backend/inference/houdini/guesses.hpp"
#include "backend/inference/houdini/prover.hpp"
#include "backend/inference/houdini/walker.hpp"

namespace verify::backend::houdini {

class Houdini {
 public:
  Houdini(const Slicer& slicer, const std::vector<int>& goals, Richness richness, Slicer::Width width);

  enum class Outcome { Refuted, Reached, Unfinished };

  /// If the candidates make the goal false, `needed` gains those that this rests on. `effort` is about the
  /// number of formulas that it may put to a solver; what an unfinished attempt has done is not lost.
  Outcome attempt(int goal, std::size_t effort, Solution& needed);

 private:
  /// An atom's candidates. Most are the same from one query to the next.
  struct Instances {
    int version = -1;
    Terms formulas;
    std::unordered_map<Term, Term> known;
  };
  struct Task {
    Clause clause;
    bool holds = false;
    // These only save time, and are kept for the tasks that were worked on last.
    bool is_warm = false;
    std::unique_ptr<Walker> walker;
    std::vector<Instances> instances;  ///< for each use, and then for the head
  };
  struct Unknown {
    std::optional<Candidates> candidates;
    int version = 0;
    bool is_solved = false;
    Terms ambient;
    std::vector<int> users;  ///< the duties that have it in their body
  };

  Candidates& candidates(int relation);
  std::vector<int> open_cone(int goal);
  Outcome solve(const std::vector<int>& relations, std::size_t effort);
  void keep_warm(int duty);
  [[nodiscard]] bool is_blocked(const Clause& clause);
  const Terms& instances(Task& task, std::size_t position);
  Answer solve_body(Task& task, Term violation, Prover::Care care);
  bool walk(Task& task);
  bool admit_model(Task& task);
  bool prove(Task& task);
  void keep_provable(Task& task);
  void support(int goal, Solution& needed);
  std::vector<std::pair<int, Term>> core_of(Task& task, Term conclusion, const Solution& needed);

  const Slicer& slicer_;
  const Network& network_;
  Richness richness_;
  Slicer::Width width_;
  std::map<int, Material> materials_;
  std::unordered_map<int, Unknown> unknowns_;
  std::unordered_map<int, Task> tasks_;
  std::deque<int> warm_;
  Prover prover_;
  std::size_t effort_ = 0;    ///< of this attempt
  std::size_t surveyed_ = 0;  ///< the relations in the cones of all attempts
};

}  // namespace verify::backend::houdini
