#include "frontend/clauses/analysis.hpp"

#include <utility>

#include "backend/vectors.hpp"
#include "frontend/clauses/validate.hpp"
#include "tuning.hpp"

namespace verify::frontend {

using core::Op;
using core::Statement;

namespace {

/// Runs `update` on each function, and again on its dependents whenever it reports a change.
void until_stable(const std::vector<std::set<int>>& dependents, const std::function<bool(int)>& update) {
  std::set<int> pending;
  for (int i = 0; i < std::ssize(dependents); ++i) pending.insert(i);
  while (!pending.empty()) {
    const int function = pending.extract(std::prev(pending.end())).value();  // callees tend to be younger
    if (update(function)) pending.insert(dependents[function].begin(), dependents[function].end());
  }
}

bool holds_function(const Flows& flows, Flow flow) {
  const FlowNode& node = flows[flow];
  if (node.shape != Shape::Tuple) return node.shape == Shape::Function;
  return std::ranges::any_of(node.fields(), [&](Flow field) { return holds_function(flows, field); });
}

}  // namespace

void Effect::add(const Effect& other, Order order) {
  fails = fails || other.fails;
  throws = throws || other.throws;
  chooses = chooses || other.chooses;
  for (const auto& [region, use] : other.regions) {
    Use& own = regions[region];
    own.writes = own.writes || use.writes;
    own.allocations = order == Order::Both ? std::min(2, own.allocations + use.allocations)
                                           : std::max(own.allocations, use.allocations);
  }
}

Analysis::Analysis(const core::Core& core, const Question& question)
    : core_(core),
      question_(question),
      members_(core.flows.size()),
      effects_(core.functions.size()),
      data_(core.flows.size()) {
  for (int i = 0; i < std::ssize(core.functions); ++i) {
    const core::Function& function = core.functions[i];
    for (std::size_t given = function.first_stage; given < function.stages.size(); ++given) {
      members_[core.flows.find(function.stages[given])].push_back({i, given});
      if (!is_final({i, given}))
        earlier_stages_[core.flows.find(function.stages[given + 1])].push_back(function.stages[given]);
    }
  }
  find_captures();
  validate(core, *this);
  find_effects();
  find_data();
}

void Analysis::find_captures() {
  const std::size_t count = core_.functions.size();
  std::vector<std::set<int>> free(count);
  std::vector<std::set<int>> named(count);
  std::vector<std::set<int>> named_by(count);
  for (int i = 0; i < std::ssize(core_.functions); ++i) {
    const auto note = [&](const core::Operand& operand) {
      if (operand.variable >= 0 && core_.variables[operand.variable].owner != i)
        free[i].insert(operand.variable);
    };
    note(core_.functions[i].body.result);
    core::for_each_statement(core_.functions[i].body, [&](const Statement& statement) {
      std::ranges::for_each(statement.operands, note);
      for (const core::Block& block : statement.blocks) note(block.result);
      if (statement.op != Op::Call && statement.op != Op::Close) return;
      named[i].insert(statement.index);
      named_by[statement.index].insert(i);
    });
  }
  until_stable(named_by, [&](int function) {
    const std::size_t before = free[function].size();
    for (const int other : named[function]) {
      std::ranges::copy_if(free[other], std::inserter(free[function], free[function].end()),
                           [&](int variable) { return core_.variables[variable].owner != function; });
    }
    return free[function].size() != before;
  });
  naming_.resize(count);
  until_stable(named_by, [&](int function) {
    return !naming_[function] && (naming_[function] = names_question(core_.functions[function].body));
  });
  for (const Statement& statement : core_.functions[0].body.statements) {
    if (statement.target != core_.entry_choice)
      is_question_stored_ = is_question_stored_ || names_question({.statements = {statement}});
  }
  captures_ = mapped(free, [](const std::set<int>& variables) {
    return std::vector<int>(variables.begin(), variables.end());
  });
}

bool Analysis::names_question(const core::Block& block) const {
  bool is_named = false;
  core::for_each_statement(block, [&](const Statement& statement) {
    is_named = is_named || question_.checks.contains(statement.check) ||
               ((statement.op == Op::Call || statement.op == Op::Close) && naming_[statement.index]);
  });
  return is_named;
}

bool Analysis::matters(const core::Block& entry) const {
  return is_question_stored_ || names_question(entry);
}

bool Analysis::may_be_caught(const Statement& raise) const {
  const std::set<int>& handled = core_.handled;
  return !handled.empty() && (raise.index < 0 || handled.contains(-1) || handled.contains(raise.index));
}

bool Analysis::is_asked(const Statement& statement) const {
  return (statement.op == Op::Reach) == (question_.kind == Question::Kind::Reaches) &&
         question_.checks.contains(statement.check);
}

Effect Analysis::effect_of_applying(Flow function) const {
  Effect all;
  for (const Member member : members(function)) {
    if (is_final(member)) all.add(effects_[member.function], Effect::Order::Either);
  }
  return all;
}

Effect Analysis::effect_of(const core::Block& block) const {
  Effect all;
  for (const Statement& statement : block.statements) all.add(effect_of(statement), Effect::Order::Both);
  return all;
}

Effect Analysis::effect_of(const Statement& statement) const {
  const Flows& flows = core_.flows;
  const Flow made = flows.find(core_.variables[statement.target].flow);
  const Flow subject = statement.operands.empty() ? made : flows.find(statement.operands[0].flow);
  Effect effect{
      .chooses = statement.op == Op::Choose || statement.op == Op::Select || statement.op == Op::AnyArray ||
                 (statement.op == Op::Unknown && core_.variables[statement.target].name != core::kPlaceName)};
  switch (statement.op) {
    case Op::Call: return effects_[statement.index];
    case Op::Apply: return effect_of_applying(subject);
    case Op::Unmodelled: return {.fails = true};
    case Op::Reach: return {.fails = is_asked(statement)};
    case Op::Raise:
      return {.fails = !may_be_caught(statement) && is_asked(statement), .throws = may_be_caught(statement)};
    case Op::Build:
    case Op::NewArray:
    case Op::AnyArray:
      if (flows[made].shape != Shape::Tuple) effect.regions[made] = {true, 1};
      return effect;
    case Op::Get:
    case Op::Load:
      if (flows[subject].is_mutable(statement.index)) effect.regions[subject] = {};
      return effect;
    case Op::Set:
    case Op::Store: return {.regions = {{subject, {true, 0}}}};
    default: break;
  }
  for (std::size_t i = statement.op == Op::Try ? 1 : 0; i < statement.blocks.size(); ++i)
    effect.add(effect_of(statement.blocks[i]), Effect::Order::Either);
  if (statement.op == Op::Try) {
    Effect body = effect_of(statement.blocks[0]);
    body.throws = false;  // a handler that lacks a case raises again
    effect.add(body, Effect::Order::Both);
  }
  return effect;
}

std::vector<Flow> Analysis::held_by(Member member) const {
  const std::vector<int>& parameters = core_.functions[member.function].body.parameters;
  return mapped(joined(captures_[member.function], sliced(parameters, 0, member.given)),
                [&](int variable) { return core_.variables[variable].flow; });
}

/// A region that no argument, capture, result or exception leads to starts afresh in each call (Lucassen
/// and Gifford's effect masking).
const std::set<Flow>& Analysis::visible_outside(int function) {
  const auto [found, is_new] = visible_.try_emplace(function);
  if (!is_new) return found->second;
  const core::Function& code = core_.functions[function];
  for (std::vector<Flow> pending =
           joined(held_by({function, code.body.parameters.size()}), {code.result, core_.exception});
       !pending.empty();) {
    const Flow flow = core_.flows.find(pending.back());
    pending.pop_back();
    const FlowNode& node = core_.flows[flow];
    if (node.is_plain || !found->second.insert(flow).second) continue;
    append(pending, flattened(node.parts));
    for (const Member member : members_[flow]) append(pending, held_by(member));
  }
  return found->second;
}

void Analysis::find_effects() {
  std::vector<std::set<int>> callers(core_.functions.size());
  for (int i = 0; i < std::ssize(core_.functions); ++i) {
    core::for_each_statement(core_.functions[i].body, [&](const Statement& statement) {
      if (statement.op == Op::Call) callers[statement.index].insert(i);
      if (statement.op != Op::Apply) return;
      for (const Member member : members(statement.operands[0].flow)) callers[member.function].insert(i);
    });
  }
  until_stable(callers, [&](int function) {
    Effect effect = effect_of(core_.functions[function].body);
    for (const auto& [region, use] : effect.regions) {
      if (use.allocations > 1) heaps_.insert(region);
    }
    std::erase_if(effect.regions, [&](const auto& entry) {
      return function == 0 || !visible_outside(function).contains(entry.first);
    });
    return std::exchange(effects_[function], effect) != effect;
  });
}

void Analysis::make_data(Flow flow) {
  flow = core_.flows.find(flow);
  const FlowNode& node = core_.flows[flow];
  if (data_[flow] || (node.shape != Shape::Tuple && node.shape != Shape::Function)) return;
  data_[flow] = true;
  if (node.shape == Shape::Tuple) {
    for (const Flow field : node.fields()) make_data(field);
    return;
  }
  make_data(node.fields()[1]);
  for (const Member member : members_[flow]) {
    for (const Flow held : held_by(member)) make_data(held);
  }
  for (const Flow earlier : earlier_stages_[flow]) make_data(earlier);
}

/// Relations cannot be merged, so what follows a branch that yields one is copied for each side.
void Analysis::limit_relational_joins(const core::Function& function) {
  std::vector<Flow> joins;
  const auto scan = [&](const core::Block& block, bool is_body) {
    for (const Statement& statement : block.statements) {
      const Flow flow = core_.variables[statement.target].flow;
      const bool is_last =
          &statement == &block.statements.back() && (is_body || block.result.variable == statement.target);
      if (!statement.blocks.empty() && !is_last && holds_function(core_.flows, flow)) joins.push_back(flow);
    }
  };
  scan(function.body, true);
  core::for_each_statement(function.body, [&](const Statement& statement) {
    for (const core::Block& block : statement.blocks) scan(block, false);
  });
  if (joins.size() <= tuning::lowering::kMostJoins) return;
  for (const Flow flow : joins) make_data(flow);
}

// The logic has no equality on relations, so one cannot be stored or be a result. A function that is called
// by name may still return one: its caller takes the call itself, waiting for more arguments, as the value.
// That repeats the call's work, which must therefore give the same result each time.
void Analysis::find_data() {
  for (Flow flow = 0; flow < core_.flows.size(); ++flow) {
    if (core_.flows.find(flow) != flow) continue;
    const FlowNode& node = core_.flows[flow];
    const bool is_container =
        node.shape == Shape::Array || node.shape == Shape::Variant || !node.constructors.empty();
    for (const Flow part : is_container ? flattened(node.parts) : std::vector<Flow>()) make_data(part);
    const auto remaining = [&](Member member) {
      return core_.functions[member.function].stages.size() - member.given;
    };
    if (std::ranges::any_of(members_[flow],
                            [&](Member member) { return remaining(member) != remaining(members_[flow][0]); }))
      make_data(flow);
  }
  for (int i = 0; i < std::ssize(core_.functions); ++i) {
    const core::Function& function = core_.functions[i];
    if (!function.stages.empty() || effects_[i].chooses || !effects_[i].regions.empty())
      make_data(function.result);
    limit_relational_joins(function);
  }
}

}  // namespace verify::frontend
