// Printing types.
#include "frontend/types.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "backend/vectors.hpp"

namespace verify::frontend {
namespace {

bool is_exact(const Type& tags) {
  return tags.is_closed && std::ranges::all_of(tags.tags, &Type::Tag::is_required);
}

/// How many types have `wanted` as a part, among the root and those within it that are not `named`.
int holders_of(const Type* wanted, Type* root, const std::vector<Type*>& named) {
  constexpr std::size_t kMostSeen = 2000;
  int count = 0;
  std::set<Type*> seen{root};
  for (std::vector<Type*> pending{root}; !pending.empty() && seen.size() < kMostSeen;) {
    const Type* holder = pending.back();
    pending.pop_back();
    for (Type* part : holder->parts) {
      if (part == nullptr) continue;
      count += resolved(part) == wanted ? 1 : 0;
      if (!has(named, resolved(part)) && seen.insert(resolved(part)).second)
        pending.push_back(resolved(part));
    }
  }
  return count;
}

/// A type of a functor's parameter has no name outside the functor, so it is shown as what it was given.
Type* shown(Type* type) {
  type = resolved(type);
  if (type->kind != Type::Kind::Named || !type->definition->name.empty()) return type;
  while (type->kind == Type::Kind::Named && type->parts.empty() && type->definition->manifest != nullptr)
    type = resolved(type->definition->manifest);
  return type;
}

}  // namespace

bool Constructor::has_mutable_field() const { return has(is_mutable, true); }

std::string TypePrinter::operator()(Type* type) {
  constexpr int kMostParts = 200;
  budget_ = kMostParts;
  return print(type, 0);
}

std::string TypePrinter::print_tags(Type* type) {
  std::vector<std::string> all;
  std::vector<std::string> required;
  for (std::size_t i = 0; i < type->tags.size(); ++i) {
    all.push_back("`" + type->tags[i].name);
    if (type->tags[i].is_required) required.push_back(all.back());
    if (type->parts[i] != nullptr) all.back() += " of " + print(type->parts[i], 0);
  }
  const bool has_bounds = type->is_closed && !is_exact(*type) && !required.empty();
  return fmt::format("[{} {}{}{} ]",
                     is_exact(*type)   ? ""
                     : type->is_closed ? "<"
                                       : ">",
                     fmt::join(all, " | "), has_bounds ? " > " : "",
                     has_bounds ? fmt::format("{}", fmt::join(required, " ")) : "");
}

/// `binding` is 1 left of an arrow, and 2 in a tuple or before a type's name.
std::string TypePrinter::print(Type* type, int binding) {
  type = shown(type);
  if (--budget_ < 0) return "...";
  const auto name = [&] {
    add_once(variables_, type);
    const auto number = std::ranges::find(variables_, type) - variables_.begin();
    return fmt::format("'{:c}{}", 'a' + number % 26, number < 26 ? "" : std::to_string(number / 26));
  };
  if (has(variables_, type)) return name();
  // A type that holds itself needs a name, and so does a variant with bounds that occurs twice.
  const bool is_shared = type->kind == Type::Kind::Tags && !is_exact(*type) && !enclosing_.empty() &&
                         holders_of(type, enclosing_[0], {}) > 1;
  const std::string alias = is_shared || holders_of(type, type, variables_) > 0 ? name() : "";
  const auto all = [&](int inner, const char* separator) {
    const auto parts = mapped(type->parts, [&](Type* part) { return print(part, inner); });
    return fmt::format("{}", fmt::join(parts, separator));
  };
  enclosing_.push_back(type);
  std::string text;
  switch (type->kind) {
    case Type::Kind::Variable: text = name(); break;
    case Type::Kind::Named:
      text = type->parts.empty()       ? ""
             : type->parts.size() == 1 ? all(2, "") + " "
                                       : "(" + all(0, ", ") + ") ";
      text += type->definition->qualifier + type->definition->name;
      break;
    case Type::Kind::Tuple: text = binding < 2 ? all(2, " * ") : "(" + all(2, " * ") + ")"; break;
    case Type::Kind::Arrow: {
      Type* from = resolved(type->parts[0]);
      const bool is_optional = type->label.kind == Label::Kind::Optional;
      if (type->label.kind != Label::Kind::None) text = (is_optional ? "?" : "") + type->label.name + ":";
      text += print(is_optional && from->parts.size() == 1 ? from->parts[0] : from, 1) + " -> ";
      text += print(type->parts[1], 0);
      if (binding > 0) text = "(" + text + ")";
      break;
    }
    case Type::Kind::Tags: text = print_tags(type); break;
    case Type::Kind::Poly: text = print(type->parts[0], binding); break;
    case Type::Kind::Package:
      text = "(module " + type->definition->qualifier + type->definition->name + ")";
      break;
    case Type::Kind::Unknown: text = "_"; break;
  }
  enclosing_.pop_back();
  return alias.empty() ? text : fmt::format("({} as {})", text, alias);
}

}  // namespace verify::frontend
