// Living within the limits on memory that a shell or a container has set.
#pragma once

#include <functional>
#include <string>

namespace verify::app {

/// The default for --memory: 4096, or three quarters of a container's limit if that is less.
std::size_t default_memory_mb();
/// "a limit of 4096 MB: try a larger --memory", or the like for `ulimit` if that is tighter.
std::string memory_advice(std::size_t memory_mb);

/// Z3 and tree-sitter crash where an allocation fails. Under `ulimit -v` or `-d`, on_large_stack() turns a
/// crash with no memory left into an exit with this code, after writing `message` to standard error.
void on_exhaustion(int exit_code, const char* message);

/// Runs `body` on a stack that is large enough for the limits on nesting, as far as `ulimit` allows.
int on_large_stack(const std::function<int()>& body);

}  // namespace verify::app
