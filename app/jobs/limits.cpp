#include "app/jobs/limits.hpp"

#include <fmt/core.h>
#include <pthread.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdint>
#include <cstring>

#include "app/options.hpp"
#include "app/platform.hpp"

namespace verify::app {
namespace {

#if defined(VERIFY_SANITIZED)
constexpr std::size_t kStackBytes = std::size_t{1} << 30;
#else
constexpr std::size_t kStackBytes = std::size_t{256} << 20;
#endif

/// All that the signal handler reads.
struct Exhaustion {
  int exit_code = EXIT_FAILURE;
  const char* message = "";
  std::uintptr_t end_of_short_stack = 0;  ///< 0 if the stack has its full size
};
Exhaustion exhaustion;

std::optional<std::size_t> shell_limit() {
  rlimit space{RLIM_INFINITY, RLIM_INFINITY};
  rlimit data = space;
  ::getrlimit(RLIMIT_AS, &space);
  ::getrlimit(RLIMIT_DATA, &data);
  const rlim_t least = std::min(space.rlim_cur, data.rlim_cur);
  return least == RLIM_INFINITY ? std::nullopt : std::optional<std::size_t>(least);
}

void on_crash(int number, siginfo_t* details, void* /*context*/) {
  constexpr std::size_t kHeadroom = std::size_t{48} << 20;
  constexpr std::uintptr_t kNear = std::uintptr_t{1} << 20;
  const auto address = reinterpret_cast<std::uintptr_t>(details->si_addr);
  const std::uintptr_t end = exhaustion.end_of_short_stack;
  const bool has_overflowed = number == SIGSEGV && end != 0 && address + kNear > end && address < end + kNear;
  if (has_overflowed ||
      ::mmap(nullptr, kHeadroom, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) == MAP_FAILED) {
    [[maybe_unused]] const ssize_t written =
        ::write(STDERR_FILENO, exhaustion.message, std::strlen(exhaustion.message));
    ::_exit(exhaustion.exit_code);
  }
  std::raise(number);  // a real fault; the handler has been reset
}

void watch_for_exhaustion(std::size_t stack_bytes) {
  if (!shell_limit()) return;
  static std::array<char, 1 << 16> spare;
  if (stack_bytes < kStackBytes)
    exhaustion.end_of_short_stack =
        reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0)) - stack_bytes;
  stack_t stack{};
  stack.ss_sp = spare.data();
  stack.ss_size = spare.size();
  ::sigaltstack(&stack, nullptr);
  struct sigaction action {};
  action.sa_sigaction = on_crash;
  action.sa_flags = SA_SIGINFO | SA_ONSTACK | SA_RESETHAND;
  for (const int number : {SIGSEGV, SIGABRT}) ::sigaction(number, &action, nullptr);
}

}  // namespace

std::size_t default_memory_mb() {
  const std::size_t usual = Options().memory_mb;
  const std::optional<std::size_t> allowed = container_allowance().bytes;
  return allowed ? std::clamp<std::size_t>((*allowed >> 20) * 3 / 4, 1, usual) : usual;
}

std::string memory_advice(std::size_t memory_mb) {
  const std::size_t shell_mb = shell_limit().value_or(SIZE_MAX) >> 20;
  return shell_mb < memory_mb ? fmt::format("a limit of {} MB from the shell: try a larger ulimit", shell_mb)
                              : fmt::format("a limit of {} MB: try a larger --memory", memory_mb);
}

void on_exhaustion(int exit_code, const char* message) {
  exhaustion.exit_code = exit_code;
  exhaustion.message = message;
}

int on_large_stack(const std::function<int()>& body) {
  struct Call {
    const std::function<int()>& body;
    std::size_t stack_bytes;
    int result = 0;
  };
  // The stack counts against the limit whether or not it is used, so most must be left for the heap.
  Call call{body, std::min(kStackBytes, (shell_limit().value_or(SIZE_MAX) / 4) >> 20 << 20)};
  const auto start = [](void* argument) -> void* {
    auto* given = static_cast<Call*>(argument);
    watch_for_exhaustion(given->stack_bytes);
    given->result = given->body();
    return nullptr;
  };
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, call.stack_bytes);
  pthread_t thread{};
  const int error = pthread_create(&thread, &attributes, start, &call);
  pthread_attr_destroy(&attributes);
  if (error != 0) {  // the ordinary stack must do
    rlimit ordinary{};
    ::getrlimit(RLIMIT_STACK, &ordinary);
    watch_for_exhaustion(ordinary.rlim_cur);
    return body();
  }
  // Signals go to the working thread, which defers them while it writes a file.
  sigset_t all;
  sigset_t before;
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, &before);
  pthread_join(thread, nullptr);
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
  return call.result;
}

}  // namespace verify::app
