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

std::string framed(const std::string& body) {
  return "Content-Length: " + std::to_string(body.size()) + "\r\n\r\n" + body;
}

}  // namespace verify::app::lsp
