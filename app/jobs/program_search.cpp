// The search on a program: a few runs, then the portfolio on all open checks at once, and beside it, if that
// takes a while, attempts on one check at a time.
#include <utility>

#include "app/files.hpp"
#include "app/jobs/memory.hpp"
#include "app/jobs/search.hpp"
#include "backend/vectors.hpp"
#include "frontend/run/sampler.hpp"
#include "hochc/text/format.hpp"

namespace verify::app {
namespace {

using frontend::Outcome;
using frontend::Question;
using Role = Task::Role;
using Kind = Finding::Kind;

constexpr std::size_t kFirstSteps = 30'000;

class ProgramSearch : public Search {
 public:
  ProgramSearch(const Source& source, const Options& options, double deadline, const Publish& publish)
      : Search(source, options, deadline, publish),
        program_(frontend::load_program(source, options.entry)),
        core_(frontend::core::lower(*program_)),
        ledger_(*core_),
        interpreter_(*program_),
        sampler_(*program_, interpreter_) {}

  void run() {
    end_phase("read");
    if (core_->checks.empty()) report_.diagnostics.push_back({"note", why_nothing_to_check(), {}});
    try_certificate([&](const Certificate& certificate, const Tell& tell) {
      // Another version of the file may well fail elsewhere first.
      if (certificate.is_safe || options_.only_checks || certificate.source == checksum(source_.text()))
        ledger_.check(certificate, tell);
    });
    if (!options_.only_checks && !is_settled()) search();
    if (options_.proof && report_.proof.empty() && ledger_.verdict() == Verdict::Unsafe) find_refutation();
    if (options_.all || options_.invariants) elaborate();
    report_.certificate = ledger_.certificate(source_);
    publish(true);
    portfolio_.cancel_all();
  }

 private:
  [[nodiscard]] std::string why_nothing_to_check() const {
    return program_->items.empty() ? "There is nothing to check: the file is empty"
                                   : "There is nothing to check: no run comes to anything that can fail";
  }

  [[nodiscard]] std::set<int> open() const {
    std::set<int> checks = ledger_.with(Status::Unknown);
    std::erase_if(checks, [&](int check) { return given_up_.contains(check); });
    return checks;
  }

  [[nodiscard]] bool is_settled() const {
    return options_.all ? open().empty() : ledger_.verdict() != Verdict::Unknown;
  }

  [[nodiscard]] hochc::Problem clauses_for(Question::Kind kind, int check) const {
    return frontend::translate(*core_, {kind, {check}}).problem;
  }

  void search() {
    if (options_.memory != nullptr) recall();
    while (uses(Engine::Runs) && !is_settled()) {
      const std::optional<Outcome> failure = sampler_.search(kFirstSteps);
      if (!failure) break;
      if (enter_failure(frontend::shrink(interpreter_, *failure)))
        add_once(report_.winners, std::string("runs"));
    }
    end_phase("first runs");
    if (is_settled()) return;
    publish();
    if (uses(Engine::Runs))
      portfolio_.add(Task::of("runs", Role::Runs, 1, sampler_.is_finished() ? 0.5 : 0.03,
                              [this](const Tell& tell) { keep_running(tell); }));
    if (options_.engine != Engine::Runs) ask();
    if (uses(Engine::Invariants) && asked_.checks.size() > 1) portfolio_.add(each_check());
    end_phase("translate");
    work(deadline_, [&] { return is_settled(); });
    end_phase("search");
  }

  /// Starts the portfolio afresh, on the checks that are open.
  void ask() {
    for (const Role role : {Role::Prover, Role::SizeProver, Role::Refuter}) portfolio_.cancel(role);
    portfolio_.level();
    suspects_bug_ = false;
    asked_ = {Question::Kind::Fails, open()};
    problem_ = frontend::translate(*core_, asked_).problem;
    if (!problem_.goals().empty()) warm_up();
    add_strategies(problem_, std::bind_front(&ProgramSearch::judge, this));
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
      // Giving up is no fault: the clauses' integers are unbounded, and OCaml's are not.
      tell(outcome.kind == Outcome::Kind::GivesUp ? Finding{Kind::Hopeless} : failed_check());
      return outcome.kind != Outcome::Kind::GivesUp;
    }
    tell({.kind = Kind::Failure,
          .tape = frontend::shrink(interpreter_, outcome),
          .text = options_.proof ? hochc::write_refutation(problem_, witness.derivations) : ""});
    return true;
  }

  void keep_running(const Tell& tell) {
    while (!sampler_.is_finished()) {
      if (const auto failure = sampler_.search(kFirstSteps))
        tell({.kind = Kind::Failure, .tape = frontend::shrink(interpreter_, *failure)});
    }
    if (has_only_safe_run(*program_)) tell({Kind::OnlyRun});
  }

