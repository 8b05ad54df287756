// A project: each executable as a program and each library for its clients, in turn, with one report for all.
#include <fmt/format.h>

#include <cmath>
#include <deque>

#include "app/jobs/loading.hpp"
#include "app/jobs/models.hpp"
#include "app/jobs/search.hpp"
#include "app/project/project.hpp"
#include "app/report/merge.hpp"
#include "backend/vectors.hpp"
#include "frontend/parts.hpp"
#include "tuning.hpp"

namespace verify::app {
namespace {

using hochc::InputError;

/// A part of a library, before its turn.
struct Waiting {
  frontend::Part part;
  std::vector<Check> checks;  ///< that it can reach, all unknown
  double weight = 0;
};

class ProjectSearch {
 public:
  ProjectSearch(const std::string& folder, const Options& options, double deadline, const Publish& publish)
      : options_(options),
        deadline_(deadline - tuning::schedule::kReserve * options.timeout),
        publish_(publish),
        project_(read_project(folder)),
        report_{.file = folder, .verdict = Verdict::Safe, .files = {folder}} {}

  void run() {
    for (const ProjectProblem& problem : project_.problems)
      reject(problem.file, problem.span, problem.message);
    double size_left = 0;
    for (int i = 0; i < std::ssize(project_.components); ++i) {
      const Component& component = project_.components[i];
      const auto uses_it = [&](const Component& other) { return has(other.dependencies, i); };
      if (!component.is_public && std::ranges::any_of(project_.components, uses_it)) continue;
      targets_.push_back(&component);
      size_left += weight(component);
    }
    if (targets_.empty() && project_.problems.empty())
      throw InputError({}, "This folder holds no OCaml library or executable");
    // The small ones first, so that the time that they leave goes to the large.
    std::ranges::stable_sort(targets_, {}, [](const Component* each) { return weight(*each); });
    while (!targets_.empty() && !must_stop()) {
      const Component& target = *targets_.front();
      targets_.pop_front();
      verify(target, (deadline_ - now()) * weight(target) / size_left);
      size_left -= weight(target);
    }
    if (!targets_.empty() || !waiting_.empty()) report_ = unfinished(std::move(report_));
    report_.certificate = write_certificate({.facts = report_.facts, .is_partial = true});
    report_.is_final = true;
    publish_(report_);
  }

 private:
  static double weight(const Component& component) {
    return 1 + static_cast<double>(component.modules.size());
  }

  void reject(const std::string& file, hochc::Span span, const std::string& message) {
    report_.verdict = worst(report_.verdict, Verdict::Error);
    add_diagnostic(report_,
                   {"error", message, in_file(report_, file, span.known() ? span : hochc::Span{1, 0, 1, 0})});
  }

  std::shared_ptr<const Source> read(const std::string& path) {
    const auto [found, is_new] = sources_.try_emplace(path);
    try {
      if (is_new && !path.empty()) found->second = read_source(path, options_);
    } catch (const InputError& error) {
      reject(path, error.span, error.what());
    }
    return found->second;
  }

  void note_unread(const Component& component) {
    for (const ProjectModule& module : component.modules) {
      const std::shared_ptr<const Source> unread = read(module.unread);
      const Span whole =
          unread ? in_file(report_, module.unread, unread->span(0, unread->text().size())) : Span();
      if (unread && std::ranges::count(report_.skipped, whole, &Skipped::span) == 0)
        report_.skipped.push_back({module.path.back(), "It needs a preprocessor", whole});
    }
  }

  [[nodiscard]] bool must_stop() const {
    return (report_.verdict == Verdict::Unsafe && !options_.all) ||
           now() > deadline_ + tuning::schedule::kReserve * options_.timeout;
  }

  /// A check that one part has proved may still fail in one that has not had its turn.
  [[nodiscard]] Report unfinished(Report report) const {
    Report rest{.verdict = Verdict::Unknown, .files = files_};
    if (report.verdict != Verdict::Unsafe || options_.all)
      rest.reason = fmt::format(
          "The time limit of {} s was reached before all of the project was searched, so a larger --timeout "
          "may help.",
          options_.timeout);
    for (const Waiting& each : waiting_) append(rest.checks, each.checks);
    report = merged(std::move(report), std::move(rest));
    std::set<std::string> shared;
    for (const Component* target : targets_) {
      for (const Component* used :
           joined(mapped(target->dependencies, [&](int each) { return &project_.components[each]; }),
                  {target})) {
        for (const ProjectModule& module : used->modules)
          shared.insert({module.implementation, module.interface});
      }
    }
    for (Check& check : report.checks) {
      if (check.status != Status::Fails && shared.contains(report.file_of(check.span)))
        check.status = Status::Unknown;
    }
    return report;
  }

