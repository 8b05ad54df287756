// A file of the standard library, cut into items by its layout so that each is parsed only when it is named.
#pragma once

#include "frontend/typing/environment.hpp"

namespace verify::frontend::typing {

class LibraryFile {
 public:
  struct Item {
    std::string_view text;
    int line = 0;
    bool declares_types = false;
    enum class State { Unread, Reading, Read } state = State::Unread;
    ast::Items syntax;
    Module* members = nullptr;  ///< once it is read
  };

  LibraryFile(std::string name, std::string_view text);

  /// The positions of the items that may define the name.
  [[nodiscard]] std::vector<std::size_t> candidates(Space space, const std::string& wanted) const;
  /// The public ones, for suggestions.
  [[nodiscard]] std::vector<std::string> names(Space space) const;

  std::string name;
  std::deque<Item> items;

 private:
  std::vector<std::tuple<Space, std::string_view, std::size_t>> names_;
};

}  // namespace verify::frontend::typing
