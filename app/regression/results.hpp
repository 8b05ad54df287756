// The outcome of each file of a regression run.
#pragma once

#include "app/regression/expectation.hpp"

namespace verify::app {

struct TestResult {
  enum class Outcome { Passed, Failed, Undecided, Promoted, Invalid, Fault };
  Outcome outcome = Outcome::Passed;
  Expectation expected;
  Report report;
  std::string details;  ///< the report as plain text

  /// "expected safe, got unsafe at line 3"
  [[nodiscard]] std::string summary() const;
};

std::string to_junit(const std::vector<TestResult>& results, double seconds);

}  // namespace verify::app
