#include "app/project/modules.hpp"

#include <fmt/format.h>

#include <array>
#include <utility>

#include "app/project/sets.hpp"
#include "backend/vectors.hpp"

namespace verify::app::dune {
namespace {

namespace fs = std::filesystem;

Words as_written(const Sexp& word, bool /*is_removed*/) { return {word.text}; }

/// The files that an action writes, from which dune infers a rule's targets.
void add_outputs(const Sexp& action, Words& targets) {
  constexpr std::array<std::string_view, 4> kRedirections{"with-stdout-to", "with-stderr-to",
                                                          "with-outputs-to", "write-file"};
  const std::size_t position = has(kRedirections, action.head())                     ? 1
                               : action.head() == "copy" || action.head() == "copy#" ? 2
                                                                                     : 0;
  if (position != 0 && position < action.items.size()) targets.push_back(action.items[position].text);
  for (const Sexp& part : action.items) add_outputs(part, targets);
}

/// The names of the files that a stanza generates.
Words targets_of(const Sexp& stanza) {
  Words targets;
  if (stanza.head() == "rule") {
    for (const char* name : {"target", "targets"}) {
      if (const Sexp* field = stanza.field(name))
        append(targets, mapped(field->arguments(), std::mem_fn(&Sexp::text)));
    }
    add_outputs(stanza, targets);
  } else if (stanza.head() == "ocamllex" || stanza.head() == "ocamlyacc" || stanza.head() == "menhir") {
    const Sexp* named = stanza.field(stanza.field("merge_into") != nullptr ? "merge_into" : "modules");
    for (const std::string& stem : ordered_set(named != nullptr ? *named : stanza, {}, as_written))
      targets.push_back(stem + ".ml");
  } else if (const Sexp* libraries = stanza.field("libraries")) {
    for (const Sexp& each : libraries->items) {
      if (each.head() == "select" && each.items.size() > 1) targets.push_back(each.items[1].word());
    }
  }
  return targets;
}

std::vector<fs::path> copied_by(const Sexp& stanza, const fs::path& folder) {
  if (stanza.head() != "copy_files" && stanza.head() != "copy_files#") return {};
  const Sexp* files = stanza.field("files");
  const fs::path glob = (folder / (files != nullptr ? *files : stanza).argument().word()).lexically_normal();
  std::vector<fs::path> copied;
  for (const std::string& name : files_in(glob.parent_path())) {
    if (matches_glob(glob.filename(), name)) copied.push_back(glob.parent_path() / name);
  }
  return copied;
}

bool has_own_stanzas(const Folder& folder) {
  constexpr std::array kOwn{"include_subdirs", "library", "executable", "executables", "test", "tests"};
  return std::ranges::any_of(kOwn, [&](const char* name) { return folder.stanza(name) != nullptr; });
}

class Collector {
 public:
  Collector(Subfolders subfolders, std::vector<ProjectProblem>& problems)
      : subfolders_(subfolders), problems_(problems) {}

  void add(const Folder& folder, const Words& prefix) {
    for (const std::string& name : folder.files) add_file(folder.path / name, prefix);
    for (const Sexp& stanza : folder.stanzas) {
      attempt(problems_, [&] {
        for (const fs::path& file : copied_by(stanza, folder.path)) add_file(file, prefix);
        for (const std::string& target : targets_of(stanza)) module_for(target, prefix);
      });
    }
    for (const Folder& inner : folder.folders) {
      const std::string name = capitalised(inner.path.filename());
      if (subfolders_ == Subfolders::No || has_own_stanzas(inner)) continue;
      if (subfolders_ == Subfolders::Unqualified) add(inner, prefix);
      if (subfolders_ == Subfolders::Qualified && is_module_name(name)) add(inner, joined(prefix, {name}));
    }
  }

  Modules modules;

 private:
  /// Null for any other file, such as `a.cppo.ml`.
  ProjectModule* module_for(const fs::path& file, const Words& prefix) {
    if ((file.extension() != ".ml" && file.extension() != ".mli") || !is_module_name(file.stem().string()))
      return nullptr;
    const Words path = joined(prefix, {capitalised(file.stem())});
    return &modules.try_emplace(fmt::format("{}", fmt::join(path, ".")), ProjectModule{path}).first->second;
  }

