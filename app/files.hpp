// Output that is written whole or not at all.
#pragma once

#include <stdexcept>
#include <string>
#include <string_view>

namespace verify::app {

/// what() says which file, and why.
struct FileError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Replaces the file, keeping its owner, its permissions and any link to it. A device, a pipe, or a file that
/// we have open as an output is written to where it stands. Throws FileError.
void write_file(const std::string& path, std::string_view bytes);
/// Whether writing to one path would lose what was written to the other.
bool would_overwrite(const std::string& first, const std::string& second);
/// Throws FileError.
void print(std::string_view bytes);
/// Returns false, with errno set, if not all was written.
bool write_all(int descriptor, std::string_view bytes);
/// Eight hexadecimal digits that change when the bytes do. It guards against accidents, not forgery.
std::string checksum(std::string_view bytes);

/// One line on standard error that is rewritten as work goes on, if that is a terminal.
class ProgressLine {
 public:
  ProgressLine() = default;
  ~ProgressLine() { clear(); }
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;

  void show(const std::string& text);
  void clear();

 private:
  std::string shown_;
};

bool wants_colour();

}  // namespace verify::app
