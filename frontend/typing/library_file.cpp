#include "frontend/typing/library_file.hpp"

#include <algorithm>
#include <cctype>

namespace verify::frontend::typing {
namespace {

bool is_letter(char letter) {
  return std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_' || letter == '\'';
}

bool skip(std::string_view& line, std::string_view word) {
  if (!line.starts_with(word)) return false;
  line.remove_prefix(word.size());
  return true;
}

std::string_view name_at(std::string_view line, Space space) {
  if (space == Space::Type && !line.empty() &&
      (std::islower(static_cast<unsigned char>(line[0])) == 0 && (line[0] != '_' || line[1] == ' ')))
    line.remove_prefix(line[0] == '(' ? line.find(')') + 2 : line.find(' ') + 1);
  if (skip(line, "(")) {
    line.remove_prefix(line.find_first_not_of(' '));
    return line.substr(0, line.find_first_of(line[0] == '.' ? " " : " )"));
  }
  return line.substr(0, std::ranges::find_if_not(line, is_letter) - line.begin());
}

bool has_word(std::string_view text, const std::string& word) {
  for (std::size_t at = text.find(word); at != std::string_view::npos; at = text.find(word, at + 1)) {
    const std::size_t end = at + word.size();
    if (at > 0 && !is_letter(text[at - 1]) && (end == text.size() || !is_letter(text[end]))) return true;
  }
  return false;
}

}  // namespace

LibraryFile::LibraryFile(std::string name, std::string_view text) : name(std::move(name)) {
  Space space = Space::Value;
  int number = 0;
  for (std::size_t start = 0, end = 0; start < text.size(); start = end + 1) {
    end = std::min(text.find('\n', start), text.size());
    std::string_view line = text.substr(start, end - start);
    ++number;
    if (line.empty() || line[0] == ' ') continue;
    const bool continues = skip(line, "and ");
    if (!continues) {
      if (skip(line, "let rec ") || skip(line, "let ") || skip(line, "external ")) {
        space = Space::Value;
      } else if (skip(line, "type nonrec ") || skip(line, "type ")) {
        space = Space::Type;
      } else if (skip(line, "exception ")) {
        space = Space::Constructor;
      } else if (skip(line, "module type ")) {
        space = Space::ModuleType;
      } else if (skip(line, "module ")) {
        space = Space::Module;
      } else {
        continue;
      }
      if (!items.empty()) items.back().text.remove_suffix(text.size() - start);
      items.push_back({text.substr(start), number, space == Space::Type});
    }
    if (!items.empty()) names_.emplace_back(space, name_at(line, space), items.size() - 1);
  }
}

std::vector<std::size_t> LibraryFile::candidates(Space space, const std::string& wanted) const {
  std::vector<std::size_t> found;
  for (const auto& [own_space, own_name, position] : names_) {
    if (own_space == space && own_name == wanted) found.push_back(position);
  }
  for (std::size_t i = 0; (space == Space::Constructor || space == Space::Field) && i < items.size(); ++i) {
    if (items[i].declares_types && has_word(items[i].text, wanted)) found.push_back(i);
  }
  return found;
}

std::vector<std::string> LibraryFile::names(Space space) const {
  std::vector<std::string> found;
  for (const auto& [own_space, own_name, position] : names_) {
    if (own_space == space && !own_name.starts_with('_')) found.emplace_back(own_name);
  }
  return found;
}

}  // namespace verify::frontend::typing
