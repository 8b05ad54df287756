#include "app/cache.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <utility>

#include "app/files.hpp"
#include "app/jobs/certificate.hpp"

namespace verify::app {

namespace fs = std::filesystem;

std::string Cache::entry_for(const std::string& path) const {
  constexpr std::size_t kLongestName = 100;
  return fs::path(folder_) / fmt::format("{}-{}.json",
                                         fs::path(path).filename().string().substr(0, kLongestName),
                                         checksum(path));
}

std::string Cache::read(const std::string& path) const {
  try {
    return folder_.empty() ? "" : hochc::read_bytes(entry_for(path), kMaxCertificateBytes);
  } catch (const hochc::InputError&) {
    return "";
  }
}

void Cache::store(const Report& report) {
  if (folder_.empty() || report.certificate.empty() || report.certificate == read(report.file)) return;
  try {
    std::error_code ignored;  // write_file() will say what is wrong
    fs::create_directories(folder_, ignored);
    write_file(entry_for(report.file), report.certificate);
  } catch (const FileError& error) {
    if (!std::exchange(has_warned_, true))
      fmt::print(stderr, "verify: {}; going on without saving\n", error.what());
  }
}

}  // namespace verify::app
