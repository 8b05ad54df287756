// Files as modules. In a project each is typed when it is first named, so its code follows what it needs.
#include <fmt/format.h>

#include <filesystem>

#include "backend/vectors.hpp"
#include "frontend/library.hpp"
#include "frontend/typing/typer.hpp"

namespace verify::frontend::typing {

Module* Typer::unit(int implementation, int interface, const std::string& qualifier, const Scope* scope) {
  const Excursion excursion(*this);
  std::vector<Group> groups;
  place_ = {.qualifier = qualifier, .output = &groups};
  types_.level = 0;
  Module* module = implementation >= 0 ? structure(program_.files[implementation].items, scope) : nullptr;
  if (interface >= 0) {
    Module* specified = signature(program_.files[interface].items, scope);
    module = module == nullptr
                 ? specified
                 : ascribe(module, specified, Ascription::Opaque, Span({1, 0, 1, 0}, implementation));
  }
  if (implementation < 0) assume(module, qualifier);
  append(program_.items, groups);
  return module;
}

/// The values of a module that has only an interface give anything. No run can show what.
void Typer::assume(Module* module, const std::string& qualifier) {
  for (Member* member : runtime_members(module)) {
    if (member->constructor != nullptr) {
      give_identity(*member->constructor, member->span);
      continue;
    }
    Binder* binder = new_binder(member->name, member->span, member->type);
    binder->is_global = binder->is_forward = true;
    binder->qualifier = qualifier;
    member->binder = binder;
    give_any_value(binder);
    program_.assumed.push_back(binder->qualified_name());
  }
}

void Typer::give_any_value(const Binder* forward) {
  const Span span = forward->span;
  const Expr* fulfil = make(expr::Fulfil{forward, any_value(span)}, span);
  place_.output->push_back(
      {false,
       {{bind(forward), make(expr::Forward(), span)},
        {make_pattern(pattern::Any(), span),
         make(expr::If{is_running(span), constant_of(builtins_.unit, 0, span), fulfil}, span)}}});
}

/// Typing may have read more of the library than the code needs.
void Typer::prune_library() {
  std::vector<bool> is_needed(program_.binders.size());
  const auto need = [&](const Group& group) {
    for (const Binding& binding : group.bindings) {
      for (const Binder* used : mentioned_in(*binding.value)) is_needed[used->id] = true;
      const Expr holder{expr::Fun{{binding.pattern}, constant_of(builtins_.unit, 0, {})}};
      for (const Binder* used : mentioned_in(holder)) is_needed[used->id] = true;
    }
  };
  std::ranges::for_each(program_.items, need);
  for (const Entry& entry : joined(program_.entries, program_.producers)) is_needed[entry.binder->id] = true;
  for (const Domain& domain : program_.domains) {
    if (domain.sampler != nullptr) is_needed[domain.sampler->id] = true;
  }
  std::vector<Group> kept;
  for (auto group = program_.library.rbegin(); group != program_.library.rend(); ++group) {
    const auto is_wanted = [&](const Binding& binding) {
      return binding.value->as<expr::NewExtension>() != nullptr ||
             std::ranges::any_of(binders_of(*binding.pattern),
                                 [&](const Binder* each) { return is_needed[each->id]; });
    };
    if (std::ranges::any_of(group->bindings, is_wanted)) need(kept.emplace_back(std::move(*group)));
  }
  program_.library.assign(kept.rbegin(), kept.rend());
}

void Typer::lone_file(const std::shared_ptr<const Source>& own, const LoadRequest& request) {
  const Source& source = *own;
  add_file(own, Parser::Unit::Implementation,
           request.parser != nullptr && weaving_ == nullptr ? *request.parser : parser_);
  if (request.interface) add_file(request.interface, Parser::Unit::Interface, parser_);
  names_scanf_ = source.text().find("Scanf") != std::string::npos;
  const int interface = program_.files.size() > 1 ? 1 : -1;
  Module* module = unit(0, interface, "", standard_);
  program_.is_library = request.is_library;
  place_.output = &program_.items;
  if (request.is_library) {
    std::string name = std::filesystem::path(source.path()).filename().string();
    name = name.substr(0, name.find('.'));
    std::ranges::replace_if(
        name, [](unsigned char letter) { return std::isalnum(letter) == 0 && letter != '\''; }, '_');
    name = name.empty() || std::isalpha(static_cast<unsigned char>(name[0])) == 0
               ? "M" + name
               : static_cast<char>(std::toupper(name[0])) + name.substr(1);
    program_.units = {{{name}, 0, interface}};
    choose_exports({{name, module}});
  } else {
    program_.units = {{{}, 0}};
    choose_entries(module, request.entry);
  }
  prune_library();
}

class Typer::Units {
 public:
  Units(Typer& typer, const std::vector<Component>& components) : typer_(typer), program_(typer.program_) {
    const Scope* scope = typer.standard_;
    for (const Component& component : components) {
      Module* inside = typer.new_module();
      Module* outside = component.wrapper.empty() ? inside : typer.new_module();
      Library& library =
          libraries_.emplace_back(Library{&component, typer.extended({scope, inside}), outside});
      for (const Component::Module& each : component.modules) add(library, inside, each);
      const Member* main = inside->find(Space::Module, component.wrapper);
      if (outside != inside)
        outside->add(main != nullptr
                         ? *main
                         : Member{.space = Space::Module, .name = component.wrapper, .module = inside});
      scope = typer.extended({scope, outside});
    }
  }

