// Types a whole program, and chooses the functions that a run may start from.
#include <fmt/core.h>

#include <array>

#include "backend/graph.hpp"
#include "backend/vectors.hpp"
#include "frontend/syntax/parser.hpp"
#include "frontend/typing/typer.hpp"

namespace verify::frontend {
namespace {

Path path_of(const std::string& dotted) {
  Path path;
  path.name = dotted;
  for (std::size_t dot = 0; std::isupper(static_cast<unsigned char>(path.name[0])) != 0 &&
                            (dot = path.name.find('.')) != std::string::npos;) {
    path.modules.push_back(path.name.substr(0, dot));
    path.name.erase(0, dot + 1);
  }
  return path;
}

}  // namespace

std::string Binder::qualified_name() const {
  const bool is_word =
      (std::isalpha(static_cast<unsigned char>(name[0])) != 0 || name[0] == '_') &&
      name.find_first_of("*+-/<=>@^|&$") == std::string::npos &&
      !has(std::array<std::string_view, 8>{"mod", "or", "land", "lor", "lxor", "lsl", "lsr", "asr"}, name);
  return qualifier + (is_word ? name : "( " + name + " )");
}

const Expr& Binder::value() const {
  return *std::ranges::find(*group, this, [](const Binding& binding) {
            return binding.pattern.binder;
          })->value;
}

std::string to_string(CheckKind kind) {
  constexpr std::array kNames{"assertion", "match", "division", "index", "raise", "call"};
  return kNames.at(static_cast<std::size_t>(kind));
}

/// Functions that use each other, and that nothing else uses, are all unused.
Typer::Binders Typer::unused_definitions() const {
  const int nameless = program_.globals;
  backend::Graph uses(nameless + 1);
  for (const auto& [user, used] : references_) {
    if (used->global >= 0) uses[user != nullptr ? user->global : nameless].push_back(used->global);
  }
  const std::vector<int> groups = backend::strong_components(uses);
  std::vector<bool> is_used(uses.size());
  for (int user = 0; user <= nameless; ++user) {
    for (const int used : uses[user])
      is_used[groups[used]] = is_used[groups[used]] || groups[used] != groups[user];
  }
  Binders unused = top_level_;
  std::erase_if(unused, [&](const Binder* binder) { return is_used[groups[binder->global]]; });
  return unused;
}

void Typer::choose_entries(const std::optional<std::string>& requested) {
  const auto visible = [&](const std::string& name) -> const Binder* {
    try {
      const Binder* binder = lookup(Namespace::Value, path_of(name)).back().binder;
      return binder->in_library || binder->global < 0 ? nullptr : binder;
    } catch (const InputError&) {
      return nullptr;
    }
  };
  if (const Binder* chosen = visible(requested.value_or("main"))) {
    if (requested && !is_arrow(chosen->type))
      throw InputError(chosen->span, *requested + " is not a function, so it cannot be an entry");
    if (is_arrow(chosen->type))
      program_.entries.push_back({requested ? chosen->qualified_name() : "main", chosen});
    return;
  }
  if (requested) {
    const std::string meant = hochc::closest_name(*requested, mapped(top_level_, std::mem_fn(&Binder::name)));
    throw InputError({}, fmt::format("There is no top-level definition named {}{}", *requested,
                                     meant.empty() ? "" : ". Did you mean " + meant + "?"));
  }
  // A function that a later one hides can be called by nobody.
  for (const Binder* binder : unused_definitions()) {
    if (is_arrow(binder->type) && visible(binder->qualifier + binder->name) == binder) {
      program_.entries.push_back(
          {binder->name == "-" && !binder->span.known() ? "-" : binder->qualified_name(), binder});
    }
  }
}

std::unique_ptr<Program> type_program(std::vector<Item> items, const std::optional<std::string>& entry) {
  auto program = std::make_unique<Program>();
  program->items = std::move(items);
  if (program->items.size() == 1 && program->items[0].kind == Item::Kind::Evaluate) {
    Item& whole = program->items[0];
    whole.kind = Item::Kind::Let;
    whole.bindings.push_back(
        {{.kind = Pattern::Kind::Variable, .path = {{}, "-", {}}}, std::move(whole.value), whole.span});
  }
  Modules modules{predefine(*program)};
  Typer typer(*program, modules, "");
  typer.structure(program->items);
  typer.choose_entries(entry);
  return program;
}

std::unique_ptr<Program> load_program(const Source& source, const std::optional<std::string>& entry) {
  return type_program(Parser().parse(source), entry);
}

}  // namespace verify::frontend
