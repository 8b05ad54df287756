#include "frontend/core/flows.hpp"

#include <fmt/core.h>

#include <map>
#include <set>

#include "backend/graph.hpp"
#include "backend/vectors.hpp"
#include "tuning.hpp"

namespace verify::frontend {
namespace {

constexpr int kMostFlows = 4'000'000;

bool has_tags(const FlowNode& node) {
  return !node.constructors.empty() && node.constructors[0]->kind == Constructor::Kind::Tag;
}

/// Whether values of the two are built in the same ways.
bool is_like(const FlowNode& a, const FlowNode& b) {
  if (&a == &b) return true;
  if (a.shape != b.shape || a.is_unique || b.is_unique) return false;
  if (has_tags(a) || has_tags(b)) return has_tags(a) && has_tags(b);
  if (a.shape == Shape::Cell) return a.constructors[0]->is_mutable == b.constructors[0]->is_mutable;
  if (!a.constructors.empty() && a.constructors == b.constructors) return true;
  return std::ranges::equal(a.parts, b.parts, {}, &std::vector<Flow>::size, &std::vector<Flow>::size);
}

Type* body_of(const TypeDefinition& definition) {
  return !definition.constructors.empty() ? nullptr
         : definition.manifest != nullptr ? definition.manifest
                                          : definition.hidden;
}

void collect_definitions(Type* type, std::set<Type*>& seen, std::vector<const TypeDefinition*>& found) {
  if (type == nullptr || !seen.insert(type = resolved(type)).second || type->kind == Type::Kind::Tags) return;
  if (type->kind == Type::Kind::Named) add_once(found, static_cast<const TypeDefinition*>(type->definition));
  for (Type* part : type->parts) collect_definitions(part, seen, found);
}

/// The types that the root leads to and that lead back to it, and the root.
std::set<const TypeDefinition*> recursive_with(const TypeDefinition* root) {
  std::vector<const TypeDefinition*> all{root};
  backend::Graph graph;
  for (std::size_t i = 0; i < all.size(); ++i) {
    std::set<Type*> seen;
    std::vector<const TypeDefinition*> named;
    collect_definitions(body_of(*all[i]), seen, named);
    for (const Constructor& each : all[i]->constructors) {
      for (Type* field : each.fields) collect_definitions(field, seen, named);
    }
    graph.push_back(mapped(named, [&](const TypeDefinition* each) {
      add_once(all, each);
      return static_cast<int>(std::ranges::find(all, each) - all.begin());
    }));
  }
  const std::vector<int> components = backend::strong_components(graph);
  std::set<const TypeDefinition*> found;
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (components[i] == components[0]) found.insert(all[i]);
  }
  return found;
}

}  // namespace

/// Ties the knots of a recursive type, so that a list and its tail share a flow. The rest is left to the
/// code.
class Flows::Skeleton {
 public:
  Skeleton(Flows& flows, const std::set<const TypeDefinition*>& group) : flows_(flows), group_(group) {}

  Flow of(const TypeDefinition& definition, const std::vector<Flow>& arguments) {
    if (const auto found = started_.find(&definition); found != started_.end()) return found->second;
    const bool is_record = definition.kind == TypeDefinition::Kind::Record;
    const Shape shape = !is_record                                       ? Shape::Variant
                        : definition.constructors[0].has_mutable_field() ? Shape::Cell
                                                                         : Shape::Tuple;
    const Flow flow = started_[&definition] = flows_.add({shape});
    const Slots slots = bound(definition, arguments);
    for (const Constructor& each : definition.constructors) {
      std::vector<Flow> fields = mapped(each.fields, [&](Type* field) { return slot_for(field, slots); });
      flows_.edit(flow).parts.push_back(std::move(fields));
      flows_.edit(flow).constructors.push_back(&each);
    }
    if (!group_.contains(&definition)) started_.erase(&definition);
    return flow;
  }

 private:
  using Slots = std::map<Type*, Flow>;

  Slots bound(const TypeDefinition& definition, const std::vector<Flow>& arguments) {
    Slots slots;
    for (std::size_t i = 0; i < definition.parameters.size(); ++i)
      slots[resolved(definition.parameters[i])] = i < arguments.size() ? arguments[i] : flows_.slot();
    return slots;
  }

  [[nodiscard]] bool leads_back(Type* type, const Slots& slots, int depth = 0) const {
    constexpr int kDeepest = 8;
    if (type == nullptr || depth > kDeepest || (type = resolved(type))->kind == Type::Kind::Tags)
      return false;
    if (slots.contains(type)) return !flows_[slots.at(type)].fields().empty();
    return group_.contains(type->definition) ||
           std::ranges::any_of(type->parts, [&](Type* part) { return leads_back(part, slots, depth + 1); });
  }

