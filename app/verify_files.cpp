// `verify FILE...` and `verify check`.
#include <fmt/core.h>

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
    try {
      source = read_input(path);
    } catch (const hochc::InputError& error) {
      return show(unreadable(path, error), nullptr);
    }
    Job job(*source, options_);
    for (ProgressLine progress; !job.is_done(); job.update()) {
      const Report& report = job.report();
      if (job.elapsed() > 1) {
        progress.show(fmt::format("{}: {:.0f} s, {} of {} checks decided", path, job.elapsed(),
                                  report.checks.size() - report.count(Status::Unknown),
                                  report.checks.size()));
      }
      wait_for_input({job.descriptor()}, Job::kPollSeconds);
    }
    show(job.report(), &*source);
    save(job.report());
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
  void save(const Report& report) const {
    const auto save_one = [](const std::string& path, const std::string& contents, const char* what) {
      if (!path.empty() && !contents.empty()) write_file(path, contents);
      if (!path.empty() && contents.empty())
        fmt::print(stderr, "verify: {} was not written, since there is no {}\n", path, what);
    };
    save_one(outputs_.certificate, report.certificate, "verdict to certify");
    save_one(outputs_.test, report.failures.empty() ? "" : report.failures[0].test,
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
