// The JSON report, schema 1. Scripts depend on it: add to it, but remove or rename nothing.
#include "app/json.hpp"

#include <fmt/format.h>

#include "app/report/report.hpp"
#include "backend/vectors.hpp"

namespace verify::app {
namespace {

Json json_of(const std::optional<std::string>& text) { return text ? Json(*text) : Json(); }

Json json_of(Span span, const Report& report) {
  const std::string& file = report.file_of(span);
  if (!span.known()) span = {1, 0, 1, 0};
  Json object{{"line", span.line},
              {"column", span.column},
              {"end_line", span.end_line},
              {"end_column", span.end_column}};
  if (file != report.file) object["file"] = file;
  return object;
}

Json json_of(const frontend::Call& call, const Report& report) {
  Json object{{"depth", call.depth},
              {"call", call.text},
              {"result", json_of(call.result)},
              {"span", json_of(call.span, report)}};
  if (call.omitted_before > 0) object["omitted_before"] = call.omitted_before;
  return object;
}

Json json_of(const Failure& failure, const Report& report) {
  const frontend::Counterexample& run = failure.run;
  Json object{{"entry", json_of(run.entry)},
              {"arguments", run.arguments},
              {"choices", mapped(run.choices,
                                 [](const auto& choice) {
                                   return std::visit([](auto value) { return Json(value); }, choice);
                                 })},
              {"exception", run.exception},
              {"span", json_of(run.span, report)},
              {"trace", mapped(run.trace, [&](const frontend::Call& call) { return json_of(call, report); })},
              {"message", headline(failure)}};
  if (!run.client.empty()) object["client"] = run.client;
  if (!failure.test_path.empty()) object["test"] = failure.test_path;
  for (const frontend::Event& event : run.events)
    object["world"].push_back({{"what", event.what}, {"value", event.value}});
  return object;
}

Json json_of(const Check& check, const Report& report) {
  Json object{{"kind", check.kind},
              {"status", to_string(check.status)},
              {"span", json_of(check.span, report)},
              {"key", check.key}};
  if (check.is_in_baseline) object["in_baseline"] = true;
  if (!check.reason.empty()) object["reason"] = check.reason;
  return object;
}

Json json_of(const Escape& escape, const Report& report) {
  Json object{{"value", escape.value},
              {"exception", escape.exception.empty() ? Json() : Json(escape.exception)},
              {"span", json_of(escape.span, report)},
              {"documented", escape.is_documented},
              {"seen", escape.is_seen}};
  if (!escape.condition.empty()) object["condition"] = escape.condition;
  return object;
}

Json times_of(const std::vector<std::pair<std::string, double>>& times) {
  Json object = Json::object();
  for (const auto& [name, seconds] : times) object[name] = std::round(seconds * 1e4) / 1e4;
  return object;
}

}  // namespace

std::string to_json(const Report& report, bool with_stats) {
  const auto all = [&](const auto& items) {
    return mapped(items, [&](const auto& each) { return json_of(each, report); });
  };
  Json object{{"schema", 1},
              {"file", report.file},
              {"verdict", to_string(report.verdict == Verdict::Fault ? Verdict::Error : report.verdict)},
              {"seconds", std::round(report.seconds * 1e4) / 1e4},
              {"counterexamples", all(report.failures)},
              {"checks", all(report.checks)},
              {"diagnostics", mapped(report.diagnostics, [&](const Diagnostic& each) {
                 return Json{{"severity", each.severity},
                             {"message", each.message},
                             {"span", json_of(each.span, report)}};
               })}};
  for (const Skipped& each : report.skipped)
    object["skipped"].push_back(
        {{"name", each.name}, {"reason", each.reason}, {"span", json_of(each.span, report)}});
  if (report.since_baseline)
    object["since_baseline"] =
        to_string(*report.since_baseline == Verdict::Fault ? Verdict::Error : *report.since_baseline);
  if (!report.escapes.empty()) object["raises"] = all(report.escapes);
  if (report.verdict == Verdict::Unknown) object["reason"] = report.reason;
  if (report.verdict == Verdict::Safe && report.language == Language::Ocaml)
    object["assumes"] = fmt::format("{}", fmt::join(report.assumes, "; "));
  if (!report.invariants.empty())
    object["invariants"] = mapped(report.invariants, [&](const Invariant& each) {
      return Json{{"text", each.text}, {"span", json_of(each.span, report)}};
    });
  if (!report.offers.empty())
    object["contracts"] = mapped(report.offers, [&](const Offer& each) {
      return Json{{"text", each.text}, {"after", json_of(each.definition, report)}};
    });
  if (!report.proof.empty()) object["proof"] = report.proof;
  if (!report.fragment.empty()) object["fragment"] = report.fragment;
  if (!report.interpretation.empty()) object["interpretation"] = report.interpretation;
  if (with_stats)
    object["stats"] = {{"phases", times_of(report.phases)},
                       {"strategies", times_of(report.strategies)},
                       {"winners", report.winners}};
  return dumped(std::move(object)) + "\n";
}

}  // namespace verify::app
