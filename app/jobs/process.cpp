#include "app/jobs/process.hpp"

#include <fcntl.h>
#include <malloc.h>
#include <poll.h>
#include <pthread.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <cmath>
#include <csignal>
#include <cstring>
#include <fstream>
#include <set>
#include <system_error>
#include <utility>

#include "app/files.hpp"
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

std::size_t resident_bytes(const std::string& process, bool with_shared) {
  std::size_t size = 0;
  std::size_t resident = 0;
  std::size_t shared = 0;
  std::ifstream("/proc/" + process + "/statm") >> size >> resident >> shared;
  return (resident - (with_shared ? 0 : shared)) * static_cast<std::size_t>(::sysconf(_SC_PAGESIZE));
}

[[noreturn]] void run_child(pid_t parent, int descriptor, const std::function<void(const Send&)>& body) {
  if (::prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || ::getppid() != parent) ::_exit(kCrashed);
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
  if (::pipe2(ends.data(), O_CLOEXEC) != 0)
    throw std::system_error(errno, std::generic_category(), "cannot make a pipe");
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

std::size_t Process::memory() const { return resident_bytes(std::to_string(pid_), false); }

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

std::size_t own_memory() { return resident_bytes("self", true); }

void wait_for_input(const std::vector<int>& descriptors, double seconds) {
  std::vector<pollfd> watched = mapped(descriptors, [](int descriptor) {
    return pollfd{descriptor, POLLIN, 0};
  });
  ::poll(watched.data(), watched.size(),
         static_cast<int>(std::ceil(std::clamp(seconds, 0.0, 3600.0) * 1000)));
}

void adopt_orphans() {
  ::prctl(PR_SET_CHILD_SUBREAPER, 1);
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

void tune_allocator() {
  ::mallopt(M_ARENA_MAX, 1);
  ::mallopt(M_MMAP_THRESHOLD, 32 << 20);
  ::mallopt(M_TRIM_THRESHOLD, 64 << 20);
}

void warm_up() {
  static bool is_warm = false;
  if (std::exchange(is_warm, true)) return;
  // Most of the start is page faults, on the memory that is freed here and handed out again.
  constexpr std::size_t kHugePage = std::size_t{2} << 20;
  constexpr std::size_t kBytes = 9 * kHugePage;
  void* block = std::aligned_alloc(kHugePage, kBytes);
  if (block != nullptr) ::madvise(block, kBytes, MADV_HUGEPAGE);
  std::free(block);
  backend::prepare_solver();
}

int on_large_stack(const std::function<int()>& body) {
#if defined(VERIFY_SANITIZED)
  constexpr std::size_t kStackBytes = std::size_t{1} << 30;
#else
  constexpr std::size_t kStackBytes = std::size_t{256} << 20;
#endif
  std::pair<const std::function<int()>*, int> call{&body, 0};
  const auto start = [](void* argument) -> void* {
    auto* given = static_cast<decltype(call)*>(argument);
    given->second = (*given->first)();
    return nullptr;
  };
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, kStackBytes);
  pthread_t thread{};
  const int error = pthread_create(&thread, &attributes, start, &call);
  pthread_attr_destroy(&attributes);
  if (error != 0) return body();  // under a tight limit on address space, the ordinary stack must do
  // Signals go to the working thread, which defers them while it writes a file.
  sigset_t all;
  sigset_t before;
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, &before);
  pthread_join(thread, nullptr);
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
  return call.second;
}

}  // namespace verify::app
