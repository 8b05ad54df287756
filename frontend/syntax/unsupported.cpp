#include "frontend/syntax/unsupported.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <span>
#include <string_view>

namespace verify::frontend::syntax {
namespace {

/// The kind of definition that the parser was in.
enum class Within { Anything, Type, Module };

/// Each element lists the tokens that may stand at one position, separated by spaces. A word in capitals
/// stands for a class of tokens.
using Shape = std::vector<std::string_view>;

struct Sign {
  std::string_view construct;
  Shape before;
  Shape from;  ///< starts at the token where the parser stopped
  Within within = Within::Anything;
};

/// The first that fits is reported.
std::vector<Sign> signs() {
  return {
      {"Local exceptions", {"let", "exception", "CAPITALIZED"}, {"in of :"}},
      {"Local modules", {"let"}, {"module"}},
      {"First-class modules", {"("}, {"module val"}},
      {"Locally abstract types", {"( :"}, {"type"}},
      {"Module types", {"module"}, {"type"}},
      {"Recursive modules", {"module"}, {"rec"}},
      {"Anonymous modules", {"module"}, {"_"}},
      {"Anonymous modules", {"open include !"}, {"struct"}},
      {"Functors", {}, {"functor"}},
      {"Functors", {"CAPITALIZED end"}, {"("}, Within::Module},
      {"Functors", {"CAPITALIZED"}, {"(", "CAPITALIZED", ")", ". ("}},
      {"Functors", {"CAPITALIZED"}, {"(", "CAPITALIZED", ". (", "CAPITALIZED"}},
      {"First-class modules", {}, {"(", "val"}, Within::Module},
      {"Module signatures", {"module", "CAPITALIZED"}, {":"}},
      {"Module signatures", {}, {"sig"}},
      {"Module signatures and parenthesised modules", {"= open include !"}, {"("}, Within::Module},
      {"Classes", {}, {"class"}},
      {"Objects", {}, {"object new {<"}},
      {"Toplevel directives", {"START ;;"}, {"#", "NAME"}},
      {"Toplevel directives", {}, {"#", "use load require directory open mod_use warnings", "LITERAL"}},
      {"Polymorphic variants", {"| with function"}, {"#", "NAME CAPITALIZED"}},
      {"Objects", {}, {"#", "NAME CAPITALIZED"}},
      {"Objects", {}, {"<", "NAME", ": ;"}},
      {"Objects", {}, {"<", ".. >"}},
      {"Lazy values", {}, {"lazy"}},
      {"Polymorphic variants", {}, {"` [< [>"}},
      {"Polymorphic variants", {}, {"[", "` |"}},
      {"Polymorphic variants", {"= :"}, {"[", "NAME", "|"}},
      {"Labelled arguments", {}, {"~", "NAME ("}},
      {"Optional arguments", {}, {"?", "NAME ("}},
      {"Labelled arguments", {": -> (", "NAME"}, {":"}},
      {"Labelled arguments", {"= ,", "NAME"}, {":"}, Within::Type},
      {"Coercions", {}, {":>"}},
      {"Extension nodes", {}, {"[%"}},
      {"Extension nodes", {"KEYWORD ;"}, {"%", "NAME CAPITALIZED"}},
      {"Exception rebindings", {"exception", "CAPITALIZED"}, {"="}},
      {"GADTs", {"= | exception", "CAPITALIZED"}, {":"}, Within::Type},
      {"Inline records", {"of"}, {"{"}},
      {"Private types", {"="}, {"private"}},
      {"Extensible types", {"NAME"}, {"+="}, Within::Type},
      {"Extensible types", {"="}, {".."}, Within::Type},
      {"Extensible types", {"type TYPE_VARIABLE _ )"}, {"CAPITALIZED", "."}, Within::Type},
      {"Type constraints", {}, {"constraint"}, Within::Type},
      {"Re-exported type definitions",
       {"NAME"},
       {"=", "CAPITALIZED { | [ ( true false private .."},
       Within::Type},
      {"Redefinitions of built-in constructors", {"= |"}, {"true false"}, Within::Type},
      {"Redefinitions of built-in constructors", {"= |"}, {"[", "]"}, Within::Type},
      {"Redefinitions of built-in constructors", {"("}, {":: )"}, Within::Type},
      {"Redefinitions of built-in constructors", {"|"}, {"(", ":: )"}, Within::Type},
      {"Injectivity marks", {}, {"+! -! !+ !-", "TYPE_VARIABLE _"}, Within::Type},
      {"Empty variant types",
       {"=", "|"},
       {"END ;; and end let type exception external module open include"},
       Within::Type},
      {"Explicitly polymorphic types", {":", "TYPE_VARIABLE"}, {". TYPE_VARIABLE"}},
      {"Type aliases with `as`", {}, {"as", "TYPE_VARIABLE"}},
      {"Type aliases with `as`", {"as"}, {"TYPE_VARIABLE"}},
      {"Refutation cases", {"->"}, {"."}},
      {"Local opens in patterns", {"CAPITALIZED", "."}, {"[ [| {"}},
      {"Local opens in patterns", {"CAPITALIZED", ".", "("}, {"NAME CAPITALIZED LITERAL _ - ( ) [ [| {"}},
      {"Bigarrays", {"."}, {"{"}},
      {"User-defined indexing operators", {}, {"DOT_OPERATOR"}},
      {"Operators that contain `#`", {}, {"HASH_OPERATOR"}},
  };
}

std::string_view class_of(const Token& token) {
  switch (token.kind) {
    case Token::Kind::Name: return "NAME";
    case Token::Kind::Capitalized: return "CAPITALIZED";
    case Token::Kind::Keyword: return "KEYWORD";
    case Token::Kind::TypeVariable: return "TYPE_VARIABLE";
    case Token::Kind::Literal: return "LITERAL";
    case Token::Kind::End: return "END";
    default: break;
  }
  if (token.text.size() == 1 || token.text == "..") return "SYMBOL";
  if (token.text.starts_with('.')) return "DOT_OPERATOR";
  return token.text.find('#') == std::string_view::npos ? "SYMBOL" : "HASH_OPERATOR";
}

bool fits(const Shape& shape, const std::vector<Token>& tokens, std::ptrdiff_t at) {
  return std::ranges::all_of(shape, [&](std::string_view choices) {
    const std::ptrdiff_t index = std::min(at++, std::ssize(tokens) - 1);
    if (Token{.text = index < 0 ? "START" : class_of(tokens[index])}.is_one_of(choices)) return true;
    return index >= 0 && tokens[index].kind != Token::Kind::Capitalized && tokens[index].is_one_of(choices);
  });
}

Within definition_at_end(std::span<const Token> tokens) {
  Within within = Within::Anything;
  for (const Token& token : tokens) {
    if (token.kind != Token::Kind::Keyword && token.text != ";;") continue;
    if (token.is_one_of("type exception external")) within = Within::Type;
    if (token.is_one_of("module open include")) within = Within::Module;
    if (token.is_one_of("let in with ;; struct")) within = Within::Anything;
  }
  return within;
}

}  // namespace

std::optional<InputError> unsupported_construct(const Source& source, const std::vector<Token>& tokens,
                                                std::size_t stuck) {
  const Within within = definition_at_end(std::span(tokens).first(stuck));
  const auto at = static_cast<std::ptrdiff_t>(stuck);
  for (const Sign& sign : signs()) {
    if (sign.within != Within::Anything && sign.within != within) continue;
    if (!fits(sign.before, tokens, at - std::ssize(sign.before)) || !fits(sign.from, tokens, at)) continue;
    // The tokens before are part of the construct, unless they belong to an earlier line.
    const Span last = source.span(tokens[stuck].begin, tokens[stuck].end());
    const Span whole =
        source.span(tokens[stuck - std::min(stuck, sign.before.size())].begin, tokens[stuck].end());
    return InputError(sign.before.size() > 1 || whole.line == last.line ? whole : last,
                      fmt::format("{} are not supported", sign.construct), InputError::Kind::Unsupported);
  }
  return std::nullopt;
}

}  // namespace verify::frontend::syntax
