// Module expressions. A functor's body is checked once against its parameter, and typed again, with its code
// kept, for each application.
#include <fmt/core.h>

#include "backend/vectors.hpp"
#include "frontend/typing/typer.hpp"

namespace verify::frontend::typing {

Module* Typer::evaluate_dry(const std::function<Module*()>& work) {
  const Excursion excursion(*this);
  std::vector<Group> dropped;
  place_.output = &dropped;
  place_.is_dry = true;
  place_.is_global = false;
  return work();
}

Module* Typer::parameter_of(const Functor& functor) {
  if (functor.like != nullptr) return parameter_of(*functor.like->functor);
  if (!functor.parameter->type) return new_module();
  const Excursion excursion(*this);
  place_.in_library = functor.in_library;
  place_.qualifier = functor.parameter->name.text + ".";
  return elaborate(*functor.parameter->type, functor.scope);
}

void Typer::share_types(Module* earlier, Module* later) {
  if (earlier == later) return;
  if (earlier->functor && later->functor) later->identity = earlier->identity;
  for (std::size_t i = 0; i < std::min(earlier->members.size(), later->members.size()); ++i) {
    const Member& first = earlier->members[i];
    const Member& second = later->members[i];
    if (first.name != second.name || first.space != second.space) return;
    if (first.module != nullptr && second.module != nullptr) share_types(first.module, second.module);
    if (first.definition != second.definition && second.definition->manifest == nullptr)
      second.definition->manifest = types_.named(first.definition, second.definition->parameters);
  }
  later->identity = earlier->identity;
}

Module* Typer::apply(Module* functor, Module* argument, Span span) {
  constexpr int kDeepest = 100;
  if (!functor->functor && functor->obstacle) {
    if (place_.is_dry) return functor;
    throw Obstacle(*functor->obstacle);
  }
  if (!functor->functor) throw SourceError(span, "This module is not a functor, and cannot be applied");
  Functor& code = *functor->functor;
  const Excursion excursion(*this);
  if (++place_.functors > kDeepest) throw Obstacle{"functors that apply each other without end"};
  const Scope* scope = code.scope;
  const bool is_applicative = code.like != nullptr || code.parameter->type;
  if (code.like == nullptr && code.parameter->type) {
    Module* view = ascribe(argument, parameter_of(code), Ascription::Transparent, span);
    view->identity = argument->identity;
    scope =
        with(scope,
             {{.space = Space::Module, .name = code.parameter->name.text, .module = view, .is_alias = true}});
  }
  place_.is_trusted = true;
  const bool was_in_library = std::exchange(place_.in_library, code.in_library);
  Module* result = nullptr;
  try {
    result = code.body != nullptr ? evaluate(*code.body, scope)
             : code.result != nullptr
                 ? elaborate(*code.result, scope)
                 : signature_of(evaluate_dry([&] { return apply(code.like, argument, span); }),
                                [](const TypeDefinition*) { return true; });
  } catch (const SourceError& error) {
    if (error.kind == InputError::Kind::Unsupported) throw;
    throw Obstacle{fmt::format("a functor whose types could not be followed ({})", error.what())};
  }
  place_.in_library = was_in_library;
  if (code.implementation != nullptr)
    ascribe(apply(code.implementation, argument, span), result,
            code.is_argument ? Ascription::Transparent : Ascription::Opaque, span);
  if (code.body == nullptr && code.implementation == nullptr && !place_.is_dry)
    throw Obstacle{"a functor of which only the type is known"};
  if (!is_applicative) return result;
  const Module* first = functor->identity->functor ? functor->identity : functor;
  const auto [earlier, is_new] = results_.try_emplace({first, argument->identity}, result);
  if (!is_new) share_types(earlier->second, result);
  return result;
}

Module* Typer::evaluate(const ast::Module& module, const Scope* scope) {
  using namespace ast::mod;
  return std::visit(
      Overloaded{[&](const ast::Path& path) { return find_module(path, scope); },
                 [&](const Structure& node) { return structure(node.items, scope); },
                 [&](const ast::mod::Functor& node) {
                   Module* made = new_module();
                   made->functor = {.parameter = &node.parameter,
                                    .body = node.body.get(),
                                    .scope = scope,
                                    .in_library = place_.in_library};
                   if (place_.is_trusted || (place_.in_library && !checks_library_)) return made;
                   evaluate_dry([&] {
                     const Member parameter{.space = Space::Module,
                                            .name = node.parameter.name.text,
                                            .module = parameter_of(*made->functor),
                                            .is_alias = true};
                     return evaluate(*node.body, with(scope, {parameter}));
                   });
                   return made;
                 },
                 [&](const Apply& node) {
                   Module* functor = evaluate(*node.functor, scope);
                   return apply(functor, node.argument ? evaluate(*node.argument, scope) : new_module(),
                                module.span);
                 },
                 [&](const Sealed& node) {
                   Module* inner = evaluate(*node.module, scope);
                   return ascribe(inner, elaborate(*node.type, scope), Ascription::Opaque, node.module->span);
                 },
                 [&](const Unpack& node) {
                   const Excursion excursion(*this);
                   std::map<std::string, Type*> variables;
                   if (place_.variables == nullptr) place_.variables = &variables;
                   const Typed value = infer(*node.value, scope);
                   const auto [made, parts] = unpack(value.type, module.span);
                   for (const Binder* binder : binders_of(*parts))
                     program_.binders[binder->id].is_global = place_.is_global;
                   place_.output->push_back({false, {{parts, value.expr}}});
                   return made;
                 },
                 [&](const ast::Foreign& node) -> Module* {
                   throw Obstacle{node.what, true};
                 }},
      module.node);
}

std::vector<Member*> Typer::runtime_members(Module* module) {
  std::map<std::pair<std::string, Space>, Member*> sorted;
  for (Member& member : module->members) sorted[{member.name, member.space}] = &member;
  std::vector<Member*> found;
  for (const auto& [key, member] : sorted) {
    const bool is_extension =
        member->space == Space::Constructor && member->constructor->kind == Constructor::Kind::Extension;
    if (member->space == Space::Value || is_extension) found.push_back(member);
    if (member->space == Space::Module && !member->is_alias) append(found, runtime_members(member->module));
  }
  return found;
}

Module* Typer::package_signature(Type* package, Span span) {
  package = types_.expanded(package);
  if (package->kind == Type::Kind::Unknown)
    throw Obstacle{"a first-class module whose signature is not known", true};
  if (package->kind != Type::Kind::Package)
    throw SourceError(
        span, fmt::format("This needs the type of a packed module, and has type {}", TypePrinter()(package)));
  Module* whole = elaborate(*packages_.at(package->definition));
  if (whole->functor || whole->obstacle)
    throw Obstacle{"a first-class module that is a functor, or whose signature is not known"};
  for (std::size_t i = 0; i < package->tags.size(); ++i) {
    ast::Path path = path_of(package->tags[i].name);
    path.span = span;
    Module* holder = whole;
    constrained(holder, path, Space::Type).definition->manifest = package->parts[i];
  }
  return whole;
}

const Expr* Typer::check(const ast::expr::Pack& node, Span span, Type* expected, const Scope* scope) {
  std::vector<Group> groups;
  const Excursion excursion(*this);
  place_.output = &groups;
  place_.is_global = false;
  place_.in_expression = true;
  Module* module = evaluate(*node.module, scope);
  expr::Data parts{nullptr};
  for (const Member* member :
       runtime_members(ascribe(module, package_signature(expected, span), Ascription::Transparent, span))) {
    const Binder* extension = member->constructor != nullptr ? member->constructor->extension : nullptr;
    parts.parts.push_back(
        member->constructor == nullptr
            ? use(*member, span).expr
            : mention(extension != nullptr ? extension : new_binder("", span, types_.variable()), span));
  }
  // A tuple has two parts or more.
  parts.parts.resize(std::max<std::size_t>(parts.parts.size(), 2), constant_of(builtins_.unit, 0, span));
  return within(std::move(groups), make(std::move(parts), span), span);
}

std::pair<Module*, Pattern*> Typer::unpack(Type* package, Span span) {
  Module* module = package_signature(package, span);
  pattern::Data parts{nullptr};
  for (Member* member : runtime_members(module)) {
    const Binder* binder =
        new_binder(member->name, span, member->type != nullptr ? member->type : types_.variable());
    (member->constructor != nullptr ? member->constructor->extension : member->binder) = binder;
    parts.parts.push_back(bind(binder));
  }
  parts.parts.resize(std::max<std::size_t>(parts.parts.size(), 2), make_pattern(pattern::Any(), span));
  Pattern* whole = make_pattern(std::move(parts), span);
  annotated_.insert(whole);
  return {module, whole};
}

}  // namespace verify::frontend::typing
