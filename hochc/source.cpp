#include "hochc/source.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <numeric>
#include <optional>

namespace verify::hochc {
namespace {

constexpr Span kStart{1, 0, 1, 0};

void append_utf8(std::string& out, char32_t code) {
  const int trailing = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  constexpr std::array<unsigned, 4> kLead{0x00, 0xC0, 0xE0, 0xF0};
  out += static_cast<char>(kLead[trailing] | (code >> (6 * trailing)));
  for (int i = trailing - 1; i >= 0; --i) out += static_cast<char>(0x80 | ((code >> (6 * i)) & 0x3F));
}

std::string from_utf16(std::string_view bytes, bool big_endian) {
  const auto broken = [] {
    return InputError(kStart, "This file starts as UTF-16, but is not valid UTF-16");
  };
  const auto unit = [&](std::size_t at) -> char32_t {
    if (at + 1 >= bytes.size()) throw broken();
    const auto first = static_cast<unsigned char>(bytes[at]);
    const auto second = static_cast<unsigned char>(bytes[at + 1]);
    return big_endian ? first * 256U + second : second * 256U + first;
  };
  std::string out;
  for (std::size_t at = 0; at < bytes.size(); at += 2) {
    char32_t code = unit(at);
    if (code >= 0xD800 && code < 0xE000) {
      at += 2;
      if (code >= 0xDC00 || (unit(at) & 0xFC00) != 0xDC00) throw broken();
      code = 0x10000 + ((code - 0xD800) << 10) + (unit(at) - 0xDC00);
    }
    append_utf8(out, code);
  }
  return out;
}

/// Without a mark, UTF-16 shows in ASCII letters that alternate with zero bytes.
std::optional<bool> unmarked_utf16_is_big_endian(std::string_view bytes) {
  if (bytes.size() < 4 || bytes.size() % 2 != 0) return std::nullopt;
  for (const bool big : {false, true}) {
    const int zero = big ? 0 : 1;
    if (bytes[zero] == 0 && bytes[zero + 2] == 0 && bytes[1 - zero] > 8 && bytes[3 - zero] > 8) return big;
  }
  return std::nullopt;
}

std::string decode(std::string_view bytes) {
  using namespace std::string_view_literals;
  if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv)) {
    throw InputError(kStart, "This file is in UTF-32. Save it as UTF-8");
  }
  if (bytes.starts_with("\xEF\xBB\xBF")) return std::string(bytes.substr(3));
  if (bytes.starts_with("\xFF\xFE")) return from_utf16(bytes.substr(2), false);
  if (bytes.starts_with("\xFE\xFF")) return from_utf16(bytes.substr(2), true);
  if (const auto big = unmarked_utf16_is_big_endian(bytes)) return from_utf16(bytes, *big);
  return std::string(bytes);
}

InputError too_large(std::size_t limit) {
  return {kStart, fmt::format("This file is larger than the limit of {} MiB", limit >> 20),
          InputError::Kind::Unsupported};
}

/// The length of the well-formed UTF-8 sequence that starts `bytes`, or 0.
std::size_t utf8_length(std::string_view bytes) {
  const auto lead = static_cast<unsigned char>(bytes[0]);
  if (lead < 0x80) return 1;
  const std::size_t length = lead < 0xC2 ? 0 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : lead < 0xF5 ? 4 : 0;
  if (length == 0 || length > bytes.size()) return 0;
  char32_t code = lead & (0x7FU >> length);
  for (std::size_t i = 1; i < length; ++i) {
    if ((bytes[i] & 0xC0) != 0x80) return 0;
    code = code << 6 | (bytes[i] & 0x3F);
  }
  const bool overlong = (length == 3 && code < 0x800) || (length == 4 && code < 0x10000);
  return overlong || code > 0x10FFFF || (code >= 0xD800 && code < 0xE000) ? 0 : length;
}

/// Edit distance, where swapping two neighbours is one edit.
std::size_t distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> older(b.size() + 1), previous(b.size() + 1), row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    older.swap(previous);
    previous.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({previous[j] + 1, row[j - 1] + 1, previous[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], older[j - 2] + 1);
      }
    }
  }
  return row.back();
}

}  // namespace

