// From slots to flows. Nearly every slot holds one shape and vanishes. One that holds several, or through
// which a flat value would contain itself or grow too wide, becomes a variant around what it holds.
#include <utility>

#include "backend/vectors.hpp"
#include "frontend/core/passes.hpp"

namespace verify::frontend::core {
namespace {

class Settler {
 public:
  explicit Settler(Builder& builder) : builder_(builder), core_(builder.core), flows_(builder.flows) {}

  void run() {
    for (Flow flow = 0; flow < flows_.size(); ++flow) {
      if (flows_.find(flow) == flow && flows_[flow].shape == Shape::Slot) width_in(flow);
    }
    curry_where_boxed();
    builder_.rewrite([](const Statement& each) { return each.op == Op::Inject || each.op == Op::Project; },
                     [&](const Statement& each) { return cross(each); });
    builder_.apply_aliases();
    for (Flow flow = 0; flow < flows_.size(); ++flow) {
      if (flows_[flow].shape == Shape::Slot) settle(flows_.find(flow));
    }
    find_plain();
    for (Function& function : core_.functions) finish(function.body);
    if (core_.model == Model::Exact) merge_plain();
  }

 private:
  /// How many terms its values take. It also decides whether the slot is boxed.
  std::size_t width_in(Flow slot) {
    constexpr std::size_t kWidest = 256;
    slot = flows_.find(slot);
    const std::vector<Flow>& held = flows_[slot].fields();
    if (held.size() > 1) boxed_.insert(slot);
    if (held.size() != 1 || boxed_.contains(slot)) return 1;
    const Flow flow = flows_.find(held[0]);
    const FlowNode& node = flows_[flow];
    if (node.shape != Shape::Tuple && node.shape != Shape::Cell && node.shape != Shape::Function) return 1;
    const auto [known, is_new] = widths_.try_emplace(flow, SIZE_MAX);
    if (is_new) {
      std::size_t width = 0;
      for (std::size_t i = 0; i < node.fields().size(); ++i)
        width += node.is_mutable(i) ? 1 : width_in(node.fields()[i]);
      known->second = width;
    }
    if (known->second > kWidest) boxed_.insert(slot);
    return known->second > kWidest ? 1 : known->second;
  }

  Operand curried(int function, const Operands& given) {
    const std::size_t arity = core_.functions[function].body.parameters.size();
    const int step = builder_.declare(core_.functions[function].name, 1);
    const Operand closure = builder_.close(step, {});
    flows_.unify(closure.flow, stages_.at(function)[given.size()]);
    builder_.define(step, [&](const Operands& next) {
      const Operands all = joined(given, next);
      return all.size() == arity ? builder_.call(function, all) : curried(function, all);
    });
    return closure;
  }

  /// A partial application has no code of its own in which to box its result.
  void curry_where_boxed() {
    for (int i = 0; i < std::ssize(core_.functions); ++i) {
      Function& function = core_.functions[i];
      const auto is_boxed = [&](Flow stage) {
        return boxed_.contains(flows_.find(flows_[stage].fields()[1]));
      };
      if (function.stages.empty() ||
          std::none_of(function.stages.begin(), function.stages.end() - 1, is_boxed))
        continue;
      stages_[i] = std::exchange(function.stages, {});
      function.first_stage = SIZE_MAX;
    }
    builder_.rewrite(
        [&](const Statement& each) { return each.op == Op::Close && stages_.contains(each.index); },
        [&](const Statement& each) { return curried(each.index, each.operands); });
  }

  Operand cross(const Statement& statement) {
    const Operand& value = statement.operands[0];
    const Flow target = core_.variables[statement.target].flow;
    const Flow slot = statement.op == Op::Inject ? target : value.flow;
    if (!boxed_.contains(flows_.find(slot))) return value;
    const std::vector<Flow>& held = flows_[slot].fields();
    const Flow inside = flows_.find(statement.op == Op::Inject ? value.flow : target);
    const int position = static_cast<int>(
        std::ranges::find(held, inside, [&](Flow each) { return flows_.find(each); }) - held.begin());
    if (statement.op == Op::Inject)
      return builder_.emit({.op = Op::Construct, .operands = {value}, .index = position}, slot);
    Statement unbox{Op::Switch, {value}};
    core_.variables.push_back({"", target, core_.variables[statement.target].owner});
    const int contents = static_cast<int>(core_.variables.size()) - 1;
    unbox.blocks.push_back({position, {contents}, {}, {contents, {}, target}});
    if (held.size() > 1) {
      core_.variables.push_back(core_.variables.back());
      unbox.blocks.push_back({-1,
                              {},
                              {{.op = Op::Stop, .span = statement.span, .target = contents + 1}},
                              {contents + 1, {}, target}});
    }
    return builder_.emit(std::move(unbox), target);
  }

