// Which tape to run next, with how much fuel, and what to keep of it. Copying one side of a comparison into
// the tape is from Aschermann and others' Redqueen (2019), and keeping the largest counts from Lemieux's
// PerfFuzz.
#include "frontend/run/sampler.hpp"

#include <bit>

#include "backend/vectors.hpp"
#include "frontend/run/edits.hpp"
#include "frontend/run/reader.hpp"

namespace verify::frontend {
namespace {

constexpr std::size_t kShortRun = 6000;
constexpr std::size_t kLongestKeptTape = 4000;
constexpr std::size_t kLargestCorpus = 4000;
constexpr std::size_t kMostRepairs = 256;
constexpr std::size_t kMostUnfinished = 16;
/// Past it, a count mostly says that the input is long.
constexpr std::uint32_t kLargestCount = 64;
/// What an entry is charged for a run that shows nothing: a known failure, or giving up.
constexpr std::size_t kPenalty = 5000;
/// Focusing walks the whole program, so it waits for this many runs.
constexpr std::size_t kRunsInFocus = 1000;
constexpr std::int64_t kLargestChange = std::int64_t{1} << 60;

void shift(std::int64_t& number, std::int64_t change) {
  if (number <= kLargestInteger) number = std::clamp(number + change, -kLargestInteger - 1, kLargestInteger);
}

/// Of a long tape, the start is kept.
std::shared_ptr<const Outcome> copy_to_keep(const Outcome& outcome) {
  if (outcome.tape.size() <= kLongestKeptTape) return std::make_shared<Outcome>(outcome);
  return std::make_shared<Outcome>(Outcome{.tape = sliced(outcome.tape, 0, kLongestKeptTape)});
}

}  // namespace

Sampler::Sampler(const Program& program, Interpreter& interpreter)
    : program_(program),
      interpreter_(interpreter),
      random_(program),
      has_failed_(program.sites.size()),
      is_open_(program.sites.size(), true) {
  is_open_[0] = false;
}

void Sampler::focus_on(const std::set<int>& open_checks) {
  for (int site = 0; site < std::ssize(is_open_); ++site)
    is_open_[site] = open_checks.contains(site) && !has_failed_[site];
  is_focused_ = false;
}

/// Of a new one and any other, the one whose entry has had less of the time, or else the quicker.
const Sampler::Kept& Sampler::pick_kept() {
  const auto pick = [&]() -> const Kept& {
    return corpus_[corpus_.size() - 1 - random_.below(1 + random_.below(corpus_.size()))];
  };
  const auto cost = [&](const Kept& kept) {
    return std::pair(
        kept.run->uses.empty() || program_.is_library ? 0 : random_.spent_on(kept.run->uses.back().entry),
        kept.run->steps / 256);
  };
  const Kept& first = pick();
  const Kept& second = random_.any_of(corpus_);
  return cost(first) <= cost(second) ? first : second;
}

Tape Sampler::vary(const Kept& kept) {
  const Outcome& run = *kept.run;
  const bool is_mostly_choices =
      run.pieces.empty() || (!program_.is_library && 2 * run.pieces[0].end < run.tape.size() &&
                             2 * run.pieces.back().end < run.tape.size());
  if (!run.pieces.empty() && !random_.one_in(is_mostly_choices ? 2 : 5)) {
    Tape tape = mutate_piece(run, *random_.any_of(corpus_).run, random_);
    if (random_.one_in(8)) mutate_numbers(tape, random_);
    return tape;
  }
  // Goes on from what was reached, and takes another way from there.
  if (random_.one_in(2))
    return sliced(run.tape, 0, kept.moment - random_.below(1 + std::min<std::size_t>(kept.moment, 2)));
  Tape tape = run.tape;
  for (std::size_t changes = 1 + random_.below(3); changes > 0; --changes) mutate_numbers(tape, random_);
  return tape;
}

/// If the sides move in step with one number, this makes them equal, or takes one just past the other.
Tape Sampler::close_gap(const Target& target) {
  const Outcome& run = *target.nearest_run.run;
  Tape tape = run.tape;
  const std::int64_t distance =
      std::min(std::abs(target.nearest), kLargestChange) + (target.nearest == 0 || random_.one_in(8) ? 1 : 0);
  const std::int64_t gap = random_.one_in(2) ? distance : -distance;
  if (const std::size_t moment = target.nearest_run.moment; moment > 0 && random_.one_in(3)) {
    shift(tape[moment - 1 - random_.below(1 + random_.below(std::min<std::size_t>(moment, 4)))], gap);
    return tape;
  }
  const std::int64_t change =
      gap / static_cast<std::int64_t>(random_.one_in(2) ? 1 + random_.below(3)
                                                        : 1 + random_.below(1 + random_.below(200)));
  const auto position = [&] { return random_.below(std::min(tape.size(), 2 + random_.below(tape.size()))); };
  for (std::size_t times = random_.one_in(4) ? 2 : 1; times > 0 && !tape.empty(); --times) {
    std::size_t at = position();
    for (int tries = 0;
         tries < 4 && at < run.requests.size() && run.requests[at].kind != Request::Kind::Integer; ++tries)
      at = position();
    shift(tape[at], change != 0 ? change : gap);
  }
  if (random_.one_in(4)) mutate_numbers(tape, random_);
  return tape;
}

/// At the one of a few places that has had the fewest tries.
Tape Sampler::aim() {
  const auto is_open = [](const Target& target) {
    return target.seen[1] == 0 || (target.seen[0] | target.seen[2]) == 0;
  };
  const auto weariness = [&](std::size_t position) {
    return (targets_[position].tries + 4) * (feedback_.places[position].in_library ? 2 : 1) *
           (is_open(targets_[position]) ? 1 : 4);
  };
  std::size_t position = random_.below(targets_.size());
  for (int rival = 0; rival < 3; ++rival)
    position = std::min(position, random_.below(targets_.size()),
                        [&](std::size_t a, std::size_t b) { return weariness(a) < weariness(b); });
  Target& target = targets_[position];
  ++target.tries;
  const Kept& most = random_.any_of(target.most_run);
  if (most.run && random_.one_in(is_open(target) ? 8 : 2)) return vary(most);
  if (!target.nearest_run.run) return vary(pick_kept());
  const bool is_structured = target.nearest_run.run->pieces.size() > 4;
  return random_.below(3) < (is_structured ? 2 : 1) ? vary(target.nearest_run) : close_gap(target);
}

Tape Sampler::next_tape() {
  if (corpus_.empty() || runs_ < 16 || random_.one_in(4)) return {};
  if (!repaired_.empty() && !random_.one_in(4)) {
    Tape tape = std::move(repaired_.back());
    repaired_.pop_back();
    return tape;
  }
  return random_.one_in(3) ? vary(pick_kept()) : aim();
}

/// One side is often a number straight from the tape. Returns whether it was, and so could become the other.
bool Sampler::repair(const Outcome& outcome, const Comparison& miss) {
  const Tape& tape = outcome.tape;
  const std::int64_t right = miss.left - miss.difference;
  std::vector<std::size_t> positions;
  for (std::size_t i = miss.drawn; i > 0 && positions.size() < 8; --i) {
    const Request& request = outcome.requests[i - 1];
    const std::int64_t other = tape[i - 1] == right ? miss.left : right;
    const bool is_data = request.kind <= Request::Kind::Character &&
                         (request.kind != Request::Kind::Constructor || request.bound > 2);
    if (is_data && (tape[i - 1] == miss.left || tape[i - 1] == right) &&
        (request.bound == 0 || (other >= 0 && other < request.bound)))
      positions.push_back(i - 1);
  }
  if (positions.empty() || repaired_.size() >= kMostRepairs) return false;
  const std::size_t at = positions[random_.below(1 + random_.below(positions.size()))];
  repaired_.emplace_back(tape)[at] = tape[at] == right ? miss.left : right;
  return true;
}

void Sampler::repair_text(const Outcome& outcome, const std::string& from, const std::string& to) {
  for (std::size_t i = 0, start = random_.below(outcome.pieces.size()); i < outcome.pieces.size(); ++i) {
    const Piece& piece = outcome.pieces[(start + i) % outcome.pieces.size()];
    if (!is_text(piece)) continue;
    std::string text = text_of(outcome, piece);
    const std::size_t at = random_.one_in(2) ? text.find(from) : text.rfind(from);
    if (at == std::string::npos) continue;
    repaired_.push_back(with_text(outcome, piece, text.replace(at, from.size(), to)));
    return;
  }
}

void Sampler::repair_real(const Outcome& outcome, double from, double to) {
  for (std::size_t i = 0; i < outcome.tape.size(); ++i) {
    if (outcome.requests[i].kind != Request::Kind::Float) continue;
    const double drawn = float_of_draw(outcome.tape[i]);
    if (drawn != from && !random_.one_in(2)) continue;
    // If it is not the side itself, the side may move in step with it, or in proportion.
    repaired_.emplace_back(outcome.tape)[i] = draw_of_float(drawn == from       ? to
                                                            : random_.one_in(2) ? drawn + (to - from)
                                                                                : drawn * (to / from));
    return;
  }
}

void Sampler::plan_repairs(const Outcome& outcome, bool is_novel) {
  if (outcome.tape.size() > kLongestKeptTape || repaired_.size() >= kMostRepairs ||
      (!is_novel && !random_.one_in(5)))
    return;
  const auto for_some = [&](const auto& pairs, const auto& mend) {
    for (std::size_t i = 0; i < pairs.size() && (is_novel || i == 0); ++i) {
      const auto& pair = is_novel ? pairs[i] : random_.any_of(pairs);
      const bool is_left = random_.one_in(2);
      if (is_novel || is_left) mend(pair.first, pair.second);
      if (is_novel || !is_left) mend(pair.second, pair.first);
    }
  };
  if (!outcome.pieces.empty())
    for_some(feedback_.texts,
             [&](const std::string& from, const std::string& to) { repair_text(outcome, from, to); });
  for_some(feedback_.reals, [&](double from, double to) { repair_real(outcome, from, to); });
  std::ranges::sort(feedback_.touched, std::greater(),
                    [&](std::size_t position) { return feedback_.places[position].time_of_last_miss; });
  for (const std::size_t position : feedback_.touched) {
    const Feedback::Place& place = feedback_.places[position];
    if (place.time_of_last_miss == 0) return;
    if (is_novel && targets_[position].seen[1] != 0 && place.time_of_last_miss < feedback_.time_of_novelty)
      continue;
    if (!is_novel && random_.one_in(4)) continue;
    if (repair(outcome, place.last_miss) && !is_novel) return;
  }
}

void Sampler::learn_from(const Outcome& outcome) {
  targets_.resize(feedback_.places.size());
  std::shared_ptr<const Outcome> copy;
  const auto kept = [&](std::size_t moment) {
    if (!copy) copy = copy_to_keep(outcome);
    return Kept{copy, std::min(moment, copy->tape.size())};
  };
  // Now and then a run that is only as good takes the place, so that the search can cross a plateau.
  const bool drifts = random_.one_in(16) && outcome.kind == Outcome::Kind::Returns;
  const auto is_no_longer = [&](const Kept& other) {
    return drifts && other.run && outcome.tape.size() <= other.run->tape.size() + 2;
  };
  bool has_new_count = false;
  for (const std::size_t position : feedback_.touched) {
    const Feedback::Place& place = feedback_.places[position];
    Target& target = targets_[position];
    const std::int64_t distance = std::abs(place.nearest.difference);
    const bool is_nearer = !target.nearest_run.run || distance < std::abs(target.nearest);
    if (place.nearest.drawn <= kLongestKeptTape &&
        (is_nearer || (distance == std::abs(target.nearest) && is_no_longer(target.nearest_run)))) {
      target.nearest = place.nearest.difference;
      target.nearest_run = kept(place.nearest.drawn);
      if (is_nearer) target.tries = 0;
    }
    for (std::size_t side = 0; side < 3; ++side) {
      const std::uint32_t count = place.counts.at(side);
      // How often a run that was cut short passed here says only how much fuel it had.
      const std::uint32_t bit = std::bit_floor(
          outcome.kind == Outcome::Kind::GivesUp || place.in_library ? std::min(count, 1U) : count);
      has_new_count = has_new_count || (target.seen.at(side) & bit) != bit;
      target.seen.at(side) |= bit;
      if (count > kLargestCount || place.in_library || outcome.kind != Outcome::Kind::Returns) continue;
      const bool is_more = count > target.most.at(side);
      if (!is_more && (count < target.most.at(side) || !is_no_longer(target.most_run.at(side)))) continue;
      target.most.at(side) = count;
      target.most_run.at(side) = kept(outcome.tape.size());
      if (is_more) target.tries /= 2;
    }
  }
  const bool has_news = feedback_.time_of_novelty != 0;
  const bool is_novel = has_news || has_new_count || (corpus_.empty() && !targets_.empty());
  if (is_novel) {
    if (corpus_.size() == kLargestCorpus) corpus_.erase(corpus_.begin() + random_.below(kLargestCorpus));
    corpus_.push_back(kept(has_news ? feedback_.drawn_at_novelty : outcome.tape.size()));
    for (const auto& [left, right] : feedback_.texts) random_.learn(right);
    if (outcome.cause == Outcome::Cause::Fuel && unfinished_.size() < kMostUnfinished)
      unfinished_.push_back(corpus_.back().run->tape);
  }
  plan_repairs(outcome, is_novel);
}

void Sampler::note_ending(const Outcome& outcome, const RunOptions& options) {
  for (const Outcome::Use& use : outcome.uses) random_.charge(use.entry, use.steps + 30);
  if (outcome.kind != Outcome::Kind::Returns && !outcome.uses.empty())
    random_.charge(outcome.uses.back().entry, kPenalty);
  const bool wants_fuel = outcome.cause == Outcome::Cause::Fuel;
  if (!wants_fuel)
    usual_steps_ = (63 * usual_steps_ + std::min(outcome.steps, 16 * usual_steps_ + kShortRun)) / 64;
  if (outcome.kind == Outcome::Kind::GivesUp &&
      !has(mapped(given_up_, std::mem_fn(&Outcome::cause)), outcome.cause))
    given_up_.push_back(outcome);
  if (!outcome.tape.empty()) {
    steps_to_start_ /= 2;
  } else if ((wants_fuel && options.fuel < RunOptions::patient().fuel) ||
             (outcome.cause == Outcome::Cause::Memory && options.memory < RunOptions::patient().memory)) {
    steps_to_start_ = 16 * options.fuel;
  } else {
    only_run_ = outcome;
  }
}

Outcome Sampler::run_next() {
  random_.start_run(++runs_);
  // Inputs that diverge use all their fuel, so long runs get only a part of the time.
  const bool is_long = steps_in_long_runs_ * (program_.is_library ? 5 : 2) <= steps_ && runs_ % 4 == 1;
  Tape tape;
  if (is_long && !unfinished_.empty() && random_.one_in(2)) {
    tape = std::move(unfinished_.back());
    unfinished_.pop_back();
  } else {
    tape = next_tape();
  }
  const std::size_t ordinary =
      kShortRun + 40 * tape.size() + std::min(steps_ / 2000, 8 * usual_steps_ + 4 * kShortRun);
  RunOptions options = RunOptions::patient();
  if (steps_to_start_ == 0) options.memory = RunOptions().memory;
  options.fuel = std::min(
      options.fuel,
      steps_to_start_ +
          (is_long ? std::min(RunOptions().fuel / 2, ordinary + (steps_ >> random_.below(8))) : ordinary));
  options.improvise = [this](const Request& request) { return random_.answer(request); };
  options.improvise_text = [this] { return random_.text(); };
  // While a run has drawn nothing there is nothing to steer, and it is faster unwatched.
  options.feedback = steps_to_start_ > RunOptions().fuel / 16 ? nullptr : &feedback_;
  feedback_.start_run();
  Outcome outcome = interpreter_.run(tape, options);
  const std::size_t cost = outcome.steps + 4 * (outcome.tape.size() + feedback_.touched.size()) + 150;
  steps_ += cost;
  steps_in_long_runs_ += is_long && cost > ordinary ? cost : 0;
  note_ending(outcome, options);
  learn_from(outcome);
  return outcome;
}

std::optional<Outcome> Sampler::search(std::size_t steps) {
  for (const std::size_t start = steps_; steps_ - start < steps && !is_finished();) {
    if (runs_ % kRunsInFocus == kRunsInFocus - 1 && program_.entries.size() > 1 &&
        !std::exchange(is_focused_, true))
      random_.favour(entries_with_open_checks(program_, is_open_));
    Outcome outcome = run_next();
    if (outcome.kind != Outcome::Kind::Raises || has_failed_[outcome.check]) continue;
    has_failed_[outcome.check] = true;
    is_open_[outcome.check] = is_focused_ = false;
    return outcome;
  }
  return std::nullopt;
}

}  // namespace verify::frontend
