#include "frontend/syntax/literals.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdlib>
#include <optional>
#include <string_view>

namespace verify::frontend::syntax {
namespace {

using ast::Constant;

/// Empty unless all of `digits` are digits, and their value fits.
std::optional<std::uint64_t> number(std::string_view digits, int base) {
  std::uint64_t value = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value, base);
  if (error != std::errc() || end != digits.data() + digits.size()) return std::nullopt;
  return value;
}

void append_utf8(std::string& out, std::uint64_t code) {
  const int trailing = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  constexpr std::array<unsigned, 4> kLead{0x00, 0xC0, 0xE0, 0xF0};
  out += static_cast<char>(kLead[trailing] | (code >> (6 * trailing)));
  for (int i = trailing - 1; i >= 0; --i) out += static_cast<char>(0x80 | ((code >> (6 * i)) & 0x3F));
}

/// Decodes the text between the quotes of a string or a character.
class Unescaper {
 public:
  Unescaper(const Source& source, const Token& literal)
      : source_(source), rest_(literal.text.substr(1)), end_(literal.end() - 1) {
    rest_.remove_suffix(1);
  }

  std::string decode() && {
    while (!rest_.empty()) {
      const std::size_t length = rest_[0] == '\\' ? decode_escape() : 0;
      // OCaml keeps an unknown escape as it is, with a warning.
      if (length == 0) value_ += rest_[0];
      rest_.remove_prefix(std::max<std::size_t>(length, 1));
    }
    return std::move(value_);
  }

 private:
  // Each returns the length of the escape that starts `rest_`, or 0 if there is none.

  std::size_t decode_escape() {
    constexpr std::string_view kNames = "\\\"' ntbr";
    constexpr std::string_view kValues = "\\\"' \n\t\b\r";
    if (const std::size_t index = kNames.find(rest_[1]); index != std::string_view::npos) {
      value_ += kValues[index];
      return 2;
    }
    switch (rest_[1]) {
      case 'x': return decode_byte(2, 2, 16);
      case 'o': return decode_byte(2, 3, 8);
      case 'u': return decode_code_point();
      case '\r':
      case '\n': return skip_line_break();
      default: return decode_byte(1, 3, 10);
    }
  }

  std::size_t decode_byte(std::size_t prefix, std::size_t digits, int base) {
    const std::size_t length = prefix + digits;
    const auto code = rest_.size() < length ? std::nullopt : number(rest_.substr(prefix, digits), base);
    if (!code) return 0;
    if (*code > 255) throw out_of_range(length, "a character's code is at most 255");
    value_ += static_cast<char>(*code);
    return length;
  }

  std::size_t decode_code_point() {
    constexpr std::string_view kOpening = "\\u{";
    if (!rest_.starts_with(kOpening)) return 0;
    const std::size_t close = rest_.find_first_not_of("0123456789abcdefABCDEF", kOpening.size());
    if (close == std::string_view::npos || close == kOpening.size() || rest_[close] != '}') return 0;
    const std::string_view digits = rest_.substr(kOpening.size(), close - kOpening.size());
    const auto code = digits.size() > 6 ? std::nullopt : number(digits, 16);
    if (!code || *code > 0x10FFFF || (*code >= 0xD800 && *code < 0xE000)) {
      throw out_of_range(close + 1, "it is not a Unicode scalar value");
    }
    append_utf8(value_, *code);
    return close + 1;
  }

  [[nodiscard]] std::size_t skip_line_break() const {
    const std::size_t feed = rest_.find_first_not_of('\r', 1);
    if (feed == std::string_view::npos || rest_[feed] != '\n') return 0;
    return std::min(rest_.find_first_not_of(" \t", feed + 1), rest_.size());
  }

  [[nodiscard]] InputError out_of_range(std::size_t length, std::string_view reason) const {
    const std::size_t begin = end_ - rest_.size();
    return {source_.span(begin, begin + length), fmt::format("This escape is out of range: {}", reason)};
  }

