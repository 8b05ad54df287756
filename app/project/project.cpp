#include "app/project/project.hpp"

#include <fmt/format.h>

#include <set>
#include <utility>

#include "app/project/modules.hpp"
#include "app/project/sets.hpp"
#include "app/project/spelling.hpp"
#include "backend/vectors.hpp"

namespace verify::app {
namespace dune {
namespace {

namespace fs = std::filesystem;
using Kind = Component::Kind;

constexpr std::size_t kMostComponents = 5000;

/// What a folder takes from those above it.
struct Setting {
  Words flags;
  const Folder* scope = nullptr;  ///< where the nearest dune-project is; a private name reaches no further
};

/// A component whose libraries are still names.
struct Draft {
  Component component;
  const Sexp* stanza = nullptr;
  const Folder* scope = nullptr;
  bool is_vendored = false;
  std::string public_name;
  std::vector<Sexp> libraries;
};

Words flags_of(const Sexp& owner, const Words& standard) {
  const Sexp* field = owner.field("flags");
  if (field == nullptr) return standard;
  return ordered_set(*field, standard, [](const Sexp& word, bool) { return Words{word.text}; });
}

Words opens_in(const Words& flags) {
  Words opens;
  for (std::size_t i = 0; i + 1 < flags.size(); ++i) {
    if (flags[i] == "-open") opens.push_back(flags[++i]);
  }
  return opens;
}

std::vector<Sexp> libraries_of(const Sexp& stanza) {
  std::vector<Sexp> names;
  for (const char* field : {"implements", "libraries"}) {
    for (const Sexp& each :
         stanza.field(field) != nullptr ? stanza.field(field)->arguments() : std::vector<Sexp>()) {
      if (each.is_list() && each.head() != "re_export" && each.head() != "select")
        throw each.problem("The name of a library, (re_export ...) or (select ...) was expected here");
      if (each.head() != "select") names.push_back(each.is_list() ? each.argument() : each);
    }
  }
  return names;
}

/// Where only public names are given, they are the names too.
std::vector<Sexp> names_of(const Sexp& stanza) {
  const bool is_plural = stanza.head() == "executables" || stanza.head() == "tests";
  const Sexp* field = stanza.field(is_plural ? "names" : "name");
  if (field == nullptr) field = stanza.field(is_plural ? "public_names" : "public_name");
  if (field == nullptr || field->items.size() < 2)
    throw stanza.items[0].problem(is_plural ? "This stanza needs (names ...)"
                                            : "This stanza needs (name ...)");
  return is_plural ? field->arguments() : std::vector{field->argument()};
}

bool is_wrapped(const Sexp& stanza) {
  const Sexp* field = stanza.field("wrapped");
  if (field == nullptr || field->argument().head() == "transition") return true;
  const std::string& word = field->argument().word();
  if (word != "true" && word != "false") throw field->argument().problem("wrapped takes true or false");
  return word == "true";
}

std::vector<ProjectModule> listed(const Modules& modules) {
  return mapped(modules, [](const auto& entry) { return entry.second; });
}

bool has_dune_files(const Folder& folder) {
  return folder.has_dune_file || std::ranges::any_of(folder.folders, has_dune_files);
}

class Reader {
 public:
  explicit Reader(const std::string& path) : path_(path), root_(read_folders(path, project_.problems)) {}

  Project run() && {
    const bool is_described = has_dune_files(root_);
    if (is_described) {
      read(root_, {{}, &root_});
      link();
    } else {
      read_bare();
    }
    if (project_.components.empty() && project_.problems.empty()) {
      project_.problems.push_back({path_,
                                   {},
                                   is_described
                                       ? "The dune files in this folder describe no library or executable"
                                       : "This folder has no dune file and no .ml file"});
    }
    return std::move(project_);
  }

 private:
  void read_bare() {
    const Modules modules = modules_in(root_, Subfolders::Unqualified, project_.problems);
    std::error_code unknown;
    const std::string name = fs::canonical(path_, unknown).filename();
    if (!modules.empty()) project_.components.push_back({Kind::Library, name, "", true, listed(modules)});
  }

  void read(const Folder& folder, Setting setting) {
    if (has(folder.files, "dune-project")) setting.scope = &folder;
    attempt(project_.problems, [&] {
      const Sexp* env = folder.stanza("env");
      for (const Sexp& profile : env != nullptr ? env->arguments() : std::vector<Sexp>()) {
        if (profile.head() != "_" && profile.head() != "dev") continue;
        setting.flags = flags_of(profile, setting.flags);
        break;
      }
    });
    attempt(project_.problems, [&] { read_stanzas(folder, setting); });
    for (const Folder& inner : folder.folders) read(inner, setting);
  }

  void read_stanzas(const Folder& folder, const Setting& setting) {
    const Subfolders subfolders = subfolders_of(folder);
    std::optional<Modules> offered;
    std::map<std::string, const Sexp*> owners;
    for (const Sexp& stanza : folder.stanzas) {
      attempt(project_.problems, [&] {
        check_stanza_name(stanza);
        const bool is_executable = stanza.head() == "executable" || stanza.head() == "executables";
        if (stanza.head() != "library" && (!is_executable || folder.is_vendored)) return;
        check_fields(stanza);
        const Sexp* condition = stanza.field("enabled_if");
        if (condition != nullptr && condition->argument().text == "false") return;
        if (!offered) offered = modules_in(folder, subfolders, project_.problems);
        Modules modules = modules_of(stanza, *offered);
        if (stanza.field("modules") == nullptr) remove_tests(folder, modules);
        for (const auto& entry : condition == nullptr ? modules : Modules()) {
          if (const Sexp* other = std::exchange(owners[entry.first], &stanza))
            throw stanza.items[0].problem(
                fmt::format("The module {} is also in the stanza at line {}: give each a (modules ...) field",
                            entry.first, other->span.line));
        }
        add(stanza, modules, setting, folder.is_vendored);
      });
    }
  }

