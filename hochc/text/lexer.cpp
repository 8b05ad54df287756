#include "hochc/text/lexer.hpp"

#include <algorithm>
#include <cctype>

namespace verify::hochc {
namespace {

using Kind = Token::Kind;

struct Spelling {
  std::string_view written;
  std::string_view meaning;
};

// Longer spellings come before their prefixes.
constexpr Spelling kSymbols[] = {
    {"=>", "=>"}, {"⇒", "=>"}, {"->", "->"}, {"→", "->"},   {":=", ":="}, {"&&", "&&"}, {"/\\", "&&"},
    {"^", "&&"},  {"∧", "&&"}, {"||", "||"}, {"\\/", "||"}, {"∨", "||"},  {"<=", "<="}, {"≤", "<="},
    {">=", ">="}, {"≥", ">="}, {"/=", "/="}, {"!=", "/="},  {"<>", "/="}, {"≠", "/="},  {"//", "//"},
    {"∃", "∃"},   {"∀", "∀"},  {"λ", "\\"},  {"¬", "!"},    {"−", "-"}};
constexpr std::string_view kSingles = "\\!=<>+-*/%~?:.,|()[]{}";
constexpr std::size_t kLongestNumber = 1000;

Spelling symbol_at(std::string_view rest) {
  const auto* found =
      std::ranges::find_if(kSymbols, [&](const Spelling& each) { return rest.starts_with(each.written); });
  if (found != std::end(kSymbols)) return *found;
  return kSingles.find(rest[0]) == std::string_view::npos ? Spelling{}
                                                          : Spelling{rest.substr(0, 1), rest.substr(0, 1)};
}

bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

std::size_t name_length(std::string_view rest) {
  std::size_t length = 0;
  for (; length < rest.size(); ++length) {
    const auto letter = static_cast<unsigned char>(rest[length]);
    const bool is_foreign = letter >= 0x80 && symbol_at(rest.substr(length)).written.empty() &&
                            !rest.substr(length).starts_with("\xC2\xA0");
    if (!is_foreign && (letter >= 0x80 || std::isalnum(letter) == 0) && letter != '_' && letter != '\'')
      break;
  }
  return length;
}

}  // namespace

std::vector<Token> tokenise(const Source& source) {
  const std::string_view text = source.text();
  if (const std::size_t at = text.find('\r');
      at != std::string_view::npos && text.find('\n') == std::string_view::npos) {
    throw InputError(source.span(at, at),
                     "The lines of this file end in a carriage return alone. Save it with LF or CRLF");
  }
  std::vector<Token> tokens;
  std::vector<Span> open;
  const auto end_statement = [&] {
    if (tokens.empty() || tokens.back().kind == Kind::Break) return;
    const Span last = tokens.back().span;
    tokens.push_back({Kind::Break, "", {last.end_line, last.end_column, last.end_line, last.end_column}});
  };
  for (std::size_t at = 0; at < text.size();) {
    const std::string_view rest = text.substr(at);
    if (rest[0] == '#' || rest[0] == ';' || std::isspace(static_cast<unsigned char>(rest[0])) != 0 ||
        rest.starts_with("\xC2\xA0")) {
      if (rest[0] == ';') end_statement();
      at += rest[0] == '#' ? std::min(rest.find('\n'), rest.size()) : rest[0] == '\xC2' ? 2 : 1;
      continue;
    }
    const Spelling symbol = symbol_at(rest);
    const Kind kind = !symbol.written.empty() ? Kind::Symbol : is_digit(rest[0]) ? Kind::Number : Kind::Name;
    const std::size_t length = kind == Kind::Symbol ? symbol.written.size()
                               : kind == Kind::Name ? name_length(rest)
                                                    : std::ranges::find_if_not(rest, is_digit) - rest.begin();
    const Span span = source.span(at, at + std::max<std::size_t>(length, 1));
    if (length == 0) throw InputError(span, "Syntax error: this character has no meaning in clauses");
    if (kind == Kind::Number && length > kLongestNumber) {
      throw InputError(span, "This number is longer than the limit of 1000 digits",
                       InputError::Kind::Unsupported);
    }
    const bool is_unfinished = !tokens.empty() && tokens.back().kind == Kind::Symbol &&
                               std::string_view(")]}").find(tokens.back().text) == std::string_view::npos;
    const bool is_infix =
        kind == Kind::Symbol && std::string_view("({-!\\∃∀").find(symbol.meaning) == std::string_view::npos;
    if (span.column == 0 && open.empty() && !is_unfinished && !is_infix) end_statement();
    const Token& token = tokens.emplace_back(
        Token{kind, std::string(kind == Kind::Symbol ? symbol.meaning : rest.substr(0, length)), span});
    if (token.is("(")) open.push_back(span);
    if (token.is(")") && !open.empty()) open.pop_back();
    at += length;
  }
  if (!open.empty()) throw InputError(open.back(), "Syntax error: this parenthesis is never closed");
  end_statement();
  const Span end = tokens.empty() ? Span{1, 0, 1, 0} : tokens.back().span;
  if (tokens.empty()) tokens.push_back({Kind::Break, "", end});
  tokens.push_back({Kind::End, "", end});
  return tokens;
}

}  // namespace verify::hochc
