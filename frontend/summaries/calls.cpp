// Calls of each treatment, function values, and code that is not modelled.
#include <utility>

#include "backend/vectors.hpp"
#include "frontend/summaries/encoder.hpp"

namespace verify::frontend::summaries {
namespace {

void add_all(Arrivals& to, Arrivals more) {
  for (Arrival& each : more) to.push_back(std::move(each));
}

}  // namespace

Arrivals Encoder::run_body(int function, const Values& inputs, Route route, const std::string& name) {
  if (function == plan_.unknown_code) return run_unknown_code(route);
  const core::Function& code = core_.functions[function];
  const std::vector<int> variables = plan_.held_by({function, code.body.parameters.size()});
  Values outer;
  for (std::size_t i = 0; i < variables.size(); ++i)
    outer.push_back(std::exchange(values_[variables[i]], inputs[i]));
  const int owner = owner_;

  if (code.binder != nullptr && !code.binder->in_library && code.binder->is_global) owner_ = function;
  Arrivals arrivals = run(code.body, std::move(route), name);

  owner_ = owner;
  for (std::size_t i = 0; i < plan_[function].captures.size(); ++i) values_[variables[i]] = outer[i];
  for (Arrival& each : arrivals) {
    for (const Flow local : regions_.locals(function)) each.route.memory.edit().erase(local);
  }
  return arrivals;
}

/// It returns or raises, perhaps after applying one escaped closure. That stands for any number of them,
/// since each starts from the invariants alone and owes them again.
Arrivals Encoder::run_unknown_code(const Route& route) {
  result_.blame.add(Blame::Source{0, Blame::kAny, handler_.place, Blame::kNoGoal});
  Arrivals raised;
  const Handler outer = std::exchange(handler_, {handler_.place, &raised});
  Arrivals arrivals{{route, nullptr}};
  for (Flow flow = 0; flow < flows_.size(); ++flow) {
    if (flows_.find(flow) != flow || !plan_.is_escaped(flow)) continue;
    for (int i = 0; i < std::ssize(plan_.members(flow)); ++i) {
      const Value* closure = factory_.fresh(flow, "closure");
      add_all(arrivals,
              apply_member(closure, i, factory_.fresh(flows_[flow].fields()[0], "argument"), route, "r"));
    }
  }
  handler_ = outer;
  add_all(arrivals, std::move(raised));
  for (Arrival& each : arrivals) each.value = nullptr;
  escape(route, nullptr);
  return arrivals;
}

void Encoder::summarise(const Interface& interface, Route route) {
  const int scope = std::exchange(factory_.scope, open_scope(interface.function, factory_.scope));
  const int cuts = cuts_;
  Arrivals raised;
  const Handler outer = std::exchange(handler_, {interface.place, interface.raises < 0 ? nullptr : &raised});
  const int owner = owner_;
  if (interface.function == unit_ && unit_ != plan_.unknown_code) owner_ = unit_;
  Values inputs;
  const Terms leaves = enter(interface, route, inputs);
  for (Arrival& each : run_body(interface.function, inputs, std::move(route), "r"))
    leave(interface, interface.returns, leaves, inputs, std::move(each));
  for (Arrival& each : raised) leave(interface, interface.raises, leaves, inputs, std::move(each));
  owner_ = owner;
  handler_ = outer;
  cuts_ = cuts;
  factory_.scope = scope;
}

Arrivals Encoder::use_summary(const Interface& interface, const Values& inputs, Route route,
                              const std::string& name) {
  const Terms leaves = input_leaves(interface, route, inputs);
  if (plan_[interface.function].treatment == Treatment::Summarised) {
    callers_[unit_].emplace_back(interface.function, route.tip);
  } else if (active_.emplace(interface.function, &interface).second) {
    summarise(interface, route);
    active_.erase(interface.function);
  }
  if (regions_.effect(interface.function).may_not_return) {
    result_.blame.add(Blame::Edge{interface.place, handler_.place});
    ++cuts_;
    if (handler_.arrivals != nullptr) {
      if (interface.raises < 0) throw std::logic_error("a handler around a function that is not watched");
      Arrival raised = come_back(interface, interface.raises, leaves, inputs, route, "exception");
      escape(std::move(raised.route), raised.value);
    }
  }
  Arrivals one;
  one.push_back(come_back(interface, interface.returns, leaves, inputs, std::move(route), name));
  return one;
}

/// The caller goes on from the loop's last round, so only the start of a round needs a relation.
Arrivals Encoder::run_loop(int function, Values inputs, Route route, const std::string& name) {
  Interface interface = make_interface(function, inputs, &route);
  // What the loop only reads must be in place before its variables are told from those outside.
  restore(route, regions_.effect(function));
  for (const Flow region :
       regions_.effect(function).is_wide ? std::vector<Flow>() : regions_.effect(function).uses) {
    if (regions_.storage(region) == Storage::Global) variable_state(route, region);
  }
  for (const Interface::Focus& focus : interface.focuses)
    object_state(route, focus.input < 0 ? focus.address : inputs[focus.input], focus.name);
  add_relations(interface, false);
  input_leaves(interface, route, inputs);

  Fork fork = fork_at(route);
  fork.horizon = horizon();
  const int scope = std::exchange(factory_.scope, open_scope(function, factory_.scope));
  active_[function] = &interface;
  enter(interface, route, inputs);
  Arrivals exits = run_body(function, inputs, std::move(route), name);
  active_.erase(function);
  factory_.scope = scope;
  if (exits.empty()) return exits;
  Arrivals one;
  one.push_back(join(fork, std::move(exits), result_flow(function), name));
  return one;
}

Arrivals Encoder::recurse(const Interface& interface, const Values& inputs, Route route,
                          const std::string& name) {
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    if (interface.fixed[i] != nullptr && interface.fixed[i] != inputs[i])
      varying_.emplace(interface.function, interface.inputs[i]);
  }
  if (plan_[interface.function].treatment == Treatment::Nested)
    return use_summary(interface, inputs, std::move(route), name);
  input_leaves(interface, route, inputs);
  return {};
}

