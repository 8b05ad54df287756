// The builder's part for expressions and bindings.
#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

#include "frontend/syntax/builder.hpp"
#include "frontend/syntax/literals.hpp"

namespace verify::frontend::syntax {

using namespace ast;

namespace {

Expr constructor(std::string name, Span span) {
  return {expr::Construct{{.name = std::move(name), .span = span}}, span};
}

Expr cons(Expr head, Expr tail, Span sign, Span whole) {
  expr::Tuple pair;
  pair.parts.reserve(2);
  pair.parts.push_back(std::move(head));
  pair.parts.push_back(std::move(tail));
  return {expr::Construct{{.name = "::", .span = sign}, boxed(Expr{std::move(pair), whole})}, whole};
}

void add_argument(expr::Apply& call, Expr argument) {
  call.arguments.push_back({{}, boxed(std::move(argument))});
}

/// The types in the `: t :> u` that follows the first child.
std::span<const Node> between_ends(const Node& node, bool has_value) {
  return node.children.subspan(1, node.size() - (has_value ? 2 : 1));
}

}  // namespace

// Split in three, to keep the frames of deep recursion small.
Expr Builder::expression(const Node& wrapped) {
  const Node& node = unwrapped(wrapped);
  const Nesting nesting(*this, node);
  if (auto foreign = extension(node)) return {std::move(*foreign), span(node)};
  switch (node.rule) {
    case Rule::Application: return application(node);
    case Rule::InfixExpression:
    case Rule::HashExpression: return infix(node);
    case Rule::PrefixExpression:
    case Rule::SignExpression: return signed_expression(node);
    case Rule::SequenceExpression: return sequence(node);
    case Rule::ListExpression: return list(node);
    case Rule::RecordExpression: return record(node);
    case Rule::UpdateExpression: return update(node);
    case Rule::IndexExpression: return indexing(node, node, nullptr);
    case Rule::LocalOpenExpression: return local_open(node);
    case Rule::LetOperatorExpression: return binding_operators(node);
    case Rule::LetExpression:
    case Rule::LetItemExpression:
    case Rule::FunExpression:
    case Rule::FunctionExpression:
    case Rule::MatchExpression:
    case Rule::TryExpression:
    case Rule::IfExpression:
    case Rule::WhileExpression:
    case Rule::ForExpression: return control(node);
    default: return operand(node);
  }
}

Expr Builder::operand(const Node& node) {
  const Span whole = span(node);
  switch (node.rule) {
    case Rule::Number:
    case Rule::Character:
    case Rule::String:
    case Rule::QuotedString:
      if (auto value = literal_value(source_, tokens_[node.first])) return {std::move(*value), whole};
      return {Foreign{"the literal " + text(node)}, whole};
    case Rule::Identifier:
    case Rule::OperatorName: return {expr::Variable{path({&node, 1})}, whole};
    case Rule::ValuePath: return {expr::Variable{path(node)}, whole};
    case Rule::ConstructorPath: return {expr::Construct{path(node)}, whole};
    case Rule::EmptyBrackets: return constructor(text(node), whole);
    case Rule::Block: return constructor("()", whole);
    case Rule::Tag: return {expr::Tag{text(node)}, whole};
    case Rule::TupleExpression: return {expr::Tuple{each(node.children, &Builder::expression)}, whole};
    case Rule::ArrayExpression: return {expr::Array{each(node.children, &Builder::expression)}, whole};
    case Rule::FieldExpression: return {expr::Field{child(node[0]), path(node[1])}, whole};
    case Rule::TypedExpression: return coerced(expression(node[0]), node.children.subspan(1), whole);
    case Rule::AssertExpression: return {expr::Assert{child(node[0])}, whole};
    case Rule::LazyExpression: return {expr::Lazy{child(node[0])}, whole};
    case Rule::PackageExpression: {
      Expr pack{expr::Pack{boxed(module(node[0]))}, whole};
      if (node.size() == 1) return pack;
      return {expr::Annotated{boxed(std::move(pack)), package_type(node[1], span(node[1]))}, whole};
    }
    case Rule::Object:
    case Rule::ObjectCopy:
    case Rule::NewExpression: return {Foreign{"an object"}, whole};
    case Rule::MethodCall: return {Foreign{"a method of an object"}, whole};
    default: throw std::logic_error("The grammar has an expression that the builder does not know");
  }
}

Expr Builder::control(const Node& node) {
  const Span whole = span(node);
  const auto cases = [&](std::size_t from) {
    return each(node.children.subspan(from), &Builder::match_case);
  };
  switch (node.rule) {
    case Rule::LetExpression: {
      item::Let let = value_definition(node[0]);
      return {expr::Let{let.is_recursive, std::move(let.bindings), child(node[1])}, whole};
    }
    case Rule::LetItemExpression: return {expr::LetItem{boxed(item(node[0])), child(node[1])}, whole};
    case Rule::FunExpression:
      return {expr::Fun{parameters(node[0]),
                        boxed(coerced(expression(node.back()), between_ends(node, true), span(node.back())))},
              whole};
    case Rule::FunctionExpression: return {expr::Function{cases(0)}, whole};
    case Rule::MatchExpression: return {expr::Match{child(node[0]), cases(1)}, whole};
    case Rule::TryExpression: return {expr::Try{child(node[0]), cases(1)}, whole};
    case Rule::IfExpression:
      return {expr::If{child(node[0]), child(node[1]), node.size() > 2 ? child(node[2]) : nullptr}, whole};
    case Rule::WhileExpression: return {expr::While{child(node[0]), child(node[1])}, whole};
    default:
      return {expr::For{pattern(node[0]), child(node[1]), child(node[2]), before(node[2]) == "downto",
                        child(node[3])},
              whole};
  }
}

Expr Builder::variable(std::uint32_t position) const {
  const Span place = span(position, position);
  return {expr::Variable{{.name = std::string(tokens_[position].text), .span = place}}, place};
}

Expr Builder::infix(const Node& node) {
  const std::uint32_t sign = position_after(node[0]);
  Expr left = expression(node[0]);
  if (tokens_[sign].text == "::")
    return cons(std::move(left), expression(node[1]), span(sign, sign), span(node));
  expr::Apply call{boxed(variable(sign))};
  add_argument(call, std::move(left));
  add_argument(call, expression(node[1]));
  return {std::move(call), span(node)};
}

Expr Builder::application(const Node& node) {
  const Node& head = node[0];
  const bool constructs = (head.rule == Rule::ConstructorPath || head.rule == Rule::Tag) &&
                          node[1].rule != Rule::LabelledArgument;
  if (!constructs)
    return {expr::Apply{child(head), each(node.children.subspan(1), &Builder::argument)}, span(node)};
  if (node.size() > 2) {
    throw InputError(
        span(node[2]),
        fmt::format("Syntax error: a constructor takes its arguments as one tuple, as in `{}{} (a, b)`",
                    head.rule == Rule::Tag ? "`" : "", text(head.back())));
  }
  if (head.rule == Rule::Tag) return {expr::Tag{text(head), child(node[1])}, span(node)};
  return {expr::Construct{path(head), child(node[1])}, span(node)};
}

Argument Builder::argument(const Node& node) {
  if (node.rule != Rule::LabelledArgument) return {{}, child(node)};
  return {label(node), boxed(coerced(expression(node[0]), node.children.subspan(1), span(node)))};
}

Expr Builder::signed_expression(const Node& node) {
  Expr operand = expression(node[0]);
  Expr sign = variable(node.first);
  if (node.rule == Rule::SignExpression) {
    const std::string_view word = first_word(node);
    auto* number = std::get_if<Constant>(&operand.node);
    if (number != nullptr && number->kind != Constant::Kind::Character &&
        number->kind != Constant::Kind::String &&
        (number->kind == Constant::Kind::Float || word.size() == 1)) {
      if (word[0] == '-') negate(*number);
      operand.span = span(node);
      return operand;
    }
    std::get<expr::Variable>(sign.node).path.name = fmt::format("~{}", word);
  }
  expr::Apply call{boxed(std::move(sign))};
  add_argument(call, std::move(operand));
  return {std::move(call), span(node)};
}

Expr Builder::sequence(const Node& node) {
  expr::Sequence result;
  const Node* rest = &node;
  for (; rest->rule == Rule::SequenceExpression && rest->size() == 2; rest = &rest->back()) {
    const std::uint32_t separator = position_before(rest->back());
    if (tokens_[separator].kind == Token::Kind::Suffix) {
      Expr extended{extension_at(separator), span(*rest)};
      if (result.parts.empty()) return extended;
      result.parts.push_back(std::move(extended));
      return {std::move(result), span(node)};
    }
    result.parts.push_back(expression((*rest)[0]));
  }
  result.parts.push_back(expression(*rest));
  return {std::move(result), span(node)};
}

Expr Builder::list(const Node& node) {
  std::vector<Expr> heads;
  for (const Node& element : node.children) {
    const Nesting nesting(*this, node, heads.size());
    heads.push_back(expression(element));
  }
  Expr list = constructor("[]", span(node.last, node.last));
  for (std::size_t i = heads.size(); i-- > 0;) {
    const Span rest = span(i == 0 ? node.first : node[i].first, node.last);
    list = cons(std::move(heads[i]), std::move(list), rest, rest);
  }
  return list;
}

Expr Builder::record(const Node& node) {
  expr::Record result;
  for (const Node& field : node.children) {
    if (field.rule != Rule::FieldValue) {
      result.original = child(field);
      continue;
    }
    const bool has_value = field.size() > 1 && before(field.back()) == "=";
    result.labels.push_back(path(field[0]));
    result.parts.push_back(coerced(expression(has_value ? field.back() : field[0].back()),
                                   between_ends(field, has_value), span(field)));
  }
  return {std::move(result), span(node)};
}

Expr Builder::update(const Node& node) {
  const Node& place = node[0];
  if (place.rule == Rule::IndexExpression) return indexing(place, node, &node[1]);
  if (place.rule == Rule::FieldExpression) {
    return {expr::SetField{child(place[0]), path(place[1]), child(node[1])}, span(node)};
  }
  // The insides of objects are not built, so this is outside them.
  throw InputError(span(node), fmt::format("The value {0} is not an instance variable. To assign to a "
                                           "reference, write `{0} := ...`",
                                           text(place)));
}

Expr Builder::indexing(const Node& place, const Node& whole, const Node* new_value) {
  const std::uint32_t opening = position_before(place.back());
  const std::string_view bracket = tokens_[opening].text;
  const std::string_view sign = tokens_[opening - 1].text;
  Path function{.span = span(position_after(place[0]), opening)};
  expr::Apply call;
  add_argument(call, expression(place[0]));
  Expr index = expression(place.back());
  std::vector<Expr> indices;
  if (sign != ".") {
    auto* several = std::get_if<expr::Sequence>(&index.node);
    if (place.back().rule != Rule::SequenceExpression || place.back().size() == 1) several = nullptr;
    function.name = fmt::format("{}{}{}{}{}", sign, bracket, several != nullptr ? ";.." : "",
                                tokens_[place.last].text, new_value != nullptr ? "<-" : "");
    for (const Node& module : place.size() > 2 ? place[1].children : Nodes()) {
      function.modules.push_back({.name = text(module)});
    }
    if (several != nullptr) index = {expr::Array{std::move(several->parts)}, index.span};
  } else {
    function.name = new_value != nullptr ? "set" : "get";
    function.modules.push_back({.name = bracket == "(" ? "Array" : bracket == "[" ? "String" : "Bigarray"});
    if (bracket == "{") {
      auto* tuple = std::get_if<expr::Tuple>(&index.node);
      const std::size_t rank = tuple != nullptr ? tuple->parts.size() : 1;
      function.modules.push_back({.name = rank > 3 ? "Genarray" : fmt::format("Array{}", rank)});
      if (rank > 3) {
        index = {expr::Array{std::move(tuple->parts)}, index.span};
      } else if (rank > 1) {
        indices = std::move(tuple->parts);
      }
    }
  }
  if (indices.empty()) indices.push_back(std::move(index));
  for (Expr& part : indices) add_argument(call, std::move(part));
  if (new_value != nullptr) add_argument(call, expression(*new_value));
  const Span named = function.span;
  call.function = boxed(Expr{expr::Variable{std::move(function)}, named});
  return {std::move(call), span(whole)};
}

Expr Builder::local_open(const Node& node) {
  Path opened = path(node.children.first(node.size() - 1));
  const Span named = opened.span;
  Item open{item::Open{boxed(Module{std::move(opened), named})}, named};
  return {expr::LetItem{boxed(std::move(open)), child(node.back())}, span(node)};
}

Expr Builder::coerced(Expr inner, Nodes types, Span whole) {
  if (types.empty()) return inner;
  ExprPtr value = boxed(std::move(inner));
  if (before(types.back()) == ":") return {expr::Annotated{std::move(value), type(types[0])}, whole};
  return {
      expr::Coerce{std::move(value), types.size() > 1 ? boxed(type(types[0])) : nullptr, type(types.back())},
      whole};
}

Case Builder::match_case(const Node& node) {
  return {pattern(node[0]), node.size() > 2 ? child(node[1]) : nullptr,
          node.size() > 1 ? child(node.back()) : nullptr};
}

Expr Builder::binding_operators(const Node& node) {
  const Nesting nesting(*this, node, node.size() - 2);
  expr::LetOperator result;
  for (const Node& part : node.children.first(node.size() - 1)) {
    const std::uint32_t sign = position_before(part);
    result.operators.push_back({std::string(tokens_[sign].text), span(sign, sign)});
    Binding bound = binding(part);
    if (bound.annotation) {
      if (part[1][0].rule == Rule::Identifier || part[1][0].rule == Rule::PolymorphicType) {
        throw InputError(span(part[1]), "Syntax error: a binding operator cannot bind a polymorphic value");
      }
      const TypePtr annotation = std::move(bound.annotation);
      bound.pattern = {pattern::Annotated{boxed(std::move(bound.pattern)), std::move(*annotation)},
                       span(part.first, part[1].last)};
    }
    result.bindings.push_back(std::move(bound));
  }
  result.body = child(node.back());
  return {std::move(result), span(node)};
}

Binding Builder::binding(const Node& node) {
  if (node.rule != Rule::Binding) return {.pattern = pattern(node), .value = child(node), .span = span(node)};
  Binding result{.pattern = pattern(node[0]), .attributes = attributes(node, node), .span = span(node)};
  const bool is_function = node[1].rule == Rule::Parameters;
  const Node& annotation = node[node.size() - 2];
  Nodes types = annotation.rule == Rule::Annotation ? annotation.children : Nodes();
  if (!types.empty() && (types[0].rule == Rule::Identifier || types[0].rule == Rule::PolymorphicType)) {
    if (is_function || (node[0].rule != Rule::Identifier && node[0].rule != Rule::OperatorName)) {
      throw InputError(span(annotation),
                       "Syntax error: an explicitly polymorphic type must follow the name alone, "
                       "as in `let f : 'a. 'a -> 'a = fun x -> x`");
    }
  }
  if (!is_function && !types.empty() && before(types.back()) != ":>") {
    result.abstract_types = texts(types.first(types.size() - 1));
    result.annotation = boxed(type(types.back()));
    types = {};
  }
  std::vector<Parameter> taken = is_function ? parameters(node[1]) : std::vector<Parameter>();
  result.value = boxed(coerced(expression(node.back()), types, span(node.back())));
  if (is_function) {
    result.value = boxed(
        Expr{expr::Fun{std::move(taken), std::move(result.value)}, span(node[1].first, node.back().last)});
  }
  return result;
}

item::Let Builder::value_definition(const Node& node) {
  return {before(node[0]) == "rec", each(node.children, &Builder::binding)};
}

}  // namespace verify::frontend::syntax
