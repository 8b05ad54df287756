#include "frontend/typing/types.hpp"

#include <fmt/format.h>

#include <utility>

#include "backend/vectors.hpp"

namespace verify::frontend {
namespace {

InputError too_large() {
  return {{},
          fmt::format("The types here grow past the limit of {} parts", TypeStore::kMaxTypes),
          InputError::Kind::Unsupported};
}

}  // namespace

Type* resolved(Type* type) {
  Type* root = type;
  while (root->link != nullptr) root = root->link;
  while (type != root) type = std::exchange(type->link, root);
  return root;
}

int Constructor::rank() const {
  return index + (fields.empty() ? 0 : static_cast<int>(owner->constructors.size()));
}
bool Constructor::has_mutable_field() const { return has(is_mutable, true); }

Type* TypeStore::make(Type type) {
  if (types_.size() == kMaxTypes) throw too_large();
  return &types_.emplace_back(std::move(type));
}

Type* TypeStore::named(const TypeDefinition* definition, std::vector<Type*> arguments) {
  if (definition->kind != TypeDefinition::Kind::Alias)
    return make({Type::Kind::Named, definition, std::move(arguments)});
  Substitution substitution;
  for (std::size_t i = 0; i < arguments.size(); ++i) substitution[definition->parameters[i]] = arguments[i];
  return instantiate(definition->expansion, 0, substitution);
}

template <typename Visitor>
void TypeStore::for_each_variable(Type* type, const Visitor& visitor) {
  const int visit = ++visits_;
  for (std::vector<Type*> pending{type}; !pending.empty();) {
    Type* next = resolved(pending.back());
    pending.pop_back();
    if (std::exchange(next->visit, visit) == visit) continue;
    if (++steps_ > 6 * kMaxTypes) throw too_large();
    if (next->kind == Type::Kind::Variable) visitor(next);
    append(pending, next->parts);
  }
}

TypeStore::Unified TypeStore::unify(Type* a, Type* b) {
  a = resolved(a);
  b = resolved(b);
  if (a == b) return Unified::Yes;
  if (b->kind == Type::Kind::Variable) std::swap(a, b);
  if (a->kind == Type::Kind::Variable) {
    bool occurs = false;
    for_each_variable(b, [&](Type* inner) {
      occurs = occurs || inner == a;
      inner->level = std::min(inner->level, a->level);
    });
    if (occurs) return Unified::Cycle;
  } else if (a->kind != b->kind || a->definition != b->definition || a->parts.size() != b->parts.size()) {
    return Unified::Clash;
  }
  for (std::size_t i = 0; i < a->parts.size(); ++i) {
    if (const Unified result = unify(a->parts[i], b->parts[i]); result != Unified::Yes) return result;
  }
  // Linking compound types too keeps this linear on types that share parts.
  if (resolved(a) != resolved(b)) resolved(a)->link = resolved(b);
  return Unified::Yes;
}

bool TypeStore::relevel(Type* type, int level, int target) {
  bool found = false;
  for_each_variable(type, [&](Type* variable) {
    found = found || variable->level > level;
    if (variable->level > level) variable->level = target;
  });
  return found;
}

Type* TypeStore::instantiate(Type* type, int level, Substitution& substitution) {
  type = resolved(type);
  if (type->parts.empty() && type->level != kGeneric) return type;
  if (const auto found = substitution.find(type); found != substitution.end()) return found->second;
  if (type->kind == Type::Kind::Variable) return substitution[type] = variable(level);
  auto parts = mapped(type->parts, [&](Type* part) { return instantiate(part, level, substitution); });
  const bool is_same = std::ranges::equal(parts, type->parts, {}, {}, resolved);
  return substitution[type] = is_same ? type : make({type->kind, type->definition, std::move(parts)});
}

std::vector<Type*> TypeStore::fields(const Constructor& constructor, Type* whole) {
  Substitution substitution;
  const std::vector<Type*>& parameters = constructor.owner->parameters;
  for (std::size_t i = 0; i < parameters.size(); ++i)
    substitution[parameters[i]] = resolved(whole)->parts.at(i);
  return mapped(constructor.fields, [&](Type* field) { return instantiate(field, 0, substitution); });
}

std::string TypePrinter::operator()(Type* type) {
  constexpr int kMostParts = 120;
  budget_ = kMostParts;
  return print(type, 0);
}

std::string TypePrinter::print(Type* type, int binding) {
  type = resolved(type);
  if (--budget_ < 0) return "...";
  const auto list = [&](int inner, const char* separator) {
    return fmt::format(
        "{}", fmt::join(mapped(type->parts, [&](Type* part) { return print(part, inner); }), separator));
  };
  switch (type->kind) {
    case Type::Kind::Variable: {
      add_once(variables_, type);
      const auto position = std::ranges::find(variables_, type) - variables_.begin();
      return fmt::format("'{}{}", static_cast<char>('a' + position % 26),
                         position < 26 ? "" : std::to_string(position / 26));
    }
    case Type::Kind::Named:
      if (type->parts.empty()) return type->definition->name;
      return (type->parts.size() == 1 ? list(2, "") : "(" + list(0, ", ") + ")") + " " +
             type->definition->name;
    case Type::Kind::Tuple: return binding > 1 ? "(" + list(2, " * ") + ")" : list(2, " * ");
    case Type::Kind::Arrow: {
      const std::string from = print(type->parts[0], 1);
      const std::string whole = from + " -> " + print(type->parts[1], 0);
      return binding > 0 ? "(" + whole + ")" : whole;
    }
  }
  return {};
}

}  // namespace verify::frontend
