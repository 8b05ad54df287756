// The builder's part for items, modules and module types.
#include <stdexcept>

#include "frontend/syntax/builder.hpp"

namespace verify::frontend::syntax {

using namespace ast;

namespace {

bool starts_with_let(const Node& body) {
  const Node* inner = &body;
  while (inner->rule == Rule::ParenthesizedClass && inner->size() > 0) inner = inner->children.data();
  return inner->rule == Rule::ClassLet;
}

}  // namespace

Items Builder::items(const Node& node, bool is_signature) {
  Items result;
  result.reserve(node.size());
  for (const Node& part : node.children) {
    // Structures and signatures share these two rules, though `:=` is for signatures alone.
    if (!is_signature && part.rule == Rule::ModuleTypeDefinition && after(part[0]) == ":=") {
      throw unexpected(position_after(part[0]));
    }
    for (const Node& declaration : part.rule == Rule::TypeDefinition ? part.children : Nodes()) {
      const Node& declared = declaration[declaration[0].rule == Rule::TypeParameters ? 1 : 0];
      if (!is_signature && after(declared) == ":=") throw unexpected(position_after(declared));
    }
    result.push_back(item(part));
  }
  return result;
}

Item Builder::item(const Node& node) {
  const Span whole = span(node);
  if (auto foreign = extension(node)) return {std::move(*foreign), whole};
  switch (node.rule) {
    case Rule::ValueDefinition: return {value_definition(node), whole};
    case Rule::Evaluation: return {item::Evaluate{child(node[0])}, whole};
    case Rule::ValueSpecification:
    case Rule::External: return {value(node), whole};
    case Rule::TypeDefinition: return {type_definition(node), whole};
    case Rule::TypeExtension: return {type_extension(node), whole};
    case Rule::ExceptionDefinition:
    case Rule::LocalException: return {item::Exception{constructor_declaration(node[0])}, whole};
    case Rule::ModuleDefinition:
    case Rule::ModuleSpecification:
    case Rule::LocalModule: return {modules(node), whole};
    case Rule::ModuleTypeDefinition:
      return {item::ModuleType{name(node[0]), node.size() > 1 ? boxed(module_type(node[1])) : nullptr,
                               after(node[0]) == ":="},
              whole};
    case Rule::Open:
    case Rule::OpenSpecification: return {item::Open{boxed(module(node[0]))}, whole};
    case Rule::Include: return {item::Include{.module = boxed(module(node[0]))}, whole};
    case Rule::IncludeSpecification: return {item::Include{.type = boxed(module_type(node[0]))}, whole};
    case Rule::ClassDefinition:
    case Rule::ClassSpecification:
    case Rule::ClassTypeDefinition: return {classes(node), whole};
    default: throw std::logic_error("The grammar has an item that the builder does not know");
  }
}

item::Value Builder::value(const Node& node) {
  item::Value result{.name = name(node[0]), .type = type(node[1]), .attributes = attributes(node[0], node)};
  if (node.size() > 2) result.primitive = std::get<Constant>(expression(node[2]).node).text;
  return result;
}

item::Modules Builder::modules(const Node& node) {
  item::Modules result{.is_recursive = before(node[0]) == "rec", .is_destructive = after(node[0][0]) == ":="};
  for (const Node& part : node.children) result.bindings.push_back(module_binding(part, result.is_recursive));
  return result;
}

ModuleBinding Builder::module_binding(const Node& node, bool is_recursive) {
  const Nesting nesting(*this, node, node.size() - 2);
  ModuleBinding result{.name = name(node[0])};
  Nodes parameters = node.children.subspan(1, node.size() - 2);
  if (node.rule == Rule::ModuleAlias) {
    result.type = boxed(ModuleType{sig::Alias{path(node[1])}, span(node[1])});
  } else if (node.rule == Rule::ModuleDeclaration) {
    result.type = boxed(functor_type(parameters, node.back()));
  } else if (parameters.empty() || parameters.back().rule == Rule::FunctorParameter) {
    result.module = boxed(functor(parameters, module(node.back()), node.back()));
  } else if (is_recursive && parameters.size() == 1) {
    result.type = boxed(module_type(parameters[0]));
    result.module = boxed(module(node.back()));
  } else {
    ModuleTypePtr seal = boxed(module_type(parameters.back()));
    Module sealed{mod::Sealed{boxed(module(node.back())), std::move(seal)},
                  span(parameters.back().first, node.back().last)};
    result.module = boxed(functor(parameters.first(parameters.size() - 1), std::move(sealed), node.back()));
  }
  return result;
}

item::Classes Builder::classes(const Node& node) {
  item::Classes result;
  for (const Node& part : node.children) {
    result.names.push_back(name(part[0].back()));
    const bool has_parameters = part.size() > 1 && part[1].rule == Rule::Parameters;
    if (!has_parameters && starts_with_let(part.back())) result.runs_code = true;
  }
  return result;
}

Module Builder::module(const Node& wrapped) {
  const Node& node = unwrapped(wrapped);
  const Nesting nesting(*this, node, node.rule == Rule::Functor ? node.size() : 1);
  const Span whole = span(node);
  switch (node.rule) {
    case Rule::Extension: return {extension_at(node.first), whole};
    case Rule::Structure: return {mod::Structure{items(node, false)}, whole};
    case Rule::Functor: {
      Module result = functor(node.children.first(node.size() - 1), module(node.back()), node);
      result.span = whole;
      return result;
    }
    case Rule::ModuleApplication:
      return {mod::Apply{boxed(module(node[0])), node.size() > 1 ? boxed(module(node[1])) : nullptr}, whole};
    case Rule::ParenthesizedModule:
      return {mod::Sealed{boxed(module(node[0])), boxed(module_type(node[1]))}, whole};
    case Rule::UnpackedModule: return unpacked_module(node);
    default: return {path(node), whole};
  }
}

Module Builder::unpacked_module(const Node& node) {
  const Span whole = span(node);
  Expr value = expression(node[0]);
  if (node.size() > 1) {
    TypePtr from = node.size() > 2 ? boxed(package_type(node[1], span(node[1]))) : nullptr;
    Type to = package_type(node.back(), span(node.back()));
    ExprPtr inner = boxed(std::move(value));
    value = before(node.back()) == ":"
                ? Expr{expr::Annotated{std::move(inner), std::move(to)}, whole}
                : Expr{expr::Coerce{std::move(inner), std::move(from), std::move(to)}, whole};
  }
  return {mod::Unpack{boxed(std::move(value))}, whole};
}

Module Builder::functor(Nodes parameters, Module body, const Node& whole) {
  for (auto last = parameters.rbegin(); last != parameters.rend(); ++last) {
    body = {mod::Functor{functor_parameter(*last), boxed(std::move(body))}, span(last->first, whole.last)};
  }
  return body;
}

ModuleType Builder::module_type(const Node& wrapped) {
  const Node& node = unwrapped(wrapped);
  const Nesting nesting(*this, node, node.rule == Rule::FunctorType ? node.size() : 1);
  const Span whole = span(node);
  switch (node.rule) {
    case Rule::Extension: return {extension_at(node.first), whole};
    case Rule::Signature: return {sig::Signature{items(node, true)}, whole};
    case Rule::FunctorType: {
      ModuleType result = functor_type(node.children.first(node.size() - 1), node.back());
      result.span = whole;
      return result;
    }
    case Rule::ConstrainedModuleType:
      return {sig::With{boxed(module_type(node[0])), each(node.children.subspan(1), &Builder::constraint)},
              whole};
    case Rule::ModuleTypeOf: return {sig::TypeOf{boxed(module(node[0]))}, whole};
    default: return {path(node), whole};
  }
}

ModuleType Builder::functor_type(Nodes parameters, const Node& result) {
  ModuleType built = module_type(result);
  for (auto last = parameters.rbegin(); last != parameters.rend(); ++last) {
    built = {sig::Functor{functor_parameter(*last), boxed(std::move(built))}, span(last->first, result.last)};
  }
  return built;
}

FunctorParameter Builder::functor_parameter(const Node& node) {
  if (node.rule != Rule::FunctorParameter) return {{"_", span(node)}, boxed(module_type(node))};
  if (node.size() == 0) return {{"_", span(node)}, nullptr};
  return {name(node[0]), boxed(module_type(node[1]))};
}

Constraint Builder::constraint(const Node& node) {
  const Node& target = node[node[0].rule == Rule::TypeParameters ? 1 : 0];
  Constraint result{.is_destructive = after(target) == ":=", .target = path(target)};
  if (node.rule == Rule::WithType) {
    result.type = type_declaration(node);
  } else if (node.rule == Rule::WithModule) {
    result.kind = Constraint::Kind::Module;
    result.module = path(node[1]);
  } else {
    result.kind = Constraint::Kind::ModuleType;
    result.module_type = boxed(module_type(node[1]));
  }
  return result;
}

}  // namespace verify::frontend::syntax