  void settle(Flow slot) {
    const std::vector<Flow> held = flows_[slot].fields();
    if (!boxed_.contains(slot)) return flows_.replace(slot, held.empty() ? Flows::kInteger : held[0]);
    core_.is_exact = false;
    FlowNode box{Shape::Variant};
    for (const Flow each : held) {
      const int index = static_cast<int>(box.parts.size());
      box.constructors.push_back(&core_.constructors.emplace_back(
          Constructor{.name = "Box" + std::to_string(index + 1), .index = index}));
      box.parts.push_back({each});
    }
    flows_.edit(slot) = std::move(box);
  }

  void find_plain() {
    std::vector<std::vector<Flow>> holders(flows_.size());
    std::vector<Flow> pending;
    for (Flow flow = 0; flow < flows_.size(); ++flow) {
      if (flows_.find(flow) != flow) continue;
      FlowNode& node = flows_.edit(flow);
      node.is_plain = node.shape != Shape::Function && node.shape != Shape::Cell &&
                      node.shape != Shape::Array && flow != Flows::kException;
      if (!node.is_plain) pending.push_back(flow);
      for (const Flow part : flattened(node.parts)) holders[flows_.find(part)].push_back(flow);
    }
    while (!pending.empty()) {
      const Flow flow = pending.back();
      pending.pop_back();
      std::ranges::copy_if(holders[flow], std::back_inserter(pending),
                           [&](Flow holder) { return std::exchange(flows_.edit(holder).is_plain, false); });
    }
  }

  void finish(Block& block) {
    for (Statement& statement : block.statements) {
      const Flow made = core_.variables[statement.target].flow;
      if (statement.built != nullptr)
        statement.index = flows_.position(made, *std::exchange(statement.built, nullptr));
      if (statement.op == Op::Choose && !flows_[made].is_plain) statement.op = Op::Unknown;
      if (statement.op == Op::Unknown && !flows_[made].is_plain && core_.model == Model::Exact)
        statement.op = Op::Unmodelled;
      for (Block& inner : statement.blocks) {
        if (inner.matched != nullptr)
          inner.constructor =
              flows_.position(statement.operands[0].flow, *std::exchange(inner.matched, nullptr));
        finish(inner);
      }
    }
  }

  /// Plain flows that are built alike become one, and so one datatype (Moore's partition refinement).
  void merge_plain() {
    std::vector<Flow> plain;
    std::vector<int> classes(flows_.size());
    std::map<std::string, int> outlines;
    for (Flow flow = 0; flow < flows_.size(); ++flow) {
      const FlowNode& node = flows_[flow];
      if (flows_.find(flow) != flow || !node.is_plain) continue;
      plain.push_back(flow);
      std::string outline =
          std::to_string(node.is_unique ? -1 - flow : static_cast<int>(node.shape)) + node.name();
      for (const Constructor* each : node.constructors)
        outline += " " + each->name + std::to_string(each->fields.size());
      classes[flow] = outlines.try_emplace(outline, static_cast<int>(outlines.size())).first->second;
    }
    for (std::size_t count = 0, before = SIZE_MAX; count != before;) {
      std::map<std::vector<int>, int> refined;
      std::vector<int> next = classes;
      for (const Flow flow : plain) {
        std::vector<int> key{classes[flow]};
        for (const Flow part : flattened(flows_[flow].parts)) key.push_back(classes[flows_.find(part)]);
        next[flow] = refined.try_emplace(std::move(key), static_cast<int>(refined.size())).first->second;
      }
      classes = std::move(next);
      before = std::exchange(count, refined.size());
    }
    std::map<int, Flow> first;
    for (const Flow flow : plain) flows_.replace(flow, first.try_emplace(classes[flow], flow).first->second);
  }

  Builder& builder_;
  Core& core_;
  Flows& flows_;
  std::set<Flow> boxed_;
  std::unordered_map<Flow, std::size_t> widths_;
  std::map<int, std::vector<Flow>> stages_;  ///< of the functions that are curried by hand
};

}  // namespace

void settle_slots(Builder& builder) { Settler(builder).run(); }

}  // namespace verify::frontend::core
