// The type at which a definition is used, which decides whether uses share one copy of it. It is only a
// guide: were two different types taken for one, their values would share a slot, and no more. Private to
// frontend/core.
#pragma once

#include <map>
#include <unordered_map>

#include "frontend/program.hpp"

namespace verify::frontend::core {

/// A type without variables. Equal ones are one object.
struct Ground {
  Type::Kind kind = Type::Kind::Unknown;
  const TypeDefinition* definition = nullptr;
  std::vector<const Ground*> parts;
  bool has_function = false;
  bool has_state = false;  ///< or exceptions

  /// Whether a function of this type takes and gives no function, nor any state unless `allows_state`.
  [[nodiscard]] bool is_first_order(std::size_t arity, bool allows_state) const;
};

class Grounds {
 public:
  /// For variables, and as a cache for the types that hold them.
  using Assignment = std::unordered_map<Type*, const Ground*>;

  explicit Grounds(const Program& program) : integer_(make({Type::Kind::Named, program.builtins.integer})) {}

  /// A variable with no assignment stands for int.
  const Ground* of(Type* type, Assignment& assignment, int depth = 0);
  /// Extends the assignment so that `scheme` becomes `instance`.
  static void match(Type* scheme, const Ground* instance, Assignment& assignment);

 private:
  const Ground* make(Ground ground);

  std::map<std::tuple<Type::Kind, const TypeDefinition*, std::vector<const Ground*>>, Ground> shared_;
  const Ground* integer_;
};

}  // namespace verify::frontend::core
