// What the tests of a run came to, for the sampler: which way each went, and how near it came to the other.
#pragma once

#include <array>
#include <cstdint>
#include <cstdlib>
#include <string>
#include <utility>
#include <vector>

namespace verify::frontend {

/// Of two numbers. A test of another kind is given a distance.
struct Comparison {
  std::int64_t left = 0;
  std::int64_t difference = 0;
  std::size_t drawn = 0;  ///< how much of the tape came before it
};

class Feedback {
 public:
  /// A test in the code. One in the library is a new place for each mention that leads to it.
  struct Place {
    bool in_library = false;
    std::size_t run = 0;                    ///< the last that passed here, which the next fields describe
    std::array<std::uint32_t, 3> counts{};  ///< of less, equal and greater
    Comparison nearest;
    Comparison last_miss;
    std::size_t time_of_last_miss = 0;  ///< counted in comparisons; 0 if the run had none
    /// Over all runs, a bit for each, since they often tell the states of a machine apart.
    std::uint64_t small_differences = 0;
  };

  void start_run();

  /// It is inlined so that the machine can keep its state in registers.
  [[gnu::always_inline]] void observe(std::int32_t test, std::int32_t site, const Comparison& comparison) {
    Place& place = find(test, site);
    if (place.run != run_) touch(place, comparison);
    const std::int64_t difference = comparison.difference;
    ++place.counts[difference < 0 ? 0 : difference == 0 ? 1 : 2];
    ++time_;
    const std::int64_t distance = std::abs(difference);
    if (distance < std::abs(place.nearest.difference)) place.nearest = comparison;
    if (distance < 32 && (place.small_differences >> (difference + 32) & 1) == 0)
      note_novelty(place, comparison);
    if (difference == 0) return;
    place.last_miss = comparison;
    place.time_of_last_miss = time_;
  }
  /// Each also keeps some of the run's unequal pairs.
  void observe(std::int32_t test, std::int32_t site, std::string_view left, std::string_view right,
               std::size_t drawn);
  void observe(std::int32_t test, std::int32_t site, double left, double right, std::size_t drawn);

  std::vector<Place> places;
  std::vector<std::size_t> touched;  ///< the places of this run
  std::vector<std::pair<std::string, std::string>> texts;
  std::vector<std::pair<double, double>> reals;
  /// When this run last saw a small difference for the first time: by the tape, and by comparisons (0 if
  /// never).
  std::size_t drawn_at_novelty = 0;
  std::size_t time_of_novelty = 0;

 private:
  struct Slot {
    std::uint64_t key = 0;
    std::size_t position = 0;
  };

  [[nodiscard]] std::size_t home(std::uint64_t key) const { return key * 0x9E3779B97F4A7C15U >> shift_; }
  Place& find(std::int32_t test, std::int32_t site) {
    const std::uint64_t key = static_cast<std::uint64_t>(site) << 32 | static_cast<std::uint32_t>(test);
    const Slot& slot = slots_[home(key)];
    return slot.key == key ? places[slot.position] : search(key);
  }
  Place& search(std::uint64_t key);
  Slot& slot_for(std::uint64_t key);
  void touch(Place& place, const Comparison& comparison);
  void note_novelty(Place& place, const Comparison& comparison);

  int shift_ = 64 - 8;
  std::vector<Slot> slots_ = std::vector<Slot>(1U << 8);
  std::size_t run_ = 0;
  std::size_t time_ = 0;
};

}  // namespace verify::frontend
