// OCaml's tokens. Tree-sitter picks among the tokens that fit the context, so left to itself it would read a
// misplaced `then` as a name and `=-` as two operators.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "frontend/span.hpp"

namespace verify::frontend::syntax {

struct Token {
  enum class Kind : std::uint8_t {
    Name,
    Capitalized,
    Keyword,
    Symbol,
    TypeVariable,
    Label,          ///< `~name:`
    OptionalLabel,  ///< `?name:`
    Number,
    Character,
    String,
    QuotedString,
    Suffix,  ///< the `%name` of `let%name`
    // Each of these is one token, from bracket to bracket.
    Attribute,
    ItemAttribute,
    FloatingAttribute,
    Extension,
    ItemExtension,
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
  std::vector<std::pair<std::size_t, std::size_t>> comments;  ///< the outermost, as offsets
};

Tokens tokenize(const Source& source);

/// The tokens of a part of the text, where the `[` of an attribute or an extension is a token like any other.
std::vector<Token> tokenize_payloads(const Source& source, std::size_t begin, std::size_t end);

InputError nested_too_deeply(Span span);

}  // namespace verify::frontend::syntax
