// The verification of one file, in a process of its own, so that its limits hold whatever it does.
#pragma once

#include "app/jobs/process.hpp"
#include "app/options.hpp"
#include "app/report/report.hpp"

namespace verify::app {

using Publish = std::function<void(const Report&)>;

class Job {
 public:
  Job(const Source& source, const Options& options);
  /// A folder, which is a project.
  static std::unique_ptr<Job> for_project(const std::string& folder, const Options& options);
  /// Other work on a file, under the same limits. It publishes a final report, or throws InputError.
  Job(const std::string& path, const Options& options, const std::function<void(const Publish&)>& work);

  /// Takes in what has arrived, and enforces the limits. Call it every kPollSeconds, and when descriptor()
  /// can be read. Returns whether the report has changed.
  bool update();
  [[nodiscard]] const Report& report() const { return report_; }
  [[nodiscard]] bool is_done() const { return report_.is_final; }
  [[nodiscard]] int descriptor() const { return process_.descriptor(); }
  [[nodiscard]] double elapsed() const { return now() - start_; }

  static constexpr double kPollSeconds = 0.02;

 private:
  void give_up(const std::string& reason);

  Options options_;
  double start_ = now();
  Report report_;
  Process process_;
};

/// The final report for a file that could not be read.
Report unreadable(const std::string& path, const hochc::InputError& error);

}  // namespace verify::app
