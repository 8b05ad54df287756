// The `expect:` comment of a file, or the file `expect` of a project.
#pragma once

#include "app/report/report.hpp"

namespace verify::app {

inline constexpr const char* kExpectFile = "expect";

struct Expectation {
  Verdict verdict = Verdict::Safe;
  int line = 0;      ///< 0 if any line will do
  std::string file;  ///< how the path of the line's file ends; empty if any will do

  [[nodiscard]] std::string text() const;
};

/// A file without one is expected to be safe. Throws InputError if its comment is malformed.
Expectation read_expectation(const Source& source);

bool meets(const Report& report, const Expectation& expectation);
/// What a file with this report should expect.
Expectation expectation_for(const Report& report);

/// The file's bytes with this expectation, in its own encoding, and otherwise as they were. A new comment
/// goes where it moves no line.
std::string with_expectation(const std::string& bytes, const Source& source, const Expectation& expectation);

}  // namespace verify::app
