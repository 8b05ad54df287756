// The search on a program. A few runs come first. Then longer runs go on beside summaries, which settle most
// checks cheaply, and the exact clauses take what is left: all at once, and if that is slow, one at a time.
#include <fmt/format.h>

#include <filesystem>
#include <utility>

#include "app/files.hpp"
#include "app/jobs/explanations.hpp"
#include "app/jobs/loading.hpp"
#include "app/jobs/memory.hpp"
#include "app/jobs/offers.hpp"
#include "app/jobs/search.hpp"
#include "backend/vectors.hpp"
#include "frontend/run/sampler.hpp"
#include "hochc/text/format.hpp"
#include "tuning.hpp"

namespace verify::app {
namespace {

using frontend::CheckKind;
using frontend::Outcome;
using frontend::Question;
using Role = Task::Role;
using Kind = Finding::Kind;

class ProgramSearch : public Search {
 public:
  ProgramSearch(const std::string& path, const frontend::Program& program, const Options& options,
                double deadline, const Publish& publish)
      : Search(path, options, deadline, publish),
        program_(program),
        models_(program),
        ledger_(models_.coarse()),
        interpreter_(program),
        sampler_(program, interpreter_) {}

  void run() {
    describe_program(models_, report_);
    end_phase("read");
    add_notes();
    for (const int check : open()) {
      const frontend::Site& site = program_.sites[check];
      if (site.kind == CheckKind::Contract &&
          std::ranges::count(report_.skipped, site.span, &Skipped::span) > 0)
        given_up_.insert(check);
    }
    const std::optional<Verdict> claimed = open_certificate();
    if ((!options_.only_checks || claimed) && !is_settled()) search();
    if (claimed && *claimed != ledger_.verdict())
      throw hochc::InputError({},
                              "The certificate is refused: it is from an earlier release, and its verdict "
                              "could not be shown of this program");
    // It follows every effect of the program, which in a large one is worth the time only for a proof.
    if (is_small() || ledger_.verdict() == Verdict::Safe) describe_order(models_, report_);
    if (options_.proof && report_.proof.empty() && ledger_.verdict() == Verdict::Unsafe &&
        models_.exact() != nullptr)
      find_refutation();
    if (options_.all || options_.invariants || options_.raises) elaborate();
    report_.offers = offers_for(program_, report_.invariants);
    report_.certificate = write_certificate(ledger_.certificate());
    publish(true);
    portfolio_.cancel_all();
  }

 private:
  void add_notes() {
    const auto note = [&](const std::string& text) { report_.diagnostics.push_back({"note", text, {}}); };
    if (program_.files.empty() || program_.units.size() != 1) return;
    if (models_.coarse().checks.empty())
      note(program_.files[0].items.empty()
               ? "There is nothing to check: the file is empty"
               : "There is nothing to check: no run comes to anything that can fail");
    if (std::error_code absent; !program_.is_library && std::filesystem::exists(report_.file + "i", absent))
      note("This file has an interface. To ask only what its clients can make it do, use --api");
  }

  /// Returns the verdict of one that `verify check` was given, if it is too old to be refused without a
  /// search.
  std::optional<Verdict> open_certificate() {
    if (options_.certificate.empty() && !options_.only_checks) return std::nullopt;
    std::optional<Certificate> given;
    try {
      given = read_certificate(options_.certificate);
      hints_ = given->facts;
    } catch (const hochc::InputError&) {
      given.reset();  // try_certificate() says why
    }
    const bool is_old = given && given->translation < kTranslation && !given->is_partial;
    try_certificate([&](Certificate certificate, const Tell& tell) {
      if (certificate.entries != entry_names(program_) && options_.only_checks &&
          (!is_old || options_.entry || certificate.entries.size() == 1)) {
        throw hochc::InputError(
            {},
            fmt::format("it is for runs from [{}], and here they start from [{}]; --entry must be as it was",
                        fmt::join(certificate.entries, ", "), fmt::join(entry_names(program_), ", ")));
      }
      // Another version of the file may well fail elsewhere first.
      if (!options_.only_checks && certificate.source != ledger_.certificate().source)
        certificate.run.reset();
      models_.check(certificate, ledger_, options_.only_checks && !is_old, tell);
    });
    return is_old && options_.only_checks ? std::optional(given->is_safe ? Verdict::Safe : Verdict::Unsafe)
                                          : std::nullopt;
  }

