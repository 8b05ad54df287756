// A large library as several small ones. Exported values that share no abstract type and no state cannot
// affect each other, so their clients can be asked about apart.
#pragma once

#include "frontend/program.hpp"

namespace verify::frontend {

struct Part {
  std::vector<Entry> entries;
  std::vector<Group> items;  ///< all of the top level that they need or that touches their state
};

/// Small ones are put together. Each entry, and each top-level definition that does any work, is in one.
std::vector<Part> independent_parts(const Program& library);

}  // namespace verify::frontend
