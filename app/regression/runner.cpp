// `verify test`: files in parallel, results in order.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <list>
#include <set>
#include <utility>

#include "app/commands.hpp"
#include "app/files.hpp"
#include "app/jobs/certificate.hpp"
#include "app/jobs/job.hpp"
#include "app/regression/results.hpp"

namespace verify::app {
namespace {

namespace fs = std::filesystem;
using Outcome = TestResult::Outcome;

/// Skips hidden folders and dune's, which hold copies. Throws fs::filesystem_error.
std::vector<std::string> find_files(const std::vector<std::string>& paths) {
  std::set<std::string> found;
  for (const std::string& path : paths) {
    if (!fs::exists(path))
      throw fs::filesystem_error("", path, std::make_error_code(std::errc::no_such_file_or_directory));
    if (!fs::is_directory(path)) {
      found.insert(fs::path(path).lexically_normal());
      continue;
    }
    for (auto entry = fs::recursive_directory_iterator(path); entry != fs::recursive_directory_iterator();
         ++entry) {
      const std::string name = entry->path().filename();
      if (name.starts_with('.') || name == "_build" || name == "_opam") {
        entry.disable_recursion_pending();
      } else if ((name.ends_with(".ml") || language_of(name) != Language::Ocaml) &&
                 entry->is_regular_file()) {
        found.insert(entry->path().lexically_normal());
      }
    }
  }
  return {found.begin(), found.end()};
}

class Runner {
 public:
  Runner(std::vector<std::string> files, const Options& options, const TestOptions& test_options)
      : files_(std::move(files)), options_(options), test_options_(test_options), results_(files_.size()) {
    parallel_ = std::clamp<std::size_t>(files_.size(), 1, options.jobs);
    options_.jobs = std::max(1, options.jobs / static_cast<int>(parallel_));
    options_.memory_mb = std::max<std::size_t>(1, options.memory_mb / parallel_);
  }

  int run() {
    const double start = now();
    if (files_.size() > 1) warm_up();
    for (std::size_t started = 0; shown_ < files_.size();) {
      while (running_.size() < parallel_ && started < files_.size()) begin(started++);
      std::vector<int> descriptors;
      for (const Running& each : running_) descriptors.push_back(each.job->descriptor());
      if (!running_.empty()) wait_for_input(descriptors, Job::kPollSeconds);
      std::erase_if(running_,
                    [&](Running& each) { return each.job->update() && each.job->is_done() && finish(each); });
      for (; shown_ < files_.size() && results_[shown_].report.is_final; ++shown_) show(results_[shown_]);
      if (now() - start > 1)
        progress_.show(fmt::format("{} of {} files done", started - running_.size(), files_.size()));
    }
    progress_.clear();
    if (!test_options_.junit.empty()) write_file(test_options_.junit, to_junit(results_, now() - start));
    return summarise();
  }

 private:
  struct Running {
    std::size_t index;
    std::string bytes;
    Source source;
    Options options;
    bool is_malformed = false;
    std::unique_ptr<Job> job;
  };

  [[nodiscard]] std::string cache_entry(const std::string& file) const {
    return fs::path(test_options_.cache) /
           fmt::format("{}-{}.json", fs::path(file).filename().string().substr(0, 100), checksum(file));
  }

  void begin(std::size_t index) {
    const std::string& file = files_[index];
    TestResult& result = results_[index];
    std::optional<Running> next;
    try {
      const std::string bytes = hochc::read_bytes(file);
      next = Running{index, bytes, Source(file, bytes), options_, false, nullptr};
      result.expected = read_expectation(next->source);
    } catch (const hochc::InputError& error) {
      if (!next || !test_options_.promote) {
        const Report report = unreadable(file, error);
        result = {Outcome::Invalid, {}, report, to_text(report, next ? &next->source : nullptr, {})};
        return;
      }
      next->is_malformed = true;
    }
    try {
      if (!test_options_.cache.empty())
        next->options.certificate = hochc::read_bytes(cache_entry(file), kMaxCertificateBytes);
    } catch (const hochc::InputError&) {
      next->options.certificate.clear();  // there is no entry yet
    }
    next->job = std::make_unique<Job>(next->source, next->options);
    running_.push_back(std::move(*next));
  }

