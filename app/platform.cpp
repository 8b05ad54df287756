#include "app/platform.hpp"

#include <malloc.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdint>
#include <fstream>

namespace verify::app {
namespace {

template <typename Number>
void tighten(std::optional<Number>& limit, std::int64_t value) {
  if (value > 0) limit = std::min(limit.value_or(value), static_cast<Number>(value));
}

/// Reads the files of both versions of control groups. No limit is "max" or -1, or a vast number of bytes.
void read_group(const std::string& folder, Allowance& allowance) {
  constexpr std::int64_t kMostCores = 1 << 20;
  std::int64_t quota = 0;
  std::int64_t period = 0;
  std::ifstream(folder + "/cpu.max") >> quota >> period;
  std::ifstream(folder + "/cpu.cfs_quota_us") >> quota;
  std::ifstream(folder + "/cpu.cfs_period_us") >> period;
  if (quota > 0 && period > 0) tighten(allowance.cores, std::min((quota - 1) / period + 1, kMostCores));
  for (const char* name : {"/memory.max", "/memory.limit_in_bytes"}) {
    std::int64_t bytes = 0;
    std::ifstream(folder + name) >> bytes;
    tighten(allowance.bytes, bytes);
  }
}

}  // namespace

bool die_with_parent() { return ::prctl(PR_SET_PDEATHSIG, SIGKILL) == 0; }

void become_heir() { ::prctl(PR_SET_CHILD_SUBREAPER, 1); }

std::size_t resident_bytes(pid_t process, bool with_shared) {
  std::size_t size = 0;
  std::size_t resident = 0;
  std::size_t shared = 0;
  const std::string name = process == ::getpid() ? "self" : std::to_string(process);
  std::ifstream("/proc/" + name + "/statm") >> size >> resident >> shared;
  return (resident - (with_shared ? 0 : shared)) * static_cast<std::size_t>(::sysconf(_SC_PAGESIZE));
}

void tune_allocator() {
  ::mallopt(M_ARENA_MAX, 1);
  ::mallopt(M_MMAP_THRESHOLD, 32 << 20);
  ::mallopt(M_TRIM_THRESHOLD, 64 << 20);
}

void prefer_huge_pages(void* block, std::size_t bytes) { ::madvise(block, bytes, MADV_HUGEPAGE); }

Allowance container_allowance(const std::string& root) {
  Allowance allowance;
  std::ifstream groups(root + "/proc/self/cgroup");
  for (std::string number, controllers, path; std::getline(groups, number, ':') &&
                                              std::getline(groups, controllers, ':') &&
                                              std::getline(groups, path);) {
    std::string mount = root + "/sys/fs/cgroup/";
    mount += controllers;
    // A container often sees its own group at the mount, under a path that is the host's.
    for (;; path.erase(path.rfind('/'))) {
      read_group(mount + path, allowance);
      if (!path.starts_with('/')) break;
    }
  }
  return allowance;
}

int usable_cores() {
  cpu_set_t usable;
  const int cores = ::sched_getaffinity(0, sizeof usable, &usable) == 0 ? CPU_COUNT(&usable) : 1;
  return std::min(cores, container_allowance().cores.value_or(cores));
}

}  // namespace verify::app
