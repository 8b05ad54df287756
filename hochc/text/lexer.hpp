// The tokens of a clause file.
#pragma once

#include "hochc/source.hpp"

namespace verify::hochc {

struct Token {
  enum class Kind {
    Name,
    Number,
    Symbol,  ///< text is the ASCII spelling
    Break,   ///< ends a statement: a semicolon, or a line that is not indented
    End,
  };
  Kind kind;
  std::string text;
  Span span;

  [[nodiscard]] bool is(std::string_view symbol) const { return kind == Kind::Symbol && text == symbol; }
};

/// The last two are a Break and an End. Throws InputError.
std::vector<Token> tokenise(const Source& source);

}  // namespace verify::hochc