  void add_file(const fs::path& file, const Words& prefix) {
    ProjectModule* found = module_for(file, prefix);
    if (found == nullptr) return;
    std::string& slot = file.extension() == ".ml" ? found->implementation : found->interface;
    if (slot.empty()) slot = file;
    if (slot != file)
      problems_.push_back(
          {file, {1, 0, 1, 0}, fmt::format("The module {} is also in {}", found->path.back(), slot)});
  }

  Subfolders subfolders_;
  std::vector<ProjectProblem>& problems_;
};

Words names_of(const Modules& modules) {
  return mapped(modules, [](const auto& entry) { return entry.first; });
}

/// A word may also name a qualified subfolder, or a module in one.
Words members(const Sexp& field, const Modules& among) {
  return ordered_set(field, names_of(among), [&](const Sexp& word, bool is_removed) {
    const std::string name = capitalised(word.text);
    Words found;
    for (auto each = among.lower_bound(name); each != among.end() && each->first.starts_with(name); ++each) {
      if (each->first == name || each->first[name.size()] == '.') found.push_back(each->first);
    }
    for (auto each = among.begin(); found.empty() && each != among.end(); ++each) {
      if (each->second.path.back() == name) found.push_back(each->first);
    }
    if (!found.empty() || is_removed) return found;
    const std::string meant = hochc::closest_name(name, names_of(among));
    throw word.problem(fmt::format("There is no module {} here{}", name,
                                   meant.empty() ? "" : ". Did you mean " + meant + "?"));
  });
}

/// The modules whose text a program rewrites before the compiler sees it. A ppx gets a parsed file, in which
/// the extensions mark what it will change, so those modules are read as they are.
Words rewritten(const Sexp& preprocess, const Modules& modules) {
  const Sexp& how = preprocess.argument();
  if (how.head() == "action") return names_of(modules);
  Words names;
  for (const Sexp& group : how.head() == "per_module" ? how.arguments() : std::vector<Sexp>()) {
    if (!group.items.empty() && group.items[0].head() == "action") append(names, members(group, modules));
  }
  return names;
}

}  // namespace

bool is_module_name(std::string_view name) {
  const auto is_letter = [](unsigned char each) { return std::isalpha(each) != 0 || each >= 0x80; };
  return !name.empty() && is_letter(name[0]) && std::ranges::all_of(name, [&](unsigned char each) {
    return is_letter(each) || std::isdigit(each) != 0 || each == '_' || each == '\'';
  });
}

std::string capitalised(std::string name) {
  if (!name.empty()) name[0] = static_cast<char>(std::toupper(static_cast<unsigned char>(name[0])));
  return name;
}

Subfolders subfolders_of(const Folder& folder) {
  const Sexp* stanza = folder.stanza("include_subdirs");
  if (stanza == nullptr) return Subfolders::No;
  const Sexp& mode = (stanza->field("mode") != nullptr ? stanza->field("mode") : stanza)->argument();
  if (mode.word() == "no") return Subfolders::No;
  if (mode.word() == "unqualified") return Subfolders::Unqualified;
  if (mode.word() == "qualified") return Subfolders::Qualified;
  throw mode.problem("include_subdirs takes no, unqualified or qualified");
}

Modules modules_in(const Folder& folder, Subfolders subfolders, std::vector<ProjectProblem>& problems) {
  Collector collector(subfolders, problems);
  collector.add(folder, {});
  return std::move(collector.modules);
}

Modules modules_of(const Sexp& stanza, const Modules& offered) {
  Modules taken;
  const Sexp* chosen = stanza.field("modules");
  for (const std::string& name : chosen != nullptr ? members(*chosen, offered) : names_of(offered))
    taken[name] = offered.at(name);
  const auto listed = [&](const char* name) {
    return stanza.field(name) != nullptr ? members(*stanza.field(name), taken) : Words();
  };
  for (const char* field : {"modules_without_implementation", "virtual_modules"}) {
    for (const std::string& name : listed(field)) {
      if (!taken[name].implementation.empty())
        throw stanza.field(field)->problem(fmt::format("{} is listed here, but has the implementation {}",
                                                       name, taken[name].implementation));
    }
  }
  for (const std::string& name : listed("private_modules")) taken[name].is_private = true;
  if (const Sexp* preprocess = stanza.field("preprocess")) {
    for (const std::string& name : rewritten(*preprocess, taken)) {
      if (!taken[name].implementation.empty())
        taken[name].unread = std::exchange(taken[name].implementation, "");
    }
  }
  return taken;
}

}  // namespace verify::app::dune
