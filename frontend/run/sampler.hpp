// Guided runs. A tape is kept if it takes a comparison a new way, or brings its two sides closer than any
// before, and new tapes are made by changing kept ones. This reaches bugs too deep for a solver to unfold.
#pragma once

#include <array>
#include <random>
#include <unordered_map>

#include "frontend/run/run.hpp"

namespace verify::frontend {

class Sampler {
 public:
  Sampler(const Program& program, Interpreter& interpreter);

  /// Runs tapes for about this many steps, and stops at one that fails a check for the first time.
  /// The sequence of tapes is the same on every machine.
  std::optional<Outcome> search(std::size_t steps);
  /// Whether a run drew nothing and came to its end, so that all runs are the same.
  [[nodiscard]] bool is_finished() const { return is_finished_; }

 private:
  /// A tape, and how much of it had been drawn when it did what it is kept for.
  struct Kept {
    Tape tape;
    std::size_t moment = 0;
  };

  struct Place {
    std::size_t run = 0;  ///< the last that passed here, with its counts and its closest miss
    std::array<std::uint32_t, 3> counts{};
    Comparison nearest;
    Comparison last_miss;
    std::size_t time_of_last_miss = 0;  ///< counted in comparisons; 0 if this run had none

    std::array<std::uint32_t, 3> seen{};  ///< over all runs: for <, = and >, a bit for each size of count
    std::uint64_t small_differences =
        0;  ///< a bit for each, since they often tell the states of a machine apart
    std::int64_t best = 0;
    Kept best_run;
  };

  std::size_t below(std::size_t bound) { return random_() % bound; }
  std::int64_t improvise(const Request& request);
  std::int64_t number();
  Tape next_tape();
  void mutate(Tape& tape);
  Tape vary(const Kept& kept);
  Tape close_gap(const Place& target);
  void observe(const Comparison& comparison);
  bool repair(const Tape& tape, const Comparison& miss);
  void plan_repairs(const Tape& tape, bool is_novel);
  void learn_from(const Outcome& outcome);
  Outcome run(const Tape& tape);

  Interpreter& interpreter_;
  std::vector<std::int64_t> constants_;
  std::mt19937_64 random_;
  std::unordered_map<std::size_t, std::size_t> positions_;
  std::vector<Place> places_;
  std::vector<std::size_t> touched_;
  std::optional<std::size_t> last_novelty_;  ///< the moment of it, in this run
  std::size_t comparisons_ = 0;
  std::size_t comparisons_at_novelty_ = 0;
  std::vector<Tape> repaired_;  ///< waiting to be run
  std::vector<Kept> corpus_;
  std::vector<int> failed_;
  std::size_t runs_ = 0;
  std::size_t steps_ = 0;
  std::size_t steps_in_long_runs_ = 0;
  bool is_finished_ = false;

  // How this run improvises.
  std::int64_t magnitude_ = 1;
  std::size_t percent_true_ = 50;
  std::size_t constructors_left_ = 0;
  bool avoids_negatives_ = false;
};

}  // namespace verify::frontend
