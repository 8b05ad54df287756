// `verify FILE...` and `verify check`.
#include <fmt/core.h>

#include <filesystem>

#include "app/commands.hpp"
#include "app/files.hpp"
#include "app/jobs/certificate.hpp"
#include "app/jobs/job.hpp"

namespace verify::app {
namespace {

class Reporter {
 public:
  Reporter(const Options& options, const Outputs& outputs) : options_(options), outputs_(outputs) {}

  void verify(const std::string& path) {
    std::optional<Source> source;
    std::error_code absent;
    try {
      if (!std::filesystem::is_directory(path, absent)) source = Source::read(path);
    } catch (const hochc::InputError& error) {
      return show(unreadable(path, error), nullptr);
    }
    const std::unique_ptr<Job> owned = source ? std::make_unique<Job>(*source, options_) : Job::for_project(path, options_);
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
    const bool has_folder = std::filesystem::is_directory(outputs_.test, absent);
    if (has_folder) save_tests(report);
    show(report, source ? &*source : nullptr);
    save(report, !has_folder);
  }

  void show(const Report& report, const Source* source) {
    verdict_ = worst(verdict_, report.verdict);
    if (outputs_.format == Format::Text)
      print(to_text(report, source, {wants_colour(), options_.all, options_.stats}));
    if (outputs_.format == Format::Json) print(to_json(report, options_.stats));
    if (outputs_.format == Format::Sarif) sarif_.add(report, source);
  }

  int finish() {
    if (outputs_.format == Format::Sarif) print(sarif_.text());
    return static_cast<int>(verdict_);
  }

 private:
  /// A name that is taken gets a number, so that no test is lost.
  void save_tests(Report& report) const {
    namespace fs = std::filesystem;
    for (Failure& failure : report.failures) {
      std::string stem = fs::path(report.file_of(failure.run.span)).stem().string();
      std::ranges::replace_if(stem, [](unsigned char letter) { return std::isalnum(letter) == 0; }, '_');
      for (int number = 1; failure.test_path.empty() || fs::exists(fs::symlink_status(failure.test_path)); ++number) {
        failure.test_path = fs::path(outputs_.test) / fmt::format("{}_line_{}{}.ml", stem, failure.run.span.line, number == 1 ? "" : fmt::format("_{}", number));
      }
      write_file(failure.test_path, failure.test);
    }
  }

  void save(const Report& report, bool saves_test) const {
    const auto save_one = [](const std::string& path, const std::string& contents, const char* what) {
      if (!path.empty() && !contents.empty()) write_file(path, contents);
      if (!path.empty() && contents.empty())
        fmt::print(stderr, "verify: {} was not written, since there is no {}\n", path, what);
    };
    save_one(outputs_.certificate, report.verdict == Verdict::Unknown ? "" : report.certificate, "verdict to certify");
    if (saves_test) save_one(outputs_.test, report.failures.empty() ? "" : report.failures[0].test,
             "failing run of a program");
  }

  const Options& options_;
  const Outputs& outputs_;
  SarifLog sarif_;
  Verdict verdict_ = Verdict::Safe;
};

}  // namespace

int verify_files(const std::vector<std::string>& paths, Options options, const Outputs& outputs) {
  options.tests = !outputs.test.empty();
  Reporter reporter(options, outputs);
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
