// From source files to a typed Program.
#pragma once

#include "frontend/program.hpp"
#include "frontend/syntax/parser.hpp"

namespace verify::frontend {

/// What a program means, beyond its plain code.
struct Reading {
  bool contracts = false;  ///< Gospel comments count
  bool overflow = false;   ///< integers wrap at 63 bits
};

/// What to make of a program.
struct LoadRequest {
  std::optional<std::string> entry;
  bool is_library = false;
  std::shared_ptr<const Source> interface;  ///< of a lone library
  Parser* parser = nullptr;                 ///< one that has seen an earlier version of the file
  Reading reading;
};

/// Chooses the entries as docs/language.md describes. Throws InputError.
std::unique_ptr<Program> load_program(const Source& source, const LoadRequest& request = {});

/// A library or executable of a project.
struct Component {
  struct Module {
    std::vector<std::string> path;
    std::shared_ptr<const Source> implementation;  ///< either may be null
    std::shared_ptr<const Source> interface;
    bool is_private = false;  ///< hidden from clients
  };
  std::string wrapper;  ///< the module around the others, if any
  std::vector<Module> modules;
  std::vector<std::string> opens;
  std::string main;  ///< of an executable
};

/// A unit that does not parse or type is left out, with its error, and costs only what uses it.
struct LoadedProject {
  std::unique_ptr<Program> program;
  std::vector<SourceError> errors;
};

/// The last component, as a program if it has a `main` and otherwise as a library. It uses those before it.
LoadedProject load_project(const std::vector<Component>& components, Reading reading = {});

/// Types every item of the standard library, and says which fail.
std::vector<std::string> faults_in_library();

}  // namespace verify::frontend
