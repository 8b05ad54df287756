// Types with identities. Two places share a flow if a value can pass from one to the other (Steensgaard's
// analysis), so a function's flow bounds which closures it can be, and a mutable value's flow is a region
// that holds all its aliases.
#pragma once

#include "backend/union_find.hpp"
#include "frontend/typing/ground.hpp"

namespace verify::frontend {

using Flow = int;

enum class Shape : std::uint8_t {
  Integer,  ///< characters too
  Boolean,
  Tuple,    ///< unit and immutable records too
  Variant,  ///< exceptions too, and strings, which are lists of characters
  Cell,     ///< a record with a mutable field
  Array,
  Function,
};

struct FlowNode {
  Shape shape = Shape::Integer;
  const Ground* type = nullptr;  ///< null if made by function() or tuple()
  /// For each constructor, its fields. An array has its element, and a function its parameter and result.
  std::vector<std::vector<Flow>> parts;
  std::size_t width = 1;  ///< how many terms a value takes, at most

  [[nodiscard]] const std::vector<Flow>& fields() const { return parts[0]; }
  [[nodiscard]] bool is_mutable(std::size_t field) const;
};

class Flows {
 public:
  static constexpr std::size_t kMaxWidth = 2048;

  Flows(const Program& program, Grounds& grounds) : builtins_(program.builtins), grounds_(grounds) {}

  /// Plain types have one flow each, and so has `exn`. Throws InputError, with no place, past a limit.
  Flow fresh(const Ground* type);
  Flow function(Flow parameter, Flow result) {
    return add({Shape::Function, nullptr, {{parameter, result}}});
  }
  Flow tuple(const std::vector<Flow>& fields) { return add({Shape::Tuple, nullptr, {fields}}); }
  Flow of(const TypeDefinition* simple) { return fresh(grounds_.named(simple)); }
  void unify(Flow a, Flow b);

  [[nodiscard]] Flow find(Flow flow) const { return classes_.find(flow); }
  [[nodiscard]] const FlowNode& operator[](Flow flow) const { return nodes_[find(flow)]; }
  [[nodiscard]] int size() const { return classes_.size(); }

 private:
  Flow add(FlowNode node);

  const Builtins& builtins_;
  Grounds& grounds_;
  std::deque<FlowNode> nodes_;
  UnionFind classes_;
  std::map<const Ground*, Flow> shared_;  ///< with those being built, which is how recursive types close
  std::vector<Shape> building_;
  std::map<const Ground*, std::size_t> started_at_;
};

}  // namespace verify::frontend
