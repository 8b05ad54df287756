// Random answers for a run whose tape has run out. Each run has a mood of its own, since bugs that need many
// like values are rare when all are independent (Groce and others, "Swarm testing", 2012).
#pragma once

#include <array>
#include <random>

#include "frontend/run/run.hpp"

namespace verify::frontend {

class Improviser {
 public:
  explicit Improviser(const Program& program);

  /// The first runs keep to small values.
  void start_run(std::size_t runs_so_far);
  /// Moods share the time, as entries do.
  void end_run(std::size_t steps);
  /// Keeps to the range of the run's integers, and often repeats them and its texts.
  void imitate(const Outcome& run);
  std::int64_t answer(const Request& request);
  std::string text();

  std::size_t below(std::size_t bound) { return random_() % bound; }
  bool one_in(std::size_t times) { return below(times) == 0; }
  template <typename Items>
  const auto& any_of(const Items& items) {
    return items[below(items.size())];
  }
  std::int64_t number();
  /// A letter, a numeral, or a text that the program knows.
  std::string token();
  /// Adds a text that the program compared with another.
  void learn(const std::string& word);
  /// Entries share the time, so one that has had much is chosen less.
  void charge(std::size_t entry, std::size_t steps) {
    spent_[entry] += is_favoured_[entry] ? steps : 8 * steps;
  }
  void favour(std::vector<bool> entries) { is_favoured_ = std::move(entries); }
  [[nodiscard]] std::size_t spent_on(std::size_t entry) const { return spent_[entry]; }

 private:
  enum class Alphabet : std::uint8_t { Two, Known, Digits, Printable, Bytes, Mixed };

  std::int64_t fresh_number();
  std::int64_t remembered(std::int64_t number);
  std::int64_t length();
  std::int64_t constructor(const Request& request);
  std::int64_t real();
  std::size_t entry();
  std::int64_t use(const Request& request);
  char letter();
  std::string numeral();
  std::string fresh_text();

  std::mt19937_64 random_;
  std::vector<std::int64_t> constants_;
  std::vector<std::string> words_;
  std::string letters_;
  std::vector<std::size_t> spent_;
  std::vector<bool> is_favoured_;

  std::array<std::size_t, 8> spent_by_magnitude_{};
  std::array<std::size_t, 2> spent_by_sign_{};

  // This run's mood.
  std::size_t scale_ = 0;  ///< a position among the magnitudes
  bool tries_extremes_ = false;
  bool is_plain_ = true;  ///< whether it keeps to its magnitude
  std::int64_t magnitude_ = 1;
  std::size_t percent_true_ = 50;
  std::size_t percent_negative_ = 33;
  std::size_t percent_rare_ = 0;
  std::size_t percent_repeated_ = 0;
  std::size_t constructors_left_ = 0;
  std::size_t constructors_in_use_ = 0;
  std::uint64_t shunned_ = 0;  ///< a bit for each constructor's number
  std::size_t uses_ = 0;
  std::optional<std::size_t> first_use_;  ///< the position of the first that was improvised
  Alphabet alphabet_ = Alphabet::Two;
  std::vector<std::size_t> favourites_;  ///< among the entries
  std::vector<std::int64_t> numbers_;    ///< those given so far, and the lengths of texts
  std::vector<std::string> texts_;
};

}  // namespace verify::frontend
