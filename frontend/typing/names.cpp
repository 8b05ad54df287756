// Name resolution, and the library's modules, which are typed when first named.
#include <fmt/core.h>

#include "backend/vectors.hpp"
#include "frontend/library.hpp"
#include "frontend/syntax/parser.hpp"
#include "frontend/typing/typer.hpp"

namespace verify::frontend {
namespace {

/// OCaml's library repeats the constructors of the type that a module is about, as in `Option.Some`.
void export_constructors(Module& module) {
  const auto found =
      std::ranges::find(module.members, Key(Namespace::Type, "t"), &std::pair<Key, Meaning>::first);
  if (found == module.members.end()) return;
  for (const Constructor& each : resolved(found->second.type->expansion)->definition->constructors)
    module.members.push_back({{Namespace::Constructor, each.name}, {.constructor = &each}});
}

}  // namespace

Module predefine(Program& program) {
  using Kind = TypeDefinition::Kind;
  Module module;
  const auto type = [&](const char* name, Kind kind, int parameters = 0) {
    TypeDefinition& definition = program.definitions.emplace_back(TypeDefinition{kind, name});
    if (parameters > 0) definition.parameters.push_back(program.types.variable(kGeneric));
    module.members.push_back({{Namespace::Type, name}, {.type = &definition}});
    return &definition;
  };
  const auto constructor = [&](TypeDefinition* owner, const char* name, std::vector<Type*> fields = {}) {
    const int index = static_cast<int>(owner->constructors.size());
    const Constructor* made =
        &owner->constructors.emplace_back(Constructor{name, "", owner, index, std::move(fields)});
    module.members.push_back({{Namespace::Constructor, name}, {.constructor = made}});
    return made;
  };
  Builtins& builtins = program.builtins;
  builtins = {type("int", Kind::Integer),
              type("char", Kind::Character),
              type("string", Kind::String),
              type("array", Kind::Array, 1),
              type("exn", Kind::Exception),
              type("bool", Kind::Boolean),
              type("unit", Kind::Unit),
              type("list", Kind::Variant, 1),
              nullptr,
              nullptr};
  constructor(builtins.boolean, "false");
  constructor(builtins.boolean, "true");
  constructor(builtins.unit, "()");
  constructor(builtins.list, "[]");
  constructor(builtins.list, "::",
              {builtins.list->parameters[0], program.types.named(builtins.list, builtins.list->parameters)});
  TypeDefinition* option = type("option", Kind::Variant, 1);
  constructor(option, "None");
  constructor(option, "Some", option->parameters);
  builtins.assert_failure = constructor(builtins.exception, "Assert_failure");
  builtins.match_failure = constructor(builtins.exception, "Match_failure");
  for (const char* name : {"Failure", "Invalid_argument"})
    constructor(builtins.exception, name, {program.types.named(builtins.string)});
  for (const char* name : {"Not_found", "Division_by_zero", "End_of_file", "Stack_overflow", "Out_of_memory"})
    constructor(builtins.exception, name);
  return module;
}

Typer::Typer(Program& program, Modules& modules, const std::string& library_name)
    : program_(program), builtins_(program.builtins), modules_(modules), in_library_(!library_name.empty()) {
  scope_.open(modules.predefined, true);
  if (library_name == "Stdlib") return;
  scope_.open(*library_module("Stdlib"), in_library_);
  if (in_library_) qualifier_ = library_name + ".";
}

const Module* Typer::library_module(const std::string& name) {
  if (const auto found = modules_.library.find(name); found != modules_.library.end()) return &found->second;
  std::string file = name + ".ml";
  file[0] = static_cast<char>(std::tolower(static_cast<unsigned char>(file[0])));
  const std::string_view text = library_file(file);
  if (text.empty()) return nullptr;
  std::vector<Item> items = Parser().parse(Source(file, text));
  Module made = Typer(program_, modules_, name).structure(items);
  made.library_name = name;
  export_constructors(made);
  if (name == "Stdlib") made.members = joined(modules_.predefined.members, made.members);
  program_.library.push_back(std::move(items));
  return &(modules_.library[name] = std::move(made));
}

const Module* Typer::module(const std::vector<std::string>& names, Span span) {
  // Expansions name a library module with a mark, so that no module of the user's can hide it.
  if (names[0].starts_with('%')) return library_module(names[0].substr(1));
  return lookup(Namespace::Module, {sliced(names, 0, names.size() - 1), names.back(), span}).back().module;
}

std::vector<Meaning> Typer::lookup(Namespace space, const Path& path) {
  const Key key{space, path.name};
  const Module* outer = path.modules.empty() ? nullptr : module(path.modules, path.span);
  std::vector<Meaning> found = outer == nullptr ? scope_.find(key) : std::vector<Meaning>();
  std::vector<std::string> candidates;
  if (outer != nullptr) {
    const bool sees_private = in_library_ || path.modules[0].starts_with('%');
    for (const auto& [each, meaning] : outer->members) {
      if (each.first != space ||
          (!sees_private && !outer->library_name.empty() && each.second.starts_with('_')))
        continue;
      if (each == key) found.push_back(meaning);
      candidates.push_back(each.second);
    }
  }
  if (found.empty() && space == Namespace::Module && (outer == nullptr || outer->library_name == "Stdlib")) {
    if (const Module* library = library_module(path.name)) found.push_back({.module = library});
    candidates = {"List", "Array", "String", "Option", "Result", "Random", "Printf"};
  }
  if (!found.empty()) return found;
  const auto defines_it = [&](const Pattern* pattern) {
    return pattern->kind == Pattern::Kind::Variable && pattern->path.name == path.name;
  };
  if (const auto missing = std::ranges::find_if(being_defined_, defines_it);
      space == Namespace::Value && outer == nullptr && missing != being_defined_.end()) {
    throw InputError(
        path.span, fmt::format("Unbound value {}. If it is meant to call itself, write `let rec` on line {}",
                               path.name, (*missing)->span.line));
  }
  if (outer == nullptr) append(candidates, scope_.names(space));
  throw unbound(space, path, candidates, outer == nullptr ? opened_ : std::vector{outer->library_name});
}

void Typer::open(const Path& path) {
  const Module* opened = lookup(Namespace::Module, path).back().module;
  scope_.open(*opened, in_library_);
  if (!opened->library_name.empty()) add_once(opened_, opened->library_name);
}

const Constructor* Typer::constructor(Namespace space, const Path& path, Type* expected,
                                      const std::vector<Path>& labels, bool are_all) {
  const TypeDefinition* known = resolved(expected)->definition;
  if (known != nullptr && known != builtins_.exception && path.modules.empty()) {
    for (const Constructor& each : known->constructors) {
      if (space == Namespace::Label ? has(each.labels, path.name) : each.name == path.name) return &each;
    }
  }
  const std::vector<Meaning> all = lookup(space, path);
  const auto score = [&](const Meaning& meaning) {
    const Constructor& each = *meaning.constructor;
    const bool has_all =
        std::ranges::all_of(labels, [&](const Path& label) { return has(each.labels, label.name); });
    return std::tuple(each.owner == known, has_all, are_all && each.labels.size() == labels.size());
  };
  return std::max_element(all.rbegin(), all.rend(),
                          [&](const Meaning& a, const Meaning& b) { return score(a) < score(b); })
      ->constructor;
}

const Constructor* Typer::record(const std::vector<Path>& labels, Type* expected, bool are_all) {
  const auto qualified =
      std::ranges::find_if(labels, [](const Path& label) { return !label.modules.empty(); });
  return constructor(Namespace::Label, qualified != labels.end() ? *qualified : labels[0], expected, labels,
                     are_all);
}

std::size_t Typer::position_of(const Path& label, const Constructor& record) {
  const auto found = std::ranges::find(record.labels, label.name);
  if (found != record.labels.end()) return found - record.labels.begin();
  const std::string meant = hochc::closest_name(label.name, record.labels);
  throw InputError(label.span, fmt::format("The type {} has no field {}{}", record.owner->name, label.name,
                                           meant.empty() ? "" : ". Did you mean " + meant + "?"));
}

}  // namespace verify::frontend
