#include "frontend/syntax/literals.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <optional>
#include <string_view>

namespace verify::frontend::syntax {
namespace {

constexpr std::int64_t kMinInt = -(std::int64_t{1} << 62);

std::string_view text_of(const Source& source, const Node& node) {
  return std::string_view(source.text()).substr(node.begin, node.end - node.begin);
}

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
  Unescaper(const Source& source, const Node& literal)
      : source_(source), rest_(text_of(source, literal).substr(1)), end_(literal.end - 1) {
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

}  // namespace

std::int64_t integer_value(const Source& source, const Node& literal) {
  std::string digits(text_of(source, literal));
  const char mark = digits.size() > 1 ? digits[1] : '0';
  const int base = mark == 'x' || mark == 'X'   ? 16
                   : mark == 'o' || mark == 'O' ? 8
                   : mark == 'b' || mark == 'B' ? 2
                                                : 10;
  if (base != 10) digits.erase(0, 2);
  std::erase(digits, '_');
  // OCaml reads a decimal literal as the negation of a negative one, so max_int + 1 passes, as min_int.
  const std::uint64_t largest = base == 10 ? std::uint64_t{1} << 62 : (std::uint64_t{1} << 63) - 1;
  const auto value = number(digits, base);
  if (!value || *value > largest) {
    throw InputError(
        source.span(literal.begin, literal.end),
        fmt::format("This integer is too large: an int lies between {} and {}", kMinInt, -(kMinInt + 1)));
  }
  return static_cast<std::int64_t>(*value << 1) >> 1;
}

std::int64_t negated(std::int64_t value) { return value == kMinInt ? value : -value; }

std::int64_t character_value(const Source& source, const Node& literal) {
  // Only a line break can have several bytes, and it stands for its last.
  return static_cast<unsigned char>(Unescaper(source, literal).decode().back());
}

std::string string_value(const Source& source, const Node& literal) {
  if (literal.rule == Rule::String) return Unescaper(source, literal).decode();
  const std::string_view text = text_of(source, literal);
  const std::size_t fence = text.find('|') + 1;
  return std::string(text.substr(fence, text.size() - 2 * fence));
}

}  // namespace verify::frontend::syntax
