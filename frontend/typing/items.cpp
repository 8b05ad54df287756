// Top-level items: definitions, type declarations and modules.
#include <fmt/core.h>

#include <set>
#include <utility>

#include "backend/vectors.hpp"
#include "frontend/typing/typer.hpp"

namespace verify::frontend {
namespace {

Primitive primitive_named(const std::string& name) {
  using enum Primitive;
  static const std::map<std::string, Primitive> kPrimitives{{"%add", Add},
                                                            {"%sub", Subtract},
                                                            {"%mul", Multiply},
                                                            {"%neg", Negate},
                                                            {"%div", Divide},
                                                            {"%mod", Modulo},
                                                            {"%not", Not},
                                                            {"%equal", Equal},
                                                            {"%not_equal", NotEqual},
                                                            {"%less", Less},
                                                            {"%less_equal", LessEqual},
                                                            {"%greater", Greater},
                                                            {"%greater_equal", GreaterEqual},
                                                            {"%compare", Compare},
                                                            {"%same", Same},
                                                            {"%and", And},
                                                            {"%or", Or},
                                                            {"%apply", Apply},
                                                            {"%revapply", ReverseApply},
                                                            {"%identity", Identity},
                                                            {"%explode", Explode},
                                                            {"%implode", Implode},
                                                            {"%raise", Raise},
                                                            {"%exit", Exit},
                                                            {"%choose_int", Choose},
                                                            {"%choose_bool", Choose},
                                                            {"%choose_below", ChooseBelow},
                                                            {"%array_make", ArrayMake},
                                                            {"%array_blank", ArrayBlank},
                                                            {"%array_length", ArrayLength},
                                                            {"%array_get", ArrayGet},
                                                            {"%array_set", ArraySet},
                                                            {"%printf", Printf},
                                                            {"%sprintf", Sprintf}};
  return kPrimitives.at(name);
}

template <typename Declarations>
void require_distinct(const Declarations& declarations, const char* what) {
  std::set<std::string> seen;
  for (const auto& each : declarations) {
    if (!seen.insert(each.name).second)
      throw InputError(each.span, fmt::format("The {} {} is declared twice", what, each.name));
  }
}

}  // namespace

Module Typer::structure(std::vector<Item>& items) {
  Module exported;
  for (Item& each : items) {
    type_variables_.clear();
    doubt_.clear();
    try {
      item(each, exported);
    } catch (InputError& error) {
      if (!error.span.known()) error.span = each.span;
      throw;
    }
  }
  return exported;
}

void Typer::define(Module& exported, const Key& key, Meaning meaning) {
  scope_.add(key, meaning);
  exported.members.emplace_back(key, meaning);
}

void Typer::item(Item& item, Module& exported) {
  switch (item.kind) {
    case Item::Kind::Evaluate:
      item.kind = Item::Kind::Let;
      item.bindings.push_back({{.span = item.span}, std::move(item.value), item.span});
      [[fallthrough]];
    case Item::Kind::Let:
      for (Binder* binder : bindings(item.bindings, item.recursive)) {
        binder->global = program_.globals++;
        binder->qualifier = qualifier_;
        top_level_.push_back(binder);
        exported.members.push_back({{Namespace::Value, binder->name}, {.binder = binder}});
      }
      return;
    case Item::Kind::Types: return declare_types(item, exported);
    case Item::Kind::Exception: {
      declares_types_ = true;
      auto& all = builtins_.exception->constructors;
      const auto fields =
          mapped(item.exception.arguments, [&](const TypeExpr& each) { return annotation(each); });
      all.push_back(
          {item.exception.name, qualifier_, builtins_.exception, static_cast<int>(all.size()), fields});
      declares_types_ = false;
      return define(exported, {Namespace::Constructor, item.exception.name}, {.constructor = &all.back()});
    }
    case Item::Kind::External: return declare_external(item, exported);
    case Item::Kind::Module: {
      const std::size_t mark = scope_.mark();
      const std::string outer = std::exchange(qualifier_, qualifier_ + item.path.name + ".");
      const Module* made = &modules_.users.emplace_back(structure(item.items));
      qualifier_ = outer;
      scope_.restore(mark);
      return define(exported, {Namespace::Module, item.path.name}, {.module = made});
    }
    case Item::Kind::ModuleAlias:
      return define(exported, {Namespace::Module, item.path.name},
                    lookup(Namespace::Module, item.target).back());
    case Item::Kind::Open: return open(item.target);
    case Item::Kind::Include: {
      const Module* included = lookup(Namespace::Module, item.target).back().module;
      for (const auto& [key, meaning] : included->members) {
        if (included->library_name.empty() || !key.second.starts_with('_')) define(exported, key, meaning);
      }
    }
  }
}

void Typer::declare_external(Item& item, Module& exported) {
  Binder& binder = program_.binders.emplace_back(
      Binder{item.path.name, item.path.span, annotation(item.type), qualifier_});
  program_.types.relevel(binder.type, 0, kGeneric);
  Type* result = binder.type;
  for (; is_arrow(result); result = resolved(result)->parts[1]) ++binder.arity;
  const TypeDefinition* returned = resolved(result)->definition;
  const bool is_choice =
      binder.arity > 0 && !item.primitive.starts_with('%') &&
      (returned == builtins_.integer || returned == builtins_.boolean || returned == builtins_.unit);
  if (!in_library_ && !is_choice) {
    throw InputError(item.span,
                     "Externals are not supported, except C functions that return int, bool or unit",
                     InputError::Kind::Unsupported);
  }
  binder.primitive = in_library_ ? primitive_named(item.primitive) : Primitive::Choose;
  if (binder.primitive == Primitive::Apply || binder.primitive == Primitive::ReverseApply) binder.arity = 2;
  binder.in_library = in_library_;
  item.binder = &binder;
  define(exported, {Namespace::Value, binder.name}, {.binder = &binder});
}

void Typer::declare_types(Item& item, Module& exported) {
  using Kind = TypeDefinition::Kind;
  require_distinct(item.types, "type");
  declares_types_ = true;
  std::vector<TypeDefinition*> group;
  const auto enter_parameters = [&](std::size_t i) {
    std::map<std::string, Type*> parameters;
    for (std::size_t j = 0; j < group[i]->parameters.size(); ++j)
      parameters[item.types[i].parameters[j]] = group[i]->parameters[j];
    return std::exchange(type_variables_, parameters);
  };
  for (const TypeDeclaration& each : item.types) {
    const Kind kind = each.kind == TypeDeclaration::Kind::Alias    ? Kind::Alias
                      : each.kind == TypeDeclaration::Kind::Record ? Kind::Record
                                                                   : Kind::Variant;
    const auto parameters =
        mapped(each.parameters, [&](const std::string&) { return program_.types.variable(kGeneric); });
    TypeDefinition* definition = group.emplace_back(
        &program_.definitions.emplace_back(TypeDefinition{kind, qualifier_ + each.name, parameters}));
    // An alias is expanded when it is first needed, since it may name a later one of its group.
    if (kind == Kind::Alias) {
      pending_aliases_[definition] = [&, definition, i = group.size() - 1] {
        auto outer = enter_parameters(i);
        definition->expansion = annotation(item.types[i].alias);
        type_variables_ = std::move(outer);
      };
    }
  }
  const auto name_all = [&] {
    for (std::size_t i = 0; i < group.size(); ++i)
      define(exported, {Namespace::Type, item.types[i].name}, {.type = group[i]});
  };
  if (item.recursive) name_all();
  for (std::size_t i = 0; i < group.size(); ++i) {
    if (auto pending = pending_aliases_.extract(group[i])) pending.mapped()();
    enter_parameters(i);
    declare_members(item.types[i], *group[i], exported);
  }
  if (!item.recursive) name_all();
  declares_types_ = false;
}

void Typer::declare_members(const TypeDeclaration& declaration, TypeDefinition& definition,
                            Module& exported) {
  require_distinct(declaration.constructors, "constructor");
  require_distinct(declaration.fields, "field");
  for (const ConstructorDeclaration& each : declaration.constructors) {
    const auto fields =
        mapped(each.arguments, [&](const TypeExpr& argument) { return annotation(argument); });
    definition.constructors.push_back(
        {each.name, qualifier_, &definition, static_cast<int>(definition.constructors.size()), fields});
    define(exported, {Namespace::Constructor, each.name}, {.constructor = &definition.constructors.back()});
  }
  if (declaration.kind != TypeDeclaration::Kind::Record) return;
  Constructor& record = definition.constructors.emplace_back(Constructor{"", qualifier_, &definition});
  for (const FieldDeclaration& each : declaration.fields) {
    record.fields.push_back(annotation(each.type));
    record.labels.push_back(each.name);
    record.is_mutable.push_back(each.is_mutable);
    define(exported, {Namespace::Label, each.name}, {.constructor = &record});
  }
}

Type* Typer::annotation(const TypeExpr& written) {
  std::vector<Type*> parts = mapped(written.parts, [&](const TypeExpr& part) { return annotation(part); });
  switch (written.kind) {
    case TypeExpr::Kind::Tuple: return program_.types.tuple(std::move(parts));
    case TypeExpr::Kind::Arrow: return program_.types.arrow(parts[0], parts[1]);
    case TypeExpr::Kind::Named: break;
    default: {
      const bool is_known =
          written.kind == TypeExpr::Kind::Variable && type_variables_.contains(written.path.name);
      if (!is_known && declares_types_)
        throw InputError(written.span, "This type variable is not a parameter of the declaration");
      if (written.kind == TypeExpr::Kind::Any) return fresh();
      // A named variable is one type throughout its top-level definition, so no inner `let` generalises it.
      return is_known ? type_variables_[written.path.name]
                      : type_variables_[written.path.name] = program_.types.variable(1);
    }
  }
  const TypeDefinition* definition = lookup(Namespace::Type, written.path).back().type;
  if (definition->parameters.size() != parts.size()) {
    throw InputError(written.span,
                     fmt::format("The type {} takes {} argument(s), but here has {}", definition->name,
                                 definition->parameters.size(), parts.size()));
  }
  if (auto pending = pending_aliases_.extract(definition)) pending.mapped()();
  if (definition->kind == TypeDefinition::Kind::Alias && definition->expansion == nullptr) {
    throw InputError(written.span, fmt::format("The type abbreviation {} is cyclic", definition->name));
  }
  return program_.types.named(definition, std::move(parts));
}

}  // namespace verify::frontend
