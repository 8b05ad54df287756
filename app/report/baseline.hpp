// `--baseline`: which of a report's findings an earlier JSON report holds, even on other lines now.
#pragma once

#include <map>
#include <set>

#include "app/report/report.hpp"

namespace verify::app {

inline constexpr std::size_t kMaxBaselineBytes = std::size_t{256} << 20;

class Baseline {
 public:
  /// Reads one JSON report a line. Throws InputError.
  explicit Baseline(std::string_view reports);

  struct Comparison {
    std::vector<bool> is_known;  ///< for each check: it fails or is unknown, and was so before
    Verdict verdict;             ///< without those
  };
  /// A failure is known only if it failed before. An unknown check is known if it was unknown, or failed.
  [[nodiscard]] Comparison compare(const Report& report) const;

  /// A check's file, and what it is known by there.
  using Identity = std::pair<std::string, std::string>;

 private:
  struct Finding {
    Status status;
    int line;
  };
  struct Earlier {
    std::multimap<Identity, Finding> findings;
    std::set<std::string> skipped;
    bool has_keys = true;  ///< the first release wrote none
    bool has_checks = false;
    bool was_open = false;  ///< unsafe or unknown
  };

  void add(std::string_view text);

  std::map<std::string, Earlier> reports_;
};

}  // namespace verify::app
