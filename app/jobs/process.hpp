// Work in a child process. Z3 does not always honour a limit or an interrupt, and a process can be killed.
#pragma once

#include <sys/types.h>

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "app/jobs/limits.hpp"

namespace verify::app {

/// Seconds on a clock that only goes forwards.
double now();

using Send = std::function<void(std::string_view message)>;

class Process {
 public:
  /// Forks. The child dies with its parent, and with this object.
  explicit Process(const std::function<void(const Send&)>& body);
  ~Process();
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;

  /// The next message, if a whole one has arrived. Never waits.
  std::optional<std::string> receive();
  /// Whether the child has closed its end. Messages may still be unread.
  [[nodiscard]] bool has_ended() const { return has_ended_; }
  [[nodiscard]] int descriptor() const { return descriptor_; }
  void signal(int number) const;
  /// Bytes in memory, without those of the program and its libraries.
  [[nodiscard]] std::size_t memory() const;

  enum class Ending { Normal, OutOfMemory, Killed, Crashed };
  /// Waits for a child that has ended.
  Ending wait();

 private:
  pid_t pid_ = -1;
  int descriptor_ = -1;
  bool has_ended_ = false;
  std::string buffer_;
};

std::size_t own_memory();
/// Z3 has an exception of its own for it.
bool is_out_of_memory(const std::exception& error);
/// Waits until one can be read, or for that long.
void wait_for_input(const std::vector<int>& descriptors, double seconds);
/// Makes this process the heir of its orphaned descendants, so that reap_orphans() can see them off.
void adopt_orphans();
/// Collects the adopted processes that have ended, and waits up to this long for the others. They have been
/// killed, but a shell may have left us children of its own.
void reap_orphans(double seconds);

/// Starts Z3, so that the processes forked afterwards share the cost.
void warm_up();

}  // namespace verify::app
