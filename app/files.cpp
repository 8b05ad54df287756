#include "app/files.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <boost/crc.hpp>
#include <csignal>
#include <cstring>
#include <filesystem>

namespace verify::app {
namespace {

FileError unwritable(const std::string& path, int error) {
  return FileError{fmt::format("Cannot write {}: {}", path, std::strerror(error))};
}

bool is_capable_terminal(int descriptor) {
  const char* kind = std::getenv("TERM");
  return ::isatty(descriptor) == 1 && (kind == nullptr || std::string_view(kind) != "dumb");
}

/// So that an interrupt leaves no temporary file behind.
class SignalsDeferred {
 public:
  SignalsDeferred() {
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before_);
  }
  ~SignalsDeferred() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }
  SignalsDeferred(const SignalsDeferred&) = delete;
  SignalsDeferred& operator=(const SignalsDeferred&) = delete;

 private:
  sigset_t before_{};
};

/// Returns 0 or an error number.
int fill_and_close(int file, std::string_view bytes, bool syncs) {
  if (file < 0) return errno;
  const int error = write_all(file, bytes) && (!syncs || ::fsync(file) == 0) ? 0 : errno;
  return ::close(file) != 0 && error == 0 ? errno : error;
}

}  // namespace

bool write_all(int descriptor, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = ::write(descriptor, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR && errno != EAGAIN) return false;
    if (pollfd room{descriptor, POLLOUT, 0}; count < 0) ::poll(&room, 1, -1);
    bytes.remove_prefix(std::max<ssize_t>(count, 0));
  }
  return true;
}

void write_file(const std::string& path, std::string_view bytes) {
  struct stat old {};
  const bool exists = ::stat(path.c_str(), &old) == 0;
  if (exists && !S_ISREG(old.st_mode)) {  // a device or a pipe must not be replaced
    if (const int error = fill_and_close(::open(path.c_str(), O_WRONLY | O_CLOEXEC), bytes, false))
      throw unwritable(path, error);
    return;
  }
  std::error_code unresolved;
  const std::filesystem::path target =
      exists ? std::filesystem::canonical(path, unresolved) : std::filesystem::path(path);
  const std::string temporary =
      target.parent_path() / fmt::format(".verify-{}-{}.tmp", ::getpid(), checksum(path));
  const SignalsDeferred deferred;
  ::unlink(temporary.c_str());
  const int file = ::open(temporary.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (file >= 0 && exists) ::fchmod(file, old.st_mode & 07777);
  int error = fill_and_close(file, bytes, true);
  if (error == 0 && ::rename(temporary.c_str(), target.c_str()) != 0) error = errno;
  if (error == 0) return;
  ::unlink(temporary.c_str());
  throw unwritable(path, error);
}

void print(std::string_view bytes) {
  if (!write_all(STDOUT_FILENO, bytes)) throw unwritable("to standard output", errno);
}

std::string checksum(std::string_view bytes) {
  boost::crc_32_type sum;
  sum.process_bytes(bytes.data(), bytes.size());
  return fmt::format("{:08x}", sum.checksum());
}

void ProgressLine::show(const std::string& text) {
  if (text == shown_ || !is_capable_terminal(STDERR_FILENO)) return;
  winsize size{};
  const std::size_t width =
      ::ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 1 ? size.ws_col - 1 : 79;
  write_all(STDERR_FILENO, "\r\x1b[K" + text.substr(0, width));
  shown_ = text;
}

void ProgressLine::clear() { show(""); }

bool wants_colour() {
  const char* refusal = std::getenv("NO_COLOR");
  return (refusal == nullptr || *refusal == '\0') && is_capable_terminal(STDOUT_FILENO);
}

}  // namespace verify::app
