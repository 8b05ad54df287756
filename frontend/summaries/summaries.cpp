// The rounds of the search, each with richer guesses for the goals that are still open.
#include "frontend/summaries/summaries.hpp"

#include <array>
#include <chrono>
#include <utility>

#include "backend/inference/houdini/check.hpp"
#include "backend/inference/houdini/houdini.hpp"
#include "backend/vectors.hpp"
#include "frontend/summaries/facts.hpp"

namespace verify::frontend::summaries {

namespace houdini = backend::houdini;

namespace {

/// What has passed the check.
class Proof {
 public:
  Proof(const core::Core& core, const std::set<int>& wanted)
      : encoding(encode(core)),
        slicer(encoding.network),
        notary(core, encoding),
        wanted_(wanted),
        is_false_(encoding.subjects.size()) {}

  /// The goals whose falsity could prove more, with those of raises before those of raises again.
  [[nodiscard]] std::vector<int> open_goals() const {
    const std::vector<Blame::Source> sources = open_sources();
    return joined(mapped(sources, [](const Blame::Source& source) { return source.goal; }),
                  encoding.blame.goals_after(sources, is_false()));
  }

  [[nodiscard]] std::set<int> proved() const {
    std::set<int> checks = wanted_;
    for (const Blame::Source& source : open_sources()) checks.erase(source.check);
    return checks;
  }

  /// Keeps what the check passes of these formulas, together with those that passed before.
  void offer(const houdini::Solution& more, const std::vector<int>& goals, bool is_thorough = true) {
    if (goals.empty()) return;
    houdini::Verdict verdict = houdini::check(slicer, more, goals, is_thorough);
    for (const int goal : verdict.refuted) is_false_[goal] = true;
    for (const auto& [relation, formulas] : verdict.solution) {
      for (const backend::Term formula : formulas) add_once(solution[relation], formula);
    }
  }

  [[nodiscard]] Blame::IsFalse is_false() const {
    return [this](int goal) -> bool { return is_false_[goal]; };
  }

  const Encoding encoding;
  const houdini::Slicer slicer;
  Notary notary;
  houdini::Solution solution;

 private:
  [[nodiscard]] std::vector<Blame::Source> open_sources() const {
    std::vector<Blame::Source> sources = encoding.blame.reaching({0}, is_false());
    std::erase_if(sources, [&](const Blame::Source& source) { return !wanted_.contains(source.check); });
    return sources;
  }

  std::set<int> wanted_;
  std::vector<bool> is_false_;
};

/// Checks and reports in batches. Each costs time in proportion to all that is proved, so they come further
/// and further apart. The clock decides only when a result is told.
class Search {
 public:
  Search(Proof& proof, const OnProgress& on_progress) : proof_(proof), on_progress_(on_progress) {}

  void offer(const houdini::Solution& solution, const std::vector<int>& goals, bool is_thorough = true) {
    proof_.offer(solution, goals, is_thorough);
    std::set<int> proved = proof_.proved();
    if (proved.size() > reported_) on_progress_(proved, proof_.notary.write(proof_.solution));
    reported_ = proved.size();
  }

  /// A goal goes on to the next round when one has failed. All get a little effort before any gets more.
  void run() {
    std::array<Round, 4> rounds{{{Richness::Differences, Width::Close},
                                 {Richness::Differences, Width::Narrow},
                                 {Richness::Sums, Width::Narrow},
                                 {Richness::Conditions, Width::Wide}}};
    rounds[0].waiting = proof_.open_goals();
    const auto is_over = [](const Round& round) { return round.waiting.empty(); };
    for (std::size_t effort = kFirstEffort; !std::ranges::all_of(rounds, is_over);
         effort *= kGrowthOfEffort) {
      for (std::size_t i = 0; i < rounds.size(); ++i) {
        // A richer round finds less for its effort, so it gets less while a poorer one is at work.
        const bool must_wait = i > 0 && !is_over(rounds[i - 1]) && effort < kFirstEffort << (2 * i);
        if (must_wait) break;
        const std::vector<int> failed =
            advance(rounds[i], i > 0 && !is_over(rounds[i - 1]) ? effort >> (2 * i) : effort);
        if (i + 1 < rounds.size()) append(rounds[i + 1].waiting, failed);
      }
    }
  }

 private:
  using Clock = std::chrono::steady_clock;
  using Richness = houdini::Richness;
  using Width = houdini::Slicer::Width;
  using Outcome = houdini::Houdini::Outcome;

  struct Round {
    Richness richness;
    Width width;
    std::vector<int> waiting;
    std::optional<houdini::Houdini> search;
    houdini::Solution needed;
  };

  /// Gives the goals that it has failed to refute.
  std::vector<int> advance(Round& round, std::size_t effort) {
    const std::vector<int> open = proof_.open_goals();
    const std::set<int> is_open(open.begin(), open.end());
    std::vector<int> refuted;
    std::vector<int> failed;
    const auto submit = [&] {
      offer(round.needed, refuted);
      std::ranges::remove_copy_if(std::exchange(refuted, {}), std::back_inserter(failed), proof_.is_false());
    };
    for (const int goal : std::exchange(round.waiting, {})) {
      if (!is_open.contains(goal)) continue;
      if (!round.search) round.search.emplace(proof_.slicer, open, round.richness, round.width);
      const Outcome outcome = round.search->attempt(goal, effort, round.needed);
      (outcome == Outcome::Refuted   ? refuted
       : outcome == Outcome::Reached ? failed
                                     : round.waiting)
          .push_back(goal);
      if (Clock::now() < next_report_ || refuted.empty()) continue;
      submit();
      next_report_ = Clock::now() + (Clock::now() - start_) / 4 + kFirstReport;
    }
    if (!refuted.empty()) submit();
    return failed;
  }

  static constexpr std::size_t kFirstEffort = 10'000;
  static constexpr std::size_t kGrowthOfEffort = 4;
  static constexpr std::chrono::milliseconds kFirstReport{100};

  Proof& proof_;
  const OnProgress& on_progress_;
  std::size_t reported_ = 0;
  Clock::time_point start_ = Clock::now();
  Clock::time_point next_report_ = start_ + kFirstReport;
};

}  // namespace

void infer(const core::Core& core, const std::set<int>& wanted, const Facts& hints,
           const OnProgress& on_progress) {
  Proof proof(core, wanted);
  Search search(proof, on_progress);
  search.offer(proof.notary.read(hints), proof.open_goals(), false);
  search.run();
}

std::set<int> proved_by(const core::Core& core, const Facts& facts) {
  Proof proof(core, core.checks);
  proof.offer(proof.notary.read(facts), proof.open_goals());
  return proof.proved();
}

std::vector<std::set<Escape>> escapes(const core::Core& core, const Facts& facts) {
  Proof proof(core, core.checks);
  std::vector<int> goals;
  for (int i = 0; i < std::ssize(proof.encoding.subjects); ++i) {
    if (proof.encoding.subjects[i].role == Subject::Role::Goal) goals.push_back(i);
  }
  proof.offer(proof.notary.read(facts), goals);
  const auto& constructors = core.flows[core.exception].constructors;
  return mapped(core.program.entries, [&](const Entry& entry) {
    std::vector<int> places = proof.encoding.exits.at(entry.binder->span);
    if (places.empty() && !core.program.is_library) places = {0};
    std::set<Escape> found;
    for (const Blame::Source& source : proof.encoding.blame.reaching(places, proof.is_false()))
      found.insert(
          {source.constructor == Blame::kAny ? "" : constructors[source.constructor]->name, source.check});
    return found;
  });
}

}  // namespace verify::frontend::summaries