  std::vector<SourceError> run() && {
    const Library& last = libraries_.back();
    typer_.place_.output = &program_.items;
    program_.is_library = last.component->main.empty();
    if (!program_.is_library) {
      if (Member* main = typer_.member_of(last.scope->module, Space::Module, last.component->main))
        main->load();
      return std::move(errors_);
    }
    for (Slot& slot : slots_) {
      if (slot.library == &last) load(slot);
    }
    std::vector<std::pair<std::string, Module*>> exported;
    for (const Slot& slot : slots_) {
      const auto is_own = [&](const Member& member) { return member.name == slot.files->path[0]; };
      if (slot.library == &last && slot.files->is_private && slot.files->path.size() == 1)
        last.scope->module->remove(is_own);
    }
    for (Member& member : last.outside->members) exported.emplace_back(member.name, typer_.module_of(member));
    typer_.choose_exports(exported);
    return std::move(errors_);
  }

 private:
  struct Library {
    const Component* component;
    const Scope* scope;
    Module* outside;
  };
  struct Slot {
    const Library* library;
    const Component::Module* files;
    const Scope* scope;
    Module* module = nullptr;
    bool is_loading = false;
  };

  void add(const Library& library, Module* holder, const Component::Module& files) {
    const Scope* scope = library.scope;
    for (std::size_t i = 0; i + 1 < files.path.size(); ++i) {
      if (holder->find(Space::Module, files.path[i]) == nullptr)
        holder->add({.space = Space::Module, .name = files.path[i], .module = typer_.new_module()});
      Module* folder = holder->find(Space::Module, files.path[i])->module;
      scope = typer_.extended({scope, holder = folder != nullptr ? folder : typer_.new_module()});
    }
    Slot& slot = slots_.emplace_back(Slot{&library, &files, scope});
    holder->add(
        {.space = Space::Module, .name = files.path.back(), .load = [this, &slot] { return load(slot); }});
    for (const auto& source : {files.implementation, files.interface})
      typer_.names_scanf_ =
          typer_.names_scanf_ || (source && source->text().find("Scanf") != std::string::npos);
  }

  int parse(const std::shared_ptr<const Source>& source, Parser::Unit kind) {
    return source ? typer_.add_file(source, kind, typer_.parser_) : -1;
  }

  Module* load(Slot& slot) {
    const std::string& name = slot.files->path.back();
    // A file may use a module of the standard library that has its own name.
    if (slot.is_loading && &slot == loading_.back() && typer_.library_module(name) != nullptr)
      return typer_.library_module(name);
    if (slot.is_loading) {
      const auto names = mapped(std::vector(std::ranges::find(loading_, &slot), loading_.end()),
                                [](const Slot* each) { return each->files->path.back(); });
      throw InputError({}, fmt::format("These modules depend on each other in a cycle: {} -> {}",
                                       fmt::join(names, " -> "), name));
    }
    if (slot.module != nullptr) return slot.module;
    if (!slot.files->implementation && !slot.files->interface)
      return slot.module =
                 typer_.unknown_module({"the module " + name + ", whose text only a build would give", true});
    slot.is_loading = true;
    loading_.push_back(&slot);
    const Component& component = *slot.library->component;
    Unit made{component.wrapper.empty() ? slot.files->path : joined({component.wrapper}, slot.files->path),
              -1, -1, component.opens};
    const int first_file = static_cast<int>(program_.files.size());
    const bool had_met_unknown = typer_.types_.has_met_unknown;
    const bool approximated = std::exchange(typer_.approximates_, false);
    try {
      made.implementation = parse(slot.files->implementation, Parser::Unit::Implementation);
      made.interface = parse(slot.files->interface, Parser::Unit::Interface);
      const Scope* scope = slot.scope;
      for (const std::string& opened : component.opens) {
        if (opened != name) scope = typer_.extended({scope, typer_.find_module(path_of(opened), scope)});
      }
      slot.module = typer_.unit(made.implementation, made.interface, name + ".", scope);
      program_.units.push_back(made);
    } catch (const InputError& error) {
      errors_.emplace_back(error.span.known() ? span_of(error) : Span({1, 0, 1, 0}, first_file), error.what(),
                           error.kind);
      slot.module = typer_.unknown_module({"the module " + name + ", which has an error", true});
      for (Site& site : program_.sites) site.is_skipped = site.is_skipped || site.span.file == first_file;
    }
    typer_.types_.has_met_unknown = had_met_unknown;
    typer_.approximates_ = approximated;
    loading_.pop_back();
    slot.is_loading = false;
    return slot.module;
  }

  Typer& typer_;
  Program& program_;
  std::deque<Library> libraries_;
  std::deque<Slot> slots_;
  std::vector<Slot*> loading_;
  std::vector<SourceError> errors_;
};

std::vector<SourceError> Typer::project(const std::vector<Component>& components) {
  std::vector<SourceError> errors = Units(*this, components).run();
  prune_library();
  return errors;
}

std::vector<std::string> Typer::whole_library() {
  checks_library_ = names_scanf_ = true;
  std::vector<std::string> faults;
  for (const std::string_view file : library_files()) {
    if (!file.ends_with(".ml")) continue;
    Module* module = library_module(static_cast<char>(std::toupper(file[0])) +
                                    std::string(file.substr(1, file.size() - 4)));
    for (std::size_t i = 0; i < module->library->items.size(); ++i) {
      try {
        read_library_item(*module, i);
      } catch (const std::logic_error& error) {
        faults.emplace_back(error.what());
      } catch (const Obstacle& obstacle) {
        faults.push_back(
            fmt::format("{} at line {} uses {}", file, module->library->items[i].line, obstacle.reason));
      }
    }
  }
  return faults;
}

}  // namespace verify::frontend::typing