  void reject(const frontend::Program& program, const InputError& error) {
    reject(program.files[frontend::span_of(error).file].source->path(), error.span, error.what());
  }

  void verify(const frontend::Program& program, double seconds) {
    Report last;
    const auto pass_on = [&](const Report& part) {
      last = part;
      // Merging costs as much as the whole report.
      if (now() < next_report_) return;
      const double start = now();
      publish_(unfinished(merged(report_, part)));
      next_report_ = now() + 20 * (now() - start);
    };
    try {
      verify_loaded(report_.file, program, options_, now() + std::max(seconds, tuning::schedule::kLeastShare),
                    pass_on);
    } catch (const InputError& error) {
      if (error.kind != InputError::Kind::Unsupported) return reject(program, error);
      last = {.reason = fmt::format("A part of the project was left out. {}.", error.what())};
    }
    report_ = merged(std::move(report_), last);
  }

  void verify(const Component& target, double seconds) {
    const double until = now() + seconds;
    for (const int each : target.dependencies) note_unread(project_.components[each]);
    note_unread(target);
    const frontend::LoadedProject loaded =
        load_component(project_, target, options_, [this](const std::string& path) { return read(path); });
    frontend::Program& program = *loaded.program;
    for (const frontend::SourceError& error : loaded.errors) reject(program, error);
    files_ = mapped(program.files, [](const frontend::File& file) { return file.source->path(); });
    std::vector<frontend::Part> parts;
    if (program.is_library) parts = frontend::independent_parts(program);
    if (parts.size() == 1) select(parts[0], program);
    if (parts.size() <= 1) return verify(program, until - now());
    double weight_left = 0;
    for (frontend::Part& part : parts)
      weight_left += waiting_.emplace_back(appraised(std::move(part), program)).weight;
    // A part with no checks can only show that skipped code is reached, which matters only to a proof of all.
    std::ranges::stable_sort(waiting_, {},
                             [](const Waiting& each) { return std::pair(each.checks.empty(), each.weight); });
    while (!waiting_.empty() && !must_stop()) {
      const Waiting next = std::move(waiting_.front());
      waiting_.pop_front();
      select(next.part, program);
      if (!next.checks.empty() || report_.verdict == Verdict::Safe || options_.raises)
        verify(program, (until - now()) * next.weight / weight_left);
      weight_left -= next.weight;
    }
  }

  static void select(const frontend::Part& part, frontend::Program& program) {
    program.entries = part.entries;
    program.items = part.items;
  }

  /// Most parts of a large library have no check at all, and a few have hundreds.
  static Waiting appraised(frontend::Part part, frontend::Program& program) {
    select(part, program);
    Report listed;
    try {
      Ledger(Models(program).coarse()).report(listed);
    } catch (const InputError&) {
      return {std::move(part), {}, tuning::schedule::kLeastWeight};  // if it is searched, that says why
    }
    std::erase_if(listed.checks, [](const Check& check) { return check.status != Status::Unknown; });
    const double weight = tuning::schedule::kLeastWeight + std::sqrt(listed.checks.size());
    return {std::move(part), std::move(listed.checks), weight};
  }

  const Options& options_;
  double deadline_;
  const Publish& publish_;
  Project project_;
  Report report_;
  std::deque<const Component*> targets_;  ///< that have not had their turn
  std::deque<Waiting> waiting_;           ///< of the present target
  std::vector<std::string> files_;        ///< of the present target
  double next_report_ = 0;
  std::map<std::string, std::shared_ptr<const Source>> sources_;
};

}  // namespace

void verify_project(const std::string& folder, const Options& options, double deadline,
                    const Publish& publish) {
  if (options.entry) throw InputError({}, "A project has no entry: leave out --entry, or name one file");
  ProjectSearch(folder, options, deadline, publish).run();
}

}  // namespace verify::app