  [[nodiscard]] std::set<int> open() const {
    std::set<int> checks = ledger_.with(Status::Unknown);
    std::erase_if(checks, [&](int check) { return given_up_.contains(check); });
    return checks;
  }

  [[nodiscard]] bool is_settled() const {
    const bool wants_more = options_.all || ledger_.verdict() == Verdict::Unknown;
    // Where only skipped code is left, and is known to be reached, no verdict can come.
    return !wants_more || open().empty();
  }

  [[nodiscard]] bool is_small() const {
    return models_.coarse().variables.size() <= tuning::schedule::kSmallProgram;
  }
  [[nodiscard]] bool uses_exact() const {
    return options_.engine != Engine::Runs && options_.engine != Engine::Summaries;
  }
  [[nodiscard]] bool uses_summaries() const {
    return uses(Engine::Summaries) || options_.engine == Engine::Invariants;
  }

  hochc::Problem clauses_for(Question::Kind kind, int check) {
    return models_.translate(kind, {check}).problem;
  }

  void first_runs() {
    const double until = now() + seconds_ / 10;
    while (!is_settled() && now() < until) {
      const std::optional<Outcome> failure = sampler_.search(tuning::schedule::kStepsAtOnce);
      if (!failure) break;
      if (enter_failure(frontend::shrink(interpreter_, *failure)))
        add_once(report_.winners, std::string("runs"));
    }
    tell_given_up([&](const Finding& finding) { handle(finding); });
  }

  void search() {
    if (options_.memory != nullptr) recall();
    if (uses(Engine::Runs)) first_runs();
    end_phase("first runs");
    if (is_settled()) return;
    publish();
    if (uses(Engine::Runs))
      portfolio_.add(Task::of("runs", Role::Runs, is_small() ? 1 : 4, is_small() ? 0.03 : 0,
                              [this](const Tell& tell) { keep_running(tell); }));
    if (uses_summaries()) {
      if (!open().empty()) warm_up();
      // An exact proof speaks of a function as it is defined, and a summary only of how it is called here.
      // An editor cannot wait for that.
      const double delay =
          is_small() && options_.invariants && options_.memory == nullptr && uses_exact() ? 0.3 : 0;
      portfolio_.add(Task::of("summaries", Role::Other, is_small() ? 3 : 12, delay,
                              [this](const Tell& tell) { summarise(tell); }));
    }
    if (uses_summaries() && !is_small())
      work(now() + tuning::schedule::kSummariesShare * (deadline_ - now()),
           [&] { return is_settled() || has_summaries_ended_; });
    if (!options_.invariants || options_.memory != nullptr) portfolio_.schedule();
    if (uses_exact() && !is_settled() && now() < deadline_ && models_.exact() != nullptr) {
      ask();
      if (uses(Engine::Invariants) && asked_.checks.size() > 1) portfolio_.add(each_check());
    }
    end_phase("translate");
    pursue(now() + tuning::schedule::kProversShare * (deadline_ - now()));
    // A library's failing clients are short, and runs find them early.
    if (!program_.is_library) portfolio_.promote(Role::Runs);
    pursue(deadline_);
    end_search();
  }

  void pursue(double until) {
    while (!is_settled() && now() < until && !portfolio_.is_idle()) {
      work(is_stale_ ? std::min(until, next_ask_) : until,
           [&, was_stale = is_stale_] { return is_settled() || is_stale_ != was_stale; });
      if (is_stale_ && !is_settled() && now() < deadline_ && (now() >= next_ask_ || portfolio_.is_idle()))
        ask();
    }
  }

  void summarise(const Tell& tell) const {
    std::set<int> left = open();
    frontend::summaries::infer(
        models_.coarse(), open(), hints_,
        [&](const std::set<int>& proved, const frontend::summaries::Facts& facts) {
          std::erase_if(left, [&](int check) { return proved.contains(check); });
          tell({.kind = Kind::Summaries, .checks = {proved.begin(), proved.end()}, .facts = facts});
        });
    Finding reasons{Kind::Reasons};
    for (const auto& [check, text] : frontend::summaries::explain(models_.coarse(), left)) {
      reasons.checks.push_back(check);
      reasons.texts.push_back(text);
    }
    tell(reasons);
  }

