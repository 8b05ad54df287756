// A project: each executable as a program and each library for its clients, in turn, with one report for all.
#include <fmt/format.h>

#include "app/jobs/loading.hpp"
#include "app/jobs/search.hpp"
#include "app/project/project.hpp"
#include "backend/vectors.hpp"
#include "frontend/parts.hpp"
#include "tuning.hpp"

namespace verify::app {
namespace {

using hochc::InputError;

/// A check that several components reach has the worst of its statuses.
int severity(Status status) {
  return status == Status::Fails ? 3 : status == Status::Unknown ? 2 : status == Status::Proved ? 1 : 0;
}

Span in_file(Report& report, const std::string& path, hochc::Span span) {
  add_once(report.files, path);
  return {span, static_cast<int>(std::ranges::find(report.files, path) - report.files.begin())};
}

void add_diagnostic(Report& report, const Diagnostic& added) {
  const auto is_same = [&](const Diagnostic& each) {
    return each.span == added.span && each.message == added.message;
  };
  if (std::ranges::any_of(report.diagnostics, is_same)) return;
  const auto first_other = std::ranges::find_if(
      report.diagnostics, [](const Diagnostic& each) { return each.severity != "error"; });
  report.diagnostics.insert(added.severity == "error" ? first_other : report.diagnostics.end(), added);
}

Report merged(Report whole, Report part) {
  const auto move = [&](Span& span) {
    span = span.known() ? in_file(whole, part.file_of(span), span) : Span();
  };
  whole.verdict = worst(whole.verdict, part.verdict);
  if (part.verdict == Verdict::Unknown && whole.reason.empty()) whole.reason = part.reason;
  std::map<std::pair<Span, std::string>, std::size_t> positions;
  for (std::size_t i = 0; i < whole.checks.size(); ++i)
    positions[{whole.checks[i].span, whole.checks[i].key}] = i;
  for (Check& check : part.checks) {
    move(check.span);
    const auto [position, is_new] = positions.try_emplace({check.span, check.key}, whole.checks.size());
    if (is_new) whole.checks.push_back(check);
    if (severity(check.status) > severity(whole.checks[position->second].status))
      whole.checks[position->second] = check;
  }
  for (Failure& failure : part.failures) {
    move(failure.run.span);
    move(failure.run.entry_span);
    for (frontend::Call& call : failure.run.trace) move(call.span);
    if (std::ranges::none_of(whole.failures,
                             [&](const Failure& each) { return each.run.span == failure.run.span; }))
      whole.failures.push_back(failure);
  }
  for (Diagnostic& diagnostic : part.diagnostics) {
    move(diagnostic.span);
    if ((diagnostic.severity != "note" || diagnostic.span.known()) &&
        !diagnostic.message.starts_with("No run reaches"))
      add_diagnostic(whole, diagnostic);
  }
  for (Skipped& skipped : part.skipped) {
    move(skipped.span);
    if (std::ranges::count(whole.skipped, skipped.span, &Skipped::span) == 0)
      whole.skipped.push_back(skipped);
  }
  for (Invariant& invariant : part.invariants) {
    move(invariant.span);
    move(invariant.name);
    if (std::ranges::count(whole.invariants, invariant.text, &Invariant::text) == 0)
      whole.invariants.push_back(invariant);
  }
  for (Offer& offer : part.offers) {
    move(offer.name);
    move(offer.definition);
    if (std::ranges::count(whole.offers, offer.name, &Offer::name) == 0) whole.offers.push_back(offer);
  }
  for (Escape& escape : part.escapes) {
    move(escape.span);
    move(escape.name);
    whole.escapes.push_back(escape);
  }
  append(whole.facts, part.facts);
  for (const std::string& assumed : part.assumes) add_once(whole.assumes, assumed);
  for (const std::string& winner : part.winners) add_once(whole.winners, winner);
  whole.put_in_order();
  return whole;
}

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
    std::vector<const Component*> targets;
    double size_left = 0;
    for (int i = 0; i < std::ssize(project_.components); ++i) {
      const Component& component = project_.components[i];
      const auto uses_it = [&](const Component& other) { return has(other.dependencies, i); };
      if (!component.is_public && std::ranges::any_of(project_.components, uses_it)) continue;
      targets.push_back(&component);
      size_left += weight(component);
    }
    if (targets.empty() && project_.problems.empty())
      throw InputError({}, "This folder holds no OCaml library or executable");
    // The small ones first, so that the time that they leave goes to the large.
    std::ranges::stable_sort(targets, {}, [](const Component* each) { return weight(*each); });
    for (const Component* target : targets) {
      if (is_settled()) break;
      verify(*target, (deadline_ - now()) * weight(*target) / size_left);
      size_left -= weight(*target);
    }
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

  frontend::Component loadable(const Component& component) {
    frontend::Component made{component.wrapper, {}, component.opens, component.main};
    for (const ProjectModule& module : component.modules) {
      frontend::Component::Module files{module.path, read(module.implementation), read(module.interface),
                                        module.is_private};
      made.modules.push_back(std::move(files));
      const std::shared_ptr<const Source> unread = read(module.unread);
      const Span whole =
          unread ? in_file(report_, module.unread, unread->span(0, unread->text().size())) : Span();
      if (unread && std::ranges::count(report_.skipped, whole, &Skipped::span) == 0)
        report_.skipped.push_back({module.path.back(), "It needs a preprocessor", whole});
    }
    return made;
  }

  [[nodiscard]] bool is_settled() const { return report_.verdict == Verdict::Unsafe && !options_.all; }

  void reject(const frontend::Program& program, const InputError& error) {
    reject(program.files[frontend::span_of(error).file].source->path(), error.span, error.what());
  }

  void verify(const frontend::Program& program, double seconds) {
    Report last;
    try {
      verify_loaded(report_.file, program, options_, now() + std::max(seconds, tuning::schedule::kLeastShare),
                    [&](const Report& part) {
                      last = part;
                      // Merging costs as much as the whole report.
                      if (now() < next_report_) return;
                      const double start = now();
                      Report so_far = merged(report_, part);
                      if (so_far.verdict == Verdict::Safe) so_far.verdict = Verdict::Unknown;
                      publish_(so_far);
                      next_report_ = now() + 20 * (now() - start);
                    });
    } catch (const InputError& error) {
      if (error.kind != InputError::Kind::Unsupported) return reject(program, error);
      last = {.reason = fmt::format("A part of the project was left out. {}.", error.what())};
    }
    report_ = merged(std::move(report_), last);
  }

  void verify(const Component& target, double seconds) {
    const double until = now() + seconds;
    std::vector<frontend::Component> components =
        mapped(target.dependencies, [&](int each) { return loadable(project_.components[each]); });
    components.push_back(loadable(target));
    const frontend::LoadedProject loaded = frontend::load_project(components, {true, options_.overflow});
    frontend::Program& program = *loaded.program;
    for (const frontend::SourceError& error : loaded.errors) reject(program, error);
    if (!program.is_library) return verify(program, until - now());
    std::vector<frontend::Part> parts = frontend::independent_parts(program);
    std::ranges::stable_sort(parts, {}, [](const frontend::Part& part) { return part.items.size(); });
    for (std::size_t i = 0; i < parts.size() && !is_settled(); ++i) {
      program.entries = std::move(parts[i].entries);
      program.items = std::move(parts[i].items);
      verify(program, (until - now()) / static_cast<double>(parts.size() - i));
    }
  }

  const Options& options_;
  double deadline_;
  const Publish& publish_;
  Project project_;
  Report report_;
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
