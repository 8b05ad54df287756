// A document's report in the protocol's terms.
#include <fmt/core.h>

#include "app/lsp/document.hpp"

namespace verify::app::lsp {
namespace {

enum Severity { kError = 1, kWarning, kInformation, kHint };
constexpr int kUnnecessary = 1;

Json diagnostic(const Document& document, Span span, Severity severity, const std::string& message) {
  return {
      {"range", document.range(span)}, {"severity", severity}, {"source", "verify"}, {"message", message}};
}

Json diagnostic(const Document& document, const Failure& failure) {
  constexpr std::size_t kCallsAtEachEnd = 15;
  Json made = diagnostic(document, place_of(document, failure), kError, headline(failure));
  made["code"] = failure.kind;
  Json& related = made["relatedInformation"] = Json::array();
  const auto add = [&](Span span, const std::string& message) {
    related.push_back({{"location", document.location(span)}, {"message", message}});
  };
  if (!document.owns(failure.run.span)) add(failure.run.span, "raises " + failure.run.exception_value);
  if (failure.run.entry) add(failure.run.entry_span, failure.run.call);
  const std::vector<frontend::Call>& trace = failure.run.trace;
  for (std::size_t i = 0; i < trace.size(); ++i) {
    if (trace[i].leads_to_failure || i < kCallsAtEachEnd || i + kCallsAtEachEnd >= trace.size()) {
      add(trace[i].span, describe(trace[i]));
    } else if (i == kCallsAtEachEnd) {
      add(trace[i].span, "... more calls");
    }
  }
  return made;
}

/// Why there is no verdict.
Json refusal(const Document& document) {
  const Report& report = document.report();
  const Diagnostic& cause = report.diagnostics[0];
  if (document.owns(cause.span)) {
    const bool is_quiet = report.is_unsupported || report.verdict == Verdict::Fault;
    return diagnostic(document, cause.span, is_quiet ? kInformation : kError,
                      (is_quiet ? "Not verified. " : "") + cause.message);
  }
  Json made = diagnostic(document, {}, kInformation,
                         fmt::format("Not verified. {}, line {}: {}", report.file_of(cause.span),
                                     cause.span.line, cause.message));
  made["relatedInformation"] =
      Json::array({{{"location", document.location(cause.span)}, {"message", cause.message}}});
  return made;
}

std::vector<Check> own_checks(const Document& document) {
  std::vector<Check> checks = document.report().checks;
  std::erase_if(checks, [&](const Check& each) { return !document.owns(each.span); });
  return checks;
}

}  // namespace

Span place_of(const Document& document, const Failure& failure) {
  const Span span = document.owns(failure.run.span) ? failure.run.span : failure.run.entry_span;
  return document.owns(span) ? span : Span();
}

Json diagnostics(const Document& document) {
  const Report& report = document.report();
  Json all = Json::array();
  if (report.verdict == Verdict::Error || report.verdict == Verdict::Fault) {
    all.push_back(refusal(document));
    return all;
  }
  const bool is_explained = report.count(Status::Unknown) > 0 || !report.skipped.empty();
  if (report.is_final && report.verdict == Verdict::Unknown && !is_explained)
    all.push_back(diagnostic(document, {}, kWarning, report.reason));
  for (const Failure& failure : report.failures) {
    if (place_of(document, failure).known()) all.push_back(diagnostic(document, failure));
  }
  for (const Skipped& each : report.skipped) {
    const Span first_line = each.span.end_line == each.span.line
                                ? each.span
                                : Span(each.span.line, each.span.column, each.span.line + 1, 0);
    if (document.owns(each.span))
      all.push_back(diagnostic(document, first_line, kInformation, "Not verified. " + each.reason));
  }
  for (const Check& check : own_checks(document)) {
    if (check.status == Status::Fails && report.language != Language::Ocaml)
      all.push_back(
          diagnostic(document, check.span, kError, "This goal is refuted: the clauses are unsatisfiable"));
    if (check.status == Status::Unknown && report.is_final &&
        (report.language == Language::Ocaml || report.verdict == Verdict::Unknown)) {
      all.push_back(
          diagnostic(document, check.span, kWarning,
                     fmt::format("This {} is undecided: neither a proof nor a failing run was found{}{}",
                                 check.kind == "assertion"  ? "assertion"
                                 : check.kind == "contract" ? "clause"
                                                            : "check",
                                 check.reason.empty() ? "" : ". Too little is known about ", check.reason)));
    }
    if (check.status != Status::Unreachable) continue;
    all.push_back(diagnostic(document, check.span, kInformation,
                             "No run reaches this assertion, so it holds vacuously"));
    all.back()["tags"] = Json::array({kUnnecessary});
  }
  return all;
}

Json hover(const Document& document, const Json& position) {
  const frontend::Program* program = document.program();
  if (program == nullptr) return nullptr;
  const auto path_of = [&](Span span) { return program->files.at(span.file).source->path(); };
  for (const auto& mention : program->mentions) {
    const Span span = mention.first;
    const frontend::Binder& binder = *mention.second;
    if (!document.overlaps(span, {{"start", position}, {"end", position}}) ||
        (program->files.size() > 1 && path_of(span) != document.path()))
      continue;
    // A report may number its files otherwise than the program does.
    const Report& report = document.report();
    const auto names_it = [&](Span name) {
      return name.known() && hochc::Span(name) == hochc::Span(binder.span) &&
             (report.files.empty() || report.file_of(name) == path_of(binder.span));
    };
    std::string text =
        fmt::format("```ocaml\n{} : {}\n```", binder.qualified_name(), frontend::TypePrinter()(binder.type));
    for (const Invariant& invariant : report.invariants) {
      if (names_it(invariant.name)) text += "\n\n```\n" + invariant.text + "\n```";
    }
    std::string raised;
    for (const Escape& escape : report.escapes) {
      if (names_it(escape.name)) raised += "raises " + describe(escape) + "\n";
    }
    if (!raised.empty()) text += "\n\n```\n" + raised + "```";
    return {{"contents", {{"kind", "markdown"}, {"value", text}}}, {"range", document.range(span)}};
  }
  return nullptr;
}

Json code_lenses(const Document& document) {
  const std::vector<Check> own = own_checks(document);
  std::map<int, std::vector<const Check*>> lines;
  for (const Check& check : own) {
    if (check.status == Status::Proved) lines[check.span.line].push_back(&check);
  }
  Json all = Json::array();
  for (const auto& [line, checks] : lines) {
    const Span start{line, checks[0]->span.column, line, checks[0]->span.column};
    const std::string title =
        checks.size() == 1 ? checks[0]->kind + " proved" : fmt::format("{} checks proved", checks.size());
    all.push_back(
        {{"range", document.range(start)}, {"command", {{"title", "✓ " + title}, {"command", ""}}}});
  }
  return all;
}

Json inlay_hints(const Document& document, const Json& range) {
  Json all = Json::array();
  for (const Check& check : own_checks(document)) {
    if (check.status != Status::Proved || !document.overlaps(check.span, range)) continue;
    all.push_back({{"position", document.range(check.span)["end"]},
                   {"label", "✓"},
                   {"tooltip", check.kind + " proved"},
                   {"paddingLeft", true}});
  }
  return all;
}

Json code_actions(const Document& document, const Json& range) {
  constexpr const char* kTitle = "Save the counterexample as a test";
  Json all = Json::array();
  for (const Failure& failure : document.report().failures) {
    if (document.path().empty() || !document.overlaps(place_of(document, failure), range)) continue;
    const Json command{{"title", kTitle},
                       {"command", kSaveTest},
                       {"arguments", Json::array({document.uri(), document.version(), failure.run.check})}};
    all.push_back({{"title", kTitle},
                   {"kind", "quickfix"},
                   {"diagnostics", Json::array({diagnostic(document, failure)})},
                   {"command", command}});
  }
  for (const Offer& offer : document.report().offers) {
    const Span whole(
        {offer.name.line, offer.name.column, offer.definition.end_line, offer.definition.end_column},
        offer.name.file);
    if (!document.owns(whole) || !document.overlaps(whole, range)) continue;
    const Json end = document.range(whole)["end"];
    const Json edit{{"range", {{"start", end}, {"end", end}}}, {"newText", "\n" + offer.text}};
    all.push_back(
        {{"title", "Add the inferred contract"},
         {"kind", "refactor.rewrite"},
         {"edit", Json::object({{"changes", Json::object({{document.uri(), Json::array({edit})}})}})}});
  }
  return all;
}

}  // namespace verify::app::lsp
