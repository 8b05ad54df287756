#include "app/project/subject.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "app/jobs/loading.hpp"
#include "app/jobs/search.hpp"
#include "backend/vectors.hpp"

namespace verify::app {
namespace {

namespace fs = std::filesystem;

fs::path normal(const std::string& path) {
  std::error_code unknown;
  return fs::absolute(path, unknown).lexically_normal();
}

bool is_there(const std::string& path, const Options& options) {
  std::error_code absent;
  return options.buffers.contains(normal(path)) || fs::exists(path, absent);
}

bool has_file(const Component& component, const std::string& path) {
  return std::ranges::any_of(component.modules, [&](const ProjectModule& each) {
    return each.implementation == path || each.interface == path;
  });
}

}  // namespace

bool is_same_path(const std::string& a, const std::string& b) { return a == b || normal(a) == normal(b); }

Subject::Subject(std::string path, const Options& options)
    : path_(std::move(path)),
      implementation_(path_.ends_with(".mli") ? path_.substr(0, path_.size() - 1) : path_) {
  if (!implementation_.ends_with(".ml") || (options.entry && path_ == implementation_)) return;
  find_in_project();
  if (own_ >= 0) {
    kind_ = Kind::Project;
  } else if (path_ != implementation_ || is_there(implementation_ + "i", options)) {
    kind_ = is_there(implementation_, options) ? Kind::Library : Kind::Nothing;
  }
}

void Subject::find_in_project() {
  const std::optional<std::string> root = project_root(path_);
  if (!root) return;
  const bool is_relative = fs::path(path_).is_relative();
  root_ = is_relative ? fs::path(*root).lexically_proximate(fs::current_path()).string() : *root;
  project_ = read_project(root_);
  const std::vector<Component>& components = project_.components;
  const std::string listed = (fs::path(root_) / normal(path_).lexically_relative(*root)).lexically_normal();
  std::vector<int> owners;
  for (int i = 0; i < std::ssize(components); ++i) {
    if (has_file(components[i], listed)) owners.push_back(i);
  }
  for (int i = 0; i < std::ssize(components); ++i) {
    const bool is_used =
        std::ranges::any_of(components, [&](const Component& other) { return has(other.dependencies, i); });
    const bool reaches = std::ranges::any_of(
        owners, [&](int owner) { return owner == i || has(components[i].dependencies, owner); });
    if (reaches && (components[i].is_public || !is_used)) targets_.push_back(i);
  }
  if (!owners.empty()) own_ = owners[0];
}

bool Subject::has_clients() const {
  return own_ >= 0 ? project_.components[own_].kind == Component::Kind::Library && has(targets_, own_)
                   : kind_ == Kind::Library;
}

bool Subject::reads(const std::string& path) const {
  if (kind_ != Kind::Project) return path == implementation_ || path == implementation_ + "i";
  return std::ranges::any_of(targets_, [&](int target) {
    return std::ranges::any_of(joined(project_.components[target].dependencies, {target}),
                               [&](int each) { return has_file(project_.components[each], path); });
  });
}

std::string Subject::work() const {
  return kind_ == Kind::Project ? fmt::format("{} {}", targets_.size() == 1 ? targets_[0] : -1, root_) : "";
}

frontend::LoadedProject Subject::load_component(int component, const Options& options) const {
  return app::load_component(project_, project_.components[component], options, [&](const std::string& path) {
    try {
      return read_source(path, options);
    } catch (const hochc::InputError& error) {
      throw hochc::InputError({}, fmt::format("{} is needed too. {}", path, error.what()), error.kind);
    }
  });
}

std::unique_ptr<frontend::Program> Subject::load(const Source& source, const Options& options,
                                                 frontend::Parser* parser) const {
  if (kind_ == Kind::Project) return load_component(own_, options).program;
  return kind_ == Kind::Nothing
             ? nullptr
             : load_file(kind_ == Kind::Library ? *read_source(implementation_ + "i", options) : source,
                         options, parser);
}

std::unique_ptr<Job> Subject::start(const Source& source, const Options& options) const {
  if (kind_ != Kind::Project)
    return std::make_unique<Job>(
        kind_ == Kind::Library ? *read_source(implementation_ + "i", options) : source, options);
  if (targets_.size() != 1) return Job::for_project(root_, options);
  return std::make_unique<Job>(root_, options, [&](const Publish& publish) {
    const double deadline = now() + options.timeout;
    const frontend::LoadedProject loaded = load_component(targets_[0], options);
    verify_loaded(root_, *loaded.program, options, deadline, [&](Report report) {
      report.files =
          mapped(loaded.program->files, [](const frontend::File& file) { return file.source->path(); });
      std::erase_if(report.diagnostics, [](const Diagnostic& each) { return each.severity == "note"; });
      for (const frontend::SourceError& error : loaded.errors) report.reject(error);
      publish(report);
    });
  });
}

Report narrowed(Report report, const std::string& path) {
  const std::string implementation = path.ends_with(".mli") ? path.substr(0, path.size() - 1) : path;
  const std::vector<std::string> files = report.files;
  const auto is_own = mapped(files, [&](const std::string& file) -> int {
    return is_same_path(file, implementation) || is_same_path(file, implementation + "i");
  });
  const auto is_elsewhere = [&](Span span) { return !span.known() || is_own.at(span.file) == 0; };
  report.file = path;
  if (files.empty() || report.verdict == Verdict::Fault) return report;
  const bool is_cut_short =
      report.verdict == Verdict::Unknown && report.count(Status::Unknown) == 0 && report.skipped.empty();
  const std::optional<Diagnostic> cause =
      report.verdict == Verdict::Error ? std::optional(report.diagnostics.at(0)) : std::nullopt;
  std::erase_if(report.checks, [&](const Check& each) { return is_elsewhere(each.span); });
  std::erase_if(report.failures, [&](const Failure& each) { return is_elsewhere(each.run.span); });
  std::erase_if(report.skipped, [&](const Skipped& each) { return is_elsewhere(each.span); });
  std::erase_if(report.diagnostics, [&](const Diagnostic& each) { return is_elsewhere(each.span); });
  if (cause && !report.diagnostics.empty() && report.diagnostics[0].severity == "error") return report;
  const bool is_open =
      report.count(Status::Unknown) > 0 || (!report.skipped.empty() && report.verdict != Verdict::Safe);
  report.verdict = !report.failures.empty()           ? Verdict::Unsafe
                   : is_open || is_cut_short || cause ? Verdict::Unknown
                                                      : Verdict::Safe;
  if (cause)
    report.reason = fmt::format("The project has an error in {}, line {}: {}", report.file_of(cause->span),
                                cause->span.line, cause->message);
  if (report.reason.empty() && is_open) report.reason = "Not every check in this file was decided.";
  return report;
}

}  // namespace verify::app
