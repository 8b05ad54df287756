#include "frontend/contracts/words.hpp"

#include <fmt/format.h>

namespace verify::frontend::contracts {
namespace {

using Kind = Word::Kind;

constexpr std::string_view kOtherKeywords =
    "forall exists old not if then else let in match with when fun rec as mutable";
constexpr std::string_view kOperatorLetters = "!$%&*+-/:<=>?@^|~\\";

bool is_among(std::string_view word, std::string_view texts) {
  for (std::size_t at = 0; at <= texts.size();) {
    const std::size_t end = std::min(texts.find(' ', at), texts.size());
    if (texts.substr(at, end - at) == word) return true;
    at = end + 1;
  }
  return false;
}

bool is_digit(unsigned char letter) { return std::isdigit(letter) != 0; }
bool is_in_name(unsigned char letter) {
  return std::isalnum(letter) != 0 || letter == '_' || letter == '\'' || letter >= 0x80;
}

std::size_t end_of_name(std::string_view text, std::size_t at) {
  while (at < text.size() && is_in_name(text[at])) ++at;
  return at;
}

/// Of the literal that the text starts with; 0 if it is not closed.
std::size_t quoted_length(std::string_view text) {
  for (std::size_t at = 1; at < text.size(); at += text[at] == '\\' ? 2 : 1) {
    if (text[at] == text[0]) return at + 1;
  }
  return 0;
}

std::size_t comment_length(std::string_view text) {
  std::size_t at = 2;
  for (int depth = 1; depth > 0 && at < text.size(); ++at) {
    const int change = text.substr(at).starts_with("(*") ? 1 : text.substr(at).starts_with("*)") ? -1 : 0;
    depth += change;
    at += change != 0 ? 1 : 0;
  }
  return at;
}

/// The length is 0 if the text starts with no word.
std::pair<Kind, std::size_t> first_word(std::string_view text) {
  const unsigned char first = text[0];
  if (first == '"' || (first == '\'' && text.size() > 2 && (text[1] == '\\' || text[2] == '\'')))
    return {Kind::Literal, quoted_length(text)};
  if (first == '\'') return {Kind::TypeVariable, end_of_name(text, 1)};
  if (is_digit(first)) {
    const std::size_t whole = end_of_name(text, 0);
    const bool has_point = text.substr(whole).starts_with('.') && !text.substr(whole).starts_with("..");
    return {Kind::Literal, has_point ? end_of_name(text, whole + 1) : whole};
  }
  if (is_in_name(first) || first == '`') {
    const std::string_view name = text.substr(0, end_of_name(text, 1));
    const bool is_keyword =
        is_among(name, kClauseWords) || is_among(name, kDeclarationWords) || is_among(name, kOtherKeywords);
    return {is_keyword                                 ? Kind::Keyword
            : std::isupper(first) != 0 || first == '`' ? Kind::Capitalised
                                                       : Kind::Name,
            name.size()};
  }
  if (std::string_view("()[]{},;.!~?").find(text[0]) != std::string_view::npos)
    return {Kind::Symbol, text.starts_with("!=") ? 2 : 1};
  const std::size_t length = std::min(text.find_first_not_of(kOperatorLetters), text.size());
  const bool is_on_floats = is_among(text.substr(0, length + 1), "+. -. *. /.");
  return {Kind::Symbol, is_on_floats ? 2 : std::min(length, text.find('!'))};
}

}  // namespace

Words::Words(const Source& source, int file, std::size_t begin, std::size_t end) {
  const std::string_view text = std::string_view(source.text()).substr(0, end);
  for (std::size_t at = begin; (at = text.find_first_not_of(" \t\r\n\f", at)) != std::string_view::npos;) {
    if (text.substr(at).starts_with("(*")) {
      at += comment_length(text.substr(at));
      continue;
    }
    const auto [kind, length] = first_word(text.substr(at));
    const Span span(source.span(at, at + std::max<std::size_t>(length, 1)), file);
    if (length == 0) throw SourceError(span, "Syntax error in this contract: this character starts no word");
    if (words_.size() == kMost)
      throw SourceError(span, fmt::format("This contract is longer than the limit of {} words", kMost),
                        InputError::Kind::Unsupported);
    words_.push_back({kind, text.substr(at, length), span});
    at += length;
  }
  words_.push_back({Kind::End, "", {source.span(end, end + 2), file}});
}

bool Words::is_at(std::string_view texts, std::size_t ahead) const {
  return is_among(peek(ahead).text, texts);
}

bool Words::accept(std::string_view texts) {
  const bool is_there = is_at(texts);
  if (is_there) take();
  return is_there;
}

void Words::expect(std::string_view text) {
  if (!accept(text)) refuse(fmt::format("`{}`", text));
}

const Word& Words::expect(Kind kind, const char* what) {
  if (peek().kind != kind) refuse(what);
  return take();
}

void Words::refuse(std::string_view expected) const {
  throw SourceError(peek().span, fmt::format("Syntax error in this contract: {} is expected here", expected));
}

Span Words::since(Span start) const {
  const Span last = words_[std::max<std::size_t>(next_, 1) - 1].span;
  return {{start.line, start.column, last.end_line, last.end_column}, start.file};
}

}  // namespace verify::frontend::contracts
