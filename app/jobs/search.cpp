#include "app/jobs/search.hpp"

#include <fmt/format.h>

#include <map>
#include <utility>

#include "backend/vectors.hpp"

namespace verify::app {

using hochc::InputError;
using Family = hochc::Strategy::Family;

Finding failed_check() {
  return {.kind = Finding::Kind::Fault, .text = "what it found failed its check, and was dropped"};
}

Search::Search(const std::string& path, const Options& options, double deadline, const Publish& publish)
    : options_(options),
      deadline_(deadline),
      report_{path, language_of(path)},
      portfolio_(options),
      publish_(publish) {}

void Search::add_strategies(const hochc::Problem& problem, const Judge& judge, bool only_refuters,
                            const std::vector<std::string>& names) {
  static const std::map<Family, Engine> kEngines{{Family::Invariants, Engine::Invariants},
                                                 {Family::Resolution, Engine::Resolution},
                                                 {Family::Unfolding, Engine::Unfolding},
                                                 {Family::Finite, Engine::Finite}};
  // Each worker is a process, so each has a copy of this to fill in.
  const auto own_tell = std::make_shared<Tell>();
  const auto hear = [own_tell](const std::string& goal) {
    (*own_tell)({.kind = Finding::Kind::Stuck, .text = goal});
  };
  for (const hochc::Strategy& strategy : hochc::strategies_for(problem, {hear, names})) {
    const bool is_prover = strategy.family == Family::Invariants;
    // With background symbols, the provers are reached through the search for an interpretation.
    const bool stands_in = strategy.family == Family::Finite && problem.has_background_symbols() &&
                           options_.engine == Engine::Invariants;
    if (only_refuters ? is_prover : !uses(kEngines.at(strategy.family)) && !stands_in) continue;
    const Task::Role role = !is_prover                 ? Task::Role::Refuter
                            : strategy.sees_only_sizes ? Task::Role::SizeProver
                                                       : Task::Role::Prover;
    portfolio_.add(
        Task::of(strategy.name, role, strategy.weight, strategy.delay,
                 [&problem, judge, strategy, own_tell](const Tell& tell) {
                   *own_tell = tell;
                   strategy.run(
                       problem, [&](const hochc::Witness& witness) { return judge(witness, tell); },
                       [&](hochc::Sign sign) {
                         tell({sign == hochc::Sign::Unsatisfiable ? Finding::Kind::Hopeless
                                                                  : Finding::Kind::ContentsMatter});
                       });
                 }));
  }
}

void Search::try_certificate(const std::function<void(const Certificate&, const Tell&)>& check) {
  if (options_.certificate.empty() && !options_.only_checks) return;
  portfolio_.add(Task::of("certificate", Task::Role::Other, 1, 0, [&](const Tell& tell) {
    try {
      check(read_certificate(options_.certificate), tell);
    } catch (const InputError& error) {
      tell({.kind = Finding::Kind::Refusal, .text = error.what()});
    }
  }));
  const std::size_t diagnostics = report_.diagnostics.size();
  const double start = now();
  work(options_.only_checks ? deadline_ : (start + deadline_) / 2, [] { return false; });
  portfolio_.cancel_all();
  end_phase("certificate");
  if (options_.only_checks && !refusal_.empty())
    throw InputError({}, "The certificate is refused: " + refusal_);
  if (options_.only_checks) return;
  // A bad entry in a cache must leave the search all its time.
  report_.diagnostics.resize(diagnostics);
  deadline_ += now() - start;
}

void Search::work(double until, const std::function<bool()>& is_done) {
  while (!is_done()) {
    const std::optional<Portfolio::Event> event = portfolio_.next(until);
    if (!event) return;
    const Finding& finding = event->finding;
    using enum Finding::Kind;
    if (finding.kind == Witness || finding.kind == Failure || finding.kind == OnlyRun ||
        finding.kind == Summaries)
      add_once(report_.winners, event->strategy);
    if (finding.kind == Stuck) stuck_ = finding.text;
    if (finding.kind == Refusal) refusal_ = finding.text;
    if (finding.kind == Fault)
      report_.diagnostics.push_back(
          {"warning",
           fmt::format("Internal fault in the strategy {}: {}", event->strategy, finding.text),
           {}});
    // Signs are not checked, so they only slow strategies down.
    if (finding.kind == Hopeless || finding.kind == ContentsMatter) portfolio_.demote(Task::Role::SizeProver);
    if (finding.kind == Hopeless) portfolio_.demote(Task::Role::Prover);
    suspects_bug_ = suspects_bug_ || finding.kind == Hopeless;
    handle(finding);
  }
}

void Search::end_phase(const char* name) {
  const double start = std::exchange(phase_start_, now());
  report_.phases.emplace_back(name, phase_start_ - start);
}

void Search::end_search() {
  has_tried_all_ = now() < deadline_ && portfolio_.is_idle();
  end_phase("search");
}

std::string Search::reason() const {
  std::string text = stuck_.empty() ? "" : fmt::format("Induction stuck at `{}`. ", stuck_);
  // A run that reaches skipped code looks the same to a prover.
  if (suspects_bug_ && (report_.skipped.empty() || report_.count(Status::Unknown) > 0))
    text +=
        "A prover saw signs of a failing run, but none was confirmed: it may be very long, overflow, or rest "
        "on what is modelled only roughly. ";
  if (portfolio_.ran_out_of_memory())
    text += fmt::format("Some ran out of memory, with {}. ", memory_advice(options_.memory_mb));
  if (!has_tried_all_)
    return text + fmt::format("The time limit of {} s was reached, so a larger --timeout may help.",
                              options_.timeout);
  return text + (options_.engine == Engine::Auto ? "Every method has ended, so more time would not help."
                                                 : "This engine has nothing more to try: use --engine auto.");
}

void Search::publish(bool is_final) {
  report_.is_final = is_final;
  update_report();
  report_.reason = report_.verdict == Verdict::Unknown ? reason() : "";
  report_.strategies = portfolio_.times();
  publish_(report_);
}

}  // namespace verify::app