  /// Passes over the open checks, each with more patience than the last.
  [[nodiscard]] Task each_check() const {
    const double delay =
        std::min(0.4 + 0.02 * static_cast<double>(asked_.checks.size()), options_.timeout / 2);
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

  /// After a pass. A fresh start loses all progress, so the first pass must have left far fewer clauses.
  bool is_worth_asking_again() {
    const bool is_first = std::exchange(is_first_pass_, false);
    return open() != asked_.checks &&
           (!is_first ||
            3 * frontend::translate(*core_, {Question::Kind::Fails, open()}).problem.clauses.size() <=
                2 * problem_.clauses.size());
  }

  /// Returns whether the tape fails a check that had not failed.
  bool enter_failure(const frontend::Tape& tape) {
    const std::optional<frontend::Counterexample> run = interpreter_.confirm(tape);
    return run && ledger_.refute({*run, to_string(program_->sites[run->check].kind),
                                  options_.tests ? frontend::write_test(source_, *program_, *run) : ""});
  }

  void handle(const Finding& finding) override {
    bool is_stale = false;
    switch (finding.kind) {
      case Kind::Witness: ledger_.prove(finding.checks, finding.witness); break;
      case Kind::OnlyRun: ledger_.prove_by_only_run(); break;
      case Kind::Unreachable: ledger_.mark_unreachable(finding.checks[0]); break;
      case Kind::Explanation: append(report_.invariants, finding.invariants); break;
      case Kind::PassDone: is_stale = is_worth_asking_again(); break;
      case Kind::Failure:
        is_stale = enter_failure(finding.tape) && !asked_.checks.empty();
        if (report_.proof.empty()) report_.proof = finding.text;
        break;
      default: return;
    }
    if (is_stale && !is_settled() && !options_.only_checks) ask();
    // A report is as long as the program has checks, so one for each finding would be quadratic.
    constexpr std::size_t kFewChecks = 50;
    if ((report_.checks.size() > kFewChecks && now() - published_ < 0.1) || (is_settled() && !options_.all))
      return;
    published_ = now();
    publish();
  }

  /// Runs find a bug with no derivation.
  void find_refutation() {
    constexpr double kPatience = 5;
    portfolio_.cancel_all();
    publish();
    asked_ = {Question::Kind::Fails, ledger_.with(Status::Fails)};
    problem_ = frontend::translate(*core_, asked_).problem;
    add_strategies(problem_, std::bind_front(&ProgramSearch::judge, this), true);
    work(std::min(deadline_, now() + kPatience), [&] { return !report_.proof.empty(); });
    if (report_.proof.empty())
      report_.diagnostics.push_back(
          {"note",
           "The failing run was found by running the program, and no refutation was derived in time",
           {}});
    end_phase("refutation");
  }

  void elaborate() {
    constexpr double kPatience = 3;
    portfolio_.cancel_all();
    publish();
    std::vector<int> doubtful;
    for (const int check : options_.all ? ledger_.with(Status::Proved) : std::set<int>()) {
      const frontend::Site& site = program_->sites[check];
      if (site.kind == frontend::CheckKind::Assertion && !site.is_assert_false &&
          !interpreter_.reached()[check])
        doubtful.push_back(check);
    }
    std::erase_if(doubtful, [&](int check) { return recall_reachability(check); });
    if (!doubtful.empty())
      portfolio_.add(Task::of("reachability", Role::Other, 1, 0,
                              [&](const Tell& tell) { find_unreachable(doubtful, tell); }));
    if (options_.invariants && !ledger_.proofs().empty())
      portfolio_.add(Task::of("explain", Role::Other, 1, 0, [&](const Tell& tell) { explain(tell); }));
    work(std::min(deadline_ + 0.3, now() + std::max(kPatience, options_.timeout / 4)), [] { return false; });
    for (const int check : options_.all ? ledger_.with(Status::Unreachable) : std::set<int>()) {
      const frontend::Site& site = program_->sites[check];
      if (!site.is_assert_false)
        report_.diagnostics.push_back(
            {"warning", "No run reaches this assertion, so it holds vacuously", site.span});
    }
    end_phase("explain");
  }

  void find_unreachable(const std::vector<int>& checks, const Tell& tell) {
    sampler_.search(10 * kFirstSteps);
    for (const int check : checks) {
      if (interpreter_.reached()[check]) continue;
      const std::optional<hochc::Witness> witness = hochc::solve(clauses_for(Question::Kind::Reaches, check));
      if (witness && !witness->is_refutation()) tell({Kind::Unreachable, {check}});
    }
  }

  void explain(const Tell& tell) const {
    std::set<std::string> seen;
    for (const Certificate::Proof& proof : ledger_.proofs()) {
      Finding finding{Kind::Explanation};
      const frontend::Translation translation =
          frontend::translate(*core_, {Question::Kind::Fails, {proof.checks.begin(), proof.checks.end()}});
      for (const frontend::Sentence& each : frontend::describe_invariants(translation, proof.witness)) {
        if (seen.insert(each.text).second)
          finding.invariants.push_back(
              {each.text, each.span, each.binder != nullptr ? each.binder->span : Span()});
      }
      tell(finding);
    }
  }

  void recall() {
    recollection_.emplace(*options_.memory, *core_);
    for (const frontend::Tape& tape : options_.memory->tapes) {
      const Outcome outcome = interpreter_.run(tape, {.fuel = 100 * kFirstSteps});
      if (outcome.kind == Outcome::Kind::Raises) enter_failure(frontend::shrink(interpreter_, outcome));
    }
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

  void update_report() override {
    ledger_.report(report_);
    if (recollection_) recollection_->report(ledger_, report_.is_final, report_);
  }

  std::unique_ptr<frontend::Program> program_;
  std::unique_ptr<frontend::core::Core> core_;
  Ledger ledger_;
  frontend::Interpreter interpreter_;
  frontend::Sampler sampler_;
  Question asked_;
  hochc::Problem problem_;
  std::optional<Recollection> recollection_;
  std::set<int> given_up_;  ///< on an earlier version of the file
  double published_ = 0;
  bool is_first_pass_ = true;
};

}  // namespace

void verify_program(const Source& source, const Options& options, double deadline, const Publish& publish) {
  ProgramSearch(source, options, deadline, publish).run();
}

}  // namespace verify::app
