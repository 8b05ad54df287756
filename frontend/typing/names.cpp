// Looking names up, in the user's scopes and in the library, whose items are typed when they are first found.
#include <fmt/core.h>

#include "backend/vectors.hpp"
#include "frontend/library.hpp"
#include "frontend/typing/typer.hpp"

namespace verify::frontend::typing {
namespace {

/// The integers of contracts are mathematical.
bool is_arithmetic(const Binder& binder) {
  using enum Primitive;
  return binder.qualifier != contracts::kQualifier &&
         has(std::array{Add, Subtract, Multiply, Negate, Less, LessEqual, Greater, GreaterEqual},
             binder.primitive);
}

const char* noun(Space space) {
  switch (space) {
    case Space::Value: return "value";
    case Space::Type: return "type constructor";
    case Space::Constructor: return "constructor";
    case Space::Field: return "record field";
    case Space::Module: return "module";
    case Space::ModuleType: return "module type";
  }
  return "";
}

std::string dotted(const ast::Path& path) {
  std::string text;
  for (const ast::Path::Step& step : path.modules) text += step.name + ".";
  return text + path.name;
}

bool is_librarys_own(const Member& member) {
  const TypeDefinition* owner = member.constructor != nullptr ? member.constructor->owner : nullptr;
  return (member.span.file < 0 && member.name.starts_with('_')) || (owner != nullptr && owner->is_opaque);
}

}  // namespace

Module* Typer::unknown_module(Obstacle obstacle) {
  Module* module = new_module();
  module->obstacle = std::make_shared<Obstacle>(std::move(obstacle));
  return module;
}

const Scope* Typer::with(const Scope* scope, const std::vector<Member>& members) {
  if (members.empty()) return scope;
  Module* module = new_module();
  for (const Member& member : members) module->add(member);
  return extended({scope, module});
}

const Scope* Typer::with(const Scope* scope, const Bound& bound) {
  for (const Binder* binder : bound.binders) scope = extended({.outer = scope, .local = binder});
  return with(scope, bound.members);
}

void Typer::add(Body& body, Member member, bool is_hidden) {
  if (is_hidden) {
    body.scope = with(body.scope, {member});
    return;
  }
  const std::size_t position = body.module->members.size();
  body.module->add(std::move(member));
  const Scope* last = body.scope;
  const bool goes_on = last != nullptr && last->module == body.module && last->limit == position;
  body.scope =
      extended({goes_on ? last->outer : last, body.module, goes_on ? last->first : position, position + 1});
}

Module* Typer::library_module(const std::string& name) {
  const auto [found, is_new] = library_.try_emplace(name);
  if (!is_new) return found->second;
  const std::string_view text =
      library_file(static_cast<char>(std::tolower(name[0])) + name.substr(1) + ".ml");
  if (text.empty()) return nullptr;
  found->second = new_module();
  found->second->library = &library_files_.emplace_back(name, text);
  return found->second;
}

void Typer::read_library_item(Module& module, std::size_t position) {
  LibraryFile::Item& item = module.library->items[position];
  if (item.state != LibraryFile::Item::State::Unread) return;
  item.state = LibraryFile::Item::State::Reading;
  const std::string& name = module.library->name;
  const Excursion excursion(*this);
  const bool had_met_unknown = types_.has_met_unknown;
  const bool approximated = std::exchange(approximates_, false);
  std::vector<Group> groups;
  place_ = {.in_library = true,
            .qualifier = name == "Stdlib" || name == "Primitives" ? "" : name + ".",
            .output = &groups};
  types_.level = 0;
  Body body{new_module(), extended({name == "Stdlib" ? predefined_ : standard_, &module, 0, position})};
  try {
    item.syntax = parser_.parse(Source(name, item.text), Parser::Unit::Implementation, -1);
    for (const ast::Item& each : item.syntax) define_or_skip(each, body);
  } catch (const InputError& error) {
    if (error.kind == InputError::Kind::Unsupported) throw;
    throw std::logic_error(
        fmt::format("the library's {} at line {}: {}", name, item.line + error.span.line - 1, error.what()));
  }
  for (const Member& member : body.module->members) {
    if (member.definition != nullptr && homes_.contains(member.definition))
      homes_[member.definition] = &module;
  }
  append(program_.library, groups);
  item.members = body.module;
  item.state = LibraryFile::Item::State::Read;
  types_.has_met_unknown = had_met_unknown;
  approximates_ = approximated;
}

Module* Typer::complete(Module* module) {
  if (module->library == nullptr || !module->members.empty()) return module;
  for (std::size_t i = 0; i < module->library->items.size(); ++i) read_library_item(*module, i);
  for (const LibraryFile::Item& item : module->library->items) {
    if (item.members == nullptr) continue;
    for (const Member& member : item.members->members) module->add(member);
  }
  return module;
}

std::vector<Member*> Typer::members_named(const Scope& frame, Space space, const std::string& name) {
  Module& module = *frame.module;
  std::vector<Member*> found;
  const auto collect = [&](Module& from, std::size_t first, std::size_t limit) {
    for (const std::size_t position : from.positions(space, name)) {
      Member& member = from.members[position];
      if (position >= first && position < limit && (place_.in_library || !is_librarys_own(member)))
        found.push_back(&member);
    }
  };
  if (module.library == nullptr) collect(module, frame.first, frame.limit);
  for (const std::size_t position :
       module.library != nullptr ? module.library->candidates(space, name) : std::vector<std::size_t>()) {
    if (position >= frame.limit) continue;
    read_library_item(module, position);
    if (Module* members = module.library->items[position].members) collect(*members, 0, SIZE_MAX);
  }
  const bool is_standard = module.library != nullptr && module.library->name == "Stdlib";
  const bool is_hidden = name == "Primitives" || (weaving_ == nullptr && name + "." == contracts::kQualifier);
  if (found.empty() && is_standard && space == Space::Module && !is_hidden &&
      library_module(name) != nullptr) {
    Module* holder = new_module();
    holder->add({.space = space, .name = name, .module = library_module(name)});
    found.push_back(&holder->members[0]);
  }
  std::ranges::reverse(found);
  return found;
}

std::vector<Member*> Typer::search(const Scope* scope, Space space, const std::string& name, bool wants_all) {
  std::vector<Member*> found;
  for (; scope != nullptr && (wants_all || found.empty()); scope = scope->outer) {
    if (scope->module != nullptr) {
      append(found, members_named(*scope, space, name));
    } else if (space == Space::Value && scope->local->name == name) {
      local_ = {.name = name, .binder = scope->local, .type = scope->local->type};
      found.push_back(&local_);
    }
  }
  return found;
}

Member* Typer::member_of(Module* module, Space space, const std::string& name) {
  const std::vector<Member*> found =
      module == nullptr ? std::vector<Member*>() : members_named({nullptr, module}, space, name);
  return found.empty() ? nullptr : found[0];
}

Module* Typer::module_of(Member& member) { return member.load ? member.load() : member.module; }

Module* Typer::step(const ast::Path::Step& step, Span span, Module* outer, const Scope* scope) {
  const Scope inside{nullptr, outer};
  const std::vector<Member*> found = search(outer != nullptr ? &inside : scope, Space::Module, step.name);
  if (found.empty() && outer != nullptr && outer->obstacle) return outer;
  if (found.empty() && outer != nullptr && outer->library == nullptr && !approximates_)
    unbound({{}, step.name, span}, Space::Module, &inside);
  if (found.empty()) {
    const bool is_ocamls = has(std::array{"Obj", "Domain", "Effect", "Bigarray", "Oo", "Mutex", "Condition",
                                          "Semaphore", "Callback", "CamlinternalLazy"},
                               step.name);
    return unknown_module(
        {fmt::format("the module {}, which {}", step.name, is_ocamls ? "is not modelled" : "cannot be found"),
         !is_ocamls});
  }
  Module* module = module_of(*found[0]);
  for (const ast::Path& argument : step.arguments) {
    Module* given = find_module(argument, scope);
    module = evaluate_dry([&] { return apply(module, given, span); });
  }
  return module;
}

const Scope* Typer::scope_of(const ast::Path& path, const Scope* scope) {
  Module* module = nullptr;
  for (const ast::Path::Step& each : path.modules) module = step(each, path.span, module, scope);
  return module == nullptr ? scope : extended({nullptr, module});
}

Module* Typer::find_module(const ast::Path& path, const Scope* scope) {
  return step({path.name, path.arguments}, path.span,
              path.modules.empty() ? nullptr : scope_of(path, scope)->module, scope);
}

void Typer::unbound(const ast::Path& path, Space space, const Scope* scope) {
  std::vector<std::string> known;
  for (; scope != nullptr; scope = scope->outer) {
    if (scope->module == nullptr) {
      if (space == Space::Value) known.push_back(scope->local->name);
      continue;
    }
    if (scope->module->obstacle) throw Obstacle(*scope->module->obstacle);
    if (scope->module->library != nullptr) append(known, scope->module->library->names(space));
    for (std::size_t i = scope->first; i < std::min(scope->limit, scope->module->members.size()); ++i) {
      if (scope->module->members[i].space == space) known.push_back(scope->module->members[i].name);
    }
  }
  const Binder* definer = place_.definer;
  if (space == Space::Value && path.modules.empty() && definer != nullptr && definer->name == path.name) {
    throw SourceError(
        path.span, fmt::format("Unbound value {}. If it is meant to call itself, write `let rec` on line {}",
                               path.name, definer->span.line));
  }
  const std::string meant = hochc::closest_name(path.name, known);
  throw SourceError(path.span, fmt::format("Unbound {} {}{}", noun(space), dotted(path),
                                           meant.empty() ? "" : ". Did you mean " + meant + "?"));
}

Member& Typer::find(const ast::Path& path, Space space, const Scope* scope) {
  scope = scope_of(path, scope);
  const std::vector<Member*> found = search(scope, space, path.name);
  if (!found.empty()) return *found[0];
  if (space == Space::Type && path.name == "lazy_t") return from_library("Lazy", space, "t");
  unbound(path, space, scope);
}

Member& Typer::from_library(const std::string& module, Space space, const std::string& name) {
  const Excursion excursion(*this);
  place_.in_library = true;
  Member* member = member_of(library_module(module), space, name);
  if (member == nullptr) throw Obstacle{module + "." + name + ", which is not modelled"};
  return *member;
}

Typed Typer::use(const Member& value, Span span) {
  Type* type = types_.instantiate(value.type);
  const Binder* binder = value.binder;
  if (binder == nullptr && value.obstacle) throw Obstacle(*value.obstacle);
  if (binder == nullptr && !place_.is_dry) throw Obstacle{value.name + ", of which only the type is known"};
  if (binder == nullptr) binder = new_binder(value.name, value.span, value.type);
  if (program_.wraps && !place_.in_library && is_arithmetic(*binder)) {
    const Binder*& own = on_words_[binder];
    if (own == nullptr) {
      Binder& copy = program_.binders.emplace_back(*binder);
      copy.id = static_cast<int>(program_.binders.size()) - 1;
      copy.detail = "word";
      own = &copy;
    }
    binder = own;
  }
  if (binder->is_global && !place_.in_library && clause_around(span) == nullptr)
    references_.emplace_back(place_.definer, binder);
  const bool has_site = !place_.in_library && (binder->takes_site || binder->primitive != Primitive::None);
  return {make(expr::Variable{binder,
                              has_site ? site(span, binder->is_input ? CheckKind::Input : binder->kind) : 0,
                              type},
               span),
          type};
}

Typed Typer::use_from_library(const std::string& module, const std::string& name, Span span) {
  return use(from_library(module, Space::Value, name), span);
}

Typed Typer::variable(const ast::Path& path, Span site_span, const Scope* scope) {
  if (path.name.starts_with("__") && search(scope_of(path, scope), Space::Value, path.name).empty()) {
    if (const std::optional<Typed> value = location_value(path.name, path.span)) return *value;
  }
  const Typed found = use(find(path, Space::Value, scope), site_span);
  const Binder* binder = found.expr->as<expr::Variable>()->binder;
  if (place_.in_library) return found;
  if (!place_.is_trusted && !binder->in_library) program_.mentions.emplace_back(path.span, binder);
  if (binder->in_library && (path.name == "max_int" || path.name == "min_int" || path.name == "lsr" ||
                             path.name == "shift_right_logical"))
    program_.depends_on_width = true;
  return found;
}

}  // namespace verify::frontend::typing
