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
  bool is_too_deep = false;
  Json value = Json::parse(
      text,
      [&](int depth, Json::parse_event_t, Json&) { return !(is_too_deep = is_too_deep || depth > kDeepest); },
      false);
  return is_too_deep ? Json(Json::value_t::discarded) : value;
}

}  // namespace verify::app
