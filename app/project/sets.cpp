#include "app/project/sets.hpp"

#include <fnmatch.h>

#include <filesystem>
#include <set>
#include <span>

#include "backend/vectors.hpp"

namespace verify::app::dune {
namespace {

using Items = std::span<const Sexp>;

bool is_atom(const Sexp& item, std::string_view text) {
  return item.kind == Sexp::Kind::Atom && item.text == text;
}

/// The items before the first backslash, and those after it.
std::pair<Items, Items> around_backslash(Items items) {
  const std::size_t at =
      std::find_if(items.begin(), items.end(), [](const Sexp& item) { return is_atom(item, "\\"); }) -
      items.begin();
  const Items after = items.subspan(std::min(at + 1, items.size()));
  constexpr int kMost = 100;
  if (std::count_if(after.begin(), after.end(), [](const Sexp& item) { return is_atom(item, "\\"); }) >=
      kMost)
    throw items[at].problem("This set has more than the limit of 100 backslashes");
  return {items.first(at), after};
}

class SetReader {
 public:
  SetReader(const Words& standard, const Expand& expand) : standard_(standard), expand_(expand) {}

  Words of(Items items, bool is_removed) {
    const auto [kept, removed] = around_backslash(items);
    Words members;
    for (const Sexp& item : kept) {
      append(members, of(item, is_removed));
      if (members.size() > kMostMembers)
        throw item.problem("This set has more than the limit of 100000 members");
    }
    if (removed.empty()) return members;
    const Words others = of(removed, true);
    const std::set<std::string> unwanted(others.begin(), others.end());
    std::erase_if(members, [&](const std::string& each) { return unwanted.contains(each); });
    return members;
  }

 private:
  static constexpr std::size_t kMostMembers = 100'000;

  Words of(const Sexp& item, bool is_removed) {
    if (is_atom(item, ":standard")) return standard_;
    if (item.head() == ":include") return included(item, is_removed);
    if (item.is_list()) return of(item.items, is_removed);
    if (item.kind == Sexp::Kind::Atom && item.text.starts_with(':'))
      throw item.problem("Unknown symbol " + item.text + ": a set knows :standard and :include");
    return item.text.starts_with("%{") ? undetermined(is_removed) : expand_(item, is_removed);
  }

  [[nodiscard]] Words undetermined(bool is_removed) const { return is_removed ? Words() : standard_; }

  Words included(const Sexp& item, bool is_removed) {
    if (is_including_) throw item.problem("An included set cannot include another");
    const std::filesystem::path path =
        std::filesystem::path(*item.file).parent_path() / item.argument().word();
    if (std::error_code absent; !exists(path, absent)) return undetermined(is_removed);
    is_including_ = true;
    Words members = of(read_sexps(path), is_removed);
    is_including_ = false;
    return members;
  }

  const Words& standard_;
  const Expand& expand_;
  bool is_including_ = false;
};

bool holds(Items items, const std::string& name, bool is_standard) {
  const auto holds_one = [&](const Sexp& item) {
    if (!item.is_list()) return is_atom(item, ":standard") ? is_standard : matches_glob(item.text, name);
    const Items parts = Items(item.items).subspan(item.head().empty() ? 0 : 1);
    if (item.head() == "not") return !holds(parts, name, is_standard);
    if (item.head() != "and")
      return holds(item.head() == "or" ? parts : Items(item.items), name, is_standard);
    return std::all_of(parts.begin(), parts.end(), [&](const Sexp& part) {
      return holds({&part, 1}, name, is_standard);
    });
  };
  const auto [kept, removed] = around_backslash(items);
  return std::any_of(kept.begin(), kept.end(), holds_one) &&
         (removed.empty() || !holds(removed, name, is_standard));
}

/// `budget` bounds the alternatives tried, which could be exponentially many.
bool matches(const std::string& glob, const std::string& name, int& budget) {
  const std::size_t close = glob.find('}');
  const std::size_t open = close == std::string::npos ? close : glob.rfind('{', close);
  if (--budget < 0) return false;
  if (open == std::string::npos) return ::fnmatch(glob.c_str(), name.c_str(), FNM_PERIOD) == 0;
  for (std::size_t begin = open + 1, end = 0; begin <= close && budget > 0; begin = end + 1) {
    end = glob.find_first_of(",}", begin);
    if (matches(glob.substr(0, open) + glob.substr(begin, end - begin) + glob.substr(close + 1), name,
                budget))
      return true;
  }
  return false;
}

}  // namespace

Words ordered_set(const Sexp& field, const Words& standard, const Expand& expand) {
  return SetReader(standard, expand).of(Items(field.items).subspan(1), false);
}

bool satisfies(const Sexp& field, const std::string& name, bool is_standard) {
  return holds(Items(field.items).subspan(1), name, is_standard);
}

bool matches_glob(const std::string& glob, const std::string& name) {
  constexpr int kMostAlternatives = 1000;
  int budget = kMostAlternatives;
  return matches(glob, name, budget);
}

}  // namespace verify::app::dune
