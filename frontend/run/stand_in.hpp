// A module for an emitted test, where the project has only its interface.
#pragma once

#include "frontend/program.hpp"

namespace verify::frontend {

/// The items of a structure that fits the interface, or nothing if that declares a class. Its values must not
/// be used, and no run that we report does use them.
std::optional<std::string> structure_for(const File& interface);

}  // namespace verify::frontend
