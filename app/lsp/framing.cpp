#include "app/lsp/framing.hpp"

#include <algorithm>
#include <charconv>

namespace verify::app::lsp {
namespace {

constexpr std::string_view kLength = "content-length:";
constexpr std::size_t kLongestHeaders = 8192;

std::size_t find_length(std::string_view text) {
  const auto* found =
      std::search(text.begin(), text.end(), kLength.begin(), kLength.end(),
                  [](unsigned char letter, char wanted) { return std::tolower(letter) == wanted; });
  return found == text.end() ? std::string_view::npos : found - text.begin();
}

std::optional<std::size_t> length_in(std::string_view headers) {
  const std::size_t start = find_length(headers);
  if (start == std::string_view::npos) return std::nullopt;
  std::string_view value = headers.substr(start + kLength.size());
  value = value.substr(0, value.find('\r'));
  value.remove_prefix(std::min(value.size(), value.find_first_not_of(" \t")));
  value = value.substr(0, value.find_last_not_of(" \t") + 1);
  std::size_t length = 0;
  const auto [end, error] = std::from_chars(value.begin(), value.end(), length);
  return error == std::errc() && end == value.end() && length <= FrameReader::kLongestBody
             ? std::optional(length)
             : std::nullopt;
}

/// The code of the escape \uXXXX that the text starts with, or 0.
unsigned escaped_unit(std::string_view text) {
  unsigned unit = 0;
  if (!text.starts_with("\\u") || text.size() < 6) return 0;
  return std::from_chars(text.data() + 2, text.data() + 6, unit, 16).ptr == text.data() + 6 ? unit : 0;
}

}  // namespace

std::optional<Frame> FrameReader::next() {
  if (is_lost_) {
    const std::size_t start = find_length(buffer_);
    is_lost_ = start == std::string::npos;
    buffer_.erase(0, is_lost_ ? buffer_.size() - std::min(buffer_.size(), kLength.size()) : start);
    if (is_lost_) return std::nullopt;
  }
  const std::string_view start = std::string_view(buffer_).substr(0, kLongestHeaders);
  const std::size_t end = start.find("\r\n\r\n");
  if (end == std::string::npos && start.size() < kLongestHeaders) return std::nullopt;
  const std::optional<std::size_t> length =
      end == std::string::npos ? std::nullopt : length_in(start.substr(0, end));
  if (!length) {
    buffer_.erase(0, end == std::string::npos ? kLongestHeaders - kLength.size() : end + 4);
    is_lost_ = true;
    return Frame{"", "The headers need a Content-Length of at most 64 MiB"};
  }
  if (buffer_.size() < end + 4 + *length) return std::nullopt;
  Frame frame{buffer_.substr(end + 4, *length), ""};
  buffer_.erase(0, end + 4 + *length);
  return frame;
}

std::string without_lone_surrogates(std::string json) {
  for (std::size_t at = 0; at < json.size(); ++at) {
    const std::string_view rest = std::string_view(json).substr(at);
    const unsigned unit = escaped_unit(rest);
    if ((unit & 0xFC00) == 0xD800 && (escaped_unit(rest.substr(6)) & 0xFC00) == 0xDC00) {
      at += 11;
    } else if ((unit & 0xF800) == 0xD800) {
      json.replace(at, 6, "\\uFFFD");
    } else if (rest.size() >= 3 && rest[0] == '\xED' && (rest[1] & 0xE0) == 0xA0 &&
               (rest[2] & 0xC0) == 0x80) {
      json.replace(at, 3, "\xEF\xBF\xBD");
    } else if (rest[0] == '\\') {
      ++at;
    }
  }
  return json;
}

std::string framed(const std::string& body) {
  return "Content-Length: " + std::to_string(body.size()) + "\r\n\r\n" + body;
}

}  // namespace verify::app::lsp
