// All that is Linux-only. A port replaces platform.cpp; the rest of verify needs only POSIX.
#pragma once

#include <sys/types.h>

#include <cstddef>
#include <optional>
#include <string>

namespace verify::app {

/// Has this process killed when its parent ends. Returns false if it cannot.
bool die_with_parent();
/// Makes this process the heir of its orphaned descendants.
void become_heir();
/// A process's bytes in memory, with or without those of the program and its libraries.
std::size_t resident_bytes(pid_t process, bool with_shared);
/// Sets the allocator up for Z3, which frees and takes large blocks at every check.
void tune_allocator();
void prefer_huge_pages(void* block, std::size_t bytes);

/// What a container allows: the tightest of the limits on this process's control groups and their ancestors.
struct Allowance {
  std::optional<int> cores;  ///< rounded up
  std::optional<std::size_t> bytes;
};
/// `root` holds proc/ and sys/.
Allowance container_allowance(const std::string& root = "");
/// The cores that this process may run on, within its container's allowance.
int usable_cores();

}  // namespace verify::app
