// `verify test`: files in parallel, results in order.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <list>
#include <map>
#include <set>
#include <utility>

#include "app/cache.hpp"
#include "app/commands.hpp"
#include "app/files.hpp"
#include "app/jobs/certificate.hpp"
#include "app/jobs/job.hpp"
#include "app/project/subject.hpp"
#include "app/regression/results.hpp"

namespace verify::app {
namespace {

namespace fs = std::filesystem;
using Outcome = TestResult::Outcome;

bool is_project(const fs::path& path) {
  std::error_code absent;
  return fs::is_regular_file(path / kExpectFile, absent);
}

/// Skips hidden folders and dune's, which hold copies. Throws fs::filesystem_error.
std::vector<std::string> find_files(const std::vector<std::string>& paths) {
  std::set<std::string> found;
  for (const std::string& path : paths) {
    if (!fs::exists(path))
      throw fs::filesystem_error("", path, std::make_error_code(std::errc::no_such_file_or_directory));
    if (!fs::is_directory(path) || is_project(path)) {
      // A library's expectation is in its implementation.
      found.insert(
          fs::path(path.ends_with(".mli") ? path.substr(0, path.size() - 1) : path).lexically_normal());
      continue;
    }
    for (auto entry = fs::recursive_directory_iterator(path); entry != fs::recursive_directory_iterator();
         ++entry) {
      const std::string name = entry->path().filename();
      if (name.starts_with('.') || name == "_build" || name == "_opam") {
        entry.disable_recursion_pending();
      } else if (is_project(entry->path())) {
        entry.disable_recursion_pending();
        found.insert(entry->path().lexically_normal());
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
    std::optional<Subject> subject;    ///< empty for a project with an expectation of its own
    std::optional<Report> in_context;  ///< kept while the file is tried again by itself
  };

  void begin(std::size_t index) {
    const std::string& file = files_[index];
    TestResult& result = results_[index];
    std::optional<Running> next;
    const std::string holder = is_project(file) ? (fs::path(file) / kExpectFile).string() : file;
    try {
      const std::string bytes = hochc::read_bytes(holder);
      next = Running{index, bytes, Source(holder, bytes), options_, false, nullptr};
      result.expected = read_expectation(next->source);
    } catch (const hochc::InputError& error) {
      if (!next || !test_options_.promote) {
        const Report report = unreadable(holder, error);
        result = {Outcome::Invalid, {}, report, to_text(report, next ? &next->source : nullptr, {})};
        return;
      }
      next->is_malformed = true;
    }
    next->options.certificate = cache_.read(file);
    if (holder == file) next->subject.emplace(file, options_);
    const std::string work = shared_work(*next);
    next->options.all = next->options.all || !work.empty();  // another file's failure must not end the search
    if (shared_.contains(work)) {
      if (!conclude(*next, narrowed(shared_[work], file))) running_.push_back(std::move(*next));
      return;
    }
    if (start(*next)) running_.push_back(std::move(*next));
  }

  static std::string shared_work(const Running& running) {
    return running.subject && !running.in_context ? running.subject->work() : "";
  }

  /// Returns false if the file is finished already.
  bool start(Running& running) {
    try {
      running.job = running.in_context ? std::make_unique<Job>(running.source, running.options)
                    : running.subject  ? running.subject->start(running.source, running.options)
                                       : Job::for_project(files_[running.index], running.options);
    } catch (const hochc::InputError& error) {
      return !conclude(running, unreadable(files_[running.index] + "i", error));
    }
    return true;
  }

  /// Returns false if the file is being run again.
  bool finish(Running& running) {
    Report report = running.job->report();
    report.file = files_[running.index];
    const std::string work = shared_work(running);
    if (work.empty()) return conclude(running, report);
    report.certificate.clear();  // it is about more than this file
    return conclude(running, narrowed(shared_[work] = report, report.file));
  }

  bool conclude(Running& running, Report report) {
    TestResult& result = results_[running.index];
    const bool is_met = meets(report, result.expected) && !running.is_malformed;
    // Of several failing checks, any may be found first.
    if (!is_met && report.verdict == Verdict::Unsafe && result.expected.verdict == Verdict::Unsafe &&
        !running.options.all) {
      running.options.all = true;
      running.options.certificate.clear();
      return !start(running);
    }
    // A failure that is expected of the file as a program stays expected when it gains an interface or a
    // project.
    if (!is_met && !running.in_context && running.subject && !options_.is_api &&
        result.expected.verdict != Verdict::Safe && report.files.size() > 1) {
      running.in_context = report;
      return !start(running);
    }
    if (!is_met && running.in_context) report = *running.in_context;
    result.outcome = is_met                               ? Outcome::Passed
                     : report.verdict == Verdict::Fault   ? Outcome::Fault
                     : report.verdict == Verdict::Unknown ? Outcome::Undecided
                                                          : Outcome::Failed;
    result.report = report;
    result.details = to_text(report, running.subject ? &running.source : nullptr, {});
    cache_.store(report);
    if (result.outcome == Outcome::Failed && test_options_.promote) promote(running, result);
    return true;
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
  std::map<std::string, Report> shared_;  ///< by Subject::work()
  std::size_t shown_ = 0;
  Cache cache_{test_options_.cache};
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
    if (std::error_code absent; fs::equivalent(file, test_options.junit, absent) ||
                                fs::equivalent(file + "i", test_options.junit, absent) ||
                                fs::equivalent(fs::path(file) / kExpectFile, test_options.junit, absent))
      throw FileError("Writing the JUnit report would overwrite the input " + file);
  }
  std::vector<std::string> own;
  for (std::size_t i = test_options.shard - 1; i < files.size(); i += test_options.shards)
    own.push_back(files[i]);
  return Runner(own, options, test_options).run();
}

}  // namespace verify::app
