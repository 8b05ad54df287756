// Types as they are written.
#include <fmt/core.h>

#include "backend/vectors.hpp"
#include "frontend/typing/typer.hpp"

namespace verify::frontend::typing {

Type* Typer::translate_named(const ast::type::Named& node, const Scope* scope) {
  const Types arguments =
      mapped(node.arguments, [&](const ast::Type& each) { return translate(each, scope); });
  TypeDefinition* definition = nullptr;
  try {
    definition = find(node.path, Space::Type, scope).definition;
  } catch (const Obstacle&) {
    return types_.unknown();
  }
  const std::size_t arity = definition->parameters.size();
  if (definition->manifest != nullptr && definition->manifest->kind == Type::Kind::Unknown)
    return types_.unknown();
  if (arguments.size() == arity) return types_.named(definition, arguments);
  if (arguments.size() == 1 && arity > 1 && std::holds_alternative<ast::type::Any>(node.arguments[0].node))
    return types_.named(definition, mapped(definition->parameters, [&](Type*) { return types_.variable(); }));
  throw SourceError(node.path.span, fmt::format("The type {} takes {} argument(s), but here has {}",
                                                node.path.name, arity, arguments.size()));
}

Type* Typer::translate_tags(const ast::type::Variant& node, const Scope* scope) {
  using Bound = ast::type::Variant::Bound;
  std::map<std::string, Type*> tags;
  for (const ast::type::Tag& tag : node.tags) {
    Type* argument = tag.arguments.empty() ? nullptr : translate(tag.arguments[0], scope);
    if (!tag.name.empty()) {
      tags[tag.name] = argument;
      continue;
    }
    const Type* inherited = types_.expanded(argument);
    if (inherited->kind == Type::Kind::Unknown ||
        (inherited->definition != nullptr && inherited->definition->is_lenient))
      return types_.unknown();
    if (inherited->kind != Type::Kind::Tags)
      throw SourceError(tag.arguments[0].span,
                        fmt::format("The type {} is not a polymorphic variant", TypePrinter()(argument)));
    for (std::size_t i = 0; i < inherited->tags.size(); ++i)
      tags[inherited->tags[i].name] = inherited->parts[i];
  }
  Type made{.kind = Type::Kind::Tags, .is_closed = node.bound != Bound::AtLeast, .level = types_.level};
  for (const auto& [name, argument] : tags) {
    made.tags.push_back({name, node.bound != Bound::AtMost || has(node.required, name)});
    made.parts.push_back(argument);
  }
  return types_.make(std::move(made));
}

Type* Typer::translate_package(const ast::type::Package& node, const Scope* scope) {
  NamedSignature* named = nullptr;
  try {
    named = find(node.path, Space::ModuleType, scope).signature;
  } catch (const Obstacle&) {
    return types_.unknown();
  }
  if (named->package == nullptr) packages_[named->package = types_.define(node.path.name)] = named;
  std::map<std::string, Type*> constraints;
  for (std::size_t i = 0; i < node.names.size(); ++i) {
    std::string name;
    for (const ast::Path::Step& step : node.names[i].modules) name += step.name + ".";
    constraints[name + node.names[i].name] = translate(node.types[i], scope);
  }
  Type made{.kind = Type::Kind::Package, .definition = named->package};
  for (const auto& [name, type] : constraints) {
    made.tags.push_back({name});
    made.parts.push_back(type);
  }
  return types_.make(std::move(made));
}

Type* Typer::translate_open(const ast::Type& type, const Scope* scope, Types& quantified) {
  const auto* poly = std::get_if<ast::type::Poly>(&type.node);
  if (poly == nullptr) return translate(type, scope);
  std::map<std::string, Type*>& variables = *place_.variables;
  const std::map<std::string, Type*> outer = variables;
  for (const std::string& name : poly->variables)
    variables[name] = quantified.emplace_back(types_.variable());
  Type* body = translate(*poly->body, scope);
  for (const std::string& name : poly->variables) {
    variables.erase(name);
    if (outer.contains(name)) variables[name] = outer.at(name);
  }
  return body;
}

Type* Typer::translate(const ast::Type& type, const Scope* scope) {
  using namespace ast::type;
  const auto variable_named = [&](const std::string& name) {
    Type*& known = (*place_.variables)[name];
    if (known == nullptr) known = types_.make({.level = place_.variables_level});
    return known;
  };
  return std::visit(
      Overloaded{[&](const Any&) { return types_.variable(); },
                 [&](const Variable& node) { return variable_named(node.name); },
                 [&](const Arrow& node) {
                   Type* from = translate(*node.from, scope);
                   if (node.label.kind == Label::Kind::Optional)
                     from = types_.named(builtins_.option, {from});
                   return types_.arrow(from, translate(*node.to, scope), node.label);
                 },
                 [&](const Tuple& node) {
                   return types_.tuple(
                       mapped(node.parts, [&](const ast::Type& part) { return translate(part, scope); }));
                 },
                 [&](const Named& node) { return translate_named(node, scope); },
                 [&](const Alias& node) {
                   Type* aliased = translate(*node.type, scope);
                   expect(aliased, variable_named(node.name), type.span, "alias");
                   return aliased;
                 },
                 [&](const Variant& node) { return translate_tags(node, scope); },
                 [&](const Poly&) {
                   Types parts{nullptr};
                   Type* body = translate_open(type, scope, parts);
                   parts[0] = body;
                   return types_.make({.kind = Type::Kind::Poly, .parts = parts});
                 },
                 [&](const Package& node) { return translate_package(node, scope); },
                 [&](const Open& node) {
                   return translate(*node.type, extended({scope, find_module(node.path, scope)}));
                 },
                 [&](const ast::Foreign&) { return types_.unknown(); }},
      type.node);
}

Type* Typer::translate_scheme(const ast::Type& type, const Scope* scope) {
  const Excursion excursion(*this);
  std::map<std::string, Type*> variables;
  place_.variables = &variables;
  place_.variables_level = ++types_.level;
  Types quantified;
  Type* scheme = translate_open(type, scope, quantified);
  --types_.level;
  types_.generalise(scheme);
  return scheme;
}

}  // namespace verify::frontend::typing
