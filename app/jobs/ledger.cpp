#include "app/jobs/ledger.hpp"

#include <fmt/format.h>

#include "app/files.hpp"
#include "backend/vectors.hpp"

namespace verify::app {

using frontend::Outcome;
using hochc::InputError;

bool has_only_safe_run(const frontend::Program& program) {
  const Outcome outcome = frontend::Interpreter(program).run({});
  return outcome.kind == Outcome::Kind::Returns && outcome.tape.empty();
}

Ledger::Ledger(const frontend::core::Core& core)
    : core_(core), order_(core.checks.begin(), core.checks.end()) {
  const std::vector<frontend::Site>& sites = core.program.sites;
  std::ranges::stable_sort(order_, {}, [&](int check) { return sites[check].span; });
  // An assertion that was never lowered is in code that nothing calls.
  for (int i = 0; i < std::ssize(sites); ++i) {
    if (sites[i].kind == frontend::CheckKind::Assertion && sites[i].span.known())
      status_[i] = Status::Unreachable;
  }
  for (const int check : order_) status_[check] = Status::Unknown;
}

void Ledger::recall(int check) {
  Status& status = status_.at(check);
  if (status == Status::Fails) throw std::logic_error("a check that was seen to fail has been proved");
  if (status == Status::Unknown) status = Status::Proved;
}

void Ledger::prove(const std::vector<int>& checks, const hochc::Witness& witness) {
  const bool is_news =
      std::ranges::any_of(checks, [&](int check) { return status_.at(check) == Status::Unknown; });
  for (const int check : checks) recall(check);
  if (is_news) proofs_.push_back({checks, witness});
}

void Ledger::prove_by_only_run() {
  has_only_run_ = true;
  for (const int check : order_) recall(check);
}

bool Ledger::refute(const Failure& failure) {
  const auto found = status_.find(failure.run.check);
  if (found != status_.end() && found->second == Status::Fails) return false;
  if (found == status_.end() || found->second != Status::Unknown)
    throw std::logic_error("a run fails a check that the clauses rule out");
  found->second = Status::Fails;
  failures_.push_back(failure);
  return true;
}

std::set<int> Ledger::with(Status status) const {
  std::set<int> found;
  for (const auto& [check, own] : status_) {
    if (own == status) found.insert(check);
  }
  return found;
}

Verdict Ledger::verdict() const {
  if (!failures_.empty()) return Verdict::Unsafe;
  return std::ranges::any_of(status_, [](const auto& entry) { return entry.second == Status::Unknown; })
             ? Verdict::Unknown
             : Verdict::Safe;
}

void Ledger::report(Report& report) const {
  report.verdict = verdict();
  report.checks = mapped(status_, [&](const auto& entry) {
    const frontend::Site& site = core_.program.sites[entry.first];
    return Check{to_string(site.kind),
                 entry.second == Status::Unreachable && site.is_assert_false ? Status::Proved : entry.second,
                 site.span};
  });
  std::ranges::stable_sort(report.checks, {}, &Check::span);
  report.failures = failures_;
  std::ranges::stable_sort(report.failures, {}, [](const Failure& failure) { return failure.run.span; });
}

std::vector<std::string> Ledger::entries() const {
  return mapped(core_.program.entries, std::mem_fn(&frontend::Entry::name));
}

std::string Ledger::certificate(const Source& source) const {
  if (verdict() == Verdict::Unknown) return {};
  Certificate made{failures_.empty(), checksum(source.text()), entries(), {}, {}};
  if (!made.is_safe || has_only_run_) {
    made.run = made.is_safe ? frontend::Tape() : failures_[0].run.tape;
    return write_certificate(made);
  }
  made.proofs = proofs_;
  for (Certificate::Proof& proof : made.proofs) {
    for (int& check : proof.checks)
      check = static_cast<int>(std::ranges::find(order_, check) - order_.begin());
  }
  return write_certificate(made);
}

void Ledger::check(const Certificate& certificate, const Tell& tell) const {
  if (certificate.entries != entries()) {
    throw InputError(
        {}, fmt::format("it is for runs from [{}], and here they start from [{}]; --entry must be as it was",
                        fmt::join(certificate.entries, ", "), fmt::join(entries(), ", ")));
  }
  if (!certificate.is_safe) {
    const Outcome outcome =
        certificate.run ? frontend::Interpreter(core_.program).run(*certificate.run) : Outcome();
    if (outcome.kind != Outcome::Kind::Raises || outcome.tape != certificate.run)
      throw InputError({}, "its run is not a failing run of this program");
    return tell({.kind = Finding::Kind::Failure, .tape = outcome.tape});
  }
  if (certificate.run) {
    if (!has_only_safe_run(core_.program))
      throw InputError({}, "this program has other runs than the one that it records, or that one fails");
    return tell({Finding::Kind::OnlyRun});
  }
  std::set<int> covered;
  std::vector<Finding> findings;
  for (const Certificate::Proof& proof : certificate.proofs) {
    const std::vector<int> checks = mapped(proof.checks, [&](int position) {
      if (position < 0 || position >= std::ssize(order_))
        throw InputError({}, "it is about checks that this program lacks");
      return order_[position];
    });
    const frontend::Question question{frontend::Question::Kind::Fails, {checks.begin(), checks.end()}};
    if (proof.witness.is_refutation() ||
        !hochc::is_valid(frontend::translate(core_, question).problem, proof.witness)) {
      throw InputError({}, "its proof does not hold of this program");
    }
    covered.insert(checks.begin(), checks.end());
    findings.push_back({.checks = checks, .witness = proof.witness});
  }
  if (covered != core_.checks) throw InputError({}, "it does not cover every check of this program");
  std::ranges::for_each(findings, tell);
}

}  // namespace verify::app
