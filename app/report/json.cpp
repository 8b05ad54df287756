// The JSON report, schema 1. Scripts depend on it: add to it, but remove or rename nothing.
#include "app/json.hpp"

#include "app/report/report.hpp"
#include "backend/vectors.hpp"

namespace verify::app {
namespace {

Json json_of(Span span) {
  if (!span.known()) span = {1, 0, 1, 0};
  return {{"line", span.line},
          {"column", span.column},
          {"end_line", span.end_line},
          {"end_column", span.end_column}};
}

Json json_of(const std::optional<std::string>& text) { return text ? Json(*text) : Json(); }

Json json_of(const frontend::Call& call) {
  Json object{{"depth", call.depth},
              {"call", call.text},
              {"result", json_of(call.result)},
              {"span", json_of(call.span)}};
  if (call.omitted_before > 0) object["omitted_before"] = call.omitted_before;
  return object;
}

Json json_of(const Failure& failure) {
  const frontend::Counterexample& run = failure.run;
  return {{"entry", json_of(run.entry)},
          {"arguments", run.arguments},
          {"choices", mapped(run.choices,
                             [](const auto& choice) {
                               return std::visit([](auto value) { return Json(value); }, choice);
                             })},
          {"exception", run.exception},
          {"span", json_of(run.span)},
          {"trace", mapped(run.trace, [](const frontend::Call& call) { return json_of(call); })},
          {"message", headline(failure)}};
}

Json times_of(const std::vector<std::pair<std::string, double>>& times) {
  Json object = Json::object();
  for (const auto& [name, seconds] : times) object[name] = std::round(seconds * 1e4) / 1e4;
  return object;
}

}  // namespace

std::string to_json(const Report& report, bool with_stats) {
  Json object{
      {"schema", 1},
      {"file", report.file},
      {"verdict", to_string(report.verdict == Verdict::Fault ? Verdict::Error : report.verdict)},
      {"seconds", std::round(report.seconds * 1e4) / 1e4},
      {"counterexamples", mapped(report.failures, [](const Failure& each) { return json_of(each); })},
      {"checks", mapped(report.checks,
                        [](const Check& each) {
                          return Json{{"kind", each.kind},
                                      {"status", to_string(each.status)},
                                      {"span", json_of(each.span)}};
                        })},
      {"diagnostics", mapped(report.diagnostics, [](const Diagnostic& each) {
         return Json{{"severity", each.severity}, {"message", each.message}, {"span", json_of(each.span)}};
       })}};
  if (report.verdict == Verdict::Unknown) object["reason"] = report.reason;
  if (report.verdict == Verdict::Safe && report.language == Language::Ocaml)
    object["assumes"] = "no integer overflows 63 bits";
  if (!report.invariants.empty())
    object["invariants"] = mapped(report.invariants, [](const Invariant& each) {
      return Json{{"text", each.text}, {"span", json_of(each.span)}};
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
