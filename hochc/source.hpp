// Input text, places in it, and the errors that point at them. Programs and clause files share these.
#pragma once

#include <compare>
#include <cstddef>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace verify::hochc {

/// Lines count from 1 and columns in bytes from 0. The end is exclusive. Line 0 means "nowhere".
struct Span {
  int line = 0;
  int column = 0;
  int end_line = 0;
  int end_column = 0;

  [[nodiscard]] bool known() const { return line > 0; }
  auto operator<=>(const Span&) const = default;
};

/// A fault in what the user gave us.
class InputError : public std::runtime_error {
 public:
  enum class Kind {
    Invalid,      ///< unreadable, or wrong by the rules of its language
    Unsupported,  ///< valid, but outside our subset or past one of our limits
  };

  InputError(Span span, const std::string& message, Kind kind = Kind::Invalid)
      : std::runtime_error(message), span(span), kind(kind) {}

  Span span;
  Kind kind;
};

inline constexpr std::size_t kMaxFileBytes = std::size_t{8} << 20;
inline constexpr int kMaxNesting = 25'000;

/// A file's text: without a byte-order mark, UTF-16 turned into UTF-8, every other byte as it was.
class Source {
 public:
  /// Throws InputError for binary content, broken UTF-16, or more than kMaxFileBytes.
  Source(std::string path, std::string_view bytes);

  /// Throws InputError, naming the cause, if the file cannot be read.
  static Source read(const std::string& path);

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] const std::string& text() const { return text_; }
  [[nodiscard]] int line_count() const { return static_cast<int>(line_starts_.size()); }
  /// Without its line ending. Empty if there is no such line.
  [[nodiscard]] std::string_view line(int number) const;
  [[nodiscard]] Span span(std::size_t begin, std::size_t end) const;
  [[nodiscard]] std::size_t offset(int line, int column) const;
  [[nodiscard]] std::string_view slice(Span span) const;

  /// The file's original `bytes`, with the text from `begin` to `end` replaced by ASCII in the file's
  /// encoding.
  [[nodiscard]] std::string edited(std::string bytes, std::size_t begin, std::size_t end,
                                   std::string_view ascii) const;

 private:
  std::string path_;
  std::string text_;
  std::vector<std::size_t> line_starts_;
};

/// A file's bytes. Throws InputError, naming the cause, if it cannot be read or is larger than `limit`.
std::string read_bytes(const std::string& path, std::size_t limit = kMaxFileBytes);

/// Bytes that are not UTF-8 are read as Latin-1.
std::string to_valid_utf8(std::string_view bytes);

/// The candidate that `name` is most likely a misspelling of, or "" if none is close.
std::string closest_name(std::string_view name, const std::vector<std::string>& candidates);

}  // namespace verify::hochc
