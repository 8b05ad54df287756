// Top-level items, types and names.
#include "frontend/syntax/builder.hpp"
#include "frontend/syntax/literals.hpp"

namespace verify::frontend::syntax {

const Node& unwrapped(const Node& node) {
  const Node* inner = &node;
  while (inner->size == 1) {
    switch (inner->rule) {
      case Rule::ParenthesizedExpression:
      case Rule::ParenthesizedPattern:
      case Rule::ParenthesizedType:
      case Rule::AttributedExpression:
      case Rule::AttributedPattern:
      case Rule::Block:
      case Rule::SequenceExpression: inner = inner->first; break;
      default: return *inner;
    }
  }
  return *inner;
}

std::vector<Item> Builder::items(const Node& structure) {
  const Nesting nesting(*this, structure);
  std::vector<Item> result;
  result.reserve(structure.size);
  for (const Node& child : structure.children()) result.push_back(item(child));
  return result;
}

Item Builder::item(const Node& node) {
  Item result;
  result.span = span(node);
  switch (node.rule) {
    case Rule::ValueDefinition:
      result.kind = Item::Kind::Let;
      result.recursive = node.has_modifier;
      result.bindings = bindings(node);
      break;
    case Rule::TypeDefinition:
      result.kind = Item::Kind::Types;
      result.recursive = !node.has_modifier;
      for (const Node& child : node.children()) result.types.push_back(type_declaration(child));
      break;
    case Rule::ExceptionDefinition:
      result.kind = Item::Kind::Exception;
      result.exception = constructor_declaration(node[0]);
      break;
    case Rule::External:
      result.kind = Item::Kind::External;
      result.path = path(node[0]);
      result.type = type(node[1]);
      result.primitive = string_value(source_, node[2]);
      break;
    case Rule::ModuleDefinition:
      result.path = path(node[0]);
      if (node[1].rule == Rule::Structure) {
        result.kind = Item::Kind::Module;
        result.items = items(node[1]);
      } else {
        result.kind = Item::Kind::ModuleAlias;
        result.target = path(node[1]);
      }
      break;
    case Rule::Open:
    case Rule::Include:
      result.kind = node.rule == Rule::Open ? Item::Kind::Open : Item::Kind::Include;
      result.target = path(node[0]);
      break;
    default: result.kind = Item::Kind::Evaluate; result.value = expression(node);
  }
  return result;
}

TypeDeclaration Builder::type_declaration(const Node& node) {
  TypeDeclaration result;
  result.span = span(node);
  Nodes rest = node.children();
  if (rest[0].rule == Rule::TypeParameters) {
    for (const Node& parameter : rest[0].children()) {
      // Each `_` gets a name of its own, which no program can write.
      result.parameters.push_back(parameter.rule == Rule::Wildcard ? std::to_string(result.parameters.size())
                                                                   : name(parameter));
    }
    rest = rest.subspan(1);
  }
  result.name = name(rest[0]);
  if (rest.size() == 1) throw unsupported(node, "Abstract types");
  const Node& body = rest[1];
  if (body.rule == Rule::VariantDeclaration) {
    result.kind = TypeDeclaration::Kind::Variant;
    for (const Node& child : body.children()) result.constructors.push_back(constructor_declaration(child));
  } else if (body.rule == Rule::RecordDeclaration) {
    result.kind = TypeDeclaration::Kind::Record;
    for (const Node& field : body.children()) {
      result.fields.push_back({name(field[0]), span(field), field.has_modifier, type(field[1])});
    }
  } else {
    result.kind = TypeDeclaration::Kind::Alias;
    result.alias = type(body);
  }
  return result;
}

ConstructorDeclaration Builder::constructor_declaration(const Node& node) {
  ConstructorDeclaration result{name(node[0]), span(node), {}};
  for (const Node& argument : node.children().subspan(1)) result.arguments.push_back(type(argument));
  return result;
}

TypeExpr Builder::type(const Node& wrapped) {
  const Node& node = unwrapped(wrapped.rule == Rule::Annotation ? wrapped.back() : wrapped);
  const Nesting nesting(*this, node);
  TypeExpr result;
  result.span = span(node);
  result.is_quantified = wrapped.rule == Rule::Annotation && wrapped.size > 1;
  Nodes parts = node.children();
  switch (node.rule) {
    case Rule::TypeVariable:
      result.kind = TypeExpr::Kind::Variable;
      result.path = path(node);
      break;
    case Rule::NamedType:
      result.kind = TypeExpr::Kind::Named;
      result.path = path(node.back());
      parts = parts.first(node.size - 1);
      break;
    case Rule::TupleType: result.kind = TypeExpr::Kind::Tuple; break;
    case Rule::FunctionType: result.kind = TypeExpr::Kind::Arrow; break;
    default: result.kind = TypeExpr::Kind::Any;
  }
  for (const Node& part : parts) result.parts.push_back(type(part));
  return result;
}

Path Builder::path(const Node& node) const {
  Path result = path(node.size == 0 ? Nodes(&node, 1) : node.children());
  result.span = span(node);
  return result;
}

Path Builder::path(Nodes names) const {
  Path result{{}, name(names.back()), span(names.front(), names.back())};
  for (const Node& module : names.first(names.size() - 1)) result.modules.push_back(name(module));
  return result;
}

std::string Builder::name(const Node& node) const {
  if (node.rule == Rule::OperatorName) return name(node[0]);
  return std::string(text(node).substr(node.rule == Rule::TypeVariable ? 1 : 0));
}

}  // namespace verify::frontend::syntax
