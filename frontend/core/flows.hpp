// What values are made of, and where they can go. Two places share a flow if a value can pass from one to the
// other (Steensgaard's analysis), so a function's flow bounds which closures it can be, and a mutable value's
// flow is a region that holds all its aliases. Flows are inferred from the code, and rest on no type.
#pragma once

#include <map>
#include <set>

#include "backend/union_find.hpp"
#include "frontend/program.hpp"

namespace verify::frontend {

using Flow = int;

enum class Shape : std::uint8_t {
  Integer,  ///< characters and fixed widths too, and floats by their place in the order
  Boolean,
  Tuple,    ///< unit and immutable records too
  Variant,  ///< exceptions too; strings, which are lists of characters; and boxes around other shapes
  Cell,     ///< a record with a mutable field
  Array,
  Function,
  Slot,  ///< only during lowering: a place, which holds values of the flows in its one list of parts
};

struct FlowNode {
  Shape shape = Shape::Integer;
  /// For each constructor, its fields. An array has its element, and a function its parameter and result.
  std::vector<std::vector<Flow>> parts;
  std::vector<const Constructor*> constructors;  ///< of a Variant, and the one of a record
  bool is_plain = false;                         ///< whether its values are finite trees of numbers
  bool is_unique = false;                        ///< one of the constants of Flows

  [[nodiscard]] const std::vector<Flow>& fields() const { return parts[0]; }
  [[nodiscard]] bool is_mutable(std::size_t field) const;
  /// Of its type, or "" for a tuple.
  [[nodiscard]] std::string name() const;
};

/// Once lowering has ended, no Tuple contains itself but through a Variant, an Array or a mutable field, and
/// no Slot is in use.
class Flows {
 public:
  Flows();

  static constexpr Flow kInteger = 0;
  static constexpr Flow kBoolean = 1;
  static constexpr Flow kUnit = 2;
  static constexpr Flow kFloat = 3;
  static constexpr Flow kException = 4;  ///< all extensible types

  [[nodiscard]] Flow find(Flow flow) const { return classes_.find(flow); }
  [[nodiscard]] const FlowNode& operator[](Flow flow) const { return nodes_[standing_[find(flow)]]; }
  [[nodiscard]] int size() const { return classes_.size(); }

  // For lowering.
  FlowNode& edit(Flow flow) { return nodes_[standing_[find(flow)]]; }
  Flow add(FlowNode node);
  Flow slot() { return add({Shape::Slot, {{}}}); }
  Flow slot_of(Flow value) { return add({Shape::Slot, {{value}}}); }
  Flow tuple(std::size_t size);
  Flow array() { return add({Shape::Array, {{slot()}}}); }
  Flow function() { return add({Shape::Function, {{slot(), slot()}}}); }
  /// For values of the constructor's type. It is recursive where the declaration is.
  Flow data(const Constructor& constructor);
  /// The flow in the slot of values that are built like `model`'s, or -1.
  [[nodiscard]] Flow held(Flow slot, const FlowNode& model) const;
  /// The same, which is `value` if the slot had none, and is otherwise unified with it.
  Flow put(Flow slot, Flow value);
  /// Whether their values are built in the same ways. Only such flows, or two slots, can be unified.
  [[nodiscard]] bool is_like(Flow a, Flow b) const;
  void unify(Flow a, Flow b);
  /// Makes one class of two, with the node of the second.
  void replace(Flow old, Flow kept);
  /// The constructor's position in the flow. A tag that it lacks is added.
  int position(Flow variant, const Constructor& constructor);

 private:
  class Skeleton;

  std::deque<FlowNode> nodes_;
  std::vector<int> standing_;  ///< for each class, the node that stands for it
  UnionFind classes_;
  std::map<const TypeDefinition*, std::set<const TypeDefinition*>> groups_;  ///< that are recursive together
  std::map<const TypeDefinition*, Flow> large_;  ///< types with one flow for all their values
};

}  // namespace verify::frontend
