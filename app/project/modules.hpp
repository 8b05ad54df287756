// The modules that a folder offers to its stanzas, and those that one stanza takes.
#pragma once

#include <map>

#include "app/project/folders.hpp"

namespace verify::app::dune {

/// By their paths, joined with dots.
using Modules = std::map<std::string, ProjectModule>;

enum class Subfolders { No, Unqualified, Qualified };

/// What the folder's `include_subdirs` says. Throws ProjectProblem.
Subfolders subfolders_of(const Folder& folder);

/// A generated module has no implementation, and an interface only if its .mli is a source file.
Modules modules_in(const Folder& folder, Subfolders subfolders, std::vector<ProjectProblem>& problems);

/// By the stanza's `modules` and the fields that qualify it. Throws ProjectProblem.
Modules modules_of(const Sexp& stanza, const Modules& offered);

bool is_module_name(std::string_view name);
std::string capitalised(std::string name);

}  // namespace verify::app::dune
