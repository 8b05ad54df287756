#include "app/platform.hpp"

#include <unistd.h>

#include <catch2/catch.hpp>
#include <filesystem>
#include <fstream>
#include <map>

using namespace verify::app;
namespace fs = std::filesystem;

namespace {

Allowance allowance_with(const std::string& groups, std::map<std::string, std::string> files) {
  const fs::path root = fs::temp_directory_path() / ("verify-groups-" + std::to_string(::getpid()));
  files["../../../proc/self/cgroup"] = groups;
  for (const auto& [name, text] : files) {
    const fs::path path = (root / "sys/fs/cgroup" / name).lexically_normal();
    fs::create_directories(path.parent_path());
    std::ofstream(path) << text;
  }
  const Allowance found = container_allowance(root);
  fs::remove_all(root);
  return found;
}

}  // namespace

TEST_CASE("the tightest of a control group and its ancestors counts") {
  const Allowance found = allowance_with("0::/a/b\n", {{"a/cpu.max", "150000 100000\n"},
                                                       {"a/b/cpu.max", "max 100000\n"},
                                                       {"a/memory.max", "9000\n"},
                                                       {"a/b/memory.max", "5000\n"},
                                                       {"other/memory.max", "1\n"}});
  CHECK(found.cores == 2);
  CHECK(found.bytes == 5000);
}

TEST_CASE("control groups of the first version are read at the mount too") {
  const Allowance found = allowance_with("4:memory:/docker/1\n2:cpu,cpuacct:/docker/1\n",
                                         {{"cpu,cpuacct/cpu.cfs_quota_us", "300000\n"},
                                          {"cpu,cpuacct/cpu.cfs_period_us", "100000\n"},
                                          {"memory/memory.limit_in_bytes", "7000\n"}});
  CHECK(found.cores == 3);
  CHECK(found.bytes == 7000);
}

TEST_CASE("a control group without limits allows anything") {
  const Allowance found = allowance_with("0::/\n", {{"cpu.max", "max 100000\n"}, {"memory.max", "max\n"}});
  CHECK_FALSE(found.cores);
  CHECK_FALSE(found.bytes);
}
