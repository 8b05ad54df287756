#include "app/jobs/explanations.hpp"

#include <fmt/format.h>

#include "backend/vectors.hpp"
#include "frontend/clauses/order.hpp"

namespace verify::app {
namespace {

namespace summaries = frontend::summaries;
using frontend::CheckKind;
using frontend::Expr;

/// For each site that is all that one side of an `if` does, the condition under which it runs.
void collect_conditions(const frontend::Program& program, const Expr& expr,
                        std::map<int, std::string>& found) {
  constexpr std::size_t kLongest = 80;
  if (const auto* branch = expr.as<frontend::expr::If>(); branch != nullptr && !expr.in_library) {
    const Span span = branch->condition->span;
    const std::string text(program.files[span.file].source->slice(span));
    for (const Expr* side : {branch->then, branch->otherwise}) {
      const auto* call = side->as<frontend::expr::Apply>();
      const auto* callee = call != nullptr ? call->function->as<frontend::expr::Variable>() : nullptr;
      if (callee != nullptr && program.sites[callee->site].kind == CheckKind::Raise &&
          text.size() <= kLongest && span.line == span.end_line)
        found[callee->site] = side == branch->then ? text : "not (" + text + ")";
    }
  }
  for (const Expr* part : children(expr)) collect_conditions(program, *part, found);
}

std::string place_of(Span span, const Report& report) {
  return fmt::format("line {}{}", span.line,
                     report.file_of(span) == report.file ? "" : " of " + report.file_of(span));
}

}  // namespace

void describe_program(const Models& models, Report& report) {
  const frontend::Program& program = models.program;
  report.files = mapped(program.files, [](const frontend::File& file) { return file.source->path(); });
  report.skipped = mapped(program.skipped, [](const frontend::Skipped& each) {
    return Skipped{each.name, each.reason, each.span};
  });
  std::ranges::sort(report.skipped, {}, &Skipped::span);
  if (!program.wraps) report.assumes = {"no integer overflows 63 bits"};
  append(report.assumes, program.trusted);
  if (!program.assumed.empty())
    report.assumes.push_back(
        fmt::format("these only return values of their types: {}", fmt::join(program.assumed, ", ")));
}

void describe_order(const Models& models, Report& report) {
  const std::vector<Span> unordered = frontend::order_dependent(models.coarse());
  for (const Span span : unordered) {
    report.diagnostics.push_back({"warning",
                                  "One part of this expression changes what another uses. OCaml leaves their "
                                  "order open: this report follows ocaml, and ocamlopt may differ",
                                  span});
  }
  if (!unordered.empty())
    report.assumes.emplace_back(
        "expressions are evaluated in the order of the ocaml toplevel, mostly from right to left");
}

void tell_invariants(Models& models, const Ledger& ledger, const Tell& tell) {
  std::set<std::string> seen;
  const auto tell_all = [&](const auto& sentences) {
    Finding finding{Finding::Kind::Explanation};
    for (const auto& each : sentences) {
      if (seen.insert(each.text).second)
        finding.invariants.push_back(
            {each.text, each.span, each.binder != nullptr ? each.binder->span : Span()});
    }
    tell(finding);
  };
  if (!ledger.facts().empty()) tell_all(summaries::describe(models.coarse(), ledger.facts()));
  for (const Ledger::Proof& proof : ledger.proofs())
    tell_all(frontend::describe_invariants(
        models.translate(frontend::Question::Kind::Fails, {proof.checks.begin(), proof.checks.end()}),
        proof.witness));
}

std::vector<Escape> escapes_of(const Models& models, const frontend::Interpreter& interpreter) {
  const frontend::Program& program = models.program;
  summaries::Facts facts;
  summaries::infer(models.coarse(), models.coarse().checks, {},
                   [&](const std::set<int>&, const summaries::Facts& found) { facts = found; });
  const std::vector<std::set<summaries::Escape>> possible = summaries::escapes(models.coarse(), facts);
  std::map<int, std::string> conditions;
  for (const frontend::Group& group : program.items) {
    for (const frontend::Binding& binding : group.bindings)
      collect_conditions(program, *binding.value, conditions);
  }
  std::vector<Escape> all;
  for (std::size_t i = 0; i < program.entries.size(); ++i) {
    const frontend::Entry& entry = program.entries[i];
    std::map<std::pair<std::string, int>, bool> found;
    for (const summaries::Escape& each : possible.at(i)) found[{each.exception, each.check}] = false;
    for (const frontend::Escape& each : interpreter.escapes(i))
      found[{each.exception.substr(each.exception.rfind('.') + 1), each.site}] = true;
    for (const auto& [escape, is_seen] : found) {
      all.push_back({entry.name, entry.binder->span, escape.first, program.sites[escape.second].span,
                     conditions[escape.second],
                     has(entry.documented, escape.first) ||
                         (escape.first == "Invalid_argument" && has(entry.documented, "invalid_arg")),
                     is_seen});
    }
  }
  return all;
}

std::string describe_open(const frontend::Program& program, const Ledger& ledger, const Report& report) {
  constexpr std::size_t kMostNamed = 3;
  std::vector<std::string> named;
  const std::size_t open = report.count(Status::Unknown);
  for (const Check& check : report.checks) {
    if (check.status != Status::Unknown || named.size() == kMostNamed) continue;
    named.push_back(
        fmt::format("the {} on {}{}", check.kind, place_of(check.span, report),
                    check.reason.empty() ? "" : " (too little is known about " + check.reason + ")"));
  }
  std::string text =
      open == 0 ? ""
                : fmt::format("Not decided: {}{}. ", fmt::join(named, ", "),
                              open > named.size() ? fmt::format(", and {} more", open - named.size()) : "");
  for (const int check : ledger.with(Status::Unknown)) {
    const frontend::Site& site = program.sites[check];
    if (site.kind != CheckKind::Skipped) continue;
    const auto skipped = std::ranges::find(report.skipped, site.span, &Skipped::span);
    return text + (skipped == report.skipped.end()
                       ? "A run may come to something that is not modelled. "
                       : fmt::format("A run may reach {} on {}, which is skipped. {}. ", skipped->name,
                                     place_of(site.span, report), skipped->reason));
  }
  return text;
}

}  // namespace verify::app
