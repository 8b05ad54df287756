// SARIF 2.1.0: one run for all files, with each trace as a code flow.
#include <fmt/core.h>

#include "app/files.hpp"
#include "app/json.hpp"
#include "app/report/sources.hpp"
#include "backend/vectors.hpp"

namespace verify::app {
namespace {

struct Rule {
  const char* id;
  const char* level;
  const char* summary;
  const char* help;
};

constexpr Rule kRules[] = {
    {"assertion", "error", "An assertion can fail", "Follow the trace, then mend the code or the assertion."},
    {"match", "error", "A match can lack a case",
     "Add the case, or keep such values from reaching the match."},
    {"division", "error", "A divisor can be zero", "Test the divisor first, or handle Division_by_zero."},
    {"index", "error", "An index can be out of bounds", "Compare the index with 0 and the length first."},
    {"raise", "error", "An exception can escape", "Handle the exception, or keep runs from reaching it."},
    {"call", "error", "A library function can raise an exception that escapes",
     "Test the arguments first, handle the exception, or call a function that returns an option."},
    {"contract", "error", "A contract can be broken", "Follow the trace, then mend the code or the clause."},
    {"skipped", "note", "A definition was not verified",
     "The message says what it needs that verify does not model."},
    {"unsatisfiable", "error", "The clauses are unsatisfiable",
     "Run verify with --proof to see the refutation."},
    {"undecided", "warning", "Neither a proof nor a counterexample was found",
     "Run verify with --all and a larger --timeout."},
    {"input", "note", "A remark about the input, or a failure on malformed input",
     "The message says what could not be read, or what to look at."},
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

Json location(const Report& report, Sources& sources, Span span) {
  const std::string& file = span.known() ? report.file_of(span) : report.file;
  const Source* source = sources.of(span);
  Json place{
      {"artifactLocation", {{"uri", (file.starts_with('/') ? "file://" : "") + percent_encoded(file)}}}};
  if (!span.known()) span = {1, 0, 1, 0};  // GitHub wants a region even for a whole file
  const auto column = [&](int line, int bytes) {
    return 1 + (source == nullptr ? bytes : utf16_column(*source, line, bytes));
  };
  place["region"] = {{"startLine", span.line},
                     {"startColumn", column(span.line, span.column)},
                     {"endLine", span.end_line},
                     {"endColumn", column(span.end_line, span.end_column)}};
  return {{"physicalLocation", place}};
}

}  // namespace

struct SarifLog::State {
  Json results = Json::array();
  bool has_succeeded = true;
  std::map<std::string, int> occurrences;

  /// Rests on the line's text and not its number, so that a finding is known again after an edit above it.
  std::string fingerprint(const std::string& file, const std::string& rule, std::string line) {
    std::erase_if(line, [](unsigned char letter) { return std::isspace(letter) != 0; });
    const std::string sum = checksum(file) + checksum(rule + line);
    return fmt::format("{}:{}", sum, ++occurrences[sum]);
  }
};

SarifLog::SarifLog() : state_(std::make_unique<State>()) {}
SarifLog::~SarifLog() = default;

void SarifLog::add(const Report& report, const Source* source) {
  Sources sources(report, source);
  const auto set_age = [&](Json& result, bool is_old) {
    if (report.since_baseline) result["baselineState"] = is_old ? "unchanged" : "new";
  };
  const auto add_result = [&](const std::string& rule, const std::string& level, const std::string& words,
                              Span span) -> Json& {
    const Source* text = sources.of(span);
    const std::string line(text != nullptr && span.known() ? text->line(span.line) : "");
    return state_->results.emplace_back(
        Json{{"ruleId", rule},
             {"level", level},
             {"message", message(words)},
             {"locations", Json::array({location(report, sources, span)})},
             {"partialFingerprints",
              {{"primaryLocationLineHash", state_->fingerprint(report.file_of(span), rule, line)}}}});
  };
  state_->has_succeeded =
      state_->has_succeeded && report.verdict != Verdict::Error && report.verdict != Verdict::Fault;
  for (const Failure& failure : report.failures) {
    Json steps = Json::array();
    const auto add_step = [&](const std::string& words, Span span, int depth) {
      Json place = location(report, sources, span);
      place["message"] = message(words);
      steps.push_back({{"location", place}, {"nestingLevel", depth}});
    };
    if (failure.run.entry) add_step(failure.run.call, failure.run.entry_span, 0);
    for (const frontend::Call& call : failure.run.trace) add_step(describe(call), call.span, call.depth);
    add_step("raises " + failure.run.exception_value, failure.run.span, 0);
    Json& result = add_result(failure.kind, "error", headline(failure), failure.run.span);
    result["codeFlows"] = Json::array({{{"threadFlows", Json::array({{{"locations", steps}}})}}});
    set_age(result, report.is_in_baseline(failure));
  }
  for (const Diagnostic& each : report.diagnostics)
    add_result("input", each.severity, each.message, each.span);
  for (const Skipped& each : report.skipped)
    add_result("skipped", "note", fmt::format("{} was not verified. {}", each.name, each.reason), each.span);
  for (const Check& check : report.checks) {
    const std::string why = !check.reason.empty()
                                ? "This check is undecided: too little is known about " + check.reason
                            : !report.reason.empty() ? report.reason
                                                     : "This check was neither proved nor refuted";
    if (check.status == Status::Unknown)
      set_age(add_result("undecided", "warning", why, check.span), check.is_in_baseline);
    if (check.status == Status::Fails && report.language != Language::Ocaml)
      set_age(add_result("unsatisfiable", "error", "This goal is refuted", check.span), check.is_in_baseline);
  }
  if (report.verdict == Verdict::Unknown && report.checks.empty())
    add_result("undecided", "warning", report.reason, {});
}

std::string SarifLog::text() const {
  const auto rules = mapped(kRules, [](const Rule& rule) {
    return Json{{"id", rule.id},
                {"name", rule.id},
                {"shortDescription", message(rule.summary)},
                {"fullDescription", message(fmt::format("{}.", rule.summary))},
                {"help", message(rule.help)},
                {"defaultConfiguration", {{"level", rule.level}}}};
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
