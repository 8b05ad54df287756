// JSON that keeps its keys in order, and is always valid UTF-8.
#pragma once

#include <nlohmann/json.hpp>

#include "hochc/source.hpp"

namespace verify::app {

using Json = nlohmann::ordered_json;

inline void repair_strings(Json& value) {
  if (value.is_string()) value = hochc::to_valid_utf8(value.get_ref<const std::string&>());
  if (!value.is_structured()) return;
  for (Json& part : value) repair_strings(part);
}

inline std::string dumped(Json value, int indent = -1) {
  repair_strings(value);
  return value.dump(indent);
}

/// Discarded if the text is no JSON, or nests so deeply that copying it could overflow the stack.
inline Json parsed(std::string_view text) {
  constexpr int kDeepest = 200;
  // The parser's own callback could count too, but it takes quadratic time on a long array of objects.
  int depth = 0;
  bool is_quoted = false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char letter = text[i];
    if (letter == '"') is_quoted = !is_quoted;
    if (letter == '\\') ++i;
    if (is_quoted) continue;
    if (letter == ']' || letter == '}') --depth;
    if ((letter == '[' || letter == '{') && ++depth > kDeepest) return Json(Json::value_t::discarded);
  }
  return Json::parse(text, nullptr, false);
}

}  // namespace verify::app