  static void remove_tests(const Folder& folder, Modules& modules) {
    for (const Sexp& stanza : folder.stanzas) {
      if (stanza.head() != "test" && stanza.head() != "tests") continue;
      for (const Sexp& name : names_of(stanza)) modules.erase(capitalised(name.word()));
    }
  }

  void add(const Sexp& stanza, const Modules& modules, const Setting& setting, bool is_vendored) {
    const bool is_library = stanza.head() == "library";
    const Sexp* public_name = stanza.field("public_name");
    for (const Sexp& name : names_of(stanza)) {
      const std::string as_module = capitalised(name.word());
      if (!is_module_name(as_module)) throw name.problem(name.text + " is not a valid name for a module");
      if (!is_library && !modules.contains(as_module))
        throw name.problem(fmt::format("There is no module {} among this executable's modules", as_module));
      if (drafts_.size() == kMostComponents)
        throw name.problem(fmt::format("The project has more than the limit of {} libraries and executables",
                                       kMostComponents));
      const Component component{
          .kind = is_library ? Kind::Library : Kind::Executable,
          .name = name.text,
          .wrapper = is_library && is_wrapped(stanza) ? as_module : "",
          .is_public = !is_vendored && (public_name != nullptr || stanza.field("public_names") != nullptr),
          .modules = listed(modules),
          .main = is_library ? "" : as_module,
          .opens = opens_in(flags_of(stanza, setting.flags))};
      const Draft draft{component,
                        &stanza,
                        setting.scope,
                        is_vendored,
                        public_name != nullptr ? public_name->argument().word() : "",
                        libraries_of(stanza)};
      if (is_library) name_library(draft, name);
      drafts_.push_back(draft);
    }
  }

  void name_library(const Draft& draft, const Sexp& name) {
    const int position = static_cast<int>(drafts_.size());
    const auto [found, is_new] = libraries_.try_emplace({draft.scope, name.text}, position);
    const Sexp* other = is_new ? nullptr : drafts_[found->second].stanza;
    if (other != nullptr && draft.stanza->field("enabled_if") == nullptr)
      throw name.problem(
          fmt::format("A library {} is also at {}, line {}", name.text, *other->file, other->span.line));
    if (!draft.public_name.empty()) libraries_.try_emplace({nullptr, draft.public_name}, position);
  }

  /// -1 for a library from elsewhere.
  [[nodiscard]] int library(const Folder* scope, const std::string& name) const {
    auto found = libraries_.find({scope, name});
    if (found == libraries_.end()) found = libraries_.find({nullptr, name});
    return found == libraries_.end() ? -1 : found->second;
  }

  void resolve(int position, std::vector<int>& open) {
    if (!resolved_.insert(position).second) return;
    Draft& draft = drafts_[position];
    open.push_back(position);
    std::set<int> seen;
    for (const Sexp& name : draft.libraries) {
      const int used = library(draft.scope, name.text);
      if (const auto start = std::ranges::find(open, used); start != open.end()) {
        const Words cycle = mapped(joined(std::vector(start, open.end()), {used}),
                                   [&](int each) { return drafts_[each].component.name; });
        project_.problems.push_back(
            name.problem(fmt::format("These libraries depend on each other: {}", fmt::join(cycle, " -> "))));
      } else if (used >= 0) {
        resolve(used, open);
        for (const int each : joined(drafts_[used].component.dependencies, {used})) {
          if (seen.insert(each).second) draft.component.dependencies.push_back(each);
        }
      }
    }
    open.pop_back();
  }

  /// A vendored library is kept only if the project's own code needs it.
  void link() {
    std::vector<int> open;
    for (int i = 0; i < std::ssize(drafts_); ++i) {
      if (!drafts_[i].is_vendored) resolve(i, open);
    }
    std::map<int, int> positions;
    for (const int kept : resolved_) positions.emplace(kept, positions.size());
    for (const int kept : resolved_) {
      Component& component = project_.components.emplace_back(std::move(drafts_[kept].component));
      for (int& each : component.dependencies) each = positions.at(each);
    }
  }

  Project project_;
  const std::string& path_;
  Folder root_;
  std::vector<Draft> drafts_;
  std::map<std::pair<const Folder*, std::string>, int> libraries_;  ///< a public name has no scope
  std::set<int> resolved_;
};

}  // namespace
}  // namespace dune

Project read_project(const std::string& folder) { return dune::Reader(folder).run(); }

std::optional<std::string> project_root(const std::string& file) {
  namespace fs = std::filesystem;
  std::error_code error;
  std::optional<std::string> outermost;
  for (fs::path folder = fs::absolute(file, error).lexically_normal(); folder.has_relative_path();) {
    folder = folder.parent_path();
    if (fs::is_regular_file(folder / "dune", error)) outermost = folder;
    if (fs::exists(folder / "dune-project", error) || fs::exists(folder / ".git", error))
      return outermost ? std::optional(folder.string()) : std::nullopt;
  }
  return outermost;
}

}  // namespace verify::app
