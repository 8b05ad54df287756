#include "app/jobs/process.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <cmath>
#include <csignal>
#include <cstring>
#include <set>
#include <system_error>
#include <utility>

#include "app/files.hpp"
#include "app/platform.hpp"
#include "backend/solver.hpp"
#include "backend/vectors.hpp"

namespace verify::app {
namespace {

constexpr int kOutOfMemory = 101;  ///< also Z3's own exit code for it
constexpr int kCrashed = 102;

/// The children that a Process will wait for.
std::set<pid_t>& owned() {
  static std::set<pid_t> children;
  return children;
}

[[noreturn]] void run_child(pid_t parent, int descriptor, const std::function<void(const Send&)>& body) {
  if (!die_with_parent() || ::getppid() != parent) ::_exit(kCrashed);
  on_exhaustion(kOutOfMemory, "");
  // tree-sitter calls exit() where an allocation fails.
  std::atexit([] {
    if (errno == ENOMEM) ::_exit(kOutOfMemory);
  });
  if (!write_all(descriptor, "!")) ::_exit(kCrashed);
  // Standard output may carry a protocol, and Z3 prints warnings.
  if (const int nowhere = ::open("/dev/null", O_RDWR); nowhere >= 0) {
    ::dup2(nowhere, STDIN_FILENO);
    ::dup2(nowhere, STDOUT_FILENO);
  }
  try {
    body([&](std::string_view message) {
      const std::size_t length = message.size();
      std::string framed(sizeof length, '\0');
      std::memcpy(framed.data(), &length, sizeof length);
      if (!write_all(descriptor, framed.append(message))) ::_exit(kCrashed);
    });
  } catch (const std::exception& error) {
    ::_exit(is_out_of_memory(error) ? kOutOfMemory : kCrashed);
  } catch (...) {
    ::_exit(kCrashed);
  }
  ::_exit(0);
}

}  // namespace

double now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

Process::Process(const std::function<void(const Send&)>& body) {
  std::array<int, 2> ends{};
  if (::pipe(ends.data()) != 0) throw std::system_error(errno, std::generic_category(), "cannot make a pipe");
  const pid_t parent = ::getpid();
  pid_ = ::fork();
  const int error = errno;
  if (pid_ == 0) {
    ::close(ends[0]);
    run_child(parent, ends[1], body);
  }
  ::close(ends[1]);
  if (pid_ < 0) {
    ::close(ends[0]);
    throw std::system_error(error, std::generic_category(), "cannot start a process");
  }
  owned().insert(pid_);
  descriptor_ = ends[0];
  // A child that were stopped before it is bound to its parent would outlive it.
  for (char ready = 0; ::read(descriptor_, &ready, 1) < 0 && errno == EINTR;) {
  }
  ::fcntl(descriptor_, F_SETFL, O_NONBLOCK);
}

Process::~Process() {
  signal(SIGKILL);
  wait();
  ::close(descriptor_);
}

std::optional<std::string> Process::receive() {
  std::array<char, 1 << 16> chunk;
  for (std::size_t length = 0;;) {
    if (buffer_.size() >= sizeof length) {
      std::memcpy(&length, buffer_.data(), sizeof length);
      if (buffer_.size() - sizeof length >= length) {
        std::string message = buffer_.substr(sizeof length, length);
        buffer_.erase(0, sizeof length + length);
        return message;
      }
    }
    const ssize_t count = ::read(descriptor_, chunk.data(), chunk.size());
    has_ended_ = has_ended_ || count == 0;
    if (count <= 0) return std::nullopt;
    buffer_.append(chunk.data(), count);
  }
}

void Process::signal(int number) const {
  if (pid_ > 0) ::kill(pid_, number);
}

std::size_t Process::memory() const { return resident_bytes(pid_, false); }

Process::Ending Process::wait() {
  int status = 0;
  while (pid_ > 0 && ::waitpid(pid_, &status, 0) < 0 && errno == EINTR) {
  }
  owned().erase(std::exchange(pid_, -1));
  if (WIFSIGNALED(status))
    return has(std::array{SIGKILL, SIGTERM, SIGINT, SIGHUP, SIGXCPU}, WTERMSIG(status)) ? Ending::Killed
                                                                                        : Ending::Crashed;
  return WEXITSTATUS(status) == 0              ? Ending::Normal
         : WEXITSTATUS(status) == kOutOfMemory ? Ending::OutOfMemory
                                               : Ending::Crashed;
}

bool is_out_of_memory(const std::exception& error) {
  return dynamic_cast<const std::bad_alloc*>(&error) != nullptr ||
         std::string_view(error.what()).ends_with("memory");
}

std::size_t own_memory() { return resident_bytes(::getpid(), true); }

void wait_for_input(const std::vector<int>& descriptors, double seconds) {
  std::vector<pollfd> watched = mapped(descriptors, [](int descriptor) {
    return pollfd{descriptor, POLLIN, 0};
  });
  ::poll(watched.data(), watched.size(),
         static_cast<int>(std::ceil(std::clamp(seconds, 0.0, 3600.0) * 1000)));
}

void adopt_orphans() {
  become_heir();
  ::signal(SIGCHLD, SIG_DFL);
}

void reap_orphans(double seconds) {
  const double deadline = now() + seconds;
  for (siginfo_t child{}; ::waitid(P_ALL, 0, &child, WEXITED | WNOHANG | WNOWAIT) == 0; child = {}) {
    if (child.si_pid != 0 && !owned().contains(child.si_pid)) {
      ::waitpid(child.si_pid, nullptr, 0);
    } else if (now() < deadline) {
      wait_for_input({}, 0.001);
    } else {
      return;
    }
  }
}

void warm_up() {
  static bool is_warm = false;
  if (std::exchange(is_warm, true)) return;
  // Most of the start is page faults, on the memory that is freed here and handed out again.
  constexpr std::size_t kHugePage = std::size_t{2} << 20;
  constexpr std::size_t kBytes = 9 * kHugePage;
  void* block = std::aligned_alloc(kHugePage, kBytes);
  if (block != nullptr) prefer_huge_pages(block, kBytes);
  std::free(block);
  backend::prepare_solver();
}

}  // namespace verify::app
