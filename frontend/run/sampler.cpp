#include "frontend/run/sampler.hpp"

#include <bit>
#include <utility>

#include "backend/vectors.hpp"

namespace verify::frontend {
namespace {

constexpr std::size_t kShortRun = 4000;
constexpr std::size_t kLongestKeptTape = 4000;
constexpr std::size_t kMostRepairs = 256;
constexpr std::int64_t kLargestChange = std::int64_t{1} << 60;

}  // namespace

Sampler::Sampler(const Program& program, Interpreter& interpreter)
    : interpreter_(interpreter), constants_(program.constants) {
  constants_.push_back(0);
  std::ranges::sort(constants_);
  constants_.erase(std::unique(constants_.begin(), constants_.end()), constants_.end());
}

std::int64_t Sampler::number() {
  if (runs_ > 8 && below(6) == 0) {
    const std::int64_t near = constants_[below(constants_.size())] + static_cast<std::int64_t>(below(3)) - 1;
    return below(6) == 0 ? -near : near;
  }
  const auto size = static_cast<std::int64_t>(below(magnitude_ + 1));
  return !avoids_negatives_ && below(3) == 0 ? -size : size;
}

std::int64_t Sampler::improvise(const Request& request) {
  switch (request.kind) {
    case Request::Kind::Integer: return number();
    case Request::Kind::Length: return std::min<std::int64_t>(std::abs(number()), below(8) == 0 ? 300 : 12);
    case Request::Kind::Below:
      if (request.bound == 2) return below(100) < percent_true_ ? 1 : 0;
      return below(4) == 0 ? number() : static_cast<std::int64_t>(below(request.bound));
    case Request::Kind::Constructor: break;
  }
  const bool is_spent = constructors_left_ == 0;
  constructors_left_ -= is_spent ? 0 : 1;
  const auto any = static_cast<std::int64_t>(below(request.bound));
  if (is_spent) return below(8) == 0 ? any : request.simplest;
  return any == request.simplest && below(100) < percent_true_
             ? static_cast<std::int64_t>(below(request.bound))
             : any;
}

void Sampler::mutate(Tape& tape) {
  if (tape.empty()) return;
  // Arguments come first, and matter most.
  const std::size_t at = below(below(2) == 0 ? std::min<std::size_t>(tape.size(), 4) : tape.size());
  const std::size_t length = 1 + below(std::min<std::size_t>(tape.size() - at, 8));
  switch (below(9)) {
    case 0: tape[at] = number(); break;
    case 1: tape[at] = tape[below(tape.size())]; break;
    case 2: tape[at] = std::clamp(tape[at], -kLargestChange, kLargestChange) * 2; break;
    case 3: tape.resize(at); break;
    case 4: tape.erase(tape.begin() + at, tape.begin() + at + length); break;
    case 5: {
      const Tape repeated = sliced(tape, at, at + length);
      for (std::size_t times = 1U << below(4); times > 0; --times)
        tape.insert(tape.begin() + at, repeated.begin(), repeated.end());
      break;
    }
    case 6: tape.resize(tape.size() - 1 - below(std::min<std::size_t>(tape.size(), 4))); break;
    default: tape[at] += static_cast<std::int64_t>(below(7)) - 3;
  }
}

Tape Sampler::vary(const Kept& kept) {
  // Goes on from what was reached, and takes another way from there.
  if (below(2) == 0)
    return sliced(kept.tape, 0, kept.moment - below(1 + std::min<std::size_t>(kept.moment, 2)));
  Tape tape = kept.tape;
  for (std::size_t changes = 1 + below(3); changes > 0; --changes) mutate(tape);
  return tape;
}

/// If the sides move in step with one number, this makes them equal.
Tape Sampler::close_gap(const Place& target) {
  Tape tape = target.best_run.tape;
  const std::int64_t gap =
      std::clamp(target.best, -kLargestChange, kLargestChange) * (below(2) == 0 ? 1 : -1);
  if (const std::size_t moment = target.best_run.moment; moment > 0 && below(3) == 0) {
    tape[moment - 1 - below(1 + below(std::min<std::size_t>(moment, 4)))] += gap;
    return tape;
  }
  if (below(4) == 0) mutate(tape);
  const std::int64_t change =
      gap / static_cast<std::int64_t>(below(2) == 0 ? 1 + below(3) : 1 + below(1 + below(200)));
  for (std::size_t times = below(4) == 0 ? 2 : 1; times > 0 && !tape.empty(); --times)
    tape[below(std::min(tape.size(), 2 + below(tape.size())))] += change;
  return tape;
}

Tape Sampler::next_tape() {
  constexpr std::array<std::int64_t, 8> kMagnitudes{1, 2, 3, 6, 12, 40, 200, 3000};
  constexpr std::array<std::size_t, 8> kPercents{50, 50, 50, 80, 20, 97, 3, 99};
  const std::size_t variety = std::min<std::size_t>(kMagnitudes.size(), 1 + runs_ / 6);
  magnitude_ = kMagnitudes.at(below(variety));
  percent_true_ = kPercents.at(below(variety));
  constructors_left_ = kMagnitudes.at(below(std::min<std::size_t>(variety + 1, 6))) + 1;
  avoids_negatives_ = below(3) == 0;
  if (corpus_.empty() || runs_ < 16 || below(4) == 0) return {};
  if (!repaired_.empty() && below(4) != 0) {
    Tape tape = std::move(repaired_.back());
    repaired_.pop_back();
    return tape;
  }
  const Place& target = places_[below(places_.size())];
  if (target.seen[1] != 0 || target.best_run.tape.empty())
    return vary(corpus_[corpus_.size() - 1 - below(1 + below(corpus_.size()))]);
  return below(3) == 0 ? vary(target.best_run) : close_gap(target);
}

void Sampler::observe(const Comparison& comparison) {
  const std::int64_t difference = comparison.difference;
  const auto [position, is_new] = positions_.try_emplace(comparison.place, places_.size());
  Place& place = is_new ? places_.emplace_back() : places_[position->second];
  if (std::exchange(place.run, runs_) != runs_) {
    touched_.push_back(position->second);
    place.counts = {};
    place.time_of_last_miss = 0;
    place.nearest = comparison;
  }
  ++place.counts.at(difference < 0 ? 0 : difference == 0 ? 1 : 2);
  if (std::abs(difference) < std::abs(place.nearest.difference)) place.nearest = comparison;
  const std::uint64_t bit = std::abs(difference) < 32 ? std::uint64_t{1} << (difference + 32) : 0;
  if ((place.small_differences & bit) != bit) {
    place.small_differences |= bit;
    last_novelty_ = comparison.drawn;
    comparisons_at_novelty_ = comparisons_;
  }
  ++comparisons_;
  if (difference == 0) return;
  place.last_miss = comparison;
  place.time_of_last_miss = comparisons_;
}

/// One side is often a number straight from the tape. Returns whether it was, and so could become the other.
bool Sampler::repair(const Tape& tape, const Comparison& miss) {
  const std::int64_t right = miss.left - miss.difference;
  std::vector<std::size_t> positions;
  for (std::size_t i = miss.drawn; i > 0 && positions.size() < 4; --i) {
    if (tape[i - 1] == miss.left || tape[i - 1] == right) positions.push_back(i - 1);
  }
  if (positions.empty() || repaired_.size() == kMostRepairs) return false;
  const std::size_t at = positions[below(1 + below(positions.size()))];
  repaired_.emplace_back(tape)[at] = tape[at] == right ? miss.left : right;
  return true;
}

void Sampler::plan_repairs(const Tape& tape, bool is_novel) {
  if (tape.size() > kLongestKeptTape || (!is_novel && below(4) != 0)) return;
  std::ranges::sort(touched_, std::greater(),
                    [&](std::size_t position) { return places_[position].time_of_last_miss; });
  for (const std::size_t position : touched_) {
    const Place& place = places_[position];
    if (place.time_of_last_miss == 0) return;
    if (is_novel && place.seen[1] != 0 && place.time_of_last_miss <= comparisons_at_novelty_) continue;
    if (!is_novel && below(4) == 0) continue;
    if (repair(tape, place.last_miss) && !is_novel) return;
  }
}

void Sampler::learn_from(const Outcome& outcome) {
  // Of a long tape, the start is kept if the news lay there.
  const auto kept = [&](std::size_t moment) {
    const std::size_t length = outcome.tape.size() > kLongestKeptTape ? moment : outcome.tape.size();
    return length > kLongestKeptTape ? Kept() : Kept{sliced(outcome.tape, 0, length), moment};
  };
  bool has_new_count = false;
  for (const std::size_t position : touched_) {
    Place& place = places_[position];
    if (place.nearest.drawn <= kLongestKeptTape &&
        (place.best_run.tape.empty() || std::abs(place.nearest.difference) < std::abs(place.best))) {
      place.best = place.nearest.difference;
      place.best_run = kept(place.nearest.drawn);
    }
    for (std::size_t side = 0; side < 3 && outcome.kind != Outcome::Kind::GivesUp; ++side) {
      const std::uint32_t bit = std::bit_floor(place.counts.at(side));
      has_new_count = has_new_count || (place.seen.at(side) & bit) != bit;
      place.seen.at(side) |= bit;
    }
  }
  const bool is_novel = last_novelty_ || has_new_count || (corpus_.empty() && !places_.empty());
  if (is_novel) corpus_.push_back(kept(last_novelty_.value_or(outcome.tape.size())));
  plan_repairs(outcome.tape, is_novel);
}

Outcome Sampler::run(const Tape& tape) {
  ++runs_;
  touched_.clear();
  last_novelty_.reset();
  comparisons_at_novelty_ = comparisons_;
  // Inputs that diverge use all their fuel, so long runs get only a part of the time.
  const bool is_long = steps_in_long_runs_ * 2 <= steps_ && runs_ % 4 == 1;
  const std::size_t ordinary = kShortRun + steps_ / 2000;
  const RunOptions options{is_long ? std::min(RunOptions().fuel, ordinary + (steps_ >> below(8))) : ordinary,
                           [&](const Request& request) { return improvise(request); },
                           [&](const Comparison& comparison) { observe(comparison); }};
  Outcome outcome = interpreter_.run(tape, options);
  const std::size_t cost = outcome.steps + outcome.tape.size() + 30;
  steps_ += cost;
  steps_in_long_runs_ += is_long ? cost : 0;
  learn_from(outcome);
  return outcome;
}

std::optional<Outcome> Sampler::search(std::size_t steps) {
  for (const std::size_t start = steps_; steps_ - start < steps && !is_finished_;) {
    Outcome outcome = run(next_tape());
    is_finished_ = outcome.tape.empty() && outcome.kind != Outcome::Kind::GivesUp;
    if (outcome.kind == Outcome::Kind::Raises && add_once(failed_, outcome.check)) return outcome;
  }
  return std::nullopt;
}

}  // namespace verify::frontend
