// `--cache DIR`: for each path, the evidence of its last verification. It is checked again like any
// certificate, so a stale or damaged entry costs only time.
#pragma once

#include "app/report/report.hpp"

namespace verify::app {

class Cache {
 public:
  /// With no folder, it keeps nothing.
  explicit Cache(std::string folder) : folder_(std::move(folder)) {}

  /// Empty if there is no entry yet.
  [[nodiscard]] std::string read(const std::string& path) const;
  /// Warns, once, if it cannot.
  void store(const Report& report);

 private:
  [[nodiscard]] std::string entry_for(const std::string& path) const;

  std::string folder_;
  bool has_warned_ = false;
};

}  // namespace verify::app
