// The text of the files that a report points into.
#pragma once

#include <map>

#include "app/report/report.hpp"

namespace verify::app {

class Sources {
 public:
  /// `known` is the text that was verified, if the report is about one file that could be read.
  Sources(const Report& report, const Source* known) : report_(report), known_(known) {}

  /// Any other file is read on first use. Null if it cannot be.
  const Source* of(Span span);

 private:
  const Report& report_;
  const Source* known_;
  std::map<std::string, std::optional<Source>> read_;
};

/// How the checks of one file came out.
struct Tally {
  int file = 0;
  std::size_t proved = 0;  ///< unreachable ones too
  std::size_t failing = 0;
  std::size_t unknown = 0;
  std::size_t skipped = 0;  ///< definitions
  bool has_error = false;

  /// Nothing in it can fail, or the search did not come to it.
  [[nodiscard]] bool is_empty() const { return proved + failing + unknown + skipped == 0 && !has_error; }
  [[nodiscard]] Verdict verdict() const;
};

/// For each implementation among the report's files, and each other file that it has something on, by path.
std::vector<Tally> tallies(const Report& report);

}  // namespace verify::app
