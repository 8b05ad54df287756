// What the client has said that it can take.
#pragma once

#include "app/json.hpp"

namespace verify::app::lsp {

class Capabilities {
 public:
  explicit Capabilities(Json declared = Json::object()) : declared_(std::move(declared)) {}

  /// Whether the flag at this JSON pointer is true. A request to the client needs its flag.
  [[nodiscard]] bool has(const std::string& pointer) const;

  // A client that describes a feature gets only the parts of it that it lists.
  [[nodiscard]] Json fitted_diagnostics(Json diagnostics) const;
  [[nodiscard]] Json fitted_hover(Json hover) const;
  [[nodiscard]] Json fitted_actions(Json actions) const;

 private:
  [[nodiscard]] Json at(const std::string& pointer) const;
  [[nodiscard]] bool leaves_out(const std::string& feature, const char* part) const;

  Json declared_;
};

}  // namespace verify::app::lsp
