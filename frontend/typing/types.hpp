// Types, and Hindley-Milner inference's operations on them.
#pragma once

#include <deque>
#include <string>
#include <unordered_map>
#include <vector>

#include "frontend/syntax/ast.hpp"

namespace verify::frontend {

struct TypeDefinition;

struct Type {
  enum class Kind { Variable, Named, Tuple, Arrow };
  Kind kind = Kind::Variable;
  const TypeDefinition* definition = nullptr;
  std::vector<Type*> parts;
  int level = 0;         ///< of a variable: how many `let`s enclose it, or kGeneric
  Type* link = nullptr;  ///< what it has been unified with
  int visit = 0;
};

inline constexpr int kGeneric = 1 << 30;

/// Follows links.
Type* resolved(Type* type);
inline bool is_arrow(Type* type) { return resolved(type)->kind == Type::Kind::Arrow; }

/// A variant's constructor, an exception, or the one way to build a record.
struct Constructor {
  std::string name;
  std::string qualifier;  ///< "M." if it is declared in module M
  const TypeDefinition* owner = nullptr;
  int index = 0;
  std::vector<Type*> fields;  ///< over the owner's parameters
  std::vector<std::string> labels;
  std::vector<bool> is_mutable;

  /// Its place in OCaml's structural order, where constant constructors come first.
  [[nodiscard]] int rank() const;
  [[nodiscard]] bool has_mutable_field() const;
};

struct TypeDefinition {
  enum class Kind { Integer, Character, String, Array, Exception, Boolean, Unit, Variant, Record, Alias };
  Kind kind = Kind::Variant;
  std::string name;
  std::vector<Type*> parameters;
  std::deque<Constructor> constructors;
  Type* expansion = nullptr;  ///< of an alias
};

/// Owns types. Throws InputError, with no place, when they grow past its limit.
class TypeStore {
 public:
  using Substitution = std::unordered_map<Type*, Type*>;
  static constexpr std::size_t kMaxTypes = 2'000'000;

  Type* variable(int level) { return make({.level = level}); }
  Type* named(const TypeDefinition* definition, std::vector<Type*> arguments = {});
  Type* tuple(std::vector<Type*> parts) {
    return make({.kind = Type::Kind::Tuple, .parts = std::move(parts)});
  }
  Type* arrow(Type* from, Type* to) { return make({.kind = Type::Kind::Arrow, .parts = {from, to}}); }

  enum class Unified { Yes, Clash, Cycle };
  Unified unify(Type* a, Type* b);
  /// Moves the variables deeper than `level` to `target`. Returns whether there were any.
  bool relevel(Type* type, int level, int target);
  /// Replaces generic variables by their entries in `substitution`, where new ones are added at `level`.
  Type* instantiate(Type* type, int level, Substitution& substitution);
  /// The types of a constructor's fields in a value of type `whole`.
  std::vector<Type*> fields(const Constructor& constructor, Type* whole);

 private:
  Type* make(Type type);
  template <typename Visitor>
  void for_each_variable(Type* type, const Visitor& visitor);

  std::deque<Type> types_;
  int visits_ = 0;
  std::size_t steps_ = 0;
};

/// Prints types as OCaml does, naming variables consistently.
class TypePrinter {
 public:
  std::string operator()(Type* type);

 private:
  std::string print(Type* type, int binding);

  std::vector<Type*> variables_;
  int budget_ = 0;
};

}  // namespace verify::frontend
