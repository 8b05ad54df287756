#include "app/report/terminal.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace verify::app {
namespace {

constexpr int kLinesShown = 4;
constexpr std::size_t kWidestLine = 200;

/// As wide as `text` is in a terminal.
std::string covered(std::string_view text, char with) {
  std::string cover;
  for (const unsigned char byte : printable(text)) {
    const bool is_wide = byte >= 0xE3 && byte != 0xEE;  // roughly: East Asian scripts and emoji
    if ((byte & 0xC0) != 0x80) cover.append(is_wide ? 2 : 1, byte == '\t' && with == ' ' ? '\t' : with);
  }
  return cover;
}

}  // namespace

std::string painted(bool has_colour, const char* code, const std::string& text) {
  return has_colour ? fmt::format("\x1b[{}m{}\x1b[0m", code, text) : text;
}

std::string printable(std::string_view bytes) {
  std::string text = hochc::to_valid_utf8(bytes);
  std::ranges::replace_if(
      text, [](unsigned char byte) { return (byte < ' ' && byte != '\t' && byte != '\n') || byte == 0x7F; },
      '?');
  return text;
}

std::string excerpt(const hochc::Source& source, hochc::Span span, bool has_colour, const char* colour) {
  std::string text;
  const std::size_t margin = std::to_string(std::min(span.end_line, span.line + kLinesShown)).size();
  for (int number = span.line; number <= std::min(span.end_line, span.line + kLinesShown - 1); ++number) {
    const std::string_view line = source.line(number);
    const std::size_t first =
        std::min<std::size_t>(line.size(), number == span.line ? span.column : line.find_first_not_of(" \t"));
    const std::size_t start =
        line.size() > kWidestLine && first > kWidestLine / 2 ? first - kWidestLine / 4 : 0;
    const std::string_view shown = line.substr(start, kWidestLine);
    const std::size_t last =
        number == span.end_line ? std::max<std::size_t>(span.end_column, first) : line.size();
    const std::string marks = covered(shown.substr(first - start, last - first), '^');
    text += fmt::format("{:>{}} | {}{}\n", number, margin, printable(shown),
                        start + shown.size() < line.size() ? "..." : "");
    text += std::string(margin + 3, ' ') + covered(shown.substr(0, first - start), ' ') +
            painted(has_colour, colour, marks.empty() ? "^" : marks) + "\n";
  }
  if (span.end_line >= span.line + kLinesShown) text += "...\n";
  return text;
}

}  // namespace verify::app
