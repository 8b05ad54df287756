#include "app/report/baseline.hpp"

#include <catch2/catch.hpp>
#include <regex>

using namespace verify::app;
using enum Status;

namespace {

struct Row {
  const char* key;
  Status status;
  int line = 1;
  int file = 0;
};

Report report_of(const std::vector<Row>& rows, const std::string& file = "a.ml") {
  Report report{.file = file, .verdict = Verdict::Safe};
  report.files = {file, "other.ml"};
  for (const Row& row : rows) {
    report.checks.push_back({"index", row.status, Span({row.line, 0, row.line, 1}, row.file)});
    report.checks.back().key = row.key;
    report.verdict = worst(report.verdict, row.status == Fails     ? Verdict::Unsafe
                                           : row.status == Unknown ? Verdict::Unknown
                                                                   : Verdict::Safe);
  }
  return report;
}

Baseline::Comparison compare(const std::vector<Row>& before, const std::vector<Row>& now) {
  return Baseline(to_json(report_of(before), false)).compare(report_of(now));
}

}  // namespace

TEST_CASE("a finding is known on another line, but not under another key or in another file") {
  CHECK(compare({{"a", Fails, 1}, {"b", Unknown, 2}}, {{"b", Unknown, 7}, {"a", Fails, 9}}).verdict ==
        Verdict::Safe);
  CHECK(compare({{"a", Fails}}, {{"b", Fails}}).verdict == Verdict::Unsafe);
  CHECK(compare({{"a", Fails}}, {{"a", Fails, 1, 1}}).verdict == Verdict::Unsafe);
  CHECK(compare({{"a", Fails, 1, 1}}, {{"a", Fails, 2, 1}}).verdict == Verdict::Safe);
  const Baseline baseline(to_json(report_of({{"a", Fails}}), false));
  CHECK(baseline.compare(report_of({{"a", Fails}}, "./a.ml")).verdict == Verdict::Safe);
  CHECK(baseline.compare(report_of({{"a", Fails}}, "b.ml")).verdict == Verdict::Unsafe);
}

TEST_CASE("an earlier finding excuses one check, and none that got worse") {
  const auto twice = compare({{"a", Fails, 5}}, {{"a", Fails, 2}, {"a", Fails, 5}});
  CHECK(twice.is_known == std::vector{false, true});
  CHECK(twice.verdict == Verdict::Unsafe);
  CHECK(compare({{"a", Unknown}}, {{"a", Fails}}).verdict == Verdict::Unsafe);
  CHECK(compare({{"a", Fails}}, {{"a", Unknown}}).verdict == Verdict::Safe);
  CHECK(compare({{"a", Fails}, {"b", Proved}}, {{"a", Fails}, {"b", Unknown}}).verdict == Verdict::Unknown);
}

TEST_CASE("reports without keys match by kind and order") {
  const std::string keyed = to_json(report_of({{"a", Proved}, {"b", Fails}}), false);
  const Baseline baseline(std::regex_replace(keyed, std::regex("\"key\""), "\"other\""));
  CHECK(baseline.compare(report_of({{"x", Proved, 3}, {"y", Fails, 4}})).verdict == Verdict::Safe);
  CHECK(baseline.compare(report_of({{"x", Fails, 3}, {"y", Proved, 4}})).verdict == Verdict::Unsafe);
}

TEST_CASE("a baseline excuses no error, no new skipped definition and no run that saw no checks") {
  const Baseline baseline(to_json(report_of({{"a", Unknown}}), false));
  Report report = report_of({{"a", Unknown}});
  report.skipped.push_back({"f", "objects", {}});
  CHECK(baseline.compare(report).verdict == Verdict::Unknown);
  CHECK(Baseline(to_json(report, false)).compare(report).verdict == Verdict::Safe);
  CHECK(baseline.compare({.file = "a.ml", .verdict = Verdict::Unknown}).verdict == Verdict::Unknown);
  CHECK(baseline.compare({.file = "a.ml", .verdict = Verdict::Error}).verdict == Verdict::Error);
}

TEST_CASE("a malformed baseline is refused at its line") {
  const std::string good = to_json(report_of({{"a", Fails}}), false);
  const auto changed = [&](const char* from, const char* to) {
    return std::regex_replace(good, std::regex(from), to);
  };
  for (const std::string& bad :
       {std::string("a.ml: safe"), std::string("[]"), std::string(100'000, '['), good.substr(0, 40),
        changed("\"schema\":1", "\"schema\":2"), changed("\"fails\"", "\"odd\""),
        changed("\"checks\":\\[", "\"checks\":[1,")}) {
    int line = 0;
    try {
      const Baseline refused(std::string(good).append("\n").append(bad));
    } catch (const verify::hochc::InputError& error) {
      line = error.span.line;
    }
    CHECK(line == 3);
  }
  CHECK_THROWS_AS(Baseline(""), verify::hochc::InputError);
}