Arrivals Encoder::call(int function, const Values& inputs, Route route, const std::string& name) {
  if (const auto active = active_.find(function); active != active_.end())
    return recurse(*active->second, inputs, std::move(route), name);
  switch (plan_[function].treatment) {
    case Treatment::Inlined: return run_body(function, inputs, std::move(route), name);
    case Treatment::Loop: return run_loop(function, inputs, std::move(route), name);
    case Treatment::Nested: {
      Interface interface = make_interface(function, inputs, &route);
      add_relations(interface, plan_[function].is_watched || handler_.arrivals != nullptr);
      return use_summary(interface, inputs, std::move(route), name);
    }
    case Treatment::Summarised: break;
  }
  if (!summaries_.contains(function)) {
    add_relations(summaries_[function] = make_interface(function, inputs, nullptr),
                  plan_[function].is_watched);
    pending_.push_back(function);
  }
  return use_summary(summaries_[function], inputs, std::move(route), name);
}

Arrivals Encoder::call_unknown_code(Flow result, Route route, const std::string& name) {
  Arrivals arrivals = call(plan_.unknown_code, {}, std::move(route), name);
  for (Arrival& each : arrivals) each.value = factory_.fresh(result, name);
  return arrivals;
}

const Value* Encoder::close(const Route& route, Member member, const Values& held) {
  const Flow flow = flows_.find(core_.functions[member.function].stages[member.given]);
  const std::vector<Member>& members = plan_.members(flow);
  const auto found = std::ranges::find(members, member);
  if (found == members.end()) throw std::logic_error("a closure that its flow does not list");
  return construct(route, flow, found - members.begin(), held);
}

Arrivals Encoder::apply_member(const Value* closure, int position, const Value* argument, Route route,
                               const std::string& name) {
  const Member member = plan_.members(closure->flow)[position];
  Values inputs = take_apart(route, closure, position, plan_.held_by(member));
  inputs.push_back(argument);
  if (plan_.is_final(member)) return call(member.function, inputs, std::move(route), name);
  const Value* later = close(route, {member.function, member.given + 1}, inputs);
  Arrivals one;
  one.push_back({std::move(route), later});
  return one;
}

Arrivals Encoder::apply(const Statement& statement, const Route& route, const std::string& name) {
  const Value* closure = value(statement.operands[0]);
  const Value* argument = value(statement.operands[1]);
  if (!closure->parts.empty())
    return apply_member(closure, closure->parts.begin()->first, argument, route, name);
  Arrivals arrivals;
  for (int i = 0; i < std::ssize(plan_.members(closure->flow)); ++i)
    add_all(arrivals, apply_member(closure, i, argument, route, name));
  if (plan_.is_escaped(closure->flow))
    add_all(arrivals, call_unknown_code(flow_of(statement.target), route, name));
  return arrivals;
}

}  // namespace verify::frontend::summaries
