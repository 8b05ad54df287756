#include "app/files.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <boost/crc.hpp>
#include <charconv>
#include <csignal>
#include <cstring>
#include <filesystem>

namespace verify::app {
namespace {

namespace fs = std::filesystem;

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

/// Where a path leads, through its symbolic links.
struct Destination {
  fs::path file;        ///< which need not exist
  int descriptor = -1;  ///< if we have it open already, as with /dev/stdout or `>> file`
};

Destination destination_of(const std::string& path) {
  constexpr int kMostLinks = 40;
  std::error_code failed;
  Destination found{fs::absolute(path, failed)};
  for (int links = 0; links < kMostLinks; ++links) {
    if (fs::equivalent(found.file.parent_path(), "/dev/fd", failed)) {
      const std::string number = found.file.filename();
      std::from_chars(number.data(), number.data() + number.size(), found.descriptor);
      return found;
    }
    const fs::path target = fs::read_symlink(found.file, failed);
    if (failed) break;
    found.file = found.file.parent_path() / target;
  }
  if (const fs::path folder = fs::canonical(found.file.parent_path(), failed); !failed)
    found.file = folder / found.file.filename();
  for (const int descriptor : {STDERR_FILENO, STDOUT_FILENO}) {
    struct stat named {};
    struct stat open {};
    if (::stat(path.c_str(), &named) == 0 && ::fstat(descriptor, &open) == 0 && named.st_dev == open.st_dev &&
        named.st_ino == open.st_ino)
      found.descriptor = descriptor;
  }
  return found;
}

/// Renames a new file into place. Returns 0 or an error number.
int replace(const fs::path& target, std::string_view bytes, const struct stat* old) {
  const std::string temporary =
      target.parent_path() / fmt::format(".verify-{}-{}.tmp", ::getpid(), checksum(target.string()));
  const SignalsDeferred deferred;
  ::unlink(temporary.c_str());
  const int file = ::open(temporary.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (file >= 0 && old != nullptr) {
    [[maybe_unused]] const int is_refused =
        ::fchown(file, old->st_uid, old->st_gid);  // unless we may give it away
    ::fchmod(file, old->st_mode & 07777);
  }
  int error = fill_and_close(file, bytes, true);
  if (error == 0 && ::rename(temporary.c_str(), target.c_str()) != 0) error = errno;
  if (error != 0) ::unlink(temporary.c_str());
  return error;
}

/// For a file with other names, which a rename would leave behind. Room is reserved before any byte changes.
int overwrite(const std::string& path, std::string_view bytes) {
  const SignalsDeferred deferred;
  const int file = ::open(path.c_str(), O_WRONLY | O_CLOEXEC);
  if (file < 0) return errno;
  int error = bytes.empty() ? 0 : ::posix_fallocate(file, 0, std::ssize(bytes));
  if (error == 0 && ::ftruncate(file, std::ssize(bytes)) != 0) error = errno;
  if (error == 0) return fill_and_close(file, bytes, true);
  ::close(file);
  return error;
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
  const Destination destination = destination_of(path);
  int error = 0;
  struct stat old {};
  if (destination.descriptor >= 0) {
    error = write_all(destination.descriptor, bytes) ? 0 : errno;
  } else if (::stat(path.c_str(), &old) != 0) {
    error = errno == ENOENT ? replace(destination.file, bytes, nullptr) : errno;
  } else if (!S_ISREG(old.st_mode)) {  // a device or a pipe must not be replaced
    error = fill_and_close(::open(path.c_str(), O_WRONLY | O_CLOEXEC), bytes, false);
  } else if (::access(path.c_str(), W_OK) != 0) {
    error = errno;
  } else {
    error = old.st_nlink == 1 ? replace(destination.file, bytes, &old) : overwrite(path, bytes);
  }
  if (error != 0) throw unwritable(path, error);
}

bool would_overwrite(const std::string& first, const std::string& second) {
  const Destination one = destination_of(first);
  const Destination other = destination_of(second);
  std::error_code absent;
  if ((one.descriptor >= 0 && other.descriptor >= 0) || fs::is_other(first, absent)) return false;
  return one.file == other.file || fs::equivalent(first, second, absent);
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