  /// Starts the exact strategies afresh, on the checks that are open.
  void ask() {
    const double start = now();
    for (const Role role : {Role::Prover, Role::SizeProver, Role::Refuter}) portfolio_.cancel(role);
    portfolio_.level();
    suspects_bug_ = is_stale_ = false;
    asked_ = {Question::Kind::Fails, open()};
    stuck_.clear();
    frontend::Translation translation = models_.translate(asked_.kind, asked_.checks);
    const std::vector<std::string> names = frontend::relation_names(translation);
    problem_ = std::move(translation.problem);
    if (!problem_.goals().empty()) warm_up();
    add_strategies(problem_, std::bind_front(&ProgramSearch::judge, this), false, names);
    // Translating holds up everything else, so it gets only a small part of the time.
    next_ask_ = now() + 10 * (now() - start);
  }

  bool judge(const hochc::Witness& witness, const Tell& tell) {
    if (!witness.is_refutation()) {
      const bool is_valid = hochc::is_valid(problem_, witness);
      tell(is_valid ? Finding{.checks = {asked_.checks.begin(), asked_.checks.end()}, .witness = witness}
                    : failed_check());
      return is_valid;
    }
    const std::optional<frontend::Tape> tape = frontend::read_tape(problem_, witness.derivations[0]);
    const Outcome outcome = tape ? interpreter_.run(*tape) : Outcome{Outcome::Kind::GivesUp};
    if (outcome.kind != Outcome::Kind::Raises) {
      // It is no fault if the clauses allow more: unbounded integers, or a simpler model of the library.
      const bool is_fault = outcome.kind != Outcome::Kind::GivesUp && models_.exact()->is_exact;
      tell(is_fault ? failed_check() : Finding{Kind::Hopeless});
      return is_fault;
    }
    tell({.kind = Kind::Failure,
          .tape = frontend::shrink(interpreter_, outcome),
          .text = options_.proof ? hochc::write_refutation(problem_, witness.derivations) : ""});
    return true;
  }

  void tell_given_up(const Tell& tell) {
    for (; given_up_told_ < sampler_.given_up().size(); ++given_up_told_) {
      const Outcome& outcome = sampler_.given_up()[given_up_told_];
      if (outcome.cause == Outcome::Cause::Unmodelled &&
          program_.sites[outcome.check].kind == CheckKind::Skipped)
        tell({Kind::Reached, {outcome.check}});
      if (outcome.cause == Outcome::Cause::Overflow && outcome.span.known() && !program_.wraps)
        tell({.kind = Kind::Overflow, .span = outcome.span});
    }
  }

  void keep_running(const Tell& tell) {
    sampler_.focus_on(open());
    while (!sampler_.is_finished()) {
      if (const auto failure = sampler_.search(tuning::schedule::kStepsAtOnce))
        tell({.kind = Kind::Failure, .tape = frontend::shrink(interpreter_, *failure)});
      tell_given_up(tell);
    }
    const Outcome only = sampler_.only_run().value_or(Outcome{Outcome::Kind::GivesUp});
    if (only.kind == Outcome::Kind::Raises) tell({Kind::Failure});
    if (is_only_run(program_, only) && (only.kind == Outcome::Kind::Returns || interpreter_.confirm({})))
      tell({Kind::OnlyRun});
    if (only.kind != Outcome::Kind::GivesUp || only.cause == Outcome::Cause::NoArgument ||
        (only.cause == Outcome::Cause::Overflow && !program_.wraps) ||
        program_.sites[only.check].kind == CheckKind::Skipped)
      return;
    tell({.kind = Kind::Note,
          .text = "The program's only run " + to_string(only.cause) + ", and was followed no further",
          .span = only.span});
  }

  /// Passes over the open checks, each with more patience than the last.
  [[nodiscard]] Task each_check() {
    const double delay = std::min(0.4 + 0.02 * static_cast<double>(asked_.checks.size()), seconds_ / 10);
    Task task{"each-check", Role::Splitter, 3, delay, {}};
    for (const int level : {0, 1, 4, 16, 64}) {
      for (const int check : asked_.checks) {
        task.steps.push_back({[=, this](const Tell& tell) {
                                if (ledger_.status(check) != Status::Unknown) return;
                                const auto witness =
                                    hochc::prove(clauses_for(Question::Kind::Fails, check), level);
                                if (witness) tell({.checks = {check}, .witness = *witness});
                              },
                              0.25 + level});
      }
      task.steps.push_back({[](const Tell& tell) { tell({Kind::PassDone}); }});
    }
    return task;
  }

