#include "app/jobs/models.hpp"

#include <fmt/format.h>

#include "backend/vectors.hpp"

namespace verify::app {

using frontend::Outcome;
using hochc::InputError;

const frontend::core::Core* Models::exact() {
  try {
    if (!exact_) exact_ = frontend::core::lower(program);
  } catch (const InputError&) {
    exact_ = nullptr;
  }
  return exact_->get();
}

frontend::Translation Models::translate(frontend::Question::Kind kind, const std::set<int>& checks) {
  return frontend::translate(*exact(), {kind, checks});
}

/// Empty if the program lacks one of them.
std::vector<int> Models::checks_in(const Certificate::Proof& proof, const Ledger& ledger) {
  std::vector<int> checks = mapped(proof.checks, [&](const std::string& key) { return ledger.named(key); });
  std::vector<int> order(exact()->checks.begin(), exact()->checks.end());
  std::ranges::stable_sort(order, {}, [&](int check) { return program.sites[check].span; });
  for (const int position : proof.positions)
    checks.push_back(position >= 0 && position < std::ssize(order) ? order[position] : 0);
  return has(checks, 0) ? std::vector<int>() : checks;
}

void Models::check(const Certificate& certificate, const Ledger& ledger, bool wants_all, const Tell& tell) {
  const auto refuse = [&](const char* why) {
    if (wants_all) throw InputError({}, why);
  };
  if (certificate.is_partial) refuse("it is an entry of a cache, and has no verdict");
  if (certificate.run && !certificate.is_safe) {
    const Outcome outcome =
        frontend::Interpreter(program).run(*certificate.run, frontend::RunOptions::patient());
    if (outcome.kind != Outcome::Kind::Raises || outcome.tape != certificate.run) {
      refuse("its run is not a failing run of this program");
    } else {
      tell({.kind = Finding::Kind::Failure, .tape = outcome.tape});
    }
  } else if (certificate.run) {
    const Outcome outcome = frontend::Interpreter(program).run({}, frontend::RunOptions::patient());
    if (is_only_run(program, outcome) && outcome.kind == Outcome::Kind::Returns)
      return tell({Finding::Kind::OnlyRun});
    return refuse("this program has other runs than the one that it records, or that one fails");
  }
  if (wants_all && !certificate.is_safe) return certificate.run ? void() : refuse("it has no failing run");
  std::set<int> open = ledger.with(Status::Unknown);
  std::vector<Finding> findings;
  for (const Certificate::Proof& proof : certificate.proofs) {
    if (exact() == nullptr) break;
    const std::vector<int> checks = checks_in(proof, ledger);
    if (checks.empty() || proof.witness.is_refutation() ||
        !hochc::is_valid(translate(frontend::Question::Kind::Fails, {checks.begin(), checks.end()}).problem,
                         proof.witness)) {
      refuse("its proof does not hold of this program");
      continue;
    }
    for (const int check : checks) open.erase(check);
    findings.push_back({.checks = checks, .witness = proof.witness});
    if (!wants_all) tell(findings.back());
  }
  const std::set<int> proved = open.empty() || (certificate.facts.empty() && !wants_all)
                                   ? std::set<int>()
                                   : frontend::summaries::proved_by(coarse(), certificate.facts);
  if (std::erase_if(open, [&](int check) { return !proved.contains(check); }) > 0)
    refuse("it does not cover every check of this program");
  if (!wants_all) findings.clear();  // they have been told
  if (!open.empty())
    findings.push_back(
        {.kind = Finding::Kind::Summaries, .checks = {open.begin(), open.end()}, .facts = certificate.facts});
  std::ranges::for_each(findings, tell);
}

}  // namespace verify::app
