// The files of frontend/library, embedded by the build.
#pragma once

#include <string_view>
#include <vector>

namespace verify::frontend {

/// Empty if there is no such file.
std::string_view library_file(std::string_view name);
std::vector<std::string_view> library_files();

}  // namespace verify::frontend