  /// Returns false if the file is being run again.
  bool finish(Running& running) {
    TestResult& result = results_[running.index];
    const Report report = running.job->report();
    const bool is_met = meets(report, result.expected) && !running.is_malformed;
    // Of several failing checks, any may be found first.
    if (!is_met && report.verdict == Verdict::Unsafe && result.expected.verdict == Verdict::Unsafe &&
        !running.options.all) {
      running.options.all = true;
      running.options.certificate.clear();
      running.job = std::make_unique<Job>(running.source, running.options);
      return false;
    }
    result.outcome = is_met                               ? Outcome::Passed
                     : report.verdict == Verdict::Fault   ? Outcome::Fault
                     : report.verdict == Verdict::Unknown ? Outcome::Undecided
                                                          : Outcome::Failed;
    result.report = report;
    result.details = to_text(report, &running.source, {});
    if (!test_options_.cache.empty() && !report.certificate.empty() &&
        report.certificate != running.options.certificate)
      store(report);
    if (result.outcome == Outcome::Failed && test_options_.promote) promote(running, result);
    return true;
  }

  void store(const Report& report) {
    try {
      std::error_code ignored;  // write_file() will say what is wrong
      fs::create_directories(test_options_.cache, ignored);
      write_file(cache_entry(report.file), report.certificate);
    } catch (const FileError& error) {
      if (!std::exchange(has_warned_, true))
        fmt::print(stderr, "verify: {}; going on without saving\n", error.what());
    }
  }

  static void promote(const Running& running, TestResult& result) {
    const std::string& file = running.source.path();
    try {
      if (hochc::read_bytes(file) != running.bytes)
        throw FileError(file + " changed while it was being verified, so it was left alone");
      write_file(file, with_expectation(running.bytes, running.source, expectation_for(result.report)));
      result.outcome = Outcome::Promoted;
    } catch (const std::runtime_error& error) {
      result.outcome = Outcome::Invalid;
      result.report.diagnostics.insert(result.report.diagnostics.begin(), {"error", error.what(), {}});
    }
  }

  void show(const TestResult& result) {
    constexpr std::array kWords{"ok", "FAILED", "UNKNOWN", "promoted", "ERROR", "FAULT"};
    progress_.clear();
    if (test_options_.format == Format::Json) return print(to_json(result.report, options_.stats));
    const bool is_good = result.outcome == Outcome::Passed || result.outcome == Outcome::Promoted;
    std::string word = fmt::format("{:<8}", kWords.at(static_cast<std::size_t>(result.outcome)));
    if (wants_colour())
      word = fmt::format("\x1b[{}m{}\x1b[0m",
                         is_good                                ? "32"
                         : result.outcome == Outcome::Undecided ? "1;33"
                                                                : "1;31",
                         word);
    print(fmt::format("{} {}: {}\n{}", word, result.report.file, result.summary(),
                      is_good ? "" : result.details + "\n"));
  }

  [[nodiscard]] int summarise() const {
    const auto count = [&](Outcome outcome) {
      return std::ranges::count(results_, outcome, &TestResult::outcome);
    };
    std::string line = fmt::format("{} passed, {} failed", count(Outcome::Passed),
                                   count(Outcome::Failed) + count(Outcome::Invalid) + count(Outcome::Fault));
    if (count(Outcome::Undecided) > 0) line += fmt::format(", {} unknown", count(Outcome::Undecided));
    if (count(Outcome::Promoted) > 0) line += fmt::format(", {} promoted", count(Outcome::Promoted));
    if (test_options_.format == Format::Text) print("\n" + line + "\n");
    const Verdict code = count(Outcome::Fault) > 0       ? Verdict::Fault
                         : count(Outcome::Invalid) > 0   ? Verdict::Error
                         : count(Outcome::Failed) > 0    ? Verdict::Unsafe
                         : count(Outcome::Undecided) > 0 ? Verdict::Unknown
                                                         : Verdict::Safe;
    return static_cast<int>(code);
  }

  std::vector<std::string> files_;
  Options options_;
  const TestOptions& test_options_;
  std::size_t parallel_;
  std::vector<TestResult> results_;
  std::list<Running> running_;
  std::size_t shown_ = 0;
  bool has_warned_ = false;
  ProgressLine progress_;
};

}  // namespace

int run_tests(const std::vector<std::string>& paths, const Options& options,
              const TestOptions& test_options) {
  std::vector<std::string> files;
  try {
    files = find_files(paths);
  } catch (const fs::filesystem_error& error) {
    throw FileError(fmt::format("Cannot read {}: {}",
                                error.path1().empty() ? "a folder" : error.path1().string(),
                                error.code().message()));
  }
  if (files.empty()) throw FileError("Found no .ml, .hochc, .inp or .smt2 files to test");
  for (const std::string& file : files) {
    if (std::error_code absent; fs::equivalent(file, test_options.junit, absent))
      throw FileError("Writing the JUnit report would overwrite the input " + file);
  }
  std::vector<std::string> own;
  for (std::size_t i = test_options.shard - 1; i < files.size(); i += test_options.shards)
    own.push_back(files[i]);
  return Runner(own, options, test_options).run();
}

}  // namespace verify::app
