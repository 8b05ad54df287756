#include "app/regression/results.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace verify::app {
namespace {

using Outcome = TestResult::Outcome;

/// XML 1.0 has no way to write most control characters, nor U+FFFE and U+FFFF.
std::string xml_escaped(std::string_view bytes) {
  const std::string valid = hochc::to_valid_utf8(bytes);
  std::string text;
  for (std::size_t i = 0; i < valid.size(); ++i) {
    const auto byte = static_cast<unsigned char>(valid[i]);
    const bool is_noncharacter =
        valid.compare(i, 3, "\xEF\xBF\xBE") == 0 || valid.compare(i, 3, "\xEF\xBF\xBF") == 0;
    if (std::string_view("<>&\"\t\n\r").find(valid[i]) != std::string_view::npos) {
      text += fmt::format("&#{};", byte);
    } else {
      text += byte < ' ' || is_noncharacter ? '?' : valid[i];
    }
    i += is_noncharacter ? 2 : 0;
  }
  return text;
}

const char* element_for(Outcome outcome) {
  if (outcome == Outcome::Passed || outcome == Outcome::Promoted) return nullptr;
  return outcome == Outcome::Failed ? "failure" : "error";
}

}  // namespace

std::string TestResult::summary() const {
  if (outcome == Outcome::Invalid || outcome == Outcome::Fault) return report.diagnostics[0].message;
  if (outcome == Outcome::Passed) return expected.text();
  return fmt::format("expected {}, got {}", expected.text(), expectation_for(report).text());
}

std::string to_junit(const std::vector<TestResult>& results, double seconds) {
  std::string cases;
  std::size_t failures = 0;
  std::size_t errors = 0;
  for (const TestResult& result : results) {
    const std::string file = xml_escaped(result.report.file);
    cases += fmt::format(R"(    <testcase classname="verify" name="{0}" file="{0}" time="{1:.3f}")", file,
                         result.report.seconds);
    const char* element = element_for(result.outcome);
    if (element != nullptr) ++(result.outcome == Outcome::Failed ? failures : errors);
    cases += element == nullptr
                 ? "/>\n"
                 : fmt::format(">\n      <{0} type=\"{1}\" message=\"{2}\">{3}</{0}>\n    </testcase>\n",
                               element, to_string(result.report.verdict), xml_escaped(result.summary()),
                               xml_escaped(result.details));
  }
  const std::string totals =
      fmt::format(R"(name="verify" tests="{}" failures="{}" errors="{}" time="{:.3f}")", results.size(),
                  failures, errors, seconds);
  return fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {0}>\n  <testsuite {0}>\n{1}  "
      "</testsuite>\n</testsuites>\n",
      totals, cases);
}

}  // namespace verify::app
