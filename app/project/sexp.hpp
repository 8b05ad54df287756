// The syntax of dune files: atoms, strings and lists.
#pragma once

#include <memory>

#include "app/project/project.hpp"

namespace verify::app::dune {

inline constexpr int kDeepestList = 200;

struct Sexp {
  enum class Kind { Atom, String, List };
  Kind kind = Kind::List;
  std::string text;
  std::vector<Sexp> items;
  hochc::Span span;
  std::shared_ptr<const std::string> file;

  [[nodiscard]] bool is_list() const { return kind == Kind::List; }
  /// The atom that a list starts with, or "".
  [[nodiscard]] std::string_view head() const;
  /// The first item that is a list with this head, or null.
  [[nodiscard]] const Sexp* field(std::string_view name) const;
  /// The text of an atom or string. Throws ProjectProblem.
  [[nodiscard]] const std::string& word() const;
  /// The x of `(head x)`. Throws ProjectProblem.
  [[nodiscard]] const Sexp& argument() const;
  /// The items after the head.
  [[nodiscard]] std::vector<Sexp> arguments() const;
  [[nodiscard]] ProjectProblem problem(std::string message) const {
    return {*file, span, std::move(message)};
  }
};

/// Both throw ProjectProblem.
std::vector<Sexp> parse_sexps(const hochc::Source& source);
std::vector<Sexp> read_sexps(const std::string& path);

}  // namespace verify::app::dune
