#include "frontend/syntax/tokens.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <string>
#include <unordered_set>

namespace verify::frontend::syntax {
namespace {

using Kind = Token::Kind;
using CharacterClass = bool (*)(char);

bool is_in(char c, std::string_view set) { return set.find(c) != std::string_view::npos; }
bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_binary(char c) { return c == '0' || c == '1'; }
bool is_octal(char c) { return c >= '0' && c <= '7'; }
bool is_hex(char c) { return is_digit(c) || (c >= 'a' && c <= 'f') || (c >= 'A' && c <= 'F'); }
bool is_lower(char c) { return (c >= 'a' && c <= 'z') || c == '_'; }
bool is_letter(char c) { return is_lower(c) || (c >= 'A' && c <= 'Z'); }
bool is_name_part(char c) { return is_letter(c) || is_digit(c) || c == '\''; }
bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\f'; }
bool is_symbol(char c) { return is_in(c, "!$%&*+-./:<=>?@^|~"); }
bool is_binding_symbol(char c) { return is_in(c, "!$%&*+-/:=>?@^|"); }

bool is_keyword(std::string_view word) {
  // clang-format off
  static const std::unordered_set<std::string_view> kKeywords{
      "_", "and", "as", "asr", "assert", "begin", "class", "constraint", "do", "done", "downto", "else",
      "end", "exception", "external", "false", "for", "fun", "function", "functor", "if", "in", "include",
      "inherit", "initializer", "land", "lazy", "let", "lor", "lsl", "lsr", "lxor", "match", "method",
      "mod", "module", "mutable", "new", "nonrec", "object", "of", "open", "or", "private", "rec", "sig",
      "struct", "then", "to", "true", "try", "type", "val", "virtual", "when", "while", "with"};
  // clang-format on
  return kKeywords.contains(word);
}

class Lexer {
 public:
  explicit Lexer(const Source& source) : source_(source), text_(source.text()) {
    if (looking_at("#!")) skip_line();
  }

  Token next() {
    skip_space();
    begin_ = at_;
    const Kind kind = take_token();
    const Token token{kind, static_cast<std::uint32_t>(begin_), taken()};
    if (kind == Kind::Symbol && token.text.ends_with('.') && token.is_one_of("+. -. *. /. ~-. ~+.")) {
      throw unsupported("Floating-point numbers are not supported");
    }
    return token;
  }

 private:
  /// Zero past the end, which no source contains.
  [[nodiscard]] char peek(std::size_t ahead = 0) const {
    return at_ + ahead < text_.size() ? text_[at_ + ahead] : '\0';
  }
  [[nodiscard]] bool at_end() const { return at_ >= text_.size(); }
  [[nodiscard]] bool looking_at(std::string_view word) const {
    return peek() == word[0] && text_.substr(at_).starts_with(word);
  }
  [[nodiscard]] std::string_view taken() const { return text_.substr(begin_, at_ - begin_); }

  bool accept(std::string_view word) {
    if (!looking_at(word)) return false;
    at_ += word.size();
    return true;
  }

  bool accept_any(std::string_view set) {
    if (!is_in(peek(), set)) return false;
    ++at_;
    return true;
  }

  std::size_t skip(CharacterClass is_wanted) {
    const std::size_t from = at_;
    while (is_wanted(peek())) ++at_;
    return at_ - from;
  }

  void skip_line() { at_ = std::min(text_.find('\n', at_), text_.size()); }

  [[nodiscard]] InputError invalid(std::size_t begin, std::size_t end, const std::string& message) const {
    return {source_.span(begin, std::min(end, text_.size())), "Syntax error: " + message};
  }

  [[nodiscard]] InputError unsupported(const std::string& message) const {
    return {source_.span(begin_, at_), message, InputError::Kind::Unsupported};
  }

  void skip_space() {
    do {
      skip(is_blank);
    } while (skip_newline() || skip_comment() || skip_line_directive());
  }

  bool skip_newline() {
    const std::size_t from = at_;
    while (peek() == '\r') ++at_;
    if (accept("\n")) return true;
    at_ = from;
    return false;
  }

  bool skip_line_directive() {
    const std::size_t from = at_;
    if ((at_ > 0 && text_[at_ - 1] != '\n') || !accept("#")) return false;
    skip(is_blank);
    const bool numbered = skip(is_digit) > 0;
    skip(is_blank);
    if (numbered && accept("\"")) {
      skip_line();
      return true;
    }
    at_ = from;
    return false;
  }

