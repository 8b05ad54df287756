// The libraries and executables that the dune files under a folder describe. Nothing is built or run.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "hochc/source.hpp"

namespace verify::app {

struct ProjectModule {
  std::vector<std::string> path;          ///< Name, after any qualified subdirs, without the wrapper
  std::string implementation, interface;  ///< paths, or empty
  bool is_private = false;                ///< hidden from the library's clients
  std::string unread;                     ///< an implementation that only a preprocessor could make OCaml of
};

struct Component {
  enum class Kind { Library, Executable };
  Kind kind;
  std::string name;
  std::string wrapper;  ///< module name, empty if unwrapped
  bool is_public;
  std::vector<ProjectModule> modules;
  std::string main;  ///< an executable's main module
  std::vector<std::string> opens;
  std::vector<int> dependencies;  ///< components of this project, transitively, each after its own
};

struct ProjectProblem {
  std::string file;
  hochc::Span span;
  std::string message;
};

struct Project {
  std::vector<Component> components;
  std::vector<ProjectProblem> problems;
};

/// Paths start with `folder`. A problem costs only the stanza, or the dune file, that has it.
Project read_project(const std::string& folder);
/// The folder of the project that a source file belongs to. Empty if no dune file is beside or above it.
std::optional<std::string> project_root(const std::string& file);

}  // namespace verify::app
