// From the paths that a user names to typed programs.
#pragma once

#include <functional>

#include "app/options.hpp"
#include "app/project/project.hpp"
#include "frontend/load.hpp"

namespace verify::app {

/// The file, or the text that the options have for it. Throws InputError.
std::shared_ptr<const hochc::Source> read_source(const std::string& path, const Options& options);

/// The files that load_file() reads, as Span::file counts them: an implementation, then perhaps its
/// interface.
std::vector<std::string> files_for(const std::string& path, const Options& options);

/// An interface stands for its library. Throws InputError.
std::unique_ptr<frontend::Program> load_file(const hochc::Source& source, const Options& options,
                                             frontend::Parser* parser = nullptr);

/// Gives null for a file that is to be left out.
using Read = std::function<std::shared_ptr<const hochc::Source>(const std::string& path)>;

/// With all that it depends on.
frontend::LoadedProject load_component(const Project& project, const Component& target,
                                       const Options& options, const Read& read);

}  // namespace verify::app