  bool skip_comment() {
    if (!looking_at("(*")) return false;
    std::vector<std::size_t> openings;
    do {
      if (at_end()) throw invalid(openings.back(), openings.back() + 2, "this comment is never closed");
      if (accept("(*")) {
        openings.push_back(at_ - 2);
      } else if (accept("*)")) {
        openings.pop_back();
      } else {
        skip_uninterpreted("this string inside a comment is never closed");
      }
    } while (!openings.empty());
    return true;
  }

  bool take_attribute() {
    if (!accept("[@")) return false;
    for (std::size_t depth = 1; depth > 0;) {
      if (at_end()) throw invalid(begin_, begin_ + 2, "this attribute is never closed");
      if (peek() == '[') ++depth;
      if (peek() == ']') --depth;
      if (!skip_comment()) skip_uninterpreted(kOpenString);
    }
    return true;
  }

  /// One step through a comment or an attribute, where literals and names hide the brackets and quotes in
  /// them.
  void skip_uninterpreted(const char* open_string) {
    if (is_letter(peek())) {
      skip(is_name_part);
    } else if (!take_string(open_string) && !take_quoted_string(open_string) && !take_character() &&
               !accept("''")) {
      ++at_;
    }
  }

  bool take_string(const char* open_string) {
    const std::size_t from = at_;
    if (!accept("\"")) return false;
    while (peek() != '"') {
      if (at_end()) throw invalid(from, from + 1, open_string);
      at_ += peek() == '\\' ? 2 : 1;
    }
    ++at_;
    return true;
  }

  bool take_quoted_string(const char* open_string) {
    const std::size_t from = at_;
    if (!accept("{")) return false;
    const bool well_named = !accept("%") || take_extension_name();
    const std::size_t length = skip(is_lower);
    if (!well_named || !accept("|")) {
      at_ = from;
      return false;
    }
    const std::string closing = fmt::format("|{}}}", text_.substr(at_ - 1 - length, length));
    const std::size_t found = text_.find(closing, at_);
    if (found == std::string_view::npos) throw invalid(from, at_, open_string);
    at_ = found + closing.size();
    return true;
  }

  /// After `{%`.
  bool take_extension_name() {
    accept("%");
    do {
      if (!is_letter(peek())) return false;
      skip(is_name_part);
    } while (accept("."));
    skip(is_blank);
    return true;
  }

  bool take_exactly(int count, CharacterClass is_wanted) {
    for (; count > 0 && is_wanted(peek()); --count) ++at_;
    return count == 0;
  }

  bool take_escape() {
    if (accept("o")) return is_in(peek(), "0123") && take_exactly(3, is_octal);
    if (accept("x")) return take_exactly(2, is_hex);
    return accept_any("\\\"'ntbr ") || take_exactly(3, is_digit);
  }

  bool take_character() {
    const std::size_t from = at_;
    if (!accept("'")) return false;
    const auto is_plain = [](char c) { return c != '\0' && c != '\'' && c != '\r'; };
    const bool has_body = accept("\\") ? take_escape() : skip_newline() || take_exactly(1, is_plain);
    if (has_body && accept("'")) return true;
    at_ = from;
    return false;
  }

  Kind take_token() {
    if (at_end()) return Kind::End;
    if (is_letter(peek())) return take_word();
    if (is_digit(peek())) return take_number();
    if (take_attribute()) return Kind::Attribute;
    if (accept("{%")) throw unsupported("Extension nodes are not supported");
    if (take_string(kOpenString) || take_quoted_string(kOpenString) || take_character()) return Kind::Literal;
    if (accept("'")) {
      if (!is_letter(peek())) throw invalid(begin_, at_ + 1, "this is not a valid character literal");
      skip(is_name_part);
      return Kind::TypeVariable;
    }
    take_symbol();
    return Kind::Symbol;
  }

  Kind take_word() {
    skip(is_name_part);
    const std::string_view word = taken();
    if ((word == "let" || word == "and") && accept_any("$&*+-/<=>@^|")) {
      skip(is_binding_symbol);
      return Kind::Symbol;
    }
    return !is_lower(word[0]) ? Kind::Capitalized : is_keyword(word) ? Kind::Keyword : Kind::Name;
  }

