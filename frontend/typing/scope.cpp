#include "frontend/typing/scope.hpp"

#include <fmt/core.h>

#include <array>

#include "frontend/library.hpp"

namespace verify::frontend {
namespace {

bool is_unmodelled(const std::string& name) {
  return ("\n" + std::string(library_file("unmodelled.txt"))).find("\n" + name + "\n") != std::string::npos;
}

}  // namespace

void Scope::add(const Key& key, Meaning meaning) { added_.emplace_back(&meanings_[key])->push_back(meaning); }

void Scope::open(const Module& module, bool with_private) {
  for (const auto& [key, meaning] : module.members) {
    if (with_private || module.library_name.empty() || !key.second.starts_with('_')) add(key, meaning);
  }
}

std::vector<Meaning> Scope::find(const Key& key) const {
  const auto found = meanings_.find(key);
  if (found == meanings_.end() || found->second.empty()) return {};
  // Only constructors and labels are told apart by type; any other name has its latest meaning.
  const bool is_overloaded = key.first == Namespace::Constructor || key.first == Namespace::Label;
  return is_overloaded ? found->second : std::vector{found->second.back()};
}

std::vector<std::string> Scope::names(Namespace space) const {
  std::vector<std::string> found;
  for (const auto& [key, meanings] : meanings_) {
    if (key.first == space && !meanings.empty()) found.push_back(key.second);
  }
  return found;
}

void Scope::restore(std::size_t mark) {
  for (; added_.size() > mark; added_.pop_back()) added_.back()->pop_back();
}

InputError unbound(Namespace space, const Path& path, const std::vector<std::string>& candidates,
                   const std::vector<std::string>& library_modules) {
  constexpr std::array kWords{"value", "type", "constructor", "record field", "module"};
  const auto unsupported = [&](const std::string& message) {
    return InputError(path.span, message, InputError::Kind::Unsupported);
  };
  const char* word = kWords.at(static_cast<std::size_t>(space));
  for (const std::string& module : library_modules) {
    const std::string name = module == "Stdlib" ? path.name : module + "." + path.name;
    if (name == "**" || (space == Namespace::Type && name == "float"))
      return unsupported("Floats are not supported");
    if (is_unmodelled(space == Namespace::Type ? "type " + name : name)) {
      return unsupported(fmt::format("The library {} {} is not supported", word, name));
    }
  }
  std::string qualified;
  for (const std::string& module : path.modules) qualified += module + ".";
  const std::string meant = hochc::closest_name(path.name, candidates);
  if (space == Namespace::Module && meant.empty() && path.modules.empty()) {
    return unsupported(fmt::format("Unbound module {}. Modules of other files are not supported", path.name));
  }
  return {path.span, fmt::format("Unbound {} {}{}{}", word, qualified, path.name,
                                 meant.empty() ? "" : ". Did you mean " + meant + "?")};
}

}  // namespace verify::frontend
