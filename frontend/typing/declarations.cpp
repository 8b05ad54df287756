// Declarations of types, exceptions and module types, which structures and signatures share.
#include <fmt/core.h>

#include "backend/vectors.hpp"
#include "frontend/typing/typer.hpp"

namespace verify::frontend::typing {
namespace {

using Kind = TypeDefinition::Kind;

bool has_attribute(const ast::TypeDeclaration& syntax, std::string_view name) {
  return std::ranges::count(syntax.attributes, name, &ast::Attribute::name) > 0;
}

void claim(std::set<std::string>& taken, const char* what, const ast::Name& name) {
  if (name.text != "_" && !taken.insert(what + (" " + name.text)).second)
    throw SourceError(name.span, fmt::format("The {} {} is declared twice", what, name.text));
}

/// Notes the variables that stand in a place that is not covariant.
void find_invariant(Type* type, bool is_invariant, std::set<std::pair<Type*, bool>>& seen) {
  if (type == nullptr || !seen.emplace(type = resolved(type), is_invariant).second) return;
  for (std::size_t i = 0; i < type->parts.size(); ++i) {
    const bool is_covariant = type->kind == Type::Kind::Named ? i < type->definition->is_covariant.size() &&
                                                                    type->definition->is_covariant[i]
                              : type->kind == Type::Kind::Arrow ? i == 1
                                                                : type->kind != Type::Kind::Package;
    find_invariant(type->parts[i], is_invariant || !is_covariant, seen);
  }
}

/// Returns whether it changed.
bool narrow_variance(TypeDefinition& definition, const ast::TypeDeclaration& syntax) {
  std::set<std::pair<Type*, bool>> seen;
  find_invariant(definition.manifest, false, seen);
  bool is_visible =
      definition.manifest != nullptr || definition.kind == Kind::Variant || definition.kind == Kind::Record;
  for (const Constructor& each : definition.constructors) {
    is_visible = is_visible && !each.is_generalised;
    for (std::size_t i = 0; i < each.fields.size(); ++i)
      find_invariant(each.fields[i], i < each.is_mutable.size() && each.is_mutable[i], seen);
  }
  const std::vector<bool> before = definition.is_covariant;
  for (std::size_t i = 0; i < before.size(); ++i) {
    definition.is_covariant[i] = syntax.parameters[i].variance == '+' ||
                                 (definition.is_opaque && has_attribute(syntax, "verify.covariant")) ||
                                 (is_visible && !seen.contains({resolved(definition.parameters[i]), true}));
  }
  return definition.is_covariant != before;
}

/// Through abbreviations, but not through a polymorphic variant.
bool leads_to(Type* type, const TypeDefinition* target, std::set<const void*>& seen) {
  type = resolved(type);
  if (type->kind == Type::Kind::Tags || !seen.insert(type).second) return false;
  if (type->definition == target) return true;
  Type* manifest = type->kind == Type::Kind::Named ? type->definition->manifest : nullptr;
  if (manifest != nullptr) return leads_to(manifest, target, seen);
  return std::ranges::any_of(type->parts, [&](Type* part) { return leads_to(part, target, seen); });
}

}  // namespace

void Typer::define_record(TypeDefinition& definition, const std::vector<ast::FieldDeclaration>& fields,
                          const Scope* scope) {
  definition.kind = Kind::Record;
  Constructor& record = definition.constructors.emplace_back(Constructor{.kind = Constructor::Kind::Record,
                                                                         .name = definition.name,
                                                                         .qualifier = definition.qualifier,
                                                                         .owner = &definition});
  std::set<std::string> taken;
  for (const ast::FieldDeclaration& field : fields) {
    claim(taken, "field", field.name);
    record.labels.push_back(field.name.text);
    record.is_mutable.push_back(field.is_mutable);
    record.fields.push_back(translate(field.type, scope));
  }
  record.result = types_.named(&definition, definition.parameters);
}

void Typer::define_constructor(Constructor& made, const ast::ConstructorDeclaration& syntax,
                               const Scope* scope) {
  const Excursion excursion(*this);
  std::map<std::string, Type*> own;
  made.name = syntax.name.text;
  made.qualifier = place_.qualifier;
  made.is_generalised = syntax.result != nullptr;
  if (made.is_generalised) {
    place_.variables = &own;
    made.result = translate(*syntax.result, scope);
  }
  made.fields = mapped(syntax.arguments, [&](const ast::Type& each) { return translate(each, scope); });
  if (!syntax.fields.empty()) {
    TypeDefinition* record = types_.define(made.name);
    record->is_inline = true;
    define_record(*record, syntax.fields, scope);
    for (const auto& entry : *place_.variables) record->parameters.push_back(entry.second);
    record->is_covariant.assign(record->parameters.size(), !record->constructors[0].has_mutable_field());
    made.fields = {record->constructors[0].result = types_.named(record, record->parameters)};
  }
  --types_.level;
  for (Type* field : made.fields) types_.generalise(field);
  types_.generalise(made.result);
  for (const Constructor& record :
       syntax.fields.empty() ? std::deque<Constructor>() : made.fields[0]->definition->constructors) {
    for (Type* field : record.fields) types_.generalise(field);
  }
}

void Typer::define_type(TypeDefinition& definition, const ast::TypeDeclaration& syntax, const Scope* scope) {
  using Form = ast::TypeDeclaration::Kind;
  const Excursion excursion(*this);
  std::map<std::string, Type*> variables;
  place_.variables = &variables;
  place_.variables_level = ++types_.level;
  for (std::size_t i = 0; i < syntax.parameters.size(); ++i) {
    definition.parameters[i] = types_.variable();
    if (!syntax.parameters[i].name.empty()) variables[syntax.parameters[i].name] = definition.parameters[i];
  }
  for (const auto& [left, right] : syntax.constraints)
    expect(translate(left, scope), translate(right, scope), left.span, "constraint");
  const std::size_t declared = variables.size();
  Type* manifest = syntax.manifest ? translate(*syntax.manifest, scope) : nullptr;
  definition.is_private = syntax.is_private;
  if (manifest != nullptr && syntax.is_private && syntax.kind == Form::Abstract) {
    definition.hidden = manifest;
    definition.is_lenient = types_.expanded(manifest)->kind == Type::Kind::Tags ||
                            types_.expanded(manifest)->kind == Type::Kind::Unknown;
  } else {
    definition.manifest = manifest;
  }
  if (syntax.kind == Form::Extensible) definition.kind = Kind::Extensible;
  if (syntax.kind == Form::Record) define_record(definition, syntax.fields, scope);
  if (syntax.kind == Form::Variant) definition.kind = Kind::Variant;
  const TypeDefinition* original = definition.manifest != nullptr && syntax.kind == Form::Variant
                                       ? types_.expanded(manifest)->definition
                                       : nullptr;
  if (original == builtins_.boolean || original == builtins_.unit) definition.kind = original->kind;
  std::set<std::string> taken;
  std::array<int, 2> ranks{};
  for (const ast::ConstructorDeclaration& each : syntax.constructors) {
    claim(taken, "constructor", each.name);
    const int index = static_cast<int>(definition.constructors.size());
    Constructor& made = definition.constructors.emplace_back(Constructor{
        .owner = &definition, .index = index, .result = types_.named(&definition, definition.parameters)});
    define_constructor(made, each, scope);
    made.rank = ranks.at(made.fields.empty() ? 0 : 1)++;
  }
  const auto is_free = [](const auto& entry) { return resolved(entry.second)->kind == Type::Kind::Variable; };
  if (static_cast<std::size_t>(std::ranges::count_if(variables, is_free)) > declared &&
      !types_.has_met_unknown && syntax.constraints.empty() && !syntax.is_private)
    throw SourceError(syntax.span, "A type variable here is not a parameter of the declaration");
  --types_.level;
  Types all = joined(definition.parameters,
                     definition.kind == Kind::Record ? definition.constructors[0].fields : Types());
  if (manifest != nullptr) all.push_back(manifest);
  for (Type* part : all) types_.generalise(part);
}

void Typer::add_type(Body& body, TypeDefinition* definition, Span span, bool is_hidden) {
  add(body, {.space = Space::Type, .name = definition->name, .span = span, .definition = definition},
      is_hidden);
}

void Typer::add_parts(Body& body, TypeDefinition* definition) {
  const Span span({}, place_.in_library ? -1 : 0);
  for (Constructor& each : definition->constructors) {
    if (definition->kind != Kind::Record)
      add(body, {.space = Space::Constructor, .name = each.name, .span = span, .constructor = &each});
    for (int i = 0; i < std::ssize(each.labels); ++i)
      add(body,
          {.space = Space::Field, .name = each.labels[i], .span = span, .constructor = &each, .field = i});
  }
}

void Typer::declare_types(const ast::item::Types& item, Body& body) {
  const Scope* before = body.scope;
  const auto definitions = mapped(item.declarations, [&](const ast::TypeDeclaration& syntax) {
    if (!item.is_destructive) claim(body.unique, "type", syntax.name);
    TypeDefinition* definition = types_.define(syntax.name.text, syntax.parameters.size());
    definition->span = syntax.name.span;
    definition->qualifier = place_.qualifier;
    definition->is_covariant.assign(syntax.parameters.size(), true);
    definition->is_lenient = approximates_;
    definition->is_opaque = place_.in_library && has_attribute(syntax, "verify.abstract");
    if (definition->is_opaque) homes_[definition] = body.module;
    add_type(body, definition, syntax.name.span, item.is_destructive);
    if (has_attribute(syntax, "deriving") || has_attribute(syntax, "deriving_inline"))
      body.module->obstacle =
          std::make_shared<Obstacle>(Obstacle{"a name that only a preprocessor would define", true});
    return definition;
  });
  if (approximates_) return;
  for (std::size_t i = 0; i < definitions.size(); ++i) {
    define_type(*definitions[i], item.declarations[i],
                item.is_recursive && !item.is_destructive ? body.scope : before);
    if (std::set<const void*> seen;
        definitions[i]->manifest != nullptr && leads_to(definitions[i]->manifest, definitions[i], seen))
      throw SourceError(item.declarations[i].name.span,
                        fmt::format("The type abbreviation {} is cyclic", definitions[i]->name));
  }
  for (bool has_changed = true; std::exchange(has_changed, false);) {
    for (std::size_t i = 0; i < definitions.size(); ++i)
      has_changed = narrow_variance(*definitions[i], item.declarations[i]) || has_changed;
  }
  // Of the types of one item, the first has the last word on a name that they share.
  for (auto each = definitions.rbegin(); each != definitions.rend(); ++each) add_parts(body, *each);
}

void Typer::give_identity(Constructor& extension, Span span) {
  Binder* binder = new_binder(extension.name, span, types_.variable());
  binder->is_global = place_.is_global;
  extension.extension = binder;
  place_.output->push_back(group_of(binder, make(expr::NewExtension{&extension}, span)));
}

void Typer::declare_extension(TypeDefinition* owner, const std::vector<ast::TypeParameter>& parameters,
                              const ast::ConstructorDeclaration& syntax, Body& body, bool is_specification) {
  claim(body.unique, owner == builtins_.exception ? "exception" : "constructor", syntax.name);
  Member member{.space = Space::Constructor, .name = syntax.name.text, .span = syntax.name.span};
  if (syntax.same_as) {
    member.constructor = find(*syntax.same_as, Space::Constructor, body.scope).constructor;
    if (member.constructor->kind != Constructor::Kind::Extension)
      throw SourceError(syntax.same_as->span,
                        fmt::format("The constructor {} is not an extension", syntax.same_as->name));
    return add(body, member);
  }
  const Excursion excursion(*this);
  std::map<std::string, Type*> variables;
  place_.variables = &variables;
  place_.variables_level = ++types_.level;
  const Types arguments = mapped(
      parameters, [&](const ast::TypeParameter& each) { return variables[each.name] = types_.variable(); });
  member.constructor = &program_.constructors.emplace_back(Constructor{
      .kind = Constructor::Kind::Extension, .owner = owner, .result = types_.named(owner, arguments)});
  define_constructor(*member.constructor, syntax, body.scope);
  if (!is_specification) give_identity(*member.constructor, syntax.name.span);
  add(body, member);
}

bool Typer::declare(const ast::Item& item, Body& body, bool is_specification) {
  if (const auto* types = std::get_if<ast::item::Types>(&item.node)) {
    declare_types(*types, body);
  } else if (const auto* exception = std::get_if<ast::item::Exception>(&item.node)) {
    if (!approximates_)
      declare_extension(builtins_.exception, {}, exception->constructor, body, is_specification);
  } else if (const auto* extension = std::get_if<ast::item::Extension>(&item.node)) {
    if (approximates_) return true;
    TypeDefinition* owner = find(extension->path, Space::Type, body.scope).definition;
    const TypeDefinition* root = types_.expanded(types_.named(owner, owner->parameters))->definition;
    if (owner->kind != Kind::Extensible && (root == nullptr || root->kind != Kind::Extensible))
      throw SourceError(extension->path.span, fmt::format("The type {} is not extensible", owner->name));
    for (const ast::ConstructorDeclaration& each : extension->constructors)
      declare_extension(owner, extension->parameters, each, body, is_specification);
  } else if (const auto* named = std::get_if<ast::item::ModuleType>(&item.node)) {
    if (!named->is_destructive) claim(body.unique, "module type", named->name);
    if (named->type && !place_.is_trusted && !place_.in_library) elaborate(*named->type, body.scope);
    NamedSignature* made =
        &signatures_.emplace_back(NamedSignature{named->type.get(), body.scope, place_.in_library});
    add(body,
        {.space = Space::ModuleType, .name = named->name.text, .span = named->name.span, .signature = made},
        named->is_destructive);
  } else {
    return false;
  }
  return true;
}

}  // namespace verify::frontend::typing
