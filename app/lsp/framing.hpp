// The base protocol: headers, an empty line, and a body of the length that they give.
#pragma once

#include <optional>
#include <string>

namespace verify::app::lsp {

struct Frame {
  std::string body;
  std::string error;  ///< if it is not empty, the headers were wrong and there is no body
};

class FrameReader {
 public:
  static constexpr std::size_t kLongestBody = std::size_t{64} << 20;

  void feed(std::string_view bytes) { buffer_.append(bytes); }
  /// Empty until a whole frame has been fed. After an error it skips to the next Content-Length.
  std::optional<Frame> next();

 private:
  std::string buffer_;
  bool is_lost_ = false;
};

/// An editor's text may hold half a surrogate pair, which JSON parsers refuse. Each becomes U+FFFD, which is
/// one UTF-16 code unit too, so that positions stay right.
std::string without_lone_surrogates(std::string json);

std::string framed(const std::string& body);

}  // namespace verify::app::lsp