  /// A fresh start loses all progress, so before the second pass the open checks must have far fewer clauses.
  bool is_worth_asking_again(bool is_early) {
    return !asked_.checks.empty() && open() != asked_.checks &&
           (!is_early || 3 * models_.translate(Question::Kind::Fails, open()).problem.clauses.size() <=
                             2 * problem_.clauses.size());
  }

  /// Returns whether the tape fails a check that had not failed.
  bool enter_failure(const frontend::Tape& tape) {
    const std::optional<frontend::Counterexample> run = interpreter_.confirm(tape);
    if (!run) return false;
    const auto is_unwritable = [&](const frontend::Entry& entry) {
      return !entry.is_writable && run->client.find(entry.setting) != std::string::npos;
    };
    if (std::ranges::any_of(program_.entries, is_unwritable)) {
      given_up_.insert(run->check);
      return false;
    }
    const CheckKind kind = run->is_malformed_input ? CheckKind::Input : program_.sites[run->check].kind;
    return ledger_.refute(
        {*run, to_string(kind), options_.tests ? frontend::write_test(program_, *run) : ""});
  }

  void handle(const Finding& finding) override {
    switch (finding.kind) {
      case Kind::Witness: ledger_.prove(finding.checks, finding.witness); break;
      case Kind::Summaries: ledger_.prove_by_summaries(finding.checks, finding.facts); break;
      case Kind::OnlyRun: ledger_.prove_by_only_run(); break;
      case Kind::Unreachable: ledger_.mark_unreachable(finding.checks[0]); break;
      case Kind::Explanation: append(report_.invariants, finding.invariants); break;
      case Kind::Escapes: report_.escapes = finding.escapes; break;
      case Kind::PassDone:
        is_stale_ = is_stale_ || is_worth_asking_again(std::exchange(is_first_pass_, false));
        break;
      case Kind::Reached: given_up_.insert(finding.checks[0]); break;
      case Kind::Note: report_.diagnostics.push_back({"note", finding.text, finding.span}); break;
      case Kind::Overflow:
        if (!std::exchange(has_overflowed_, true))
          report_.diagnostics.push_back({"note",
                                         "A run overflows a 63-bit integer here, and was followed no "
                                         "further. To follow it, use --overflow",
                                         finding.span});
        break;
      case Kind::Reasons:
        for (std::size_t i = 0; i < finding.checks.size(); ++i)
          ledger_.explain(finding.checks[i], finding.texts[i]);
        has_summaries_ended_ = true;
        is_stale_ = is_stale_ || (!is_settled() && is_worth_asking_again(true));
        break;
      case Kind::Failure:
        is_stale_ = (enter_failure(finding.tape) && !asked_.checks.empty()) || is_stale_;
        if (report_.proof.empty()) report_.proof = finding.text;
        break;
      default: return;
    }
    if ((report_.checks.size() > tuning::schedule::kFewChecks && now() - published_ < 0.1 &&
         finding.kind != Kind::Summaries) ||
        (is_settled() && !options_.all))
      return;
    published_ = now();
    publish();
  }

  /// Runs find a bug with no derivation.
  void find_refutation() {
    portfolio_.cancel_all();
    publish();
    asked_ = {Question::Kind::Fails, ledger_.with(Status::Fails)};
    problem_ = models_.translate(asked_.kind, asked_.checks).problem;
    add_strategies(problem_, std::bind_front(&ProgramSearch::judge, this), true);
    work(std::min(deadline_, now() + tuning::schedule::kSecondsForRefutation),
         [&] { return !report_.proof.empty(); });
    if (report_.proof.empty())
      report_.diagnostics.push_back(
          {"note",
           "The failing run was found by running the program, and no refutation was derived in time",
           {}});
    end_phase("refutation");
  }

