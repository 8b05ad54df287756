#include "app/jobs/job.hpp"

#include <fmt/core.h>

#include <csignal>

#include "app/jobs/search.hpp"

namespace verify::app {
namespace {

constexpr double kGraceSeconds = 0.5;

void run(const std::string& path, const std::function<void(const Publish&)>& work, const Send& send) {
  Report report{path, language_of(path)};
  const Publish publish = [&](const Report& latest) {
    report.files = latest.files;
    send(encode(latest));
  };
  try {
    return work(publish);
  } catch (const hochc::InputError& error) {
    report.reject(error);
  } catch (const std::exception& error) {
    if (is_out_of_memory(error)) throw;
    report.fault(error.what());
  }
  report.is_final = true;
  publish(report);
}

}  // namespace

Job::Job(const Source& source, const Options& options)
    : Job(source.path(), options, [&](const Publish& publish) {
        (language_of(source.path()) == Language::Ocaml ? verify_program : verify_clauses)(
            source, options, now() + options.timeout, publish);
      }) {}

Job::Job(const std::string& path, const Options& options, const std::function<void(const Publish&)>& work)
    : options_(options), report_{path, language_of(path)}, process_([&](const Send& send) {
        run(path, work, send);
      }) {}

void Job::give_up(const std::string& reason) {
  process_.signal(SIGKILL);
  report_.reason = reason;
  report_.is_final = true;
}

bool Job::update() {
  if (is_done()) return false;
  bool has_changed = false;
  while (const std::optional<std::string> message = process_.receive()) {
    report_ = decode_report(*message);
    has_changed = true;
  }
  report_.seconds = elapsed();
  if (is_done()) return true;
  const Process::Ending ending = process_.has_ended() ? process_.wait() : Process::Ending::Normal;
  // Checking a cached certificate has time of its own.
  const double allowed = options_.timeout * (options_.certificate.empty() || options_.only_checks ? 1 : 1.5);
  if (ending == Process::Ending::OutOfMemory || process_.memory() > options_.memory_mb << 20) {
    give_up(fmt::format("Memory ran out, with {}.", memory_advice(options_.memory_mb)));
  } else if (ending == Process::Ending::Killed) {
    give_up(
        "The search was killed from outside, perhaps by the system for want of memory. Try again, or lower "
        "--memory.");
  } else if (process_.has_ended()) {
    report_.fault("the process that verifies this file crashed");
    give_up("");
  } else if (elapsed() > allowed + kGraceSeconds) {
    give_up(!report_.checks.empty() ? report_.reason
                                    : fmt::format("The time limit of {} s was reached while the file was "
                                                  "being translated: try a larger --timeout.",
                                                  options_.timeout));
  }
  return has_changed || is_done();
}

std::unique_ptr<Job> Job::for_project(const std::string& folder, const Options& options) {
  return std::make_unique<Job>(folder, options, [&](const Publish& publish) {
    verify_project(folder, options, now() + options.timeout, publish);
  });
}

Report unreadable(const std::string& path, const hochc::InputError& error) {
  Report report{path, language_of(path)};
  report.reject(error);
  report.is_final = true;
  return report;
}

}  // namespace verify::app
