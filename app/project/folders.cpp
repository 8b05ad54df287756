#include "app/project/folders.hpp"

#include <fmt/core.h>

#include <map>

#include "app/project/sets.hpp"
#include "backend/vectors.hpp"

namespace verify::app::dune {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kDeepestFolder = 100;
constexpr int kMostFolders = 50'000;
constexpr int kMostIncludes = 100;  ///< for one dune file

std::vector<std::string> names_in(const fs::path& folder, fs::file_type wanted, std::error_code& error) {
  std::vector<std::string> names;
  for (fs::directory_iterator entry(folder / ".", error); !error && entry != fs::directory_iterator();
       entry.increment(error)) {
    if (std::error_code dangling; entry->status(dangling).type() == wanted)
      names.push_back(entry->path().filename());
  }
  std::ranges::sort(names);
  return names;
}

bool is_within(const fs::path& inner, const fs::path& outer) {
  return std::mismatch(outer.begin(), outer.end(), inner.begin(), inner.end()).first == outer.end();
}

class Walker {
 public:
  explicit Walker(std::vector<ProjectProblem>& problems) : problems_(problems) {}

  /// `inherited` are the stanzas that `subdir` gave it from above.
  Folder walk(const fs::path& path, const std::vector<Sexp>& inherited, bool is_vendored) {
    Folder folder{.path = path, .files = files_in(path), .is_vendored = is_vendored};
    std::error_code error;
    folder.has_dune_file = has(folder.files, "dune");
    Below below;
    includes_ = 0;
    add_stanzas(folder, below, inherited);
    if (folder.has_dune_file)
      attempt(problems_, [&] { add_stanzas(folder, below, read_sexps(path / "dune")); });
    const std::vector<std::string> names = names_in(path, fs::file_type::directory, error);
    if (error) problems_.push_back({path, {}, "Cannot read this folder: " + error.message()});
    open_.push_back(fs::canonical(path / ".", error));
    for (const std::string& name : names) {
      attempt(problems_, [&] {
        if (is_wanted(folder, name) && has_room(path / name))
          folder.folders.push_back(
              walk(path / name, below[name], is_vendored || lists(folder, "vendored_dirs", name)));
      });
    }
    open_.pop_back();
    return folder;
  }

 private:
  using Below = std::map<std::string, std::vector<Sexp>>;

  void add_stanzas(Folder& folder, Below& below, const std::vector<Sexp>& stanzas) {
    for (const Sexp& stanza : stanzas) {
      attempt(problems_, [&] {
        if (stanza.head().empty()) throw stanza.problem("A stanza such as (library ...) was expected here");
        if (stanza.head() == "include") return include(folder, below, stanza);
        if (stanza.head() == "subdir") return pass_down(folder, below, stanza);
        folder.stanzas.push_back(stanza);
      });
    }
  }

  void include(Folder& folder, Below& below, const Sexp& stanza) {
    const fs::path file =
        (fs::path(*stanza.file).parent_path() / stanza.argument().word()).lexically_normal();
    std::error_code absent;
    if (!fs::exists(file, absent)) throw stanza.problem("There is no file " + file.string() + " to include");
    if (std::ranges::any_of(including_,
                            [&](const fs::path& each) { return fs::equivalent(each, file, absent); }))
      throw stanza.problem("This file includes itself");
    if (++includes_ > kMostIncludes)
      throw stanza.problem(
          fmt::format("This folder includes more than the limit of {} files", kMostIncludes));
    const std::vector<Sexp> stanzas = read_sexps(file);
    including_.push_back(file);
    add_stanzas(folder, below, stanzas);
    including_.pop_back();
  }

  void pass_down(Folder& folder, Below& below, Sexp stanza) {
    if (stanza.items.size() < 2) throw stanza.problem("subdir needs the name of a folder");
    const std::string path = fs::path(stanza.items[1].word()).lexically_normal();
    if (path == ".") return add_stanzas(folder, below, sliced(stanza.items, 2, stanza.items.size()));
    const auto slash = static_cast<std::size_t>(std::ranges::find(path, '/') - path.begin());
    stanza.items[1].text = "." + path.substr(slash);
    below[path.substr(0, slash)].push_back(std::move(stanza));
  }

  static bool lists(const Folder& folder, std::string_view kind, const std::string& name) {
    return std::ranges::any_of(folder.stanzas, [&](const Sexp& each) {
      return each.head() == kind && satisfies(each, name, false);
    });
  }

  [[nodiscard]] bool is_wanted(const Folder& folder, const std::string& name) const {
    const bool is_standard = !name.starts_with('.') && !name.starts_with('_');
    const Sexp* chosen = folder.stanza("dirs");
    if (name == "_build" || !(chosen == nullptr ? is_standard : satisfies(*chosen, name, is_standard)))
      return false;
    std::error_code error;
    const fs::path real = fs::canonical(folder.path / name, error);
    return !lists(folder, "data_only_dirs", name) && !lists(folder, "ignored_subdirs", name) &&
           (error ||
            std::ranges::none_of(open_, [&](const fs::path& each) { return is_within(each, real); }));
  }

  bool has_room(const fs::path& path) {
    if (open_.size() > kDeepestFolder)
      throw ProjectProblem{
          path, {}, fmt::format("This folder is nested deeper than the limit of {}", kDeepestFolder)};
    if (++folders_ == kMostFolders)
      throw ProjectProblem{
          path, {}, fmt::format("The project reaches the limit of {} folders here", kMostFolders)};
    return folders_ < kMostFolders;
  }

  std::vector<ProjectProblem>& problems_;
  std::vector<fs::path> open_;  ///< the real paths of the folders that are being walked
  std::vector<fs::path> including_;
  int includes_ = 0;
  int folders_ = 0;
};

}  // namespace

const Sexp* Folder::stanza(std::string_view name) const {
  const auto found = std::ranges::find(stanzas, name, &Sexp::head);
  return found == stanzas.end() ? nullptr : &*found;
}

std::vector<std::string> files_in(const fs::path& folder) {
  std::error_code unreadable;
  return names_in(folder, fs::file_type::regular, unreadable);
}

Folder read_folders(const std::string& root, std::vector<ProjectProblem>& problems) {
  // The files of `.` are named as the user would name them, with no `./` in front.
  const fs::path path = (fs::path(root) / "x").lexically_normal().parent_path();
  return Walker(problems).walk(path, {}, false);
}

}  // namespace verify::app::dune
