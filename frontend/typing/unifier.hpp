// Hindley-Milner's operations on types, with Rémy's levels. A polymorphic variant is a variable with bounds,
// as in Garrigue's "Simple type inference for structural polymorphism", and only through one may a type
// contain itself.
#pragma once

#include <functional>
#include <unordered_map>

#include "frontend/program.hpp"

namespace verify::frontend::typing {

using Types = std::vector<Type*>;

class Unifier {
 public:
  using Copies = std::unordered_map<Type*, Type*>;
  using Renaming = std::unordered_map<const TypeDefinition*, TypeDefinition*>;
  static constexpr std::size_t kMaxTypes = 4'000'000;

  explicit Unifier(Program& program) : program_(program) {}

  /// Throws InputError, with no place, past the limit.
  Type* make(Type type);
  Type* variable() { return make({.level = level}); }
  Type* unknown();
  Type* named(TypeDefinition* definition, Types arguments = {});
  Type* tuple(Types parts) { return make({.kind = Type::Kind::Tuple, .parts = std::move(parts)}); }
  Type* arrow(Type* from, Type* to, Label label = {});
  Type* tag(const std::string& name, Type* argument, bool is_required);
  TypeDefinition* define(std::string name, std::size_t arity = 0);
  /// A new type that equals no other.
  Type* rigid(const std::string& name);

  /// What a named type abbreviates, or hides, for its arguments.
  Type* applied(Type* named, Type* body);
  /// Without links or abbreviations at its head.
  Type* expanded(Type* type);

  enum class Outcome { Yes, Clash, Cycle };
  Outcome unify(Type* a, Type* b);
  /// For a GADT's pattern: an abstract type may become equal to another, and is then added to `equations`.
  Outcome refine(Type* a, Type* b, std::vector<TypeDefinition*>& equations);
  /// Keeps what `attempt` unified only if it returns true.
  bool tentatively(const std::function<bool()>& attempt);

  void generalise(Type* type);
  /// The relaxed value restriction: only variables in covariant places stay free to be generalised.
  void restrict(Type* type);
  Type* instantiate(Type* type);
  Type* instantiate(Type* type, Copies& copies);
  /// Variables stay, unless they are generic.
  Type* renamed(Type* type, const Renaming& renaming, Copies& copies);
  /// With `replacement` for a type without parameters.
  Type* replaced(Type* type, const TypeDefinition* old, Type* replacement);
  /// Each node once.
  void for_each(Type* type, const std::function<void(Type*)>& visitor);

  int level = 0;
  bool has_met_unknown = false;  ///< so that a clash may come from what is not modelled

 private:
  Type* copy(Type* type, Copies& copies, int target, const Renaming* renaming);
  void remember(Type* type);
  void lower(Type* type, int target);
  bool occurs(Type* variable, Type* type);
  bool is_assumed(Type* a, Type* b);
  Outcome bind(Type* variable, Type* type);
  Outcome match(Type* a, Type* b);
  Outcome match_all(const Types& a, const Types& b);
  Outcome match_tags(Type* a, Type* b);
  Outcome equate(Type* abstract, Type* other);

  Program& program_;
  int visits_ = 0;
  std::size_t steps_ = 0;
  std::vector<std::pair<Type*, Type*>> assumed_;
  std::vector<TypeDefinition*>* equations_ = nullptr;
  std::vector<std::pair<Type*, Type>>* trail_ = nullptr;
};

}  // namespace verify::frontend::typing
