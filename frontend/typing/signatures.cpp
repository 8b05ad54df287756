// Module types. Each use of one makes a new Module, which constraints and matching are then free to change.
#include <fmt/core.h>

#include "backend/vectors.hpp"
#include "frontend/typing/typer.hpp"

namespace verify::frontend::typing {

namespace {

Space space_of(const ast::Constraint& constraint) {
  using Kind = ast::Constraint::Kind;
  return constraint.kind == Kind::Type     ? Space::Type
         : constraint.kind == Kind::Module ? Space::Module
                                           : Space::ModuleType;
}

/// A copy, since the functors and module types within the signature still need the name.
Module* without(Module& signature, const ast::Constraint& constraint, std::size_t depth,
                std::deque<Module>& modules) {
  const ast::Path& path = constraint.target;
  const bool is_here = depth == path.modules.size();
  const Member* target = is_here ? signature.find(space_of(constraint), path.name)
                                 : signature.find(Space::Module, path.modules[depth].name);
  Module& copy = modules.emplace_back();
  copy.obstacle = signature.obstacle;
  for (const Member& member : signature.members) {
    const Constructor* part = member.constructor;
    if (is_here && (&member == target || (part != nullptr && part->kind != Constructor::Kind::Extension &&
                                          part->owner == target->definition)))
      continue;
    copy.add(member);
    if (&member == target)
      copy.members.back().module = without(*member.module, constraint, depth + 1, modules);
  }
  return &copy;
}

}  // namespace

Module* Typer::elaborate(const NamedSignature& named) {
  if (named.syntax == nullptr) return unknown_module({"a module whose type is abstract"});
  const Excursion excursion(*this);
  place_.in_library = named.in_library;
  place_.is_trusted = true;
  return elaborate(*named.syntax, named.scope);
}

bool Typer::is_through_alias(const ast::Path& path, const Scope* scope) {
  for (const ast::Path::Step& step : joined(path.modules, {{path.name}})) {
    const std::vector<Member*> found = search(scope, Space::Module, step.name);
    if (found.empty() || found[0]->is_alias) return !found.empty();
    scope = extended({nullptr, module_of(*found[0])});
  }
  return false;
}

Module* Typer::elaborate(const ast::ModuleType& type, const Scope* scope) {
  using namespace ast::sig;
  const auto named = [&](const ast::Path& path) {
    try {
      return elaborate(*find(path, Space::ModuleType, scope).signature);
    } catch (const Obstacle& obstacle) {
      return unknown_module(obstacle);
    }
  };
  return std::visit(Overloaded{named, [&](const Signature& node) { return signature(node.items, scope); },
                               [&](const ast::sig::Functor& node) {
                                 Module* made = new_module();
                                 made->functor = {.parameter = &node.parameter,
                                                  .result = node.result.get(),
                                                  .scope = scope,
                                                  .in_library = place_.in_library};
                                 return made;
                               },
                               [&](const With& node) {
                                 Module* base = elaborate(*node.base, scope);
                                 for (const ast::Constraint& each : node.constraints) {
                                   if (approximates_ || base->obstacle) break;
                                   constrain(base, each, scope);
                                   if (each.is_destructive) base = without(*base, each, 0, modules_);
                                 }
                                 return base;
                               },
                               [&](const TypeOf& node) {
                                 const std::size_t before = program_.definitions.size();
                                 Module* module = evaluate_dry([&] { return evaluate(*node.module, scope); });
                                 std::set<const TypeDefinition*> own;
                                 for (std::size_t i = before; i < program_.definitions.size(); ++i)
                                   own.insert(&program_.definitions[i]);
                                 const auto* path = std::get_if<ast::Path>(&node.module->node);
                                 const bool is_path = path != nullptr && !is_through_alias(*path, scope);
                                 return signature_of(module, [&](const TypeDefinition* each) {
                                   return !is_path && !own.contains(each);
                                 });
                               },
                               [&](const Alias& node) { return find_module(node.path, scope); },
                               [&](const ast::Foreign& node) {
                                 return unknown_module({node.what, true});
                               }},
                    type.node);
}

Module* Typer::signature(const ast::Items& items, const Scope* scope) {
  Body body{new_module()};
  body.scope = extended({scope, body.module, 0, 0});
  for (const ast::Item& item : items) {
    try {
      specify(item, body);
    } catch (const Obstacle& obstacle) {
      body.module->obstacle = std::make_shared<Obstacle>(obstacle);
    }
  }
  return body.module;
}

void Typer::specify(const ast::Item& item, Body& body) {
  using namespace ast::item;
  if (declare(item, body, true)) return;
  if (const auto* value = std::get_if<Value>(&item.node)) {
    if (!approximates_)
      add(body, {.name = value->name.text,
                 .span = value->name.span,
                 .extent = item.span,
                 .type = translate_scheme(value->type, body.scope)});
  } else if (const auto* modules = std::get_if<Modules>(&item.node)) {
    if (modules->is_recursive) return static_cast<void>(specify_recursive_modules(*modules, body));
    const ast::ModuleBinding& binding = modules->bindings[0];
    const Excursion excursion(*this);
    place_.qualifier += binding.name.text + ".";
    Module* module =
        binding.type ? elaborate(*binding.type, body.scope) : evaluate(*binding.module, body.scope);
    const bool is_alias = !binding.type || std::holds_alternative<ast::sig::Alias>(binding.type->node);
    add(body,
        {.space = Space::Module,
         .name = binding.name.text,
         .span = binding.name.span,
         .module = module,
         .is_alias = is_alias},
        modules->is_destructive);
  } else if (const auto* opened = std::get_if<Open>(&item.node)) {
    body.scope = extended({body.scope, evaluate(*opened->module, body.scope)});
  } else if (const auto* included = std::get_if<Include>(&item.node)) {
    include(body, elaborate(*included->type, body.scope));
  } else if (const auto* classes = std::get_if<Classes>(&item.node)) {
    for (const ast::Name& name : classes->names) add_class(body, name);
  } else {
    throw Obstacle{"an extension in a signature", true};
  }
}

/// `module` becomes the one that holds the member.
Member& Typer::constrained(Module*& module, const ast::Path& path, Space space) {
  const auto member = [&](Space wanted, const std::string& name) -> Member& {
    Member* found = module->find(wanted, name);
    if (found == nullptr && module->obstacle) throw Obstacle(*module->obstacle);
    if (found == nullptr)
      throw SourceError(path.span,
                        fmt::format("The signature that is constrained has no component named {}", name));
    return *found;
  };
  for (const ast::Path::Step& step : path.modules) {
    Member& inner = member(Space::Module, step.name);
    if (inner.is_alias) inner.module = signature_of(inner.module, [](const TypeDefinition*) { return true; });
    inner.is_alias = false;
    module = inner.module;
  }
  return member(space, path.name);
}

void Typer::constrain(Module* module, const ast::Constraint& constraint, const Scope* scope) {
  const Space space = space_of(constraint);
  Member& member = constrained(module, constraint.target, space);
  TypeDefinition* definition = member.definition;
  if (space == Space::Type) {
    TypeDefinition* given = types_.define(member.name, constraint.type.parameters.size());
    define_type(*given, constraint.type, scope);
    if (given->parameters.size() != definition->parameters.size())
      throw SourceError(constraint.target.span,
                        fmt::format("The type {} takes {} argument(s) in the signature", member.name,
                                    definition->parameters.size()));
    Type* same = types_.named(given, definition->parameters);
    if (given->manifest == nullptr) {
      definition->is_private = true;
      definition->is_lenient = given->is_lenient;
      definition->hidden = types_.applied(same, given->hidden);
      types_.generalise(definition->hidden);
    } else if (types_.expanded(same)->definition != definition) {
      definition->manifest = same;
    }
  } else if (space == Space::Module) {
    Module* given = find_module(constraint.module, scope);
    if (!member.is_alias) ascribe(given, member.module, Ascription::TypesOnly, constraint.target.span);
    member.module = signature_of(given, [](const TypeDefinition*) { return true; });
    member.module->identity = given->identity;
    member.is_alias = false;
  } else {
    *member.signature = {constraint.module_type.get(), scope, place_.in_library, member.signature->package};
  }
}

Module* Typer::signature_of(Module* module, const std::function<bool(const TypeDefinition*)>& is_kept) {
  Unifier::Renaming renaming;
  std::vector<Module*> made;
  const std::function<Module*(Module*)> outline = [&](Module* original) {
    Module* copy = made.emplace_back(new_module());
    copy->obstacle = original->obstacle;
    if (original->functor) copy->functor = {.like = original};
    for (Member member : complete(original)->visible()) {
      if (member.span.file < 0 && member.name.starts_with('_')) continue;
      member.binder = nullptr;
      member.obstacle = nullptr;
      if (member.definition != nullptr && !renaming.contains(member.definition))
        renaming[member.definition] = &program_.definitions.emplace_back(*member.definition);
      if (member.space == Space::Module && !member.is_alias && !member.load)
        member.module = outline(member.module);
      member.is_alias = member.is_alias || member.load;
      copy->add(member);
    }
    return copy;
  };
  Module* whole = outline(module);
  Unifier::Copies copies;
  const auto rename = [&](Type*& type) { type = types_.renamed(type, renaming, copies); };
  const auto rename_fields = [&](Constructor& constructor) {
    std::ranges::for_each(constructor.fields, rename);
    rename(constructor.result);
  };
  for (const auto& [old, fresh] : renaming) {
    std::ranges::for_each(fresh->parameters, rename);
    rename(fresh->manifest);
    fresh->hidden = nullptr;
    if (is_kept(old)) fresh->manifest = types_.named(const_cast<TypeDefinition*>(old), fresh->parameters);
    fresh->is_opaque = false;
    if (old->is_opaque) fresh->kind = TypeDefinition::Kind::Abstract;
    if (old->is_opaque) fresh->constructors.clear();
    for (Constructor& each : fresh->constructors) {
      each.owner = fresh;
      rename_fields(each);
    }
  }
  for (Module* each : made) {
    each->remove([](const Member& member) {
      return member.constructor != nullptr && member.constructor->owner->is_opaque;
    });
    for (Member& member : each->members) {
      rename(member.type);
      if (member.definition != nullptr) member.definition = renaming.at(member.definition);
      if (member.constructor == nullptr) continue;
      if (member.constructor->kind == Constructor::Kind::Extension) {
        member.constructor = &program_.constructors.emplace_back(*member.constructor);
        member.constructor->extension = nullptr;
        rename_fields(*member.constructor);
      } else if (renaming.contains(member.constructor->owner)) {
        member.constructor = &renaming.at(member.constructor->owner)->constructors[member.constructor->index];
      }
    }
  }
  return whole;
}

}  // namespace verify::frontend::typing
