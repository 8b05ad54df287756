// Source text as HTML.
#pragma once

#include "app/report/report.hpp"

namespace verify::app {

/// Fit for an element or a quoted attribute. Control characters, and those that reorder text, become U+FFFD.
std::string html_escaped(std::string_view bytes);

struct Mark {
  hochc::Span span;
  std::string style;  ///< a status, or "skipped" or "error"
  std::string title;
};

/// Numbered lines, with the ids `{id}-1` and so on. Where marks nest, the innermost shows, and the margin has
/// the sign of the worst that starts on the line.
std::string html_listing(const Source& source, std::vector<Mark> marks, const std::string& id);

}  // namespace verify::app
