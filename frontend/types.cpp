// Printing types.
#include "frontend/types.hpp"

#include <fmt/format.h>

#include "backend/vectors.hpp"

namespace verify::frontend {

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
  const bool is_exact = type->is_closed && required.size() == all.size();
  const bool has_bounds = type->is_closed && !is_exact && !required.empty();
  return fmt::format("[{} {}{}{} ]", is_exact ? "" : type->is_closed ? "<" : ">", fmt::join(all, " | "),
                     has_bounds ? " > " : "", has_bounds ? fmt::format("{}", fmt::join(required, " ")) : "");
}

/// `binding` is 1 left of an arrow, and 2 in a tuple or before a type's name.
std::string TypePrinter::print(Type* type, int binding) {
  type = resolved(type);
  if (--budget_ < 0 || has(enclosing_, type)) return "...";
  const auto all = [&](int inner, const char* separator) {
    const auto parts = mapped(type->parts, [&](Type* part) { return print(part, inner); });
    return fmt::format("{}", fmt::join(parts, separator));
  };
  enclosing_.push_back(type);
  std::string text;
  switch (type->kind) {
    case Type::Kind::Variable: {
      add_once(variables_, type);
      const auto number = std::ranges::find(variables_, type) - variables_.begin();
      text = fmt::format("'{:c}{}", 'a' + number % 26, number < 26 ? "" : std::to_string(number / 26));
      break;
    }
    case Type::Kind::Named:
      text = type->parts.empty() ? "" : type->parts.size() == 1 ? all(2, "") + " " : "(" + all(0, ", ") + ") ";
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
    case Type::Kind::Package: text = "(module " + type->definition->qualifier + type->definition->name + ")"; break;
    case Type::Kind::Unknown: text = "_"; break;
  }
  enclosing_.pop_back();
  return text;
}

}  // namespace verify::frontend
