// The builder's reading of tokens: places, names, paths, attributes and extensions.
#include <fmt/core.h>

#include <algorithm>

#include "frontend/syntax/builder.hpp"
#include "frontend/syntax/letters.hpp"
#include "frontend/syntax/literals.hpp"

namespace verify::frontend::syntax {
namespace {

using Kind = Token::Kind;

/// Takes a name with dots in it from the front of `tokens`, which end in an End.
std::string take_dotted_name(std::span<const Token>& tokens) {
  std::string name;
  while (tokens[0].kind == Kind::Name || tokens[0].kind == Kind::Capitalized ||
         tokens[0].kind == Kind::Keyword) {
    name += normalized_name(tokens[0].text);
    tokens = tokens.subspan(1);
    if (tokens[0].text != ".") break;
    name += '.';
    tokens = tokens.subspan(1);
  }
  return name;
}

ast::Attribute attribute(const Source& source, const Token& token) {
  const std::vector<Token> inside =
      tokenize_payloads(source, token.begin + token.text.find_first_not_of('@', 1), token.end() - 1);
  std::span<const Token> rest = inside;
  ast::Attribute result{.name = take_dotted_name(rest)};
  if (rest.size() == 2 && (rest[0].kind == Kind::String || rest[0].kind == Kind::QuotedString)) {
    result.text = string_value(source, rest[0]);
  }
  return result;
}

}  // namespace

Span Builder::span(std::uint32_t first, std::uint32_t last) const {
  if (origin_) return origin_(tokens_[first].begin, tokens_[last].end());
  return {source_.span(tokens_[first].begin, tokens_[last].end()), file_};
}

std::uint32_t Builder::position_before(const Node& node) const {
  std::uint32_t at = node.first - 1;
  while (tokens_[at].kind == Kind::Attribute) --at;
  return at;
}

std::uint32_t Builder::position_after(const Node& node) const {
  std::uint32_t at = node.last + 1;
  while (tokens_[at].kind == Kind::Attribute) ++at;
  return at;
}

InputError Builder::unexpected(std::uint32_t position) const {
  return {span(position, position), fmt::format("Syntax error: unexpected `{}`", tokens_[position].text)};
}

std::string Builder::text(const Node& node) const {
  if (node.rule == Rule::Tag) return text(node[0]);
  if (node.rule == Rule::TypeVariable) {
    const std::string_view written = first_word(node);
    return normalized_name(written.substr(written.find_first_not_of(' ', 1)));
  }
  if (node.first == node.last) return normalized_name(first_word(node));
  const std::uint32_t parentheses = node.rule == Rule::OperatorName || node.rule == Rule::ConsName ? 1 : 0;
  std::string joined;
  for (std::uint32_t at = node.first + parentheses; at + parentheses <= node.last; ++at) {
    if (tokens_[at].kind != Kind::Attribute) joined += tokens_[at].text;
  }
  return joined;
}

std::vector<std::string> Builder::texts(Nodes nodes) const {
  std::vector<std::string> result;
  for (const Node& node : nodes) result.push_back(text(node));
  return result;
}

ast::Label Builder::label(const Node& node) const {
  const std::string_view word = first_word(node);
  const auto kind = word[0] == '?' ? ast::Label::Kind::Optional : ast::Label::Kind::Named;
  if (word.ends_with(':')) return {kind, normalized_name(word.substr(1, word.size() - 2))};
  return {kind, text(node[0])};
}

ast::Path Builder::path(const Node& node) {
  const Nesting nesting(*this, node);
  ast::Path result;
  if (node.rule == Rule::ExtendedPath && node.back().rule == Rule::ExtendedPath) {
    result = path(node[0]);
    result.arguments.push_back(path(node[1]));
  } else if (node[0].rule == Rule::ExtendedPath) {
    ast::Path prefix = path(node[0]);
    result.modules = std::move(prefix.modules);
    result.modules.push_back({std::move(prefix.name), std::move(prefix.arguments)});
    result.name = text(node[1]);
  } else {
    return path(node.children);
  }
  result.span = span(node);
  return result;
}

ast::Path Builder::path(Nodes names) {
  ast::Path result{.name = text(names.back()), .span = span(names.front().first, names.back().last)};
  for (const Node& module : names.first(names.size() - 1)) result.modules.push_back({.name = text(module)});
  return result;
}

std::optional<ast::Foreign> Builder::extension(const Node& node) const {
  if (node.rule == Rule::Extension || node.rule == Rule::ItemExtension) return extension_at(node.first);
  // Only a keyword of the node's own counts, not one that starts its first part.
  std::uint32_t end = node.children.empty() ? node.last + 1 : node[0].first;
  if (node.rule == Rule::LetExpression) end = node[0][0].first;
  if (node.rule == Rule::LetItemExpression) return extension(node[0]);
  for (std::uint32_t at = node.first + 1; at < std::min(end, node.first + 3); ++at) {
    if (tokens_[at].kind == Kind::Suffix) return extension_at(at);
  }
  return std::nullopt;
}

ast::Foreign Builder::extension_at(std::uint32_t position) const {
  const Token& token = tokens_[position];
  const std::vector<Token> inside =
      tokenize_payloads(source_, token.begin + token.text.find_first_not_of('%', 1), token.end());
  std::span<const Token> rest = inside;
  return {fmt::format("the extension [{}{}]", token.kind == Kind::ItemExtension ? "%%" : "%",
                      take_dotted_name(rest))};
}

std::vector<ast::Attribute> Builder::attributes(const Node& head, const Node& whole) const {
  std::vector<ast::Attribute> found;
  std::uint32_t at = head.first;
  while (tokens_[at - 1].kind == Kind::Attribute || tokens_[at - 1].is_one_of("rec nonrec")) --at;
  for (; tokens_[at].kind == Kind::Attribute; ++at) found.push_back(attribute(source_, tokens_[at]));
  at = whole.last + 1;
  while (tokens_[at - 1].kind == Kind::ItemAttribute) --at;
  for (; at <= whole.last; ++at) found.push_back(attribute(source_, tokens_[at]));
  return found;
}

const Node& Builder::unwrapped(const Node& node) const {
  for (const Node* inner = &node;; inner = inner->children.data()) {
    switch (inner->rule) {
      case Rule::Block:
        if (extension(*inner)) return *inner;
        [[fallthrough]];
      case Rule::AttributedExpression:
      case Rule::AttributedPattern:
      case Rule::ParenthesizedExpression:
      case Rule::ParenthesizedModule:
      case Rule::ParenthesizedModuleType:
      case Rule::ParenthesizedPattern:
      case Rule::ParenthesizedType:
      case Rule::SequenceExpression:
        if (inner->size() == 1) break;
        [[fallthrough]];
      default: return *inner;
    }
  }
}

}  // namespace verify::frontend::syntax
