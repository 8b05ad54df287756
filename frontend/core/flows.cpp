#include "frontend/core/flows.hpp"

#include <fmt/core.h>

#include "backend/vectors.hpp"

namespace verify::frontend {
namespace {

using Kind = TypeDefinition::Kind;

constexpr int kMostFlows = 2'000'000;
constexpr std::size_t kDeepest = 2000;

InputError unsupported(const std::string& message) { return {{}, message, InputError::Kind::Unsupported}; }

Shape shape_of(const Ground* type) {
  if (type->definition == nullptr) return type->is_arrow() ? Shape::Function : Shape::Tuple;
  switch (type->definition->kind) {
    case Kind::Integer:
    case Kind::Character: return Shape::Integer;
    case Kind::Boolean: return Shape::Boolean;
    case Kind::Array: return Shape::Array;
    case Kind::Unit:
    case Kind::Record:
      return type->definition->constructors[0].has_mutable_field() ? Shape::Cell : Shape::Tuple;
    default: return Shape::Variant;
  }
}

}  // namespace

bool FlowNode::is_mutable(std::size_t field) const {
  return shape == Shape::Array ||
         (shape == Shape::Cell && type->definition->constructors[0].is_mutable[field]);
}

Flow Flows::add(FlowNode node) {
  if (size() == kMostFlows)
    throw unsupported(fmt::format("The types here grow past the limit of {} parts", kMostFlows));
  nodes_.push_back(std::move(node));
  return classes_.add();
}

Flow Flows::fresh(const Ground* type) {
  if (type->is(Kind::String)) type = grounds_.named(builtins_.list, {grounds_.named(builtins_.character)});
  if (const auto found = shared_.find(type); found != shared_.end()) {
    const auto started = started_at_.find(type);
    const auto is_flat = [](Shape shape) { return shape == Shape::Tuple || shape == Shape::Cell; };
    if (started != started_at_.end() &&
        std::all_of(building_.begin() + started->second, building_.end(), is_flat)) {
      throw unsupported("Records that always contain themselves are not supported");
    }
    return found->second;
  }
  if (building_.size() == kDeepest)
    throw unsupported(fmt::format("Types that nest deeper than the limit of {} are not supported", kDeepest));
  const Flow flow = shared_[type] = add({shape_of(type), type});
  FlowNode& node = nodes_[flow];
  started_at_[type] = building_.size();
  building_.push_back(node.shape);
  const auto all_fresh = [&](const std::vector<const Ground*>& types) {
    return mapped(types, [&](const Ground* part) { return fresh(part); });
  };
  if (type->definition == nullptr || node.shape == Shape::Array) {
    node.parts.push_back(all_fresh(type->parts));
  } else {
    for (const Constructor& constructor : type->definition->constructors)
      node.parts.push_back(all_fresh(grounds_.fields(type, constructor)));
  }
  building_.pop_back();
  started_at_.erase(type);
  if (!type->is_plain() && !type->is(Kind::Exception)) shared_.erase(type);
  if (node.shape != Shape::Tuple && node.shape != Shape::Cell) return flow;
  node.width = 0;
  for (const Flow field : node.fields()) node.width += nodes_[field].width;
  if (node.width > kMaxWidth)
    throw unsupported(fmt::format("A value here has more than the limit of {} parts", kMaxWidth));
  return flow;
}

void Flows::unify(Flow a, Flow b) {
  const FlowNode& first = (*this)[a];
  const FlowNode& second = (*this)[b];
  if (first.shape == Shape::Integer || !classes_.unite(a, b)) return;
  for (std::size_t i = 0; i < first.parts.size(); ++i) {
    for (std::size_t j = 0; j < first.parts[i].size(); ++j)
      unify(first.parts[i][j], second.parts.at(i).at(j));
  }
}

}  // namespace verify::frontend