Source::Source(std::string path, std::string_view bytes) : path_(std::move(path)), line_starts_{0} {
  if (bytes.size() > kMaxFileBytes) throw too_large(kMaxFileBytes);
  text_ = decode(bytes);
  if (text_.find('\0') != std::string::npos) throw InputError(kStart, "This is a binary file, not text");
  for (std::size_t at = 0; at < text_.size(); ++at) {
    if (text_[at] == '\n') line_starts_.push_back(at + 1);
  }
}

Source Source::read(const std::string& path) { return {path, read_bytes(path)}; }

std::string_view Source::line(int number) const {
  if (number < 1 || number > line_count()) return {};
  std::string_view rest = std::string_view(text_).substr(line_starts_[number - 1]);
  rest = rest.substr(0, rest.find('\n'));
  if (rest.ends_with('\r')) rest.remove_suffix(1);
  return rest;
}

Span Source::span(std::size_t begin, std::size_t end) const {
  const auto line_of = [&](std::size_t at) {
    return static_cast<int>(std::upper_bound(line_starts_.begin(), line_starts_.end(), at) -
                            line_starts_.begin());
  };
  const int first = line_of(begin);
  const int last = line_of(end);
  return {first, static_cast<int>(begin - line_starts_[first - 1]), last,
          static_cast<int>(end - line_starts_[last - 1])};
}

std::size_t Source::offset(int line, int column) const {
  if (line < 1) return 0;
  if (line > line_count()) return text_.size();
  return std::min(text_.size(), line_starts_[line - 1] + std::max(column, 0));
}

std::string_view Source::slice(Span span) const {
  const std::size_t begin = offset(span.line, span.column);
  return std::string_view(text_).substr(begin, offset(span.end_line, span.end_column) - begin);
}

std::string Source::edited(std::string bytes, std::size_t begin, std::size_t end,
                           std::string_view ascii) const {
  if (bytes.ends_with(text_) && bytes.find('\0') == std::string::npos && !text_.empty())
    return bytes.replace(bytes.size() - text_.size() + begin, end - begin, ascii);
  if (bytes.empty() || bytes == "\xEF\xBB\xBF") return bytes.append(ascii);
  const auto bytes_from = [&](std::size_t offset) {
    return std::accumulate(text_.begin() + offset, text_.end(), std::size_t{0},
                           [](std::size_t sum, unsigned char byte) {
                             return sum + ((byte & 0xC0) == 0x80 ? 0 : byte >= 0xF0 ? 4 : 2);
                           });
  };
  const bool is_big_endian = bytes[0] == '\xFE' || bytes[0] == '\0';
  std::string wide;
  for (const char letter : ascii)
    wide += is_big_endian ? std::string{'\0', letter} : std::string{letter, '\0'};
  return bytes.replace(bytes.size() - bytes_from(begin), bytes_from(begin) - bytes_from(end), wide);
}

std::string read_bytes(const std::string& path, std::size_t limit) {
  const auto unreadable = [&](int error) {
    const std::string cause = error == EISDIR ? "it is a folder" : std::strerror(error);
    return InputError({}, fmt::format("Cannot read {}: {}", path, cause));
  };
  const int file = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (file < 0) throw unreadable(errno);
  std::string bytes;
  std::array<char, 1 << 14> buffer{};
  ssize_t count = 0;
  while (bytes.size() <= limit && (count = ::read(file, buffer.data(), buffer.size())) > 0) {
    bytes.append(buffer.data(), count);
  }
  const int error = errno;
  ::close(file);
  if (count < 0) throw unreadable(error);
  if (bytes.size() > limit) throw too_large(limit);
  return bytes;
}

std::string to_valid_utf8(std::string_view bytes) {
  std::string out;
  while (!bytes.empty()) {
    const std::size_t length = utf8_length(bytes);
    if (length == 0) {
      append_utf8(out, static_cast<unsigned char>(bytes[0]));
    } else {
      out += bytes.substr(0, length);
    }
    bytes.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return out;
}

std::string closest_name(std::string_view name, const std::vector<std::string>& candidates) {
  constexpr std::size_t kLongestName = 200;  // the distance is quadratic
  if (name.size() > kLongestName) return {};
  std::size_t best = name.size() <= 2 ? 1 : name.size() <= 4 ? 2 : 3;
  std::string closest;
  for (const std::string& candidate : candidates) {
    if (candidate.size() > kLongestName || candidate == name) continue;
    if (const std::size_t edits = distance(name, candidate); edits < best) {
      best = edits;
      closest = candidate;
    }
  }
  return closest;
}

}  // namespace verify::hochc
