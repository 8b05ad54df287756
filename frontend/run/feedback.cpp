// The table of places, and distances between strings and between floats.
#include "frontend/run/feedback.hpp"

#include <algorithm>
#include <cmath>

#include "tuning.hpp"

namespace verify::frontend {
namespace {

/// Once it is full, later pairs take turns to replace earlier ones.
template <typename Pair>
Pair& room_in(std::vector<Pair>& pairs, std::size_t time) {
  return pairs.size() < tuning::runs::kMostPairs ? pairs.emplace_back()
                                                 : pairs[time % tuning::runs::kMostPairs];
}

}  // namespace

void Feedback::start_run() {
  ++run_;
  touched.clear();
  texts.clear();
  reals.clear();
  time_ = time_of_novelty = 0;
}

Feedback::Slot& Feedback::slot_for(std::uint64_t key) {
  std::size_t at = home(key);
  while (slots_[at].key != key && slots_[at].key != 0) at = (at + 1) & (slots_.size() - 1);
  return slots_[at];
}

Feedback::Place& Feedback::search(std::uint64_t key) {
  Slot& slot = slot_for(key);
  if (slot.key == key) return places[slot.position];
  slot = {key, places.size()};
  places.emplace_back().in_library = (key & 1) != 0;
  if (4 * places.size() > slots_.size()) {
    --shift_;
    for (const Slot& each : std::exchange(slots_, std::vector<Slot>(2 * slots_.size()))) {
      if (each.key != 0) slot_for(each.key) = each;
    }
  }
  return places.back();
}

void Feedback::touch(Place& place, const Comparison& comparison) {
  touched.push_back(&place - places.data());
  place.run = run_;
  place.counts = {};
  place.time_of_last_miss = 0;
  place.nearest = comparison;
}

void Feedback::note_novelty(Place& place, const Comparison& comparison) {
  place.small_differences |= std::uint64_t{1} << (comparison.difference + 32);
  if (place.in_library && std::abs(comparison.difference) > 1) return;
  drawn_at_novelty = comparison.drawn;
  time_of_novelty = time_;
}

void Feedback::observe(std::int32_t test, std::int32_t site, std::string_view left, std::string_view right,
                       std::size_t drawn) {
  const std::size_t same = std::ranges::mismatch(left, right).in1 - left.begin();
  const auto distance = static_cast<std::int64_t>(std::max(left.size(), right.size()) - same);
  observe(test, site, {0, left < right ? -distance : distance, drawn});
  if (distance != 0 && same + distance <= tuning::runs::kLongestTextCompared)
    room_in(texts, time_) = {std::string(left), std::string(right)};
}

void Feedback::observe(std::int32_t test, std::int32_t site, double left, double right, std::size_t drawn) {
  constexpr double kFar = 1e15;
  const double gap = std::isunordered(left, right) ? kFar
                     : left == right               ? 0
                                                   : std::clamp(left - right, -kFar, kFar);
  observe(test, site, {0, static_cast<std::int64_t>(gap < 0 ? std::floor(gap) : std::ceil(gap)), drawn});
  if (gap != 0) room_in(reals, time_) = {left, right};
}

}  // namespace verify::frontend
