#include "app/lsp/capabilities.hpp"

#include <regex>

namespace verify::app::lsp {

Json Capabilities::at(const std::string& pointer) const {
  const Json::json_pointer path(pointer);
  return declared_.contains(path) ? declared_[path] : Json();
}

bool Capabilities::has(const std::string& pointer) const { return at(pointer) == true; }

bool Capabilities::leaves_out(const std::string& feature, const char* part) const {
  const Json described = at("/textDocument/" + feature);
  if (!described.is_object()) return false;
  const Json support = described.value(part, Json());
  return support.is_null() || support == false;
}

Json Capabilities::fitted_diagnostics(Json diagnostics) const {
  for (Json& each : diagnostics) {
    if (leaves_out("publishDiagnostics", "relatedInformation")) each.erase("relatedInformation");
    if (leaves_out("publishDiagnostics", "tagSupport")) each.erase("tags");
  }
  return diagnostics;
}

Json Capabilities::fitted_hover(Json hover) const {
  const Json formats = at("/textDocument/hover/contentFormat");
  if (hover.is_null() || !formats.is_array() ||
      std::find(formats.begin(), formats.end(), "markdown") != formats.end())
    return hover;
  static const std::regex kFence("(^|\n)```[a-z]*(?=\n|$)");
  hover["contents"] = {
      {"kind", "plaintext"},
      {"value", std::regex_replace(hover["contents"]["value"].get<std::string>(), kFence, "").substr(1)}};
  return hover;
}

Json Capabilities::fitted_actions(Json actions) const {
  if (!leaves_out("codeAction", "codeActionLiteralSupport")) return actions;
  Json commands = Json::array();
  for (const Json& each : actions) {
    if (each.contains("command")) commands.push_back(each["command"]);
  }
  return commands;
}

}  // namespace verify::app::lsp
