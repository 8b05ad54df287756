// Guided runs. A tape is kept if it takes a test a new way or more often, or brings its two sides closer than
// any before, and new tapes are made by changing kept ones. This reaches bugs too deep for a solver to
// unfold.
#pragma once

#include <array>

#include "frontend/run/feedback.hpp"
#include "frontend/run/improviser.hpp"

namespace verify::frontend {

/// For each entry. `is_open` is for each site.
std::vector<bool> entries_with_open_checks(const Program& program, const std::vector<bool>& is_open);

class Sampler {
 public:
  Sampler(const Program& program, Interpreter& interpreter);

  /// Runs tapes for about this many steps, and stops at one that fails a check for the first time.
  /// The sequence of tapes is the same on every machine.
  std::optional<Outcome> search(std::size_t steps);
  /// Favours the entries that can reach these checks. At first all are open.
  void focus_on(const std::set<int>& open_checks);
  /// Whether a run drew nothing and went as far as it can, so that all runs are the same.
  [[nodiscard]] bool is_finished() const { return only_run_.has_value(); }
  [[nodiscard]] const std::optional<Outcome>& only_run() const { return only_run_; }
  /// The first run that gave up for each cause.
  [[nodiscard]] const std::vector<Outcome>& given_up() const { return given_up_; }

 private:
  /// A run, and how much of its tape had been drawn when it did what it is kept for.
  struct Kept {
    std::shared_ptr<const Outcome> run;
    std::size_t moment = 0;
  };

  /// The best run so far by one measure of one place, from which the search climbs.
  struct Climb {
    std::size_t place = 0;
    bool is_distance = false;  ///< or else a count, of which more is better
    std::int64_t score = 0;
    Kept best;
    bool varies = false;    ///< whether some run has had another score
    std::size_t tries = 0;  ///< since it last improved
    std::size_t gains = 0;  ///< how often its own tries have improved it
  };

  /// What all runs have done at one of Feedback's places.
  struct Target {
    std::array<std::uint32_t, 3> seen{};  ///< for less, equal and greater, a bit for each size of count
    /// Positions among the climbs, plus one: for those three counts, that of unequal, and the distance.
    std::array<std::size_t, 5> climbs{};
  };

  Tape next_tape();
  Tape vary(const Kept& kept);
  Tape close_gap(const Climb& climb);
  [[nodiscard]] double promise(const Climb& climb) const;
  Tape aim();
  const Kept& pick_kept();
  bool repair(const Outcome& outcome, const Comparison& miss);
  void repair_text(const Outcome& outcome, const std::string& from, const std::string& to);
  void repair_real(const Outcome& outcome, double from, double to);
  void plan_repairs(const Outcome& outcome, bool is_novel);
  bool offer(const Outcome& outcome, std::size_t place, std::size_t measure, std::int64_t score,
             std::size_t moment);
  Kept keep(const Outcome& outcome, std::size_t moment);
  void learn_from(const Outcome& outcome);
  void note_ending(const Outcome& outcome, const RunOptions& options);
  Outcome run(const Tape& tape, std::size_t fuel);
  Outcome run_next();

  const Program& program_;
  Interpreter& interpreter_;
  Improviser random_;
  Feedback feedback_;
  std::vector<Target> targets_;
  std::vector<Climb> climbs_;
  std::optional<std::size_t> aimed_;  ///< the climb that this run is a try of
  std::size_t tries_left_ = 0;
  std::size_t last_aimed_ = 0;
  std::shared_ptr<const Outcome> copy_;  ///< of this run, if it is kept

  std::vector<Tape> repaired_;  ///< waiting to be run
  /// Tapes that found something new and then ran out of fuel, with how much they had.
  std::vector<std::pair<Tape, std::size_t>> unfinished_;
  std::vector<Kept> corpus_;
  std::vector<bool> has_failed_;
  std::vector<bool> is_open_;
  bool is_focused_ = false;
  std::optional<Outcome> only_run_;
  std::vector<Outcome> given_up_;

  std::size_t runs_ = 0;
  std::size_t steps_ = 0;
  std::size_t steps_in_long_runs_ = 0;
  std::size_t steps_in_retries_ = 0;
  std::size_t parent_steps_ = 0;    ///< of the run whose tape this one's was made from
  std::size_t usual_steps_ = 0;     ///< a moving mean over the runs that ended
  std::size_t steps_to_start_ = 0;  ///< more than a run has taken before its first draw
};

}  // namespace verify::frontend
