// Text as a terminal shows it.
#pragma once

#include "hochc/source.hpp"

namespace verify::app {

inline constexpr const char* kBold = "1";
inline constexpr const char* kFaint = "2";
inline constexpr const char* kRed = "1;31";
inline constexpr const char* kGreen = "1;32";
inline constexpr const char* kYellow = "1;33";

std::string painted(bool has_colour, const char* code, const std::string& text);
/// Valid UTF-8, with nothing that a terminal would obey.
std::string printable(std::string_view bytes);
/// The span's first lines, numbered and underlined.
std::string excerpt(const hochc::Source& source, hochc::Span span, bool has_colour, const char* colour);

}  // namespace verify::app