  Flow slot_for(Type* type, const Slots& slots) {
    constexpr int kMostParts = 5000;
    type = resolved(type);
    if (slots.contains(type)) return slots.at(type);
    if (!leads_back(type, slots) || type->kind == Type::Kind::Poly || type->kind == Type::Kind::Package ||
        ++parts_ > kMostParts)
      return flows_.slot();
    const std::vector<Flow> parts = mapped(type->parts, [&](Type* part) { return slot_for(part, slots); });
    if (type->kind != Type::Kind::Named)
      return flows_.slot_of(
          flows_.add({type->kind == Type::Kind::Tuple ? Shape::Tuple : Shape::Function, {parts}}));
    const TypeDefinition& definition = *type->definition;
    if (definition.kind == TypeDefinition::Kind::Array)
      return flows_.slot_of(flows_.add({Shape::Array, {parts}}));
    if (!definition.constructors.empty()) return flows_.slot_of(of(definition, parts));
    return body_of(definition) != nullptr ? slot_for(body_of(definition), bound(definition, parts))
                                          : flows_.slot();
  }

  Flows& flows_;
  const std::set<const TypeDefinition*>& group_;
  std::map<const TypeDefinition*, Flow> started_;
  int parts_ = 0;
};

bool FlowNode::is_mutable(std::size_t field) const {
  return shape == Shape::Array || (shape == Shape::Cell && constructors[0]->is_mutable[field]);
}

std::string FlowNode::name() const {
  if (constructors.empty()) return shape == Shape::Variant ? "exn" : "";
  return constructors[0]->owner != nullptr ? constructors[0]->owner->name : "variant";
}

Flows::Flows() {
  for (const Shape shape : {Shape::Integer, Shape::Boolean, Shape::Tuple, Shape::Integer, Shape::Variant})
    add({.shape = shape, .is_unique = true});
  edit(kUnit).parts.emplace_back();
}

Flow Flows::add(FlowNode node) {
  if (size() == kMostFlows)
    throw InputError({}, fmt::format("The values here grow past the limit of {} parts", kMostFlows),
                     InputError::Kind::Unsupported);
  standing_.push_back(size());
  nodes_.push_back(std::move(node));
  return classes_.add();
}

Flow Flows::tuple(std::size_t size) {
  std::vector<Flow> fields(size);
  for (Flow& field : fields) field = slot();
  return size == 0 ? kUnit : add({Shape::Tuple, {fields}});
}

Flow Flows::data(const Constructor& constructor) {
  if (constructor.kind == Constructor::Kind::Extension) return kException;
  if (constructor.kind == Constructor::Kind::Tag) {
    const Flow made = add({Shape::Variant});
    position(made, constructor);
    return made;
  }
  const TypeDefinition* owner = constructor.owner;
  if (owner->kind == TypeDefinition::Kind::Boolean) return kBoolean;
  if (owner->kind == TypeDefinition::Kind::Unit) return kUnit;
  if (const auto found = large_.find(owner); found != large_.end()) return found->second;
  const auto [group, is_new] = groups_.try_emplace(owner);
  if (is_new) group->second = recursive_with(owner);
  const Flow made = Skeleton(*this, group->second).of(*owner, {});
  if (owner->constructors.size() > tuning::lowering::kLargeVariant) large_[owner] = made;
  return made;
}

bool Flows::is_like(Flow a, Flow b) const { return frontend::is_like((*this)[a], (*this)[b]); }

Flow Flows::held(Flow slot, const FlowNode& model) const {
  const std::vector<Flow>& all = (*this)[slot].fields();
  const auto found =
      std::ranges::find_if(all, [&](Flow each) { return frontend::is_like((*this)[each], model); });
  return found == all.end() ? -1 : *found;
}

Flow Flows::put(Flow slot, Flow value) {
  const Flow known = held(slot, (*this)[value]);
  if (known < 0) edit(slot).parts[0].push_back(value);
  if (known >= 0) unify(known, value);
  return value;
}

void Flows::replace(Flow old, Flow kept) {
  const int node = standing_[find(kept)];
  classes_.unite(old, kept);
  standing_[find(kept)] = node;
}

void Flows::unify(Flow a, Flow b) {
  for (std::vector<std::pair<Flow, Flow>> pending{{a, b}}; !pending.empty();) {
    const Flow kept = std::min(find(pending.back().first), find(pending.back().second));
    const Flow gone = std::max(find(pending.back().first), find(pending.back().second));
    pending.pop_back();
    if (kept == gone) continue;
    const FlowNode& other = (*this)[gone];
    replace(gone, kept);
    for (std::size_t i = 0; i < other.parts.size(); ++i) {
      const std::size_t own = has_tags(other) ? position(kept, *other.constructors[i]) : i;
      for (std::size_t j = 0; j < other.parts[i].size(); ++j) {
        const Flow part = other.parts[i][j];
        const Flow twin =
            other.shape == Shape::Slot ? held(kept, (*this)[part]) : (*this)[kept].parts.at(own).at(j);
        if (twin < 0) edit(kept).parts[0].push_back(part);
        if (twin >= 0) pending.emplace_back(twin, part);
      }
    }
  }
}

int Flows::position(Flow variant, const Constructor& constructor) {
  if (constructor.kind == Constructor::Kind::Variant || constructor.kind == Constructor::Kind::Record)
    return constructor.index;
  FlowNode& node = edit(variant);
  if (add_once(node.constructors, &constructor))
    node.parts.push_back(mapped(constructor.fields, [&](Type*) { return slot(); }));
  return static_cast<int>(std::ranges::find(node.constructors, &constructor) - node.constructors.begin());
}

}  // namespace verify::frontend
