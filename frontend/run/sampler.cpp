// Which tape to run next, with how much fuel, and what to keep of it. Copying one side of a comparison into
// the tape is from Aschermann and others' Redqueen (2019), and keeping the largest counts from Lemieux's
// PerfFuzz.
#include "frontend/run/sampler.hpp"

#include <bit>

#include "backend/vectors.hpp"
#include "frontend/run/edits.hpp"
#include "frontend/run/reader.hpp"
#include "tuning.hpp"

namespace verify::frontend {
namespace {

/// Among a Target's climbs.
constexpr std::size_t kUnequal = 3;
constexpr std::size_t kDistance = 4;
constexpr std::int64_t kLargestChange = std::int64_t{1} << 60;

void shift(std::int64_t& number, std::int64_t change) {
  if (number <= kLargestInteger) number = std::clamp(number + change, -kLargestInteger - 1, kLargestInteger);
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
  parent_steps_ = run.kind == Outcome::Kind::GivesUp ? 0 : run.steps;
  if (random_.one_in(2)) random_.imitate(run);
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
Tape Sampler::close_gap(const Climb& climb) {
  const Outcome& run = *climb.best.run;
  Tape tape = run.tape;
  const std::int64_t distance =
      std::min(climb.score, kLargestChange) + (climb.score == 0 || random_.one_in(8) ? 1 : 0);
  const std::int64_t gap = random_.one_in(2) ? distance : -distance;
  if (const std::size_t moment = climb.best.moment; moment > 0 && random_.one_in(3)) {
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

/// A test that has gone only one way promises most, and so does a climb that has been gaining.
double Sampler::promise(const Climb& climb) const {
  const auto& seen = targets_[climb.place].seen;
  const bool is_open = seen[1] == 0 || (seen[0] | seen[2]) == 0;
  const double worth =
      (climb.is_distance && is_open ? 8 : 1) * (feedback_.places[climb.place].in_library ? 0.5 : 1);
  return (climb.varies ? worth : worth / 16) *
         static_cast<double>(1 + std::min<std::size_t>(climb.gains, 30)) /
         static_cast<double>(climb.tries + 8);
}

/// Takes a few tries at the most promising of some climbs.
Tape Sampler::aim() {
  if (tries_left_ == 0) {
    tries_left_ = 4;
    last_aimed_ = random_.below(climbs_.size());
    for (std::size_t rivals = 1 + random_.below(24); rivals > 0; --rivals) {
      const std::size_t rival = random_.below(climbs_.size());
      if (promise(climbs_[rival]) > promise(climbs_[last_aimed_])) last_aimed_ = rival;
    }
  }
  --tries_left_;
  aimed_ = last_aimed_;
  Climb& climb = climbs_[last_aimed_];
  ++climb.tries;
  parent_steps_ = climb.best.run->kind == Outcome::Kind::GivesUp ? 0 : climb.best.run->steps;
  if (climb.is_distance && climb.score > 1 && climb.score < tuning::runs::kLargestGrowth &&
      !climb.best.run->pieces.empty() && random_.one_in(8))
    return grow(*climb.best.run, climb.score + 1, random_);
  const bool is_structured = climb.best.run->pieces.size() > 4;
  return !climb.is_distance || random_.below(3) < (is_structured ? 2 : 1) ? vary(climb.best)
                                                                          : close_gap(climb);
}

Tape Sampler::next_tape() {
  if (corpus_.empty() || runs_ < 16 || random_.one_in(4)) return {};
  if (!repaired_.empty() && !random_.one_in(4)) {
    Tape tape = std::move(repaired_.back());
    repaired_.pop_back();
    return tape;
  }
  return climbs_.empty() || random_.one_in(3) ? vary(pick_kept()) : aim();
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
  if (positions.empty() || repaired_.size() >= tuning::runs::kMostRepairs) return false;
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
  if (outcome.tape.size() > tuning::runs::kLongestKeptTape ||
      repaired_.size() >= tuning::runs::kMostRepairs || (!is_novel && !random_.one_in(5)))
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

/// Of a long tape, the start is kept.
Sampler::Kept Sampler::keep(const Outcome& outcome, std::size_t moment) {
  if (!copy_ && outcome.tape.size() <= tuning::runs::kLongestKeptTape)
    copy_ = std::make_shared<Outcome>(outcome);
  if (!copy_)
    copy_ =
        std::make_shared<Outcome>(Outcome{.tape = sliced(outcome.tape, 0, tuning::runs::kLongestKeptTape)});
  return {copy_, std::min(moment, copy_->tape.size())};
}

/// Returns whether the run is better than any before by the measure.
bool Sampler::offer(const Outcome& outcome, std::size_t place, std::size_t measure, std::int64_t score,
                    std::size_t moment) {
  std::size_t& number = targets_[place].climbs.at(measure);
  if (number == 0) {
    climbs_.push_back({place, measure == kDistance, score, keep(outcome, moment)});
    number = climbs_.size();
    return true;
  }
  Climb& climb = climbs_[number - 1];
  climb.varies = climb.varies || score != climb.score;
  const bool is_aimed = aimed_ == number - 1;
  const bool is_better = climb.is_distance ? score < climb.score : score > climb.score;
  // A run that is only as good may take the place, so that the search can cross a plateau.
  const std::size_t size = outcome.tape.size();
  const std::size_t old_size = climb.best.run->tape.size();
  const bool drifts = score == climb.score && outcome.kind == Outcome::Kind::Returns &&
                      (is_aimed ? size <= old_size || (size <= old_size + 8 && random_.one_in(4))
                                : size < old_size && runs_ % 8 == 0);
  if (!is_better && !drifts) return false;
  climb.score = score;
  climb.best = keep(outcome, moment);
  if (is_better) climb.tries = 0;
  // To count more with more input is no feat.
  if (is_better && is_aimed && (climb.is_distance || size <= old_size + 2)) ++climb.gains;
  return is_better;
}

void Sampler::learn_from(const Outcome& outcome) {
  targets_.resize(feedback_.places.size());
  copy_.reset();
  bool has_new_count = false;
  bool is_nearer = false;
  for (const std::size_t position : feedback_.touched) {
    const Feedback::Place& place = feedback_.places[position];
    auto& seen = targets_[position].seen;
    if (place.nearest.drawn <= tuning::runs::kLongestKeptTape && place.nearest.drawn > 0)
      is_nearer =
          offer(outcome, position, kDistance, std::abs(place.nearest.difference), place.nearest.drawn) ||
          is_nearer;
    const bool is_counted = !place.in_library && outcome.kind == Outcome::Kind::Returns;
    for (std::size_t side = 0; side < seen.size(); ++side) {
      const std::uint32_t count = place.counts.at(side);
      // How often a run that was cut short passed here says only how much fuel it had.
      const std::uint32_t bit = std::bit_floor(is_counted ? count : std::min(count, 1U));
      has_new_count = has_new_count || (seen.at(side) & bit) != bit;
      seen.at(side) |= bit;
      if (is_counted && count > 0 && count <= tuning::runs::kLargestCount)
        offer(outcome, position, side, count, outcome.tape.size());
    }
    const std::uint32_t unequal = place.counts[0] + place.counts[2];
    if (is_counted && seen[0] != 0 && seen[2] != 0 && unequal <= tuning::runs::kLargestCount)
      offer(outcome, position, kUnequal, unequal, outcome.tape.size());
  }
  const bool has_news = feedback_.time_of_novelty != 0;
  const bool is_novel = has_news || has_new_count || (corpus_.empty() && !targets_.empty());
  if (is_novel) {
    if (corpus_.size() == tuning::runs::kLargestCorpus)
      corpus_.erase(corpus_.begin() + random_.below(tuning::runs::kLargestCorpus));
    corpus_.push_back(keep(outcome, has_news ? feedback_.drawn_at_novelty : outcome.tape.size()));
    for (const auto& [left, right] : feedback_.texts) random_.learn(right);
  }
  if (outcome.cause == Outcome::Cause::Fuel && (is_novel || is_nearer) && !outcome.tape.empty()) {
    if (unfinished_.size() == tuning::runs::kMostUnfinished) unfinished_.erase(unfinished_.begin());
    unfinished_.emplace_back(copy_->tape, outcome.steps);
  }
  plan_repairs(outcome, is_novel);
}

void Sampler::note_ending(const Outcome& outcome, const RunOptions& options) {
  for (const Outcome::Use& use : outcome.uses) random_.charge(use.entry, use.steps + 30);
  if (outcome.kind != Outcome::Kind::Returns && !outcome.uses.empty())
    random_.charge(outcome.uses.back().entry, tuning::runs::kPenalty);
  const bool wants_fuel = outcome.cause == Outcome::Cause::Fuel;
  if (!wants_fuel)
    usual_steps_ =
        (63 * usual_steps_ + std::min(outcome.steps, 8 * usual_steps_ + 16 * tuning::runs::kShortRun)) / 64;
  if (outcome.kind == Outcome::Kind::GivesUp &&
      !has(mapped(given_up_, std::mem_fn(&Outcome::cause)), outcome.cause))
    given_up_.push_back(outcome);
  if (!outcome.tape.empty()) {
    steps_to_start_ = std::min(steps_to_start_ / 2, 2 * outcome.steps);
  } else if ((wants_fuel && options.fuel < RunOptions::patient().fuel) ||
             (outcome.cause == Outcome::Cause::Memory && options.memory < RunOptions::patient().memory)) {
    // Each start repeats the last, so a run that is already long gets far more.
    steps_to_start_ = (options.fuel < tuning::runs::kLongestWatchedStart ? 16 : 200) * options.fuel;
  } else {
    only_run_ = outcome;
  }
}

Outcome Sampler::run(const Tape& tape, std::size_t fuel) {
  RunOptions options = RunOptions::patient();
  if (steps_to_start_ == 0) options.memory = RunOptions().memory;
  options.fuel = std::min(options.fuel, steps_to_start_ + std::min(fuel, RunOptions().fuel / 2));
  options.improvise = [this](const Request& request) { return random_.answer(request); };
  options.improvise_text = [this] { return random_.text(); };
  // While a run has drawn nothing there is nothing to steer, and it is faster unwatched.
  options.feedback = steps_to_start_ > tuning::runs::kLongestWatchedStart ? nullptr : &feedback_;
  feedback_.start_run();
  Outcome outcome = interpreter_.run(tape, options);
  steps_ +=
      outcome.steps + 4 * (outcome.tape.size() + feedback_.touched.size()) + tuning::runs::kStepsAroundRun;
  note_ending(outcome, options);
  learn_from(outcome);
  return outcome;
}

/// Inputs that diverge use all their fuel, so the runs that get more than usual have only a part of the time.
Outcome Sampler::run_next() {
  random_.start_run(++runs_);
  aimed_.reset();
  parent_steps_ = 0;
  if (!unfinished_.empty() && 5 * steps_in_retries_ <= steps_) {
    const auto [tape, fuel] = std::move(unfinished_.back());
    unfinished_.pop_back();
    Outcome outcome = run(tape, 4 * fuel);
    steps_in_retries_ += outcome.steps;
    return outcome;
  }
  const Tape tape = next_tape();
  const std::size_t ordinary =
      tuning::runs::kShortRun + 40 * tape.size() + 3 * std::max(usual_steps_, parent_steps_);
  const bool is_long = steps_in_long_runs_ * (program_.is_library ? 4 : 2) <= steps_ && runs_ % 4 == 1;
  Outcome outcome = run(tape, is_long ? ordinary + (steps_ >> random_.below(10)) : ordinary);
  random_.end_run(std::min(outcome.steps, ordinary) + tuning::runs::kStepsAroundRun);
  // One that still does not end counts for more.
  if (is_long && outcome.steps > ordinary)
    steps_in_long_runs_ += outcome.steps * (outcome.cause == Outcome::Cause::None ? 1 : 3);
  return outcome;
}

std::optional<Outcome> Sampler::search(std::size_t steps) {
  for (const std::size_t start = steps_; steps_ - start < steps && !is_finished();) {
    if (runs_ % tuning::runs::kRunsInFocus == tuning::runs::kRunsInFocus - 1 && program_.entries.size() > 1 &&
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
