// OCaml's tokens. Tree-sitter picks among the tokens that fit the context, so it would read a misplaced
// `then` as a name and `=-` as two operators. Its tree is accepted only if its leaves are these tokens.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "frontend/syntax/ast.hpp"

namespace verify::frontend::syntax {

struct Token {
  enum class Kind : std::uint8_t {
    Name,
    Capitalized,
    Keyword,
    TypeVariable,
    Literal,
    Symbol,
    Attribute,  ///< the whole of `[@...]`
    End,
  };
  Kind kind = Kind::End;
  std::uint32_t begin = 0;
  std::string_view text;

  [[nodiscard]] std::uint32_t end() const { return begin + static_cast<std::uint32_t>(text.size()); }
  /// `words` are separated by spaces.
  [[nodiscard]] bool is_one_of(std::string_view words) const;
  [[nodiscard]] bool opens_bracket() const;
  [[nodiscard]] bool closes_bracket() const;
};

struct Tokens {
  std::vector<Token> list;          ///< the last is an End, where reading stopped
  std::optional<InputError> error;  ///< why it stopped early; a syntax error before it goes first
};

/// Throws InputError only for brackets nested past the limit.
Tokens tokenize(const Source& source);

InputError nested_too_deeply(Span span);

}  // namespace verify::frontend::syntax
