#include "frontend/syntax/tokens.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <string>
#include <unordered_set>

#include "frontend/syntax/letters.hpp"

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

/// Whether `%name` after this token names an extension. No operand ends in one of these.
bool takes_suffix(const Token& token) {
  return token.is_one_of(
      "; ! assert begin class exception external for fun function if include lazy let match module new "
      "object "
      "open try type val while");
}

class Lexer {
 public:
  enum class Payloads { Whole, Opened };

  Lexer(const Source& source, std::size_t begin, std::size_t end, Payloads payloads)
      : source_(source),
        text_(std::string_view(source.text()).substr(0, end)),
        payloads_(payloads),
        at_(begin) {
    if (at_ == 0 && looking_at("#!")) skip_line();
  }

  Tokens read() && {
    tokens_.list.reserve((text_.size() - at_) / 4 + 1);
    try {
      do {
        skip_space();
        begin_ = at_;
        const Kind kind = take_token();
        tokens_.list.push_back({kind, static_cast<std::uint32_t>(begin_), taken()});
      } while (tokens_.list.back().kind != Kind::End);
    } catch (const InputError& error) {
      tokens_.error = error;
      tokens_.list.push_back({Kind::End, tokens_.list.empty() ? 0 : tokens_.list.back().end(), {}});
    }
    return std::move(tokens_);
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
    const std::size_t from = at_;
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
    tokens_.comments.emplace_back(from, at_);
    return true;
  }

  /// After `[@` or `[%`.
  void take_payload(const char* unclosed) {
    for (std::size_t depth = 1; depth > 0;) {
      if (at_end()) throw invalid(begin_, begin_ + 2, unclosed);
      if (peek() == '[') ++depth;
      if (peek() == ']') --depth;
      if (!skip_comment()) skip_uninterpreted(kOpenString);
    }
  }

  Kind take_attribute() {
    const Kind kind = !accept("@")  ? Kind::Attribute
                      : accept("@") ? Kind::FloatingAttribute
                                    : Kind::ItemAttribute;
    take_payload("this attribute is never closed");
    return kind;
  }

  Kind take_extension() {
    const Kind kind = accept("%") ? Kind::ItemExtension : Kind::Extension;
    take_payload("this extension is never closed");
    return kind;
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
    if (starts_name()) return take_word();
    if (is_digit(peek())) return take_number();
    if (payloads_ == Payloads::Whole) {
      if (accept("[@")) return take_attribute();
      if (accept("[%")) return take_extension();
    } else if (peek() == '[' && is_in(peek(1), "@%")) {
      ++at_;
      skip([](char c) { return c == '@' || c == '%'; });
      return Kind::Attribute;
    }
    if (take_string(kOpenString)) return Kind::String;
    if (take_quoted_string(kOpenString)) {
      if (!taken().starts_with("{%")) return Kind::QuotedString;
      return taken().starts_with("{%%") ? Kind::ItemExtension : Kind::Extension;
    }
    if (take_character()) return Kind::Character;
    if (accept("'")) {
      skip([](char c) { return c == ' '; });
      if (!take_name()) throw invalid(begin_, begin_ + 2, "this is not a valid character literal");
      return Kind::TypeVariable;
    }
    if (take_label("~")) return Kind::Label;
    if (take_label("?")) return Kind::OptionalLabel;
    if (take_suffix()) return Kind::Suffix;
    take_symbol();
    return Kind::Symbol;
  }

  [[nodiscard]] Letter letter(std::size_t ahead = 0) const {
    if (is_letter(peek(ahead))) return {1, !is_lower(peek(ahead))};
    return wide_letter(text_.substr(std::min(at_ + ahead, text_.size())));
  }

  [[nodiscard]] bool starts_name() const {
    return looking_at("\\#") ? letter(2).length > 0 && !letter(2).is_capital : letter().length > 0;
  }

  bool take_name() {
    if (!starts_name()) return false;
    accept("\\#");
    do {
      at_ += letter().length;
    } while (skip(is_name_part) > 0 || letter().length > 0);
    return true;
  }

  bool take_label(std::string_view sign) {
    if (accept(sign) && !letter().is_capital && take_name() && accept(":")) return true;
    at_ = begin_;
    return false;
  }

  bool take_suffix() {
    if (peek() != '%' || tokens_.list.empty() || !takes_suffix(tokens_.list.back())) return false;
    const auto is_space = [](char c) { return is_blank(c) || c == '\r' || c == '\n'; };
    std::size_t end = at_++;
    do {
      skip(is_space);
      if (!take_name()) break;
      end = at_;
      skip(is_space);
    } while (accept("."));
    at_ = end;
    return end > begin_;
  }

  Kind take_word() {
    const bool is_capital = letter().is_capital;
    take_name();
    const std::string_view word = taken();
    if ((word == "let" || word == "and") && accept_any("$&*+-/<=>@^|")) {
      skip(is_binding_symbol);
      return Kind::Symbol;
    }
    return is_capital ? Kind::Capitalized : is_keyword(word) ? Kind::Keyword : Kind::Name;
  }

  void skip_digits(CharacterClass is_wanted) {
    while (is_wanted(peek()) || peek() == '_') ++at_;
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
    skip_digits(is_wanted);
    if (is_wanted == is_digit || is_wanted == is_hex) {
      if (accept(".")) skip_digits(is_wanted);
      const std::size_t digit = is_in(peek(1), "+-") ? 2 : 1;
      if (is_in(peek(), is_wanted == is_hex ? "pP" : "eE") && is_digit(peek(digit))) {
        at_ += digit;
        skip_digits(is_digit);
      }
    }
    const bool has_modifier = is_letter(peek()) && !is_hex(peek()) && peek() != '_';
    if (skip(is_name_part) > (has_modifier ? 1U : 0U))
      throw invalid(begin_, at_, "this is not a valid number");
    return Kind::Number;
  }

  void take_symbol() {
    constexpr std::array<std::string_view, 13> kPairs{"[|", "|]", "[<", "[>", ">]", "{<", ">}",
                                                      ";;", "::", ":=", ":>", "..", ".~"};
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
      return invalid(begin_, at_, "this character may appear only in comments and strings");
    }
    return invalid(begin_, begin_ + 1,
                   peek() == '\\'   ? "unexpected `\\`"
                   : peek() == '\r' ? "a carriage return must be followed by a line feed"
                                    : fmt::format("unexpected control character (code {})", int{peek()}));
  }

  static constexpr const char* kOpenString = "this string is never closed";

  const Source& source_;
  std::string_view text_;
  Payloads payloads_;
  std::size_t begin_ = 0;
  std::size_t at_;
  Tokens tokens_;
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
  if (kind == Kind::Keyword) return is_one_of("begin struct sig object do");
  return kind == Kind::Symbol && is_in(text.front(), "([{");
}

bool Token::closes_bracket() const {
  if (kind == Kind::Keyword) return text == "end" || text == "done";
  return kind == Kind::Symbol && is_in(text.back(), ")]}");
}

Tokens tokenize(const Source& source) {
  return Lexer(source, 0, source.text().size(), Lexer::Payloads::Whole).read();
}

std::vector<Token> tokenize_payloads(const Source& source, std::size_t begin, std::size_t end) {
  return Lexer(source, std::min(begin, end), end, Lexer::Payloads::Opened).read().list;
}

InputError nested_too_deeply(Span span) {
  return {span, fmt::format("This is nested deeper than the limit of {} levels", hochc::kMaxNesting),
          InputError::Kind::Unsupported};
}

}  // namespace verify::frontend::syntax
