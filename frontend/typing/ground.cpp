#include "frontend/typing/ground.hpp"

#include <fmt/core.h>

#include "backend/vectors.hpp"

namespace verify::frontend {

using Kind = TypeDefinition::Kind;

void Grounds::note_contents(Ground& ground, Type* declared, std::vector<const TypeDefinition*>& seen) {
  declared = resolved(declared);
  ground.has_function = ground.has_function || declared->kind == Type::Kind::Arrow;
  for (Type* part : declared->parts) note_contents(ground, part, seen);
  const TypeDefinition* definition = declared->definition;
  if (definition == nullptr || !add_once(seen, definition)) return;
  ground.has_state = ground.has_state || definition->kind == Kind::Array;
  ground.has_exception = ground.has_exception || definition->kind == Kind::Exception;
  ground.has_character =
      ground.has_character || definition->kind == Kind::Character || definition->kind == Kind::String;
  for (const Constructor& constructor : definition->constructors) {
    ground.has_state = ground.has_state || constructor.has_mutable_field();
    for (Type* field : constructor.fields) note_contents(ground, field, seen);
  }
}

const Ground* Grounds::make(Ground ground) {
  constexpr std::size_t kMostTypes = 200'000;
  const std::tuple key(ground.kind, ground.definition, ground.parts);
  if (const auto found = shared_.find(key); found != shared_.end()) return &found->second;
  if (shared_.size() == kMostTypes) {
    throw InputError({}, fmt::format("This needs more than the limit of {} different types", kMostTypes),
                     InputError::Kind::Unsupported);
  }
  Type outline{ground.kind, ground.definition};
  std::vector<const TypeDefinition*> seen;
  note_contents(ground, &outline, seen);
  for (const Ground* part : ground.parts) {
    ground.has_function = ground.has_function || part->has_function;
    ground.has_state = ground.has_state || part->has_state;
    ground.has_exception = ground.has_exception || part->has_exception;
    ground.has_character = ground.has_character || part->has_character;
  }
  return &shared_.emplace(key, std::move(ground)).first->second;
}

const Ground* Grounds::named(const TypeDefinition* definition, std::vector<const Ground*> arguments) {
  return make({Type::Kind::Named, definition, std::move(arguments)});
}

const Ground* Grounds::of(Type* type, Assignment& assignment) {
  type = resolved(type);
  if (const auto found = assignment.find(type); found != assignment.end()) return found->second;
  if (type->kind == Type::Kind::Variable) return named(program_.builtins.integer);
  const Ground* ground = make(
      {type->kind, type->definition, mapped(type->parts, [&](Type* part) { return of(part, assignment); })});
  if (!type->parts.empty()) assignment[type] = ground;
  return ground;
}

const Ground* Grounds::of(Type* type) {
  Assignment none;
  return of(type, none);
}

void Grounds::match(Type* scheme, const Ground* instance, Assignment& assignment) {
  scheme = resolved(scheme);
  if (!assignment.emplace(scheme, instance).second) return;
  for (std::size_t i = 0; i < scheme->parts.size(); ++i)
    match(scheme->parts[i], instance->parts.at(i), assignment);
}

const std::vector<const Ground*>& Grounds::fields(const Ground* whole, const Constructor& constructor) {
  const auto [found, is_new] = fields_.try_emplace({whole, &constructor});
  if (is_new) {
    Assignment assignment;
    for (std::size_t i = 0; i < whole->parts.size(); ++i)
      assignment[constructor.owner->parameters[i]] = whole->parts[i];
    found->second = mapped(constructor.fields, [&](Type* field) { return of(field, assignment); });
  }
  return found->second;
}

bool Grounds::is_finite(const Ground* type, int depth) {
  if (type->kind != Type::Kind::Tuple && !type->is(Kind::Variant) && !type->is(Kind::Record)) return true;
  if (depth == 0) return false;
  if (const auto found = finite_.find({type, depth}); found != finite_.end()) return found->second;
  const auto all_finite = [&](const std::vector<const Ground*>& parts) {
    return std::ranges::all_of(parts, [&](const Ground* part) { return is_finite(part, depth - 1); });
  };
  const bool result = type->definition == nullptr
                          ? all_finite(type->parts)
                          : std::ranges::any_of(type->definition->constructors, [&](const Constructor& each) {
                              return all_finite(fields(type, each));
                            });
  return finite_[{type, depth}] = result;
}

int Grounds::base_constructor(const Ground* variant) {
  constexpr int kDeepest = 12;
  for (int depth = 0; depth < kDeepest; ++depth) {
    for (const Constructor& each : variant->definition->constructors) {
      if (std::ranges::all_of(fields(variant, each),
                              [&](const Ground* field) { return is_finite(field, depth); }))
        return each.index;
    }
  }
  return 0;
}

}  // namespace verify::frontend
