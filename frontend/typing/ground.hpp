// Types without variables, shared so that equal types are one object.
#pragma once

#include <map>

#include "frontend/program.hpp"

namespace verify::frontend {

struct Ground {
  Type::Kind kind = Type::Kind::Named;
  const TypeDefinition* definition = nullptr;
  std::vector<const Ground*> parts;
  /// What its values can hold, at any depth.
  bool has_function = false;
  bool has_state = false;
  bool has_exception = false;
  bool has_character = false;

  [[nodiscard]] bool is(TypeDefinition::Kind wanted) const {
    return definition != nullptr && definition->kind == wanted;
  }
  [[nodiscard]] bool is_arrow() const { return kind == Type::Kind::Arrow; }
  /// Whether its values are plain trees of numbers.
  [[nodiscard]] bool is_plain() const { return !has_function && !has_state && !has_exception; }
};

class Grounds {
 public:
  /// For variables, and as a cache for the types that hold them.
  using Assignment = std::unordered_map<Type*, const Ground*>;

  explicit Grounds(const Program& program) : program_(program) {}

  /// A variable with no assignment stands for int. Throws InputError, with no place, past the limit on size.
  const Ground* of(Type* type, Assignment& assignment);
  const Ground* of(Type* type);
  const Ground* named(const TypeDefinition* definition, std::vector<const Ground*> arguments = {});
  /// Extends the assignment so that `scheme` becomes `instance`.
  static void match(Type* scheme, const Ground* instance, Assignment& assignment);

  const std::vector<const Ground*>& fields(const Ground* whole, const Constructor& constructor);
  /// A constructor with which a value of a variant can be finished soonest.
  int base_constructor(const Ground* variant);

 private:
  const Ground* make(Ground ground);
  void note_contents(Ground& ground, Type* declared, std::vector<const TypeDefinition*>& seen);
  bool is_finite(const Ground* type, int depth);

  const Program& program_;
  std::map<std::tuple<Type::Kind, const TypeDefinition*, std::vector<const Ground*>>, Ground> shared_;
  std::map<std::pair<const Ground*, const Constructor*>, std::vector<const Ground*>> fields_;
  std::map<std::pair<const Ground*, int>, bool> finite_;
};

}  // namespace verify::frontend