  Kind take_number() {
    CharacterClass is_wanted = is_digit;
    if (peek() == '0' && is_in(peek(1), "xXoObB")) {
      const CharacterClass in_base = is_in(peek(1), "xX")   ? is_hex
                                     : is_in(peek(1), "oO") ? is_octal
                                                            : is_binary;
      if (in_base(peek(2))) {
        is_wanted = in_base;
        at_ += 2;
      }
    }
    while (is_wanted(peek()) || peek() == '_') ++at_;
    const bool has_exponent = is_in(peek(), "eEpP") && is_digit(peek(is_in(peek(1), "+-") ? 2 : 1));
    if (accept(".") || has_exponent) {
      skip(is_name_part);
      throw unsupported("Floating-point numbers are not supported");
    }
    const std::size_t suffix = skip(is_name_part);
    if (suffix == 1 && is_in(taken().back(), "lLn")) {
      throw unsupported("Integers of type int32, int64 and nativeint are not supported");
    }
    if (suffix > 0) throw invalid(begin_, at_, "this is not a valid number");
    return Kind::Literal;
  }

  void take_symbol() {
    constexpr std::array<std::string_view, 14> kPairs{"[|", "|]", "[<", "[>", ">]", "[%", "{<",
                                                      ">}", ";;", "::", ":=", ":>", "..", ".~"};
    if (std::ranges::any_of(kPairs, [&](std::string_view pair) { return accept(pair); })) return;
    if (accept_any("()[]{},;:`")) return;
    if (accept(".")) {
      if (is_binding_symbol(peek())) skip(is_symbol);
    } else if (accept_any("!~?#")) {
      skip([](char c) { return is_symbol(c) || c == '#'; });
    } else if (skip(is_symbol) == 0) {
      throw illegal_character();
    }
  }

  InputError illegal_character() {
    const auto is_wide = [](char c) { return static_cast<unsigned char>(c) >= 0x80; };
    if (skip(is_wide) > 0) {
      if (hochc::to_valid_utf8(taken()) != taken())
        return unsupported("Latin-1 letters in names are not supported");
      return invalid(begin_, at_, "characters outside ASCII may appear only in comments and strings");
    }
    return invalid(begin_, begin_ + 1,
                   peek() == '\\'   ? "unexpected `\\`"
                   : peek() == '\r' ? "a carriage return must be followed by a line feed"
                                    : fmt::format("unexpected control character (code {})", int{peek()}));
  }

  static constexpr const char* kOpenString = "this string is never closed";

  const Source& source_;
  std::string_view text_;
  std::size_t begin_ = 0;
  std::size_t at_ = 0;
};

}  // namespace

bool Token::is_one_of(std::string_view words) const {
  for (std::size_t at = 0; at < words.size();) {
    const std::size_t space = std::min(words.find(' ', at), words.size());
    if (words.substr(at, space - at) == text) return true;
    at = space + 1;
  }
  return false;
}

bool Token::opens_bracket() const {
  if (kind == Kind::Keyword) return text == "begin" || text == "struct" || text == "do";
  return kind == Kind::Symbol && is_in(text.front(), "([{");
}

bool Token::closes_bracket() const {
  if (kind == Kind::Keyword) return text == "end" || text == "done";
  return kind == Kind::Symbol && is_in(text.back(), ")]}");
}

Tokens tokenize(const Source& source) {
  Tokens tokens;
  Lexer lexer(source);
  for (int depth = 0; depth <= hochc::kMaxNesting;) {
    try {
      tokens.list.push_back(lexer.next());
    } catch (const InputError& error) {
      tokens.error = error;
      tokens.list.push_back({Kind::End, tokens.list.empty() ? 0 : tokens.list.back().end(), {}});
    }
    const Token& token = tokens.list.back();
    if (token.kind == Kind::End) return tokens;
    if (token.opens_bracket()) ++depth;
    if (token.closes_bracket()) --depth;
  }
  throw nested_too_deeply(source.span(tokens.list.back().begin, tokens.list.back().end()));
}

InputError nested_too_deeply(Span span) {
  return {span, fmt::format("This is nested deeper than the limit of {} levels", hochc::kMaxNesting),
          InputError::Kind::Unsupported};
}

}  // namespace verify::frontend::syntax
