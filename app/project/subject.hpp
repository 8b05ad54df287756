// What to verify for the sake of one file, where nobody has said: its project, its interface, or itself
// alone.
#pragma once

#include "app/jobs/job.hpp"
#include "app/project/project.hpp"
#include "frontend/load.hpp"

namespace verify::app {

class Subject {
 public:
  enum class Kind {
    Alone,
    Library,  ///< an implementation and its interface
    Project,  ///< the libraries and executables whose runs can reach it
    Nothing,  ///< an interface with no implementation
  };

  Subject(std::string path, const Options& options);

  [[nodiscard]] Kind kind() const { return kind_; }
  /// Whether several components are verified in turn, so that a check is proved only when all have been.
  [[nodiscard]] bool is_piecemeal() const { return targets_.size() > 1; }
  /// Whether a client may call the file's values.
  [[nodiscard]] bool has_clients() const;
  /// Whether a change to the file at this path can change the result.
  [[nodiscard]] bool reads(const std::string& path) const;
  /// Equal for the files of a project that start() does the same work for. Empty outside a project.
  [[nodiscard]] std::string work() const;

  /// With the file among its files, unless it has errors. Throws InputError, but not in a project.
  [[nodiscard]] std::unique_ptr<frontend::Program> load(const Source& source, const Options& options,
                                                        frontend::Parser* parser) const;
  /// Throws InputError.
  [[nodiscard]] std::unique_ptr<Job> start(const Source& source, const Options& options) const;

 private:
  void find_in_project();
  [[nodiscard]] frontend::LoadedProject load_component(int component, const Options& options) const;

  std::string path_;
  std::string implementation_;
  Kind kind_ = Kind::Alone;
  std::string root_;
  Project project_;
  int own_ = -1;              ///< a component that has the file
  std::vector<int> targets_;  ///< those that a run on the project verifies, and that have or use it
};

/// What a project's report says about one implementation and its interface.
Report narrowed(Report report, const std::string& path);

bool is_same_path(const std::string& a, const std::string& b);

}  // namespace verify::app
