#include "frontend/syntax/names.hpp"

#include "frontend/syntax/letters.hpp"
#include "frontend/syntax/tokens.hpp"

namespace verify::frontend {
namespace {

using syntax::Token;

bool is_name(const Token& token) {
  switch (token.kind) {
    case Token::Kind::Name:
    case Token::Kind::Capitalized: return true;
    case Token::Kind::Keyword: return token.is_one_of("mod land lor lxor lsl lsr asr or");
    case Token::Kind::Symbol:
      return !token.opens_bracket() && !token.closes_bracket() &&
             !token.is_one_of(", ; ;; : :: :> . .. ` | -> <- # ~ ?");
    default: return false;
  }
}

}  // namespace

std::vector<ast::Name> names_within(const Source& source, Span span) {
  std::vector<ast::Name> names;
  if (!span.known()) return names;
  const std::size_t begin = source.offset(span.line, span.column);
  for (const Token& token :
       syntax::tokenize_payloads(source, begin, source.offset(span.end_line, span.end_column))) {
    if (!is_name(token)) continue;
    names.push_back(
        {syntax::normalized_name(token.text), {source.span(token.begin, token.end()), span.file}});
  }
  return names;
}

}  // namespace verify::frontend
