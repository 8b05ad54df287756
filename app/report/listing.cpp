#include "app/report/listing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace verify::app {
namespace {

/// The worst comes first.
constexpr std::array<std::string_view, 6> kStyles{"error",   "fails",       "unknown",
                                                  "skipped", "unreachable", "proved"};

std::ptrdiff_t rank_of(const Mark& mark) { return std::ranges::find(kStyles, mark.style) - kStyles.begin(); }

/// U+202A to U+202E and U+2066 to U+2069.
bool starts_with_reordering(std::string_view text) {
  const std::string_view first = text.substr(0, 3);
  return (first >= "\xE2\x80\xAA" && first <= "\xE2\x80\xAE") ||
         (first >= "\xE2\x81\xA6" && first <= "\xE2\x81\xA9");
}

}  // namespace

std::string html_escaped(std::string_view bytes) {
  const std::string text = hochc::to_valid_utf8(bytes);
  std::string escaped;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const auto byte = static_cast<unsigned char>(text[at]);
    const bool reorders = starts_with_reordering(std::string_view(text).substr(at));
    if (reorders || (byte < ' ' && byte != '\t' && byte != '\n') || byte == 0x7F) {
      escaped += "&#xFFFD;";
      at += reorders ? 2 : 0;
    } else if (std::string_view("<>&\"'").find(text[at]) != std::string_view::npos) {
      escaped += fmt::format("&#{};", static_cast<int>(byte));
    } else {
      escaped += text[at];
    }
  }
  return escaped;
}

std::string html_listing(const Source& source, std::vector<Mark> marks, const std::string& id) {
  std::erase_if(marks, [](const Mark& mark) { return !mark.span.known(); });
  // Outer marks first, and of those on the same text the worst last.
  std::ranges::sort(marks, {}, [](const Mark& mark) {
    return std::tuple(mark.span.line, mark.span.column, -mark.span.end_line, -mark.span.end_column,
                      -rank_of(mark));
  });
  std::string html = "<div class=\"listing\">";
  std::vector<const Mark*> open;
  auto next = marks.begin();
  const int last =
      source.line_count() - (source.line(source.line_count()).empty() && source.line_count() > 1 ? 1 : 0);
  for (int number = 1; number <= last; ++number) {
    const std::string_view line = source.line(number);
    const int length = static_cast<int>(line.size());
    const Mark* worst = nullptr;
    std::string code;
    for (int column = 0, end = -1; end < length; column = end) {
      const std::pair here(number, column);
      for (; next != marks.end() && std::pair(next->span.line, std::min(next->span.column, length)) <= here;
           ++next) {
        open.push_back(&*next);
        if (worst == nullptr || rank_of(*next) < rank_of(*worst)) worst = &*next;
      }
      while (!open.empty() && std::pair(open.back()->span.end_line, open.back()->span.end_column) <= here)
        open.pop_back();
      end = length;
      if (next != marks.end() && next->span.line == number) end = std::min(end, next->span.column);
      if (!open.empty() && open.back()->span.end_line == number)
        end = std::min(end, open.back()->span.end_column);
      const std::string piece = html_escaped(line.substr(column, end - column));
      code += open.empty() || piece.empty()
                  ? piece
                  : fmt::format(R"(<mark class="{}" title="{}">{}</mark>)", open.back()->style,
                                html_escaped(open.back()->title), piece);
    }
    html += fmt::format(
        "<div id=\"{0}-{1}\"><a href=\"#{0}-{1}\" class=\"{2}\" data-line=\"{1}\" "
        "tabindex=\"-1\"></a><code>{3}</code></div>\n",
        id, number, worst != nullptr ? worst->style : "", code);
  }
  return html + "</div>";
}

}  // namespace verify::app
