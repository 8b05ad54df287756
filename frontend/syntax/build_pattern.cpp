#include <algorithm>
#include <stdexcept>
#include <utility>

#include "frontend/syntax/builder.hpp"
#include "frontend/syntax/literals.hpp"

namespace verify::frontend::syntax {
namespace {

using Kind = Pattern::Kind;

Pattern make(Kind kind, Span span) {
  Pattern result;
  result.kind = kind;
  result.span = span;
  return result;
}

Pattern named(Kind kind, std::string name, Span span) {
  Pattern result = make(kind, span);
  result.path = {{}, std::move(name), span};
  return result;
}

Pattern cons(Pattern head, Pattern tail, Span span) {
  Pattern result = named(Kind::Construct, "::", span);
  Pattern& pair = result.parts.emplace_back(make(Kind::Tuple, span));
  pair.parts.reserve(2);
  pair.parts.push_back(std::move(head));
  pair.parts.push_back(std::move(tail));
  return result;
}

}  // namespace

Pattern Builder::pattern(const Node& wrapped) {
  const Node& node = unwrapped(wrapped);
  const Nesting nesting(*this, node);
  switch (node.rule) {
    case Rule::Wildcard: return make(Kind::Any, span(node));
    case Rule::Identifier:
    case Rule::OperatorName: return named(Kind::Variable, name(node), span(node));
    case Rule::ConstructorPath:
    case Rule::ConstructorPattern: {
      const bool applied = node.rule == Rule::ConstructorPattern;
      Pattern result = pattern(Kind::Construct, node, applied ? node.children().last(1) : Nodes());
      result.path = path(applied ? node[0] : node);
      return result;
    }
    case Rule::ConsPattern: {
      Pattern head = pattern(node[0]);
      return cons(std::move(head), pattern(node[1]), span(node));
    }
    case Rule::AliasPattern: {
      Pattern result = pattern(Kind::Alias, node, node.children().first(1));
      result.path = path(node[1]);
      return result;
    }
    case Rule::TuplePattern: return pattern(Kind::Tuple, node, node.children());
    case Rule::ArrayPattern: return pattern(Kind::Array, node, node.children());
    case Rule::OrPattern: return pattern(Kind::Or, node, node.children());
    case Rule::TypedPattern: return annotated(pattern(node[0]), node[1], span(node));
    case Rule::ListPattern: return list_pattern(node);
    case Rule::RecordPattern: return record_pattern(node);
    case Rule::ExceptionPattern:
      throw InputError(span(node), "An `exception` pattern is allowed only as a whole case of `match`");
    default: return constant_pattern(node);
  }
}

Pattern Builder::pattern(Kind kind, const Node& node, Nodes parts) {
  Pattern result = make(kind, span(node));
  result.parts.reserve(parts.size());
  for (const Node& part : parts) result.parts.push_back(pattern(part));
  return result;
}

Pattern Builder::constant_pattern(const Node& node) {
  Pattern result = make(Kind::Integer, span(node));
  switch (node.rule) {
    case Rule::Unit: return named(Kind::Construct, "()", span(node));
    case Rule::Boolean: return named(Kind::Construct, name(node), span(node));
    case Rule::Integer: result.number = integer_value(source_, node); break;
    case Rule::SignedInteger:
      result.number = integer_value(source_, node[1]);
      if (text(node[0]) == "-") result.number = negated(result.number);
      break;
    case Rule::Character:
      result.kind = Kind::Character;
      result.number = result.last = character_value(source_, node);
      break;
    case Rule::RangePattern:
      result.kind = Kind::Character;
      result.number = character_value(source_, node[0]);
      result.last = character_value(source_, node[1]);
      if (result.number > result.last) std::swap(result.number, result.last);  // as OCaml does
      break;
    case Rule::String:
    case Rule::QuotedString:
      result.kind = Kind::String;
      result.text = string_value(source_, node);
      break;
    default: throw std::logic_error("The grammar has a pattern that the builder does not know");
  }
  return result;
}

Pattern Builder::list_pattern(const Node& node) {
  const Nesting length(*this, node, node.size);
  std::vector<Pattern> elements = pattern(Kind::Tuple, node, node.children()).parts;
  Pattern result = named(Kind::Construct, "[]", span(node));
  for (std::size_t i = node.size; i-- > 0;) {
    result = cons(std::move(elements[i]), std::move(result), span(i == 0 ? node : node[i], node));
  }
  return result;
}

Pattern Builder::record_pattern(const Node& node) {
  Pattern result = make(Kind::Record, span(node));
  for (const Node& field : node.children()) {
    const Path& label = result.labels.emplace_back(path(field[0]));
    const bool has_type = field.size > 1 && field[1].rule == Rule::Annotation;
    const bool punned = field.size == (has_type ? 2 : 1);
    Pattern part = punned ? named(Kind::Variable, label.name, label.span) : pattern(field.back());
    result.parts.push_back(has_type ? annotated(std::move(part), field[1], span(field)) : std::move(part));
  }
  return result;
}

Pattern Builder::annotated(Pattern inner, const Node& annotation, Span whole) {
  Pattern result = make(Kind::Annotated, whole);
  result.parts.push_back(std::move(inner));
  result.annotation = std::make_unique<TypeExpr>(type(annotation));
  return result;
}

bool Builder::catches_exception(const Node& node) {
  std::vector<const Node*> alternatives{&node};
  while (!alternatives.empty()) {
    const Node& next = unwrapped(*alternatives.back());
    alternatives.pop_back();
    if (next.rule == Rule::ExceptionPattern) return true;
    if (next.rule == Rule::OrPattern) alternatives.insert(alternatives.end(), {&next[0], &next[1]});
  }
  return false;
}

Pattern Builder::handler_pattern(const Node& wrapped) {
  const Node& node = unwrapped(wrapped);
  const Nesting nesting(*this, node);
  if (node.rule == Rule::ExceptionPattern) return pattern(node[0]);
  if (node.rule != Rule::OrPattern) throw unsupported(node, "Cases that match both values and exceptions");
  Pattern result = make(Kind::Or, span(node));
  for (const Node& alternative : node.children()) result.parts.push_back(handler_pattern(alternative));
  return result;
}

}  // namespace verify::frontend::syntax
