// The builder's part for patterns and parameters.
#include <algorithm>
#include <stdexcept>

#include "frontend/syntax/builder.hpp"
#include "frontend/syntax/literals.hpp"

namespace verify::frontend::syntax {

using namespace ast;

namespace {

Pattern cons(Pattern head, Pattern tail, Span sign, Span whole) {
  pattern::Tuple pair;
  pair.parts.push_back(std::move(head));
  pair.parts.push_back(std::move(tail));
  return {pattern::Construct{{.name = "::", .span = sign}, boxed(Pattern{std::move(pair), whole})}, whole};
}

}  // namespace

Pattern Builder::pattern(const Node& wrapped) {
  const Node& node = unwrapped(wrapped);
  const Nesting nesting(*this, node);
  const Span whole = span(node);
  if (auto foreign = extension(node)) return {std::move(*foreign), whole};
  const auto part = [&](std::size_t index) { return boxed(pattern(node[index])); };
  switch (node.rule) {
    case Rule::Wildcard: return {pattern::Any{}, whole};
    case Rule::Identifier:
    case Rule::OperatorName: return {pattern::Variable{text(node)}, whole};
    case Rule::Number:
    case Rule::SignedNumber:
    case Rule::Character:
    case Rule::String:
    case Rule::QuotedString: return constant_pattern(node);
    case Rule::RangePattern: {
      const std::int64_t first = character_value(source_, tokens_[node.first]);
      const std::int64_t last = character_value(source_, tokens_[node.last]);
      return {pattern::Range{std::min(first, last), std::max(first, last)}, whole};
    }
    case Rule::AliasPattern: return {pattern::Alias{part(0), name(node[1])}, whole};
    case Rule::TuplePattern: return {pattern::Tuple{each(node.children, &Builder::pattern)}, whole};
    case Rule::ArrayPattern: return {pattern::Array{each(node.children, &Builder::pattern)}, whole};
    case Rule::EmptyBrackets: return {pattern::Construct{path({&node, 1})}, whole};
    case Rule::ConstructorPath: return {pattern::Construct{path(node)}, whole};
    case Rule::Tag: return {pattern::Tag{text(node)}, whole};
    case Rule::ConstructorPattern: return constructor_pattern(node);
    case Rule::ConsPattern: {
      const std::uint32_t sign = position_after(node[0]);
      Pattern head = pattern(node[0]);
      return cons(std::move(head), pattern(node[1]), span(sign, sign), whole);
    }
    case Rule::ListPattern: return list_pattern(node);
    case Rule::RecordPattern: return record_pattern(node);
    case Rule::OrPattern: return {pattern::Or{part(0), part(1)}, whole};
    case Rule::TypedPattern: return annotated(pattern(node[0]), node[1], whole);
    case Rule::TagsPattern: return {pattern::Tags{path(node[0])}, whole};
    case Rule::LazyPattern: return {pattern::Lazy{part(0)}, whole};
    case Rule::ExceptionPattern: return {pattern::Exception{part(0)}, whole};
    case Rule::EffectPattern: return {Foreign{"an effect handler"}, whole};
    case Rule::PackagePattern: {
      Pattern unpack{pattern::Unpack{text(node[0])}, whole};
      if (node.size() == 1) return unpack;
      return {pattern::Annotated{boxed(std::move(unpack)), package_type(node[1], span(node[1]))}, whole};
    }
    case Rule::LocalOpenPattern:
      return {pattern::Open{path(node.children.first(node.size() - 1)), part(node.size() - 1)}, whole};
    default: throw std::logic_error("The grammar has a pattern that the builder does not know");
  }
}

Pattern Builder::constant_pattern(const Node& node) {
  std::optional<Constant> value = literal_value(source_, tokens_[node.last]);
  if (!value) return {Foreign{"the literal " + std::string(tokens_[node.last].text)}, span(node)};
  if (first_word(node) == "-") negate(*value);
  return {std::move(*value), span(node)};
}

Pattern Builder::constructor_pattern(const Node& node) {
  PatternPtr argument = boxed(pattern(node.back()));
  if (node[0].rule == Rule::Tag) return {pattern::Tag{text(node[0]), std::move(argument)}, span(node)};
  return {pattern::Construct{path(node[0]), std::move(argument),
                             texts(node.size() > 2 ? node[1].children : Nodes())},
          span(node)};
}

Pattern Builder::list_pattern(const Node& node) {
  std::vector<Pattern> heads;
  for (const Node& element : node.children) {
    const Nesting nesting(*this, node, heads.size());
    heads.push_back(pattern(element));
  }
  const Span closing = span(node.last, node.last);
  Pattern list{pattern::Construct{{.name = "[]", .span = closing}}, closing};
  for (std::size_t i = heads.size(); i-- > 0;) {
    const Span rest = span(i == 0 ? node.first : node[i].first, node.last);
    list = cons(std::move(heads[i]), std::move(list), rest, rest);
  }
  return list;
}

Pattern Builder::record_pattern(const Node& node) {
  pattern::Record record;
  for (const Node& field : node.children) {
    record.labels.push_back(path(field[0]));
    const bool is_pun = field.size() == 1 || before(field.back()) != "=";
    Pattern part = pattern(is_pun ? field[0].back() : field.back());
    if (after(field[0]) == ":") part = annotated(std::move(part), field[1], span(field));
    record.parts.push_back(std::move(part));
  }
  return {std::move(record), span(node)};
}

Pattern Builder::annotated(Pattern inner, const Node& annotation, Span whole) {
  return {pattern::Annotated{boxed(std::move(inner)), type(annotation)}, whole};
}

Parameter Builder::parameter(const Node& node) {
  if (node.rule != Rule::LabelledParameter) return {.pattern = pattern(node)};
  Parameter result{.label = label(node), .pattern = pattern(node[0])};
  for (const Node& part : node.children.subspan(1)) {
    if (before(part) == "=") {
      result.fallback = child(part);
    } else {
      result.pattern = annotated(std::move(result.pattern), part, span(node[0].first, part.last));
    }
  }
  return result;
}

std::vector<Parameter> Builder::parameters(const Node& node) {
  std::vector<Parameter> result;
  result.reserve(node.size());
  for (const Node& part : node.children) {
    const Nesting nesting(*this, part, result.size());
    if (part.rule != Rule::AbstractTypes) {
      result.push_back(parameter(part));
      continue;
    }
    for (const Node& abstract : part.children) {
      result.push_back({.pattern = {pattern::Any{}, span(abstract)}, .abstract_type = text(abstract)});
    }
  }
  return result;
}

}  // namespace verify::frontend::syntax
