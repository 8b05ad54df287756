#include "frontend/syntax/syntax_error.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <span>
#include <string>

namespace verify::frontend::syntax {
namespace {

std::string_view closer_of(const Token& opener) {
  if (opener.text == "(") return ")";
  if (opener.is_one_of("[ [< [>")) return "]";
  if (opener.text == "[|") return "|]";
  if (opener.text == "{<") return ">}";
  if (opener.text == "{") return "}";
  return opener.text == "do" ? "done" : "end";
}

std::string describe(const Token& token) {
  constexpr std::size_t kLongestQuote = 40;
  if (token.kind == Token::Kind::End) return "end of file";
  if (token.kind == Token::Kind::String || token.kind == Token::Kind::QuotedString) return "string";
  if (token.kind == Token::Kind::Character) return "character literal";
  return fmt::format("`{}{}`", token.text.substr(0, kLongestQuote),
                     token.text.size() > kLongestQuote ? "..." : "");
}

bool is_in_object(std::span<const Token> before) {
  int depth = 0;
  for (auto token = before.rbegin(); token != before.rend(); ++token) {
    if (token->closes_bracket()) ++depth;
    if (token->opens_bracket() && depth > 0) {
      --depth;
    } else if (token->text == "object") {
      return true;
    }
  }
  return false;
}

/// Whether a keyword stands where its author most likely meant a name.
bool is_meant_as_name(const std::vector<Token>& tokens, std::size_t at) {
  if (tokens[at].kind != Token::Kind::Keyword || tokens[at].text == "_" || at == 0) return false;
  const Token& next = tokens[at + 1];
  if (tokens[at].is_one_of("object new lazy class module type val functor sig private constraint")) {
    if (next.is_one_of("= -> , ) ; : in")) return true;
    return tokens[at - 1].is_one_of("let rec and fun") && !tokens[at].is_one_of("lazy module");
  }
  if (tokens[at].is_one_of("method inherit initializer virtual"))
    return !is_in_object(std::span(tokens).first(at));
  return next.is_one_of("= :") || tokens[at - 1].is_one_of("let rec fun");
}

/// The brackets and local `let`s that are open after `tokens`, innermost last.
std::vector<const Token*> open_constructs(std::span<const Token> tokens) {
  std::vector<const Token*> open;
  const Token* previous = nullptr;
  for (const Token& token : tokens) {
    const bool starts_local_let = token.text == "let" && previous != nullptr &&
                                  previous->is_one_of("= -> in ; then else ( begin do try if match");
    if (token.opens_bracket() || starts_local_let) {
      open.push_back(&token);
    } else if (!open.empty() && (open.back()->text == "let" ? token.text == "in" : token.closes_bracket())) {
      open.pop_back();
    }
    previous = &token;
  }
  return open;
}

bool is_closed_in(const Token& opener, std::span<const Token> rest) {
  int depth = 0;
  for (const Token& token : rest) {
    if (token.opens_bracket()) ++depth;
    if (token.closes_bracket() && depth-- == 0) return token.text == closer_of(opener);
  }
  return false;
}

InputError syntax_error(const Source& source, const std::vector<Token>& tokens, std::size_t stuck,
                        bool read_to_end) {
  const auto span_of = [&](const Token& token) { return source.span(token.begin, token.end()); };
  const Token& token = tokens[stuck];
  std::string message = "Syntax error: unexpected " + describe(token);
  const std::vector<const Token*> open = open_constructs(std::span(tokens).first(stuck));
  const bool ends_phrase = token.kind == Token::Kind::End || token.closes_bracket() ||
                           token.is_one_of(";; let type exception external module open include");
  if (open.empty()) return {span_of(token), message};

  const Token& opener = *open.back();
  if (opener.text == "let") {
    const bool starts_line = stuck > 0 && span_of(tokens[stuck - 1]).end_line < span_of(token).line;
    if (ends_phrase || (starts_line && token.is_one_of("assert if match for while try")))
      message += fmt::format(". The `let` on line {} has no `in`", span_of(opener).line);
  } else if (read_to_end && !is_closed_in(opener, std::span(tokens).subspan(stuck))) {
    return {span_of(opener),
            fmt::format("Syntax error: this `{}` is never closed. Expected `{}` before the {} on line {}",
                        opener.text, closer_of(opener), describe(token), span_of(token).line)};
  }
  return {span_of(token), message};
}

}  // namespace

InputError explain_error(const Source& source, const Tokens& tokens, std::size_t stuck) {
  const std::vector<Token>& list = tokens.list;
  const Token& token = list[stuck];
  if (token.kind == Token::Kind::End && tokens.error) return *tokens.error;
  // In `let f x = g object in`, the keyword itself could have continued the program.
  const bool follows_keyword =
      stuck > 0 && token.is_one_of("= -> , ) ; : in") &&
      list[stuck - 1].is_one_of("object new lazy class module val functor sig constraint");
  if (follows_keyword || is_meant_as_name(list, stuck)) {
    const Token& keyword = list[follows_keyword ? stuck - 1 : stuck];
    return {source.span(keyword.begin, keyword.end()),
            fmt::format("Syntax error: `{}` is a keyword, so it cannot be used as a name", keyword.text)};
  }
  return syntax_error(source, list, stuck, !tokens.error);
}

}  // namespace verify::frontend::syntax