  void elaborate() {
    portfolio_.cancel_all();
    publish();
    std::vector<int> doubtful;
    for (const int check : options_.all ? ledger_.with(Status::Proved) : std::set<int>()) {
      const frontend::Site& site = program_.sites[check];
      if (site.kind == CheckKind::Assertion && !site.is_assert_false && !interpreter_.reached()[check])
        doubtful.push_back(check);
    }
    std::erase_if(doubtful, [&](int check) { return recall_reachability(check); });
    const auto add = [&](const char* name, std::function<void(const Tell&)> body) {
      portfolio_.add(Task::of(name, Role::Other, 1, 0, std::move(body)));
    };
    if (!doubtful.empty() && now() < deadline_)
      add("reachability", [&](const Tell& tell) { find_unreachable(doubtful, tell); });
    if (options_.invariants && !(ledger_.proofs().empty() && ledger_.facts().empty()))
      add("explain", [&](const Tell& tell) { tell_invariants(models_, ledger_, tell); });
    if (options_.raises) {
      add("raises", [&](const Tell& tell) {
        for (int i = 0; i < 20; ++i) sampler_.search(10 * tuning::schedule::kStepsAtOnce);
        tell({.kind = Kind::Escapes, .escapes = escapes_of(models_, interpreter_)});
      });
    }
    const double share = seconds_ / options_.timeout;  // less than all of it in a project
    const double patience =
        std::max(share * tuning::schedule::kSecondsForExplaining, seconds_ / (options_.raises ? 1 : 4));
    work(std::min(deadline_ + share * 0.3, now() + patience), [] { return false; });
    for (const int check : options_.all ? ledger_.with(Status::Unreachable) : std::set<int>()) {
      const frontend::Site& site = program_.sites[check];
      if (!site.is_assert_false)
        report_.diagnostics.push_back(
            {"warning", "No run reaches this assertion, so it holds vacuously", site.span});
    }
    end_phase("explain");
  }

  void find_unreachable(const std::vector<int>& checks, const Tell& tell) {
    sampler_.search(10 * tuning::schedule::kStepsAtOnce);
    for (const int check : checks) {
      if (interpreter_.reached()[check] || models_.exact() == nullptr) continue;
      const std::optional<hochc::Witness> witness = hochc::solve(clauses_for(Question::Kind::Reaches, check));
      if (witness && !witness->is_refutation()) tell({Kind::Unreachable, {check}});
    }
  }

  void recall() {
    hints_ = options_.memory->facts;
    for (const frontend::Tape& tape : options_.memory->tapes) {
      const Outcome outcome = interpreter_.run(tape, {.fuel = 100 * tuning::schedule::kStepsAtOnce});
      if (outcome.kind == Outcome::Kind::Raises) enter_failure(frontend::shrink(interpreter_, outcome));
    }
    // In a larger program it is the summaries that are remembered, since each question costs a translation.
    if (!is_small() || models_.exact() == nullptr) return;
    recollection_.emplace(*options_.memory, *models_.exact());
    for (const int check : open()) {
      const Answered* answer = recollection_->recall(Question::Kind::Fails, check, report_.invariants);
      if (answer != nullptr && answer->is_satisfiable) ledger_.recall(check);
      if (answer != nullptr) given_up_.insert(check);
    }
  }

  /// Returns whether an earlier version of the file had the same question.
  bool recall_reachability(int check) {
    const Answered* answer =
        recollection_ ? recollection_->recall(Question::Kind::Reaches, check, report_.invariants) : nullptr;
    if (answer != nullptr && answer->is_satisfiable) ledger_.mark_unreachable(check);
    return answer != nullptr;
  }

  [[nodiscard]] std::string reason() const override {
    const std::string open_checks = describe_open(program_, ledger_, report_);
    return report_.is_final && open().empty() ? open_checks + "More time would not help."
                                              : open_checks + Search::reason();
  }

  void update_report() override {
    ledger_.report(report_);
    if (recollection_) recollection_->report(ledger_, report_.is_final, report_);
  }

  const frontend::Program& program_;
  Models models_;
  Ledger ledger_;
  frontend::Interpreter interpreter_;
  frontend::Sampler sampler_;
  frontend::summaries::Facts hints_;
  Question asked_;
  hochc::Problem problem_;
  std::optional<Recollection> recollection_;
  std::set<int> given_up_;  ///< no search can decide them, or none did on an earlier version of the file
  std::size_t given_up_told_ = 0;
  double published_ = 0;
  double next_ask_ = 0;
  bool is_stale_ = false;  ///< the exact strategies are working on checks that have been decided
  bool has_overflowed_ = false;
  bool is_first_pass_ = true;
  bool has_summaries_ended_ = false;
};

}  // namespace

void verify_loaded(const std::string& path, const frontend::Program& program, const Options& options,
                   double deadline, const Publish& publish) {
  ProgramSearch(path, program, options, deadline, publish).run();
}

void verify_program(const Source& source, const Options& options, double deadline, const Publish& publish) {
  // So that an error can name the file that it is in.
  if (const std::vector<std::string> files = files_for(source.path(), options); files.size() > 1)
    publish({.file = source.path(), .files = files});
  verify_loaded(source.path(), *load_file(source, options), options, deadline, publish);
}

}  // namespace verify::app
