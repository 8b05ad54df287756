#include "app/report/merge.hpp"

#include <map>

#include "backend/vectors.hpp"

namespace verify::app {
namespace {

/// A check that several components reach has the worst of its statuses.
int severity(Status status) {
  return status == Status::Fails ? 3 : status == Status::Unknown ? 2 : status == Status::Proved ? 1 : 0;
}

}  // namespace

Span in_file(Report& report, const std::string& path, hochc::Span span) {
  add_once(report.files, path);
  return {span, static_cast<int>(std::ranges::find(report.files, path) - report.files.begin())};
}

void add_diagnostic(Report& report, const Diagnostic& added) {
  const auto is_same = [&](const Diagnostic& each) {
    return each.span == added.span && each.message == added.message;
  };
  if (std::ranges::any_of(report.diagnostics, is_same)) return;
  const auto first_other = std::ranges::find_if(
      report.diagnostics, [](const Diagnostic& each) { return each.severity != "error"; });
  report.diagnostics.insert(added.severity == "error" ? first_other : report.diagnostics.end(), added);
}

Report merged(Report whole, Report part) {
  const auto move = [&](Span& span) {
    span = span.known() ? in_file(whole, part.file_of(span), span) : Span();
  };
  whole.verdict = worst(whole.verdict, part.verdict);
  if (part.verdict == Verdict::Unknown && whole.reason.empty()) whole.reason = part.reason;
  std::map<std::pair<Span, std::string>, std::size_t> positions;
  for (std::size_t i = 0; i < whole.checks.size(); ++i)
    positions[{whole.checks[i].span, whole.checks[i].key}] = i;
  for (Check& check : part.checks) {
    move(check.span);
    const auto [position, is_new] = positions.try_emplace({check.span, check.key}, whole.checks.size());
    if (is_new) whole.checks.push_back(check);
    if (severity(check.status) > severity(whole.checks[position->second].status))
      whole.checks[position->second] = check;
  }
  for (Failure& failure : part.failures) {
    move(failure.run.span);
    move(failure.run.entry_span);
    for (frontend::Call& call : failure.run.trace) move(call.span);
    if (std::ranges::none_of(whole.failures,
                             [&](const Failure& each) { return each.run.span == failure.run.span; }))
      whole.failures.push_back(failure);
  }
  for (Diagnostic& diagnostic : part.diagnostics) {
    move(diagnostic.span);
    if ((diagnostic.severity != "note" || diagnostic.span.known()) &&
        !diagnostic.message.starts_with("No run reaches"))
      add_diagnostic(whole, diagnostic);
  }
  for (Skipped& skipped : part.skipped) {
    move(skipped.span);
    if (std::ranges::count(whole.skipped, skipped.span, &Skipped::span) == 0)
      whole.skipped.push_back(skipped);
  }
  for (Invariant& invariant : part.invariants) {
    move(invariant.span);
    move(invariant.name);
    if (std::ranges::count(whole.invariants, invariant.text, &Invariant::text) == 0)
      whole.invariants.push_back(invariant);
  }
  for (Offer& offer : part.offers) {
    move(offer.name);
    move(offer.definition);
    if (std::ranges::count(whole.offers, offer.name, &Offer::name) == 0) whole.offers.push_back(offer);
  }
  for (Escape& escape : part.escapes) {
    move(escape.span);
    move(escape.name);
    whole.escapes.push_back(escape);
  }
  append(whole.facts, part.facts);
  for (const std::string& assumed : part.assumes) add_once(whole.assumes, assumed);
  for (const std::string& winner : part.winners) add_once(whole.winners, winner);
  whole.put_in_order();
  return whole;
}

}  // namespace verify::app