  const Source& source_;
  std::string_view rest_;
  std::size_t end_;
  std::string value_;
};

struct IntegerType {
  Constant::Kind kind;
  int bits;
  std::string_view name;
};

IntegerType integer_type(Constant::Kind kind) {
  switch (kind) {
    case Constant::Kind::Int32: return {kind, 32, "an int32"};
    case Constant::Kind::Int64: return {kind, 64, "an int64"};
    case Constant::Kind::Nativeint: return {kind, 64, "a nativeint"};
    default: return {kind, 63, "an int"};
  }
}

std::int64_t wrapped(std::uint64_t value, int bits) {
  return static_cast<std::int64_t>(value << (64 - bits)) >> (64 - bits);
}

int base_of(std::string_view digits) {
  switch (digits.size() > 2 && digits[0] == '0' ? digits[1] : '0') {
    case 'x':
    case 'X': return 16;
    case 'o':
    case 'O': return 8;
    case 'b':
    case 'B': return 2;
    default: return 10;
  }
}

Constant integer(const Source& source, const Token& literal, std::string_view digits, int base,
                 IntegerType type) {
  const std::uint64_t half = std::uint64_t{1} << (type.bits - 1);
  // OCaml reads a decimal literal as the negation of a negative one, so max_int + 1 passes, as min_int.
  const std::uint64_t largest = base == 10 ? half : half - 1 + half;
  const auto value = number(digits.substr(base == 10 ? 0 : 2), base);
  if (!value || *value > largest) {
    throw InputError(
        source.span(literal.begin, literal.end()),
        fmt::format("This integer is too large: {} lies between -{} and {}", type.name, half, half - 1));
  }
  return {.kind = type.kind, .number = wrapped(*value, type.bits)};
}

std::optional<Constant> numeral(const Source& source, const Token& literal) {
  std::string digits(literal.text);
  const char last = digits.back();
  const bool has_modifier = (last >= 'g' && last <= 'z') || (last >= 'G' && last <= 'Z');
  if (has_modifier) digits.pop_back();
  const int base = base_of(digits);
  std::erase(digits, '_');
  if (digits.find_first_of(base == 16 ? ".pP" : ".eE") != std::string::npos) {
    if (has_modifier) return std::nullopt;
    return Constant{.kind = Constant::Kind::Float, .real = std::strtod(digits.c_str(), nullptr)};
  }
  const Constant::Kind kind = last == 'l'   ? Constant::Kind::Int32
                              : last == 'L' ? Constant::Kind::Int64
                              : last == 'n' ? Constant::Kind::Nativeint
                                            : Constant::Kind::Integer;
  if (has_modifier && kind == Constant::Kind::Integer) return std::nullopt;
  return integer(source, literal, digits, base, integer_type(kind));
}

}  // namespace

std::optional<Constant> literal_value(const Source& source, const Token& literal) {
  if (literal.kind == Token::Kind::Number) return numeral(source, literal);
  if (literal.kind != Token::Kind::Character) {
    return Constant{.kind = Constant::Kind::String, .text = string_value(source, literal)};
  }
  return Constant{.kind = Constant::Kind::Character, .number = character_value(source, literal)};
}

void negate(Constant& number) {
  if (number.kind == Constant::Kind::Float) {
    number.real = -number.real;
  } else {
    number.number = wrapped(0 - static_cast<std::uint64_t>(number.number), integer_type(number.kind).bits);
  }
}

std::int64_t character_value(const Source& source, const Token& literal) {
  // Only a line break can have several bytes, and it stands for its last.
  return static_cast<unsigned char>(Unescaper(source, literal).decode().back());
}

std::string string_value(const Source& source, const Token& literal) {
  if (literal.kind == Token::Kind::String) return Unescaper(source, literal).decode();
  const std::size_t fence = literal.text.find('|') + 1;
  return std::string(literal.text.substr(fence, literal.text.size() - 2 * fence));
}

}  // namespace verify::frontend::syntax
