// The folders that dune would read, each with its files and its stanzas.
#pragma once

#include <algorithm>
#include <filesystem>

#include "app/project/sexp.hpp"

namespace verify::app::dune {

struct Folder {
  std::filesystem::path path;
  std::vector<std::string> files;  ///< names, sorted
  std::vector<Sexp> stanzas;       ///< with `include` and `subdir` resolved
  std::vector<Folder> folders;
  bool has_dune_file = false;
  bool is_vendored = false;

  /// The first stanza with this head, or null.
  [[nodiscard]] const Sexp* stanza(std::string_view name) const;
};

/// Leaves out hidden folders, those that start with `_`, and links that lead back to where they are.
Folder read_folders(const std::string& root, std::vector<ProjectProblem>& problems);

/// The names of the regular files in a folder, sorted. None if it cannot be read.
std::vector<std::string> files_in(const std::filesystem::path& folder);

/// Runs `work`, and notes the ProjectProblem that it may throw.
template <typename Work>
void attempt(std::vector<ProjectProblem>& problems, const Work& work) {
  try {
    work();
  } catch (const ProjectProblem& problem) {
    const auto is_same = [&](const ProjectProblem& other) {
      return other.span == problem.span && other.file == problem.file;
    };
    if (std::ranges::none_of(problems, is_same)) problems.push_back(problem);
  }
}

}  // namespace verify::app::dune
