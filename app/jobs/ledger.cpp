#include "app/jobs/ledger.hpp"

#include <fmt/format.h>

#include "app/files.hpp"
#include "backend/vectors.hpp"

namespace verify::app {
namespace {

using frontend::CheckKind;
using frontend::Outcome;

std::string squeezed(std::string_view code) {
  constexpr std::size_t kLongest = 120;
  std::string text;
  for (const unsigned char letter : code.substr(0, 8 * kLongest)) {
    if (std::isspace(letter) == 0) text += static_cast<char>(letter);
    if (std::isspace(letter) != 0 && !text.ends_with(' ')) text += ' ';
  }
  return hochc::to_valid_utf8(text.substr(0, kLongest));
}

std::string numbered(const std::pair<std::string, int>& key) {
  return key.second == 0 ? key.first : fmt::format("{} #{}", key.first, key.second + 1);
}

}  // namespace

bool is_only_run(const frontend::Program& program, const Outcome& outcome) {
  return !program.has_hidden_code && !program.is_library && outcome.kind != Outcome::Kind::GivesUp &&
         outcome.tape.empty();
}

std::vector<std::string> entry_names(const frontend::Program& program) {
  return mapped(program.entries, std::mem_fn(&frontend::Entry::name));
}

std::set<int> checks_of(const frontend::core::Core& core) {
  std::set<int> checks = core.checks;
  std::erase_if(checks, [&](int check) {
    return core.program.is_library && core.program.sites[check].kind == CheckKind::Raise;
  });
  return checks;
}

Ledger::Ledger(const frontend::core::Core& core) : program_(core.program) {
  // An assertion that was never lowered is in code that nothing calls.
  for (int i = 0; i < std::ssize(program_.sites); ++i) {
    const frontend::Site& site = program_.sites[i];
    if ((site.kind == CheckKind::Assertion || site.kind == CheckKind::Contract) && site.span.known() &&
        !site.is_skipped)
      status_[i] = Status::Unreachable;
  }
  for (const int check : checks_of(core)) {
    status_[check] = Status::Unknown;
    ++open_;
  }
  name_checks();
}

void Ledger::name_checks() {
  std::map<Span, const frontend::Binder*> definitions;
  for (const frontend::Binder& binder : program_.binders) {
    if (binder.is_global && !binder.in_library && binder.value != nullptr && !binder.name.empty())
      definitions.try_emplace(binder.span, &binder);
  }
  std::vector<int> order = mapped(status_, [](const auto& entry) { return entry.first; });
  std::ranges::stable_sort(order, {}, [&](int check) { return program_.sites[check].span; });
  std::map<std::string, int> counts;
  for (const int check : order) {
    const frontend::Site& site = program_.sites[check];
    const auto after = definitions.upper_bound(site.span);
    const frontend::Binder* around = after == definitions.begin() ? nullptr : std::prev(after)->second;
    const bool is_within = around != nullptr && around->span.file == site.span.file &&
                           around->value->span.end_line >= site.span.line;
    const std::string key = fmt::format(
        "{}: {}: {}", is_within ? around->qualified_name() : "_", to_string(site.kind),
        site.span.known() ? squeezed(program_.files[site.span.file].source->slice(site.span)) : "");
    by_key_[numbered(keys_[check] = {key, counts[key]++})] = check;
  }
}

int Ledger::named(const std::string& key) const { return by_key_.contains(key) ? by_key_.at(key) : 0; }

Status Ledger::status(int check) const {
  return status_.contains(check) ? status_.at(check) : Status::Unreachable;
}

void Ledger::recall(int check) {
  if (status(check) == Status::Fails) throw std::logic_error("a check that was seen to fail has been proved");
  if (status(check) != Status::Unknown) return;
  status_[check] = Status::Proved;
  --open_;
}

void Ledger::prove(const std::vector<int>& checks, const hochc::Witness& witness) {
  const std::size_t before = open_;
  for (const int check : checks) recall(check);
  if (open_ < before) proofs_.push_back({checks, witness});
}

void Ledger::prove_by_summaries(const std::vector<int>& checks, const frontend::summaries::Facts& facts) {
  for (const int check : checks) recall(check);
  std::set<std::pair<std::string, std::string>> known;
  for (const auto& [subject, formula] : facts_) known.emplace(subject, formula);
  std::ranges::copy_if(facts, std::back_inserter(facts_), [&](const auto& fact) {
    return !known.contains({fact.subject, fact.formula});
  });
}

void Ledger::prove_by_only_run() {
  has_only_run_ = true;
  for (const int check : with(Status::Unknown)) recall(check);
}

bool Ledger::refute(const Failure& failure) {
  const int check = failure.run.check;
  if (status(check) == Status::Fails) return false;
  // A library's top level may raise on purpose, and that is a failure all the same.
  const bool is_uncounted = program_.is_library && program_.sites[check].kind == CheckKind::Raise;
  if (status(check) != Status::Unknown && !is_uncounted)
    throw std::logic_error(fmt::format("a run fails a check on line {} that the clauses rule out",
                                       program_.sites[check].span.line));
  open_ -= is_uncounted ? 0 : 1;
  status_[check] = Status::Fails;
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
  return !failures_.empty() ? Verdict::Unsafe : open_ > 0 ? Verdict::Unknown : Verdict::Safe;
}

void Ledger::report(Report& report) const {
  report.verdict = verdict();
  report.facts = facts_;
  report.checks.clear();
  std::map<int, std::string> kinds;
  for (const Failure& failure : failures_) kinds[failure.run.check] = failure.kind;
  for (const auto& [check, status] : status_) {
    const frontend::Site& site = program_.sites[check];
    if (site.kind == CheckKind::Skipped) continue;
    report.checks.push_back(
        {kinds.contains(check) ? kinds[check] : to_string(site.kind),
         status == Status::Unreachable && site.is_assert_false ? Status::Proved : status, site.span,
         keys_.contains(check) ? keys_.at(check).first : "",
         status == Status::Unknown && reasons_.contains(check) ? reasons_.at(check) : ""});
  }
  report.failures = failures_;
  report.put_in_order();
}

Certificate Ledger::certificate() const {
  std::string texts;
  for (const frontend::File& file : program_.files) texts += file.source->text();
  Certificate made{verdict() == Verdict::Safe, checksum(texts), entry_names(program_)};
  made.is_partial = verdict() == Verdict::Unknown;
  if (!failures_.empty() || has_only_run_)
    made.run = failures_.empty() ? frontend::Tape() : failures_[0].run.tape;
  if (has_only_run_) return made;
  made.facts = facts_;
  for (const Proof& proof : proofs_) {
    made.proofs.push_back({{}, proof.witness});
    for (const int check : proof.checks) {
      if (keys_.contains(check)) made.proofs.back().checks.push_back(numbered(keys_.at(check)));
    }
  }
  return made;
}

}  // namespace verify::app
