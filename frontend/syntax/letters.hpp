// The letters of names. OCaml 4 takes those of Latin-1, and OCaml 5.3 those of Latin-9 in UTF-8.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace verify::frontend::syntax {

struct Letter {
  std::size_t length = 0;  ///< in bytes; 0 if there is no letter
  bool is_capital = false;
};

/// The letter outside ASCII that starts `text`. A combining accent counts as one.
Letter wide_letter(std::string_view text);

/// What a name stands for: without the `\#` of a raw identifier, and with accents joined to their letters.
std::string normalized_name(std::string_view written);

}  // namespace verify::frontend::syntax
