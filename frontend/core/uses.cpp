#include "frontend/core/uses.hpp"

#include <set>

#include "backend/vectors.hpp"

namespace verify::frontend::core {
namespace {

using Kind = TypeDefinition::Kind;

void note_contents(Ground& ground, Type* type, std::set<const void*>& seen);

void note_contents(Ground& ground, const TypeDefinition* definition, std::set<const void*>& seen) {
  if (definition == nullptr || !seen.insert(definition).second) return;
  ground.has_state = ground.has_state || definition->kind == Kind::Array || definition->kind == Kind::Bytes ||
                     definition->kind == Kind::Extensible;
  note_contents(ground, definition->manifest, seen);
  note_contents(ground, definition->hidden, seen);
  for (const Constructor& each : definition->constructors) {
    ground.has_state = ground.has_state || each.has_mutable_field();
    for (Type* field : each.fields) note_contents(ground, field, seen);
  }
}

void note_contents(Ground& ground, Type* type, std::set<const void*>& seen) {
  if (type == nullptr || !seen.insert(type = resolved(type)).second) return;
  ground.has_function =
      ground.has_function || type->kind == Type::Kind::Arrow || type->kind == Type::Kind::Package;
  for (Type* part : type->parts) note_contents(ground, part, seen);
  note_contents(ground, type->definition, seen);
}

}  // namespace

bool Ground::is_first_order(std::size_t arity, bool allows_state) const {
  if (arity == 0 || kind != Type::Kind::Arrow) return !has_function && (allows_state || !has_state);
  return parts[0]->is_first_order(0, allows_state) && parts[1]->is_first_order(arity - 1, allows_state);
}

const Ground* Grounds::make(Ground ground) {
  const std::tuple key(ground.kind, ground.definition, ground.parts);
  if (const auto found = shared_.find(key); found != shared_.end()) return &found->second;
  std::set<const void*> seen;
  note_contents(ground, ground.definition, seen);
  ground.has_function =
      ground.has_function || ground.kind == Type::Kind::Arrow || ground.kind == Type::Kind::Package;
  for (const Ground* part : ground.parts) {
    ground.has_function = ground.has_function || part->has_function;
    ground.has_state = ground.has_state || part->has_state;
  }
  return &shared_.emplace(key, std::move(ground)).first->second;
}

const Ground* Grounds::of(Type* type, Assignment& assignment, int depth) {
  constexpr int kDeepest = 40;
  type = resolved(type);
  if (const auto found = assignment.find(type); found != assignment.end()) return found->second;
  if (type->kind == Type::Kind::Variable) return integer_;
  if (type->kind == Type::Kind::Tags || depth > kDeepest) return make({Type::Kind::Tags});
  const TypeDefinition* definition = type->kind == Type::Kind::Named ? type->definition : nullptr;
  const auto parts = mapped(type->parts, [&](Type* part) { return of(part, assignment, depth + 1); });
  if (definition == nullptr || definition->manifest == nullptr)
    return assignment[type] = make({type->kind, definition, parts});
  if (parts.empty()) return assignment[type] = of(definition->manifest, assignment, depth + 1);
  Assignment arguments;
  for (std::size_t i = 0; i < std::min(parts.size(), definition->parameters.size()); ++i)
    arguments[resolved(definition->parameters[i])] = parts[i];
  return assignment[type] = of(definition->manifest, arguments, depth + 1);
}

void Grounds::match(Type* scheme, const Ground* instance, Assignment& assignment) {
  scheme = resolved(scheme);
  if (scheme->kind == Type::Kind::Variable) assignment.emplace(scheme, instance);
  if (scheme->kind != instance->kind || scheme->definition != instance->definition ||
      scheme->parts.size() != instance->parts.size() || !assignment.emplace(scheme, instance).second)
    return;
  for (std::size_t i = 0; i < scheme->parts.size(); ++i)
    match(scheme->parts[i], instance->parts[i], assignment);
}

}  // namespace verify::frontend::core
