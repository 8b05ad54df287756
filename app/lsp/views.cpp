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
  Json made = diagnostic(document, failure.run.span, kError, headline(failure));
  made["code"] = failure.kind;
  Json& related = made["relatedInformation"] = Json::array();
  const auto add = [&](Span span, const std::string& message) {
    related.push_back(
        {{"location", {{"uri", document.uri()}, {"range", document.range(span)}}}, {"message", message}});
  };
  if (failure.run.entry) add(failure.run.entry_span, failure.run.call);
  const std::vector<frontend::Call>& trace = failure.run.trace;
  for (std::size_t i = 0; i < trace.size(); ++i) {
    if (i < kCallsAtEachEnd || i + kCallsAtEachEnd >= trace.size()) {
      add(trace[i].span, describe(trace[i]));
    } else if (i == kCallsAtEachEnd) {
      add(trace[i].span, "... more calls");
    }
  }
  return made;
}

}  // namespace

Json diagnostics(const Document& document) {
  const Report& report = document.report();
  Json all = Json::array();
  if (report.verdict == Verdict::Error || report.verdict == Verdict::Fault) {
    const Diagnostic& cause = report.diagnostics[0];
    const bool is_quiet = report.is_unsupported || report.verdict == Verdict::Fault;
    all.push_back(diagnostic(document, cause.span, is_quiet ? kInformation : kError,
                             (is_quiet ? "Not verified. " : "") + cause.message));
    return all;
  }
  if (report.is_final && report.verdict == Verdict::Unknown && report.checks.empty())
    all.push_back(diagnostic(document, {}, kWarning, report.reason));
  for (const Failure& failure : report.failures) all.push_back(diagnostic(document, failure));
  for (const Check& check : report.checks) {
    if (check.status == Status::Fails && report.language != Language::Ocaml)
      all.push_back(
          diagnostic(document, check.span, kError, "This goal is refuted: the clauses are unsatisfiable"));
    if (check.status == Status::Unknown && report.is_final &&
        (report.language == Language::Ocaml || report.verdict == Verdict::Unknown)) {
      all.push_back(
          diagnostic(document, check.span, kWarning,
                     fmt::format("This {} is undecided: neither a proof nor a failing run was found",
                                 check.kind == "assertion" ? "assertion" : "check")));
    }
    if (check.status != Status::Unreachable) continue;
    all.push_back(diagnostic(document, check.span, kInformation,
                             "No run reaches this assertion, so it holds vacuously"));
    all.back()["tags"] = Json::array({kUnnecessary});
  }
  return all;
}

Json hover(const Document& document, const Json& position) {
  if (document.program() == nullptr) return nullptr;
  for (const auto& [span, binder] : document.program()->mentions) {
    if (!document.overlaps(span, {{"start", position}, {"end", position}})) continue;
    std::string text = fmt::format("```ocaml\n{} : {}\n```", binder->qualified_name(),
                                   frontend::TypePrinter()(binder->type));
    for (const Invariant& invariant : document.report().invariants) {
      if (invariant.name == binder->span) text += "\n\n```\n" + invariant.text + "\n```";
    }
    return {{"contents", {{"kind", "markdown"}, {"value", text}}}, {"range", document.range(span)}};
  }
  return nullptr;
}

Json code_lenses(const Document& document) {
  std::map<int, std::vector<const Check*>> lines;
  for (const Check& check : document.report().checks) {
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
  for (const Check& check : document.report().checks) {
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
    if (document.path().empty() || !document.overlaps(failure.run.span, range)) continue;
    const Json command{{"title", kTitle},
                       {"command", kSaveTest},
                       {"arguments", Json::array({document.uri(), document.version(), failure.run.check})}};
    all.push_back({{"title", kTitle},
                   {"kind", "quickfix"},
                   {"diagnostics", Json::array({diagnostic(document, failure)})},
                   {"command", command}});
  }
  return all;
}

}  // namespace verify::app::lsp
