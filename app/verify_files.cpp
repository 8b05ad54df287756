// `verify FILE...` and `verify check`.
#include <fmt/core.h>

#include <filesystem>

#include "app/cache.hpp"
#include "app/commands.hpp"
#include "app/files.hpp"
#include "app/jobs/certificate.hpp"
#include "app/jobs/job.hpp"
#include "app/project/project.hpp"
#include "app/report/baseline.hpp"
#include "app/report/html.hpp"
#include "backend/vectors.hpp"

namespace verify::app {
namespace {

/// A search names only the files in which it found something, and the table has a row for each.
void add_other_files(Report& report) {
  if (report.files.empty()) return;
  for (const Component& component : read_project(report.file).components) {
    for (const ProjectModule& each : component.modules) {
      if (!each.implementation.empty()) add_once(report.files, each.implementation);
    }
  }
}

class Reporter {
 public:
  Reporter(const Options& options, const Outputs& outputs)
      : options_(options), outputs_(outputs), style_{wants_colour(), options.all, options.stats} {
    options_.tests = !outputs.test.empty();
    // An old failure must not end the search for new ones, and a page marks every check.
    options_.all = options.all || !outputs.baseline.empty() || outputs.format == Format::Html;
    options_.invariants = options.invariants || outputs.format == Format::Html;
  }

  /// Returns false, having said why, if it cannot be read.
  bool read_baseline() {
    try {
      if (!outputs_.baseline.empty())
        baseline_.emplace(hochc::read_bytes(outputs_.baseline, kMaxBaselineBytes));
    } catch (const hochc::InputError& error) {
      show(unreadable(outputs_.baseline, error), nullptr);
    }
    return verdict_ == Verdict::Safe;
  }

  void verify(const std::string& path) {
    std::optional<Source> source;
    std::error_code absent;
    try {
      if (!std::filesystem::is_directory(path, absent)) source = Source::read(path);
    } catch (const hochc::InputError& error) {
      return show(unreadable(path, error), nullptr);
    }
    if (!options_.only_checks) options_.certificate = cache_.read(path);
    const std::unique_ptr<Job> owned =
        source ? std::make_unique<Job>(*source, options_) : Job::for_project(path, options_);
    Job& job = *owned;
    for (ProgressLine progress; !job.is_done(); job.update()) {
      const Report& report = job.report();
      if (job.elapsed() > 1) {
        progress.show(fmt::format("{}: {:.0f} s, {} of {} checks decided", path, job.elapsed(),
                                  report.checks.size() - report.count(Status::Unknown),
                                  report.checks.size()));
      }
      wait_for_input({job.descriptor()}, Job::kPollSeconds);
    }
    Report report = job.report();
    cache_.store(report);
    if (!source) add_other_files(report);
    if (!source) report.certificate.clear();  // a project's holds only hints
    compare_with_baseline(report);
    const bool has_folder = std::filesystem::is_directory(outputs_.test, absent);
    if (has_folder) save_tests(report);
    show(report, source ? &*source : nullptr);
    save(report, !has_folder);
  }

  void show(const Report& report, const Source* source) {
    verdict_ = worst(verdict_, report.since_baseline.value_or(report.verdict));
    if (outputs_.format == Format::Text) print(to_text(report, source, style_));
    if (outputs_.format == Format::Json) print(to_json(report, options_.stats));
    if (outputs_.format == Format::Sarif) sarif_.add(report, source);
    if (outputs_.format == Format::Html) page_.add(report, source);
  }

  int finish() {
    if (outputs_.format == Format::Sarif) print(sarif_.text());
    if (outputs_.format == Format::Html) print(page_.text());
    return static_cast<int>(verdict_);
  }

 private:
  void compare_with_baseline(Report& report) const {
    if (!baseline_) return;
    const Baseline::Comparison comparison = baseline_->compare(report);
    report.since_baseline = comparison.verdict;
    for (std::size_t i = 0; i < report.checks.size(); ++i)
      report.checks[i].is_in_baseline = comparison.is_known[i];
  }

  /// A name that is taken gets a number, so that no test is lost.
  void save_tests(Report& report) const {
    namespace fs = std::filesystem;
    for (Failure& failure : report.failures) {
      std::string stem = fs::path(report.file_of(failure.run.span)).stem().string();
      std::ranges::replace_if(
          stem, [](unsigned char letter) { return std::isalnum(letter) == 0; }, '_');
      for (int number = 1; failure.test_path.empty() || fs::exists(fs::symlink_status(failure.test_path));
           ++number) {
        failure.test_path =
            fs::path(outputs_.test) / fmt::format("{}_line_{}{}.ml", stem, failure.run.span.line,
                                                  number == 1 ? "" : fmt::format("_{}", number));
      }
      write_file(failure.test_path, failure.test);
    }
  }

  void save(const Report& report, bool saves_test) const {
    const auto save_one = [&](const std::string& path, const std::string& contents, const char* what) {
      for (const std::string& input : report.files) {
        if (std::error_code absent; std::filesystem::equivalent(input, path, absent))
          throw FileError("Writing " + path + " would overwrite an input");
      }
      if (!path.empty() && !contents.empty()) write_file(path, contents);
      if (!path.empty() && contents.empty())
        fmt::print(stderr, "verify: {} was not written, since there is no {}\n", path, what);
    };
    save_one(outputs_.certificate, report.verdict == Verdict::Unknown ? "" : report.certificate,
             "verdict on one file to certify");
    if (saves_test)
      save_one(outputs_.test, report.failures.empty() ? "" : report.failures[0].test,
               "failing run of a program");
  }

  Options options_;
  const Outputs& outputs_;
  Style style_;
  Cache cache_{outputs_.cache};
  std::optional<Baseline> baseline_;
  HtmlPage page_;
  SarifLog sarif_;
  Verdict verdict_ = Verdict::Safe;
};

}  // namespace

int verify_files(const std::vector<std::string>& paths, const Options& options, const Outputs& outputs) {
  Reporter reporter(options, outputs);
  if (!reporter.read_baseline()) return reporter.finish();
  if (paths.size() > 1) warm_up();
  for (const std::string& path : paths) reporter.verify(path);
  return reporter.finish();
}

int check_certificate(const std::string& path, const std::string& certificate, Options options,
                      const Outputs& outputs) {
  options.only_checks = true;
  try {
    options.certificate = hochc::read_bytes(certificate, kMaxCertificateBytes);
  } catch (const hochc::InputError& error) {
    Reporter reporter(options, outputs);
    reporter.show(unreadable(certificate, error), nullptr);
    return reporter.finish();
  }
  return verify_files({path}, options, outputs);
}

}  // namespace verify::app
