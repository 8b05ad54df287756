// The functions that a program's run may start from.
#include <fmt/core.h>

#include "backend/graph.hpp"
#include "backend/vectors.hpp"
#include "frontend/typing/domains.hpp"

namespace verify::frontend::typing {
namespace {

using Named = std::vector<std::pair<std::string, Member>>;

void collect_values(Module* module, const std::string& prefix, std::set<const void*>& seen, Named& found) {
  if (module->library != nullptr || !seen.insert(module).second) return;
  const std::vector<Member> members = module->visible();
  for (const Member& member : members) {
    if (member.binder != nullptr && !member.name.starts_with('#') && !member.binder->name.empty() &&
        seen.insert(member.binder).second)
      found.emplace_back(prefix + written_name(member.name), member);
  }
  for (const Member& member : members) {
    if (member.module != nullptr) collect_values(member.module, prefix + member.name + ".", seen, found);
  }
}

/// Functions that use each other, and that nothing else uses, are all unused.
std::vector<bool> used_binders(const std::vector<std::pair<const Binder*, const Binder*>>& references,
                               int count) {
  backend::Graph uses(count + 1);
  for (const auto& [user, used] : references) uses[user != nullptr ? user->id : count].push_back(used->id);
  const std::vector<int> groups = backend::strong_components(uses);
  std::vector<bool> is_group_used(uses.size());
  for (int user = 0; user <= count; ++user) {
    for (const int used : uses[user])
      is_group_used[groups[used]] = is_group_used[groups[used]] || groups[used] != groups[user];
  }
  return mapped(groups, [&](int group) -> bool { return is_group_used[group]; });
}

}  // namespace

ast::Path path_of(const std::string& dotted) {
  ast::Path path{.name = dotted};
  for (std::size_t dot = 0; std::isupper(static_cast<unsigned char>(path.name[0])) != 0 &&
                            (dot = path.name.find('.')) != std::string::npos;
       path.name.erase(0, dot + 1))
    path.modules.push_back({path.name.substr(0, dot)});
  return path;
}

void Typer::choose_entries(Module* top, const std::optional<std::string>& requested) {
  // A counterexample is written after the last line, where a later `open` may hide a definition.
  Module* whole_file = std::exchange(top, new_module());
  for (const Member& member : whole_file->visible()) {
    const bool can_be_hidden = member.space == Space::Module;
    if (!can_be_hidden ||
        search(whole_file->last_scope, member.space, member.name)[0]->module == member.module)
      top->add(member);
  }
  Domains domains(*this);
  domains.name(top, "");
  const auto is_function = [&](const Member& member) {
    return types_.expanded(member.binder->type)->kind == Type::Kind::Arrow &&
           member.binder->primitive == Primitive::None;
  };
  const auto entry_for = [&](const std::string& name, const Member& member) {
    Entry entry{name, member.binder,
                domains.of_scheme(resolved(member.type)->kind == Type::Kind::Unknown ? member.binder->type
                                                                                     : member.type)};
    admit_clients(entry);
    return entry;
  };
  Named values;
  std::set<const void*> seen;
  collect_values(top, "", seen, values);
  Named lemmas = values;
  std::erase_if(lemmas, [&](const auto& each) { return !woven_[each.second.binder].is_lemma; });
  std::erase_if(values, [&](const auto& each) {
    return woven_[each.second.binder].is_hidden || woven_[each.second.binder].is_lemma;
  });
  std::ranges::stable_sort(values, {}, [](const auto& each) { return each.second.binder->id; });
  const ast::Items& items = program_.files[0].items;
  const ast::Path path = path_of(requested.value_or("main"));
  Module* holder = top;
  for (const ast::Path::Step& step : path.modules) {
    const Member* inner = member_of(holder, Space::Module, step.name);
    holder = inner != nullptr ? inner->module : nullptr;
  }
  const Member* chosen = member_of(holder, Space::Value, path.name);
  if (chosen != nullptr && chosen->binder != nullptr && (!requested || !chosen->binder->in_library)) {
    if (requested && !is_function(*chosen))
      throw SourceError(chosen->span, *requested + " is not a function, so it cannot be an entry");
    const std::string name = requested.value_or("main");
    if (is_function(*chosen))
      program_.entries.push_back(
          entry_for(name.substr(0, name.size() - path.name.size()) + written_name(path.name), *chosen));
  } else if (requested) {
    const std::string meant =
        hochc::closest_name(*requested, mapped(values, [](const auto& each) { return each.first; }));
    throw InputError({}, fmt::format("There is no top-level definition named {}{}", *requested,
                                     meant.empty() ? "" : ". Did you mean " + meant + "?"));
  } else if (items.size() == 1 && std::holds_alternative<ast::item::Evaluate>(items[0].node)) {
    Binder& whole = program_.binders[binders_of(*program_.items.back().bindings[0].pattern)[0]->id];
    whole.is_global = true;
    if (const Member member{.binder = &whole, .type = whole.type}; is_function(member))
      program_.entries.push_back(entry_for("-", member));
  } else {
    const std::vector<bool> is_used = used_binders(references_, static_cast<int>(program_.binders.size()));
    for (const auto& [name, member] : values) {
      if (member.binder->in_library || !member.binder->is_global || is_used[member.binder->id] ||
          !is_function(member))
        continue;
      if (Entry entry = entry_for(name, member); entry.domain->kind == Domain::Kind::Function)
        program_.entries.push_back(std::move(entry));
    }
    if (weaving_ != nullptr) append(program_.entries, entries_in_functors(top, domains));
  }
  for (const auto& [name, member] : requested ? Named() : lemmas)
    program_.entries.push_back(entry_for(name, member));
  const bool needs_producers =
      std::ranges::count(program_.domains, Domain::Kind::Abstract, &Domain::kind) > 0;
  for (const auto& [name, member] : needs_producers ? values : Named()) {
    if (member.binder->is_global) program_.producers.push_back(entry_for(name, member));
  }
  domains.finish();
}

}  // namespace verify::frontend::typing
