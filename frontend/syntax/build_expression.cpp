#include <fmt/core.h>

#include <stdexcept>
#include <utility>

#include "frontend/syntax/builder.hpp"
#include "frontend/syntax/literals.hpp"

namespace verify::frontend::syntax {
namespace {

using Kind = Expr::Kind;

template <typename... Parts>
ExprPtr make(Kind kind, Span span, Parts... parts) {
  auto result = std::make_unique<Expr>();
  result->kind = kind;
  result->span = span;
  result->parts.reserve(sizeof...(parts));
  (result->parts.push_back(std::move(parts)), ...);
  return result;
}

ExprPtr named(Kind kind, Path path) {
  ExprPtr result = make(kind, path.span);
  result->path = std::move(path);
  return result;
}

ExprPtr constructor(std::string name, Span span) {
  return named(Kind::Construct, {{}, std::move(name), span});
}

ExprPtr cons(ExprPtr head, ExprPtr tail, Span span) {
  ExprPtr result = constructor("::", span);
  result->parts.push_back(make(Kind::Tuple, span, std::move(head), std::move(tail)));
  return result;
}

/// `let left = <left> in <combine> left <right>`: unlike other operands, those of `and*` run left to right.
ExprPtr combine_in_order(ExprPtr combine, ExprPtr left, ExprPtr right, Span span) {
  const Path temporary{{}, "left operand", left->span};
  Binding binding{{}, std::move(left), temporary.span};
  binding.pattern.kind = Pattern::Kind::Variable;
  binding.pattern.span = temporary.span;
  binding.pattern.path = temporary;
  ExprPtr result =
      make(Kind::Let, span,
           make(Kind::Apply, span, std::move(combine), named(Kind::Name, temporary), std::move(right)));
  result->bindings.push_back(std::move(binding));
  return result;
}

Pattern pair(Pattern first, Pattern second) {
  Pattern result;
  result.kind = Pattern::Kind::Tuple;
  result.span = {first.span.line, first.span.column, second.span.end_line, second.span.end_column};
  result.parts.push_back(std::move(first));
  result.parts.push_back(std::move(second));
  return result;
}

}  // namespace

ExprPtr Builder::expression(const Node& wrapped) {
  const Node& node = unwrapped(wrapped);
  const Nesting nesting(*this, node);
  const Nodes children = node.children();
  switch (node.rule) {
    case Rule::ValuePath: return variable(node);
    case Rule::ConstructorPath: return named(Kind::Construct, path(node));
    case Rule::Application: return application(node);
    case Rule::SignExpression: return signed_expression(node);
    case Rule::PrefixExpression: return make(Kind::Apply, span(node), variable(node[0]), expression(node[1]));
    case Rule::InfixExpression: {
      ExprPtr left = expression(node[0]);
      return make(Kind::Apply, span(node), variable(node[1]), std::move(left), expression(node[2]));
    }
    case Rule::ConsExpression: {
      ExprPtr head = expression(node[0]);
      return cons(std::move(head), expression(node[1]), span(node));
    }
    case Rule::TupleExpression: return expression(Kind::Tuple, node, children);
    case Rule::ArrayExpression: return expression(Kind::Array, node, children);
    case Rule::AssertExpression: return expression(Kind::Assert, node, children);
    case Rule::IfExpression: return expression(Kind::If, node, children);
    case Rule::WhileExpression: return expression(Kind::While, node, children);
    case Rule::ForExpression: {
      ExprPtr result = expression(Kind::For, node, children.subspan(1));
      result->patterns.push_back(pattern(node[0]));
      result->flag = node.has_modifier;
      if (const auto kind = result->patterns[0].kind;
          kind != Pattern::Kind::Variable && kind != Pattern::Kind::Any) {
        throw InputError(span(node[0]), "The index of a `for` loop must be a name or `_`");
      }
      return result;
    }
    case Rule::SequenceExpression: return sequence(node);
    case Rule::ListExpression: return list(node);
    case Rule::RecordExpression: return record(node);
    case Rule::FieldExpression:
    case Rule::ArrayElement:
    case Rule::StringElement: return access(node, node, nullptr);
    case Rule::UpdateExpression: return access(node[0], node, &node[1]);
    case Rule::TypedExpression: return annotated(expression(node[0]), node[1], span(node));
    case Rule::FunExpression: return function(node, children);
    case Rule::FunctionExpression: return with_cases(Kind::Function, node);
    case Rule::MatchExpression: return with_cases(Kind::Match, node);
    case Rule::TryExpression: return with_cases(Kind::Try, node);
    case Rule::LetOperatorExpression: return binding_operators(node);
    case Rule::LetExpression: {
      ExprPtr result = make(Kind::Let, span(node));
      result->flag = node[0].has_modifier;
      result->bindings = bindings(node[0]);
      result->bindings[0].has_attribute = node.has_attribute || node[0].has_attribute;
      result->parts.push_back(expression(node[1]));
      return result;
    }
    case Rule::LetOpenExpression:
    case Rule::LocalOpenExpression: {
      ExprPtr result = expression(Kind::Open, node, children.last(1));
      result->path = node[0].rule == Rule::Open ? path(node[0][0]) : path(children.first(node.size - 1));
      return result;
    }
    default: return constant(node);
  }
}

ExprPtr Builder::expression(Kind kind, const Node& node, Nodes parts) {
  ExprPtr result = make(kind, span(node));
  result->parts.reserve(parts.size());
  for (const Node& part : parts) result->parts.push_back(expression(part));
  return result;
}

ExprPtr Builder::constant(const Node& node) {
  if (node.rule == Rule::Unit || node.rule == Rule::Block) return constructor("()", span(node));
  if (node.rule == Rule::Boolean) return constructor(name(node), span(node));
  ExprPtr result = make(Kind::Integer, span(node));
  switch (node.rule) {
    case Rule::Integer: result->number = integer_value(source_, node); break;
    case Rule::Character:
      result->kind = Kind::Character;
      result->number = character_value(source_, node);
      break;
    case Rule::String:
    case Rule::QuotedString:
      result->kind = Kind::String;
      result->text = string_value(source_, node);
      break;
    default: throw std::logic_error("The grammar has an expression that the builder does not know");
  }
  return result;
}

ExprPtr Builder::variable(const Node& node) { return named(Kind::Name, path(node)); }

ExprPtr Builder::application(const Node& node) {
  if (node[0].rule != Rule::ConstructorPath) return expression(Kind::Apply, node, node.children());
  if (node.size > 2) {
    throw InputError(
        span(node[2]),
        fmt::format("Syntax error: a constructor takes its arguments as one tuple, as in `{} (a, b)`",
                    path(node[0]).name));
  }
  ExprPtr result = expression(Kind::Construct, node, node.children().last(1));
  result->path = path(node[0]);
  return result;
}

ExprPtr Builder::signed_expression(const Node& node) {
  ExprPtr operand = expression(node[1]);
  if (operand->kind != Kind::Integer) {
    return make(Kind::Apply, span(node), named(Kind::Name, {{}, "~" + name(node[0]), span(node[0])}),
                std::move(operand));
  }
  if (text(node[0]) == "-") operand->number = negated(operand->number);
  operand->span = span(node);
  return operand;
}

ExprPtr Builder::sequence(const Node& node) {
  ExprPtr result = make(Kind::Sequence, span(node));
  const Node* rest = &node;
  for (; rest->rule == Rule::SequenceExpression && rest->size == 2; rest = &rest->back()) {
    result->parts.push_back(expression((*rest)[0]));
  }
  result->parts.push_back(expression(*rest));
  return result;
}

ExprPtr Builder::list(const Node& node) {
  const Nesting length(*this, node, node.size);
  const ExprPtr elements = expression(Kind::Tuple, node, node.children());
  ExprPtr result = constructor("[]", span(node));
  for (std::size_t i = node.size; i-- > 0;) {
    result = cons(std::move(elements->parts[i]), std::move(result), span(i == 0 ? node : node[i], node));
  }
  return result;
}

ExprPtr Builder::record(const Node& node) {
  ExprPtr result = make(Kind::Record, span(node));
  result->flag = node[0].rule != Rule::FieldValue;
  ExprPtr original = result->flag ? expression(node[0]) : nullptr;
  for (const Node& field : node.children().subspan(result->flag ? 1 : 0)) {
    result->labels.push_back(path(field[0]));
    const bool has_type = field.size > 1 && field[1].rule == Rule::Annotation;
    const bool punned = field.size == (has_type ? 2 : 1);
    ExprPtr value = punned ? variable(field[0].back()) : expression(field.back());
    result->parts.push_back(has_type ? annotated(std::move(value), field[1], span(field)) : std::move(value));
  }
  if (original) result->parts.push_back(std::move(original));
  return result;
}

/// Reads a field or an element, or writes `new_value` to it.
ExprPtr Builder::access(const Node& place, const Node& whole, const Node* new_value) {
  const bool writes = new_value != nullptr;
  ExprPtr result;
  if (place.rule == Rule::FieldExpression) {
    result = expression(writes ? Kind::SetField : Kind::Field, whole, place.children().first(1));
    result->path = path(place[1]);
  } else {
    Path accessor{
        {place.rule == Rule::ArrayElement ? "Array" : "String"}, writes ? "set" : "get", span(whole)};
    result = expression(Kind::Apply, whole, place.children());
    result->parts.insert(result->parts.begin(), named(Kind::Name, std::move(accessor)));
  }
  if (writes) result->parts.push_back(expression(*new_value));
  return result;
}

ExprPtr Builder::annotated(ExprPtr inner, const Node& annotation, Span whole) {
  ExprPtr result = make(Kind::Annotated, whole, std::move(inner));
  result->annotation = std::make_unique<TypeExpr>(type(annotation));
  return result;
}

/// `definition` is the parameters, the result type if there is one, and the body.
ExprPtr Builder::function(const Node& node, Nodes definition) {
  ExprPtr result = make(Kind::Fun, span(node));
  result->patterns = pattern(Pattern::Kind::Tuple, node, definition[0].children()).parts;
  ExprPtr body = expression(definition.back());
  const Span place = body->span;
  result->parts.push_back(definition.size() == 3 ? annotated(std::move(body), definition[1], place)
                                                 : std::move(body));
  return result;
}

ExprPtr Builder::with_cases(Kind kind, const Node& node) {
  const std::size_t subjects = kind == Kind::Function ? 0 : 1;
  ExprPtr result = expression(kind, node, node.children().first(subjects));
  for (const Node& arm : node.children().subspan(subjects)) {
    const bool catches = kind == Kind::Match && catches_exception(arm[0]);
    Case built{catches ? handler_pattern(arm[0]) : pattern(arm[0]), nullptr, nullptr};
    if (arm.size == 3) built.guard = expression(arm[1]);
    built.body = expression(arm.back());
    (catches || kind == Kind::Try ? result->handlers : result->cases).push_back(std::move(built));
  }
  if (kind == Kind::Match && result->cases.empty()) {
    throw InputError(span(node), "This `match` has cases for exceptions only, and none for a value");
  }
  return result;
}

/// The children alternate between operators and bindings, and end in the body.
ExprPtr Builder::binding_operators(const Node& node) {
  const Nesting operands(*this, node, node.size - 2);
  Binding all = operand_binding(node[1]);
  for (std::size_t i = 2; i + 1 < node.size; i += 2) {
    Binding next = operand_binding(node[i + 1]);
    all.pattern = pair(std::move(all.pattern), std::move(next.pattern));
    all.value = combine_in_order(variable(node[i]), std::move(all.value), std::move(next.value),
                                 span(node[1], node[i + 1]));
  }
  ExprPtr continuation = expression(Kind::Fun, node, node.children().last(1));
  continuation->patterns.push_back(std::move(all.pattern));
  return make(Kind::Apply, span(node), variable(node[0]), std::move(all.value), std::move(continuation));
}

/// After a binding operator, an annotation is the pattern's, whose type need not be the value's.
Binding Builder::operand_binding(const Node& node) {
  if (node.rule != Rule::Binding) return {pattern(node), variable(node), span(node)};  // `let* x in`
  if (node[1].rule != Rule::Annotation) return binding(node);
  return {annotated(pattern(node[0]), node[1], span(node[0], node[1])), expression(node.back()), span(node)};
}

Binding Builder::binding(const Node& node) {
  Binding result{pattern(node[0]), nullptr, span(node)};
  if (node[1].rule == Rule::Parameters) {
    const Nesting nesting(*this, node);
    result.value = function(node, node.children().subspan(1));
    result.value->span = span(node[1], node);
  } else {
    result.value = expression(node.back());
    const Span place = result.value->span;
    if (node.size == 3) result.value = annotated(std::move(result.value), node[1], place);
  }
  return result;
}

std::vector<Binding> Builder::bindings(const Node& definition) {
  std::vector<Binding> result;
  result.reserve(definition.size);
  for (const Node& child : definition.children()) result.push_back(binding(child));
  return result;
}

}  // namespace verify::frontend::syntax
