// SARIF 2.1.0: one run for all files, with each trace as a code flow.
#include "app/json.hpp"
#include "app/report/report.hpp"
#include "backend/vectors.hpp"

namespace verify::app {
namespace {

constexpr std::pair<const char*, const char*> kRules[] = {
    {"assertion", "An assertion can fail"},
    {"match", "A match can lack a case"},
    {"division", "A divisor can be zero"},
    {"index", "An index can be out of bounds"},
    {"raise", "An exception can escape"},
    {"call", "A library function can raise an exception that escapes"},
    {"unsatisfiable", "The clauses are unsatisfiable"},
    {"undecided", "Neither a proof nor a counterexample was found"},
    {"input", "A remark about the input"},
};

/// In SARIF's messages, braces and square brackets are markup.
Json message(const std::string& words) {
  std::string text;
  for (const char letter : words) {
    if (letter == '{' || letter == '}') text += letter;
    if (letter == '[' || letter == ']') text += '\\';
    text += letter;
  }
  return {{"text", text}};
}

Json location(const Report& report, const Source* source, Span span) {
  Json place{{"artifactLocation",
              {{"uri", (report.file.starts_with('/') ? "file://" : "") + percent_encoded(report.file)}}}};
  if (span.known() && source != nullptr) {
    place["region"] = {{"startLine", span.line},
                       {"startColumn", utf16_column(*source, span.line, span.column) + 1},
                       {"endLine", span.end_line},
                       {"endColumn", utf16_column(*source, span.end_line, span.end_column) + 1}};
  }
  return {{"physicalLocation", place}};
}

}  // namespace

struct SarifLog::State {
  Json results = Json::array();
  bool has_succeeded = true;
};

SarifLog::SarifLog() : state_(std::make_unique<State>()) {}
SarifLog::~SarifLog() = default;

void SarifLog::add(const Report& report, const Source* source) {
  const auto add_result = [&](const std::string& rule, const std::string& level, const std::string& words,
                              Span span) -> Json& {
    return state_->results.emplace_back(Json{{"ruleId", rule},
                                             {"level", level},
                                             {"message", message(words)},
                                             {"locations", Json::array({location(report, source, span)})}});
  };
  state_->has_succeeded =
      state_->has_succeeded && report.verdict != Verdict::Error && report.verdict != Verdict::Fault;
  for (const Failure& failure : report.failures) {
    Json steps = Json::array();
    const auto add_step = [&](const std::string& words, Span span, int depth) {
      Json place = location(report, source, span);
      place["message"] = message(words);
      steps.push_back({{"location", place}, {"nestingLevel", depth}});
    };
    if (failure.run.entry) add_step(failure.run.call, failure.run.entry_span, 0);
    for (const frontend::Call& call : failure.run.trace) add_step(describe(call), call.span, call.depth);
    add_step("raises " + failure.run.exception_value, failure.run.span, 0);
    add_result(failure.kind, "error", headline(failure), failure.run.span)["codeFlows"] =
        Json::array({{{"threadFlows", Json::array({{{"locations", steps}}})}}});
  }
  for (const Diagnostic& each : report.diagnostics)
    add_result("input", each.severity, each.message, each.span);
  for (const Check& check : report.checks) {
    if (check.status == Status::Unknown && report.verdict == Verdict::Unknown)
      add_result("undecided", "warning", report.reason, check.span);
    if (check.status == Status::Fails && report.language != Language::Ocaml)
      add_result("unsatisfiable", "error", "This goal is refuted", check.span);
  }
  if (report.verdict == Verdict::Unknown && report.checks.empty())
    add_result("undecided", "warning", report.reason, {});
}

std::string SarifLog::text() const {
  const auto rules = mapped(kRules, [](const auto& rule) {
    return Json{{"id", rule.first}, {"shortDescription", message(rule.second)}};
  });
  const Json run{{"tool", {{"driver", {{"name", "verify"}, {"version", VERIFY_VERSION}, {"rules", rules}}}}},
                 {"invocations", Json::array({{{"executionSuccessful", state_->has_succeeded}}})},
                 {"columnKind", "utf16CodeUnits"},
                 {"results", state_->results}};
  return dumped({{"$schema", "https://json.schemastore.org/sarif-2.1.0.json"},
                 {"version", "2.1.0"},
                 {"runs", Json::array({run})}},
                2) +
         "\n";
}

}  // namespace verify::app
