// The items of a structure. Their code goes to the present output, in order.
#include <fmt/core.h>

#include "backend/vectors.hpp"
#include "frontend/typing/typer.hpp"

namespace verify::frontend::typing {
namespace {

void for_each_type(Module* module, const std::function<void(TypeDefinition*)>& visitor) {
  for (const Member& member : module->members) {
    if (member.definition != nullptr) visitor(member.definition);
    if (member.module != nullptr && !member.is_alias) for_each_type(member.module, visitor);
  }
}

/// OCaml starts a module that has only functions as a stub, and evaluates all such after the others. Each of
/// the others comes after those that it `uses`.
std::vector<std::size_t> evaluation_order(const std::vector<bool>& is_stubbed,
                                          const std::vector<std::set<std::size_t>>& uses) {
  std::vector<std::size_t> order;
  std::set<std::size_t> started;
  const std::function<void(std::size_t)> visit = [&](std::size_t module) {
    if (!started.insert(module).second) return;
    if (!is_stubbed[module]) std::ranges::for_each(uses[module], visit);
    order.push_back(module);
  };
  for (std::size_t i = 0; i < uses.size(); ++i) visit(i);
  std::stable_partition(order.begin(), order.end(), [&](std::size_t module) { return !is_stubbed[module]; });
  return order;
}

}  // namespace

Module* Typer::structure(const ast::Items& items, const Scope* scope) {
  Body body{new_module()};
  body.scope = extended({scope, body.module, 0, 0});
  for (const ast::Item& item : items) define_or_skip(item, body);
  body.module->last_scope = body.scope;
  return body.module;
}

void Typer::define_values(const ast::item::Let& item, Body& body) {
  const Bound bound = check_bindings(item.is_recursive, item.bindings, true, *place_.output, body.scope);
  for (const Binder* binder : bound.binders)
    add(body, {.name = binder->name, .span = binder->span, .binder = binder, .type = binder->type});
  for (const Member& member : bound.members) add(body, member);
}

void Typer::define_modules(const ast::item::Modules& item, Body& body) {
  const ast::ModuleBinding& binding = item.bindings[0];
  if (binding.name.text != "_" && !body.unique.insert("module " + binding.name.text).second)
    throw SourceError(binding.name.span, fmt::format("The module {} is declared twice", binding.name.text));
  const Excursion excursion(*this);
  place_.qualifier += binding.name.text + ".";
  Module* module = evaluate(*binding.module, body.scope);
  const bool is_alias = std::holds_alternative<ast::Path>(binding.module->node);
  if (binding.name.text != "_")
    add(body, {.space = Space::Module,
               .name = binding.name.text,
               .span = binding.name.span,
               .module = module,
               .is_alias = is_alias});
}

/// A first pass finds only which types there are, and the second can then name them.
std::vector<Module*> Typer::specify_recursive_modules(const ast::item::Modules& item, Body& body) {
  const auto members_for = [&](const std::vector<Module*>& modules) {
    return mapped(item.bindings, [&](const ast::ModuleBinding& each) {
      return Member{.space = Space::Module,
                    .name = each.name.text,
                    .span = each.name.span,
                    .module = modules[&each - item.bindings.data()]};
    });
  };
  const auto pass = [&](const std::vector<Module*>& earlier) {
    const Scope* scope = with(body.scope, members_for(earlier));
    return mapped(item.bindings, [&](const ast::ModuleBinding& each) {
      const Excursion excursion(*this);
      place_.qualifier += each.name.text + ".";
      place_.is_trusted = true;
      if (!each.type) throw SourceError(each.name.span, "A recursive module needs a signature");
      return elaborate(*each.type, scope);
    });
  };
  const bool approximated = std::exchange(approximates_, true);
  const std::vector<Module*> outlines =
      pass(std::vector(item.bindings.size(), unknown_module({"a recursive module's own signature"})));
  approximates_ = approximated;
  std::vector<Module*> modules = approximated ? outlines : pass(outlines);
  for (std::size_t i = 0; i < modules.size() && !approximated; ++i) {
    ascribe(modules[i], outlines[i], Ascription::TypesOnly, item.bindings[i].name.span);
    modules[i]->identity = outlines[i]->identity;
  }
  for (const Member& member : members_for(modules)) add(body, member);
  return modules;
}

void Typer::define_recursive_modules(const ast::item::Modules& item, Body& body) {
  const std::vector<Module*> modules = specify_recursive_modules(item, body);
  std::vector<std::vector<std::pair<Member*, const Binder*>>> forwards(modules.size());
  // Within its own body, a module's type is both the signature's and the structure's.
  std::vector<TypeDefinition*> doubled;
  std::vector<bool> is_stubbed(modules.size(), true);
  std::map<const Binder*, std::size_t> owners;
  for (std::size_t i = 0; i < modules.size(); ++i) {
    for_each_type(modules[i], [&](TypeDefinition* each) {
      if (!std::exchange(each->is_lenient, true)) doubled.push_back(each);
    });
    for (Member* member : runtime_members(modules[i])) {
      Binder* binder = new_binder(member->name, member->span, member->type);
      binder->is_global = place_.is_global;
      owners[binder] = i;
      const Type* type = member->constructor == nullptr ? types_.expanded(member->type) : nullptr;
      const bool is_lazy = type != nullptr && type->kind == Type::Kind::Named &&
                           type->definition->is_opaque && type->definition->qualifier == "Lazy.";
      is_stubbed[i] = is_stubbed[i] && type != nullptr && (type->kind == Type::Kind::Arrow || is_lazy);
      if (member->constructor != nullptr && !place_.is_global)
        throw Obstacle{"an exception in a local recursive module"};
      (member->constructor != nullptr ? member->constructor->extension : member->binder) = binder;
      if (member->constructor != nullptr) continue;
      binder->is_forward = true;
      place_.output->push_back({false, {{bind(binder), make(expr::Forward(), member->span)}}});
      forwards[i].emplace_back(member, binder);
    }
  }
  Exprs postponed;
  std::vector<std::pair<Member*, const Binder*>> defined;
  std::vector<std::vector<Group>> code(modules.size());
  std::vector<std::set<std::size_t>> uses(modules.size());
  const auto run = [&](const Expr* step) {
    place_.output->push_back({false, {{make_pattern(pattern::Any(), {}), step}}});
  };
  for (std::size_t i = 0; i < modules.size(); ++i) {
    const Excursion excursion(*this);
    const ast::ModuleBinding& binding = item.bindings[i];
    place_.qualifier += binding.name.text + ".";
    place_.output = &code[i];
    ascribe(evaluate(*binding.module, body.scope), modules[i], Ascription::Opaque, binding.module->span);
    for (const auto& [member, forward] : forwards[i]) {
      if (member->binder == nullptr || member->binder == forward) continue;
      const Expr* fulfil = make(expr::Fulfil{forward, mention(member->binder, member->span)}, member->span);
      member->binder->is_forward ? postponed.push_back(fulfil) : run(fulfil);
      references_.emplace_back(forward, member->binder);
      // Later modules may run before this one, so they too must read through the stub.
      if (is_stubbed[i]) defined.emplace_back(member, std::exchange(member->binder, forward));
    }
    for (const Member* member : runtime_members(modules[i]))
      owners.try_emplace(member->constructor != nullptr ? member->constructor->extension : member->binder, i);
    for (const Binder* used : mentioned_in(*within(code[i], constant_of(builtins_.unit, 0, {}), {}))) {
      if (owners.contains(used)) uses[i].insert(owners.at(used));
    }
  }
  for (const auto& [member, binder] : defined) member->binder = binder;
  for (const std::size_t i : evaluation_order(is_stubbed, uses)) append(*place_.output, code[i]);
  std::ranges::for_each(postponed, run);
  for (TypeDefinition* each : doubled) each->is_lenient = false;
}

void Typer::open(Body& body, Module* module, Span span) {
  if (module->functor) throw SourceError(span, "This module is a functor, and not a structure");
  body.scope = extended({body.scope, module});
  if (!module->obstacle || !module->members.empty()) return;
  // Any later name could be one of its own.
  note_skipped({"open", "It uses " + module->obstacle->reason, span,
                module->obstacle->is_missing && !place_.in_expression ? std::optional("") : std::nullopt});
  if (place_.in_expression) throw Obstacle(*module->obstacle);
  if (place_.output != nullptr) hide(make(expr::Unmodelled{site(span, CheckKind::Skipped)}, span));
}

void Typer::include(Body& body, Module* module) {
  for (const Member& member : complete(module)->visible()) add(body, member);
  if (module->obstacle) body.module->obstacle = module->obstacle;
}

void Typer::define(const ast::Item& item, Body& body) {
  using namespace ast::item;
  if (declare(item, body, false)) return;
  if (const auto* let = std::get_if<Let>(&item.node)) return define_values(*let, body);
  if (const auto* external = std::get_if<Value>(&item.node))
    return declare_external(*external, item.span, body);
  if (const auto* modules = std::get_if<Modules>(&item.node))
    return modules->is_recursive ? define_recursive_modules(*modules, body) : define_modules(*modules, body);
  if (const auto* opened = std::get_if<Open>(&item.node))
    return open(body, evaluate(*opened->module, body.scope), item.span);
  if (const auto* included = std::get_if<Include>(&item.node)) {
    Module* module = evaluate(*included->module, body.scope);
    if (module->functor) throw SourceError(item.span, "This module is a functor, and not a structure");
    if (module->obstacle && module->members.empty() && module->library == nullptr)
      throw Obstacle(*module->obstacle);
    return include(body, module);
  }
  if (const auto* foreign = std::get_if<ast::Foreign>(&item.node)) throw Obstacle{foreign->what, true};
  if (std::holds_alternative<Classes>(item.node)) throw Obstacle{"a class"};
  const Excursion excursion(*this);
  std::map<std::string, Type*> variables;
  place_.variables = &variables;
  place_.variables_level = ++types_.level;
  const Typed value = infer(*std::get<Evaluate>(item.node).value, body.scope);
  place_.output->push_back(group_of(new_binder("", item.span, value.type), value.expr));
}

}  // namespace verify::frontend::typing
