// The relations of a function that is not inlined, and what its callers and its body owe them and assume.
#include <utility>

#include "backend/vectors.hpp"
#include "frontend/summaries/encoder.hpp"
#include "tuning.hpp"

namespace verify::frontend::summaries {
namespace {

void for_each_part(const Value* value, int depth, const std::function<void(const Value*)>& visitor) {
  if (value == nullptr) return;
  visitor(value);
  // A variant's fields are there only in some cases.
  if (depth == 0 || value->term.exists()) return;
  for (const auto& entry : value->parts) {
    for (const Value* part : entry.second) for_each_part(part, depth - 1, visitor);
  }
}

}  // namespace

std::string Encoder::heading(int function) const {
  if (function == plan_.unknown_code) return "unknown code";
  std::string text = core_.functions[function].name;
  for (const int parameter : core_.functions[function].body.parameters) {
    const FlowNode& node = flows_[flow_of(parameter)];
    text += node.shape == Shape::Tuple && node.fields().empty() ? " ()" : " " + name_of(parameter);
  }
  return text;
}

Flow Encoder::result_flow(int function) const {
  return core_.functions[function == plan_.unknown_code ? 0 : function].result;
}

void Encoder::add_focuses(Interface& interface, const Route* route) {
  const Effect& effect = regions_.effect(interface.function);
  const auto is_object = [&](Flow flow) {
    return flows_[flow].shape == Shape::Cell && regions_.storage(flow) == Storage::Heap;
  };
  std::vector<Interface::Focus>& focuses = interface.focuses;
  const auto add_fixed = [&](const Value* value) {
    if (is_object(value->flow) && effect.may_write(value->flow) &&
        std::ranges::count(focuses, value, &Interface::Focus::address) == 0)
      focuses.push_back({-1, value, value->flow, region_name(value->flow)});
  };
  for (int i = 0; i < std::ssize(interface.inputs); ++i) {
    const Flow flow = flow_of(interface.inputs[i]);
    if (interface.fixed[i] != nullptr) {
      for_each_part(interface.fixed[i], tuning::summaries::kDeepestFocus, add_fixed);
    } else if (is_object(flow) && effect.may_use(flow)) {
      focuses.push_back({i, nullptr, flow, name_of(interface.inputs[i])});
    }
  }
  if (route != nullptr) {
    for (const Memory::Object& object : route->memory.objects) {
      if (!object.record.is_in_doubt) add_fixed(object.address);
    }
  }
  focuses.resize(std::min(focuses.size(), tuning::summaries::kMostFocuses));
}

/// With a route, the function is encoded there, and sees all of it that it does not change.
Encoder::Interface Encoder::make_interface(int function, const Values& inputs, const Route* route) {
  Interface interface { function };
  if (function != plan_.unknown_code)
    interface.inputs = plan_.held_by({function, core_.functions[function].body.parameters.size()});
  for (std::size_t i = 0; i < inputs.size(); ++i)
    interface.fixed.push_back(
        route == nullptr || varying_.contains({function, interface.inputs[i]}) ? nullptr : inputs[i]);
  const Effect& effect = regions_.effect(function);
  for (const Flow region : effect.uses) {
    const Storage storage = regions_.storage(region);
    if (storage != Storage::Local && (storage != Storage::Global || effect.is_wide)) continue;
    const bool is_written = effect.may_write(region);
    if (is_written) interface.written.push_back(region);
    if (is_written || route == nullptr) interface.read.push_back(region);
  }
  add_focuses(interface, route);
  return interface;
}

void Encoder::add_relations(Interface& interface, bool is_watched) {
  const int function = interface.function;
  const bool is_known = function != plan_.unknown_code;
  const Treatment treatment = plan_[function].treatment;
  const auto add = [&](Role role, const Flow* outcome) {
    Relation relation;
    if (treatment != Treatment::Summarised) relation.horizon = horizon();
    for (std::size_t i = 0; i < interface.inputs.size(); ++i) {
      if (interface.fixed[i] == nullptr)
        factory_.add_parameters(relation, layouts_.of(flow_of(interface.inputs[i])),
                                name_of(interface.inputs[i]));
    }
    for (const Flow region : interface.read)
      factory_.add_parameters(relation, layouts_.of_state(region), region_name(region));
    for (const Interface::Focus& focus : interface.focuses)
      factory_.add_parameters(relation, layouts_.of_state(focus.region), focus.name);
    if (outcome != nullptr) {
      relation.given = role == Role::Ensures ? relation.parameters.size() : 0;
      for (const Flow region : interface.written)
        factory_.add_parameters(relation, layouts_.of_state(region), region_name(region) + "'");
      for (const Interface::Focus& focus : interface.focuses) {
        if (regions_.effect(function).may_write(focus.region))
          factory_.add_parameters(relation, layouts_.of_state(focus.region), focus.name + "'");
      }
      factory_.add_parameters(relation, layouts_.of(*outcome), role == Role::Ensures ? "r" : "exception");
    }
    Subject about =
        subject(role, is_known ? core_.functions[function].name : heading(function), heading(function));
    const Binder* binder = is_known ? core_.functions[function].binder : nullptr;
    about.is_written = binder != nullptr;
    if (treatment == Treatment::Summarised) about.owner = 0;
    if (binder != nullptr && !binder->in_library) {
      about.binder = binder;
      if (binder->is_global) about.owner = 0;
    }
    if (is_known) about.span = core_.functions[function].span;
    return add_relation(std::move(relation), std::move(about));
  };
  interface.before = add(treatment == Treatment::Loop ? Role::Keeps : Role::Requires, nullptr);
  if (treatment == Treatment::Loop) return;
  const Flow result = result_flow(function);
  interface.returns = add(Role::Ensures, &result);
  if (is_watched && regions_.effect(function).may_not_return)
    interface.raises = add(Role::Raises, &core_.exception);
  interface.place = result_.blame.add_place();
}

/// Gets the route ready for a call, and owes what the function requires.
Terms Encoder::input_leaves(const Interface& interface, Route& route, const Values& inputs) {
  const Effect& effect = regions_.effect(interface.function);
  restore(route, effect);
  Terms leaves;
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    if (interface.fixed[i] == nullptr)
      factory_.flatten(inputs[i], layouts_.of(flow_of(interface.inputs[i])), leaves);
  }
  for (const Flow region : effect.is_wide ? std::vector<Flow>() : effect.uses) {
    if (regions_.storage(region) == Storage::Global) variable_state(route, region);
  }
  for (const Flow region : interface.read)
    factory_.flatten(variable_state(route, region), layouts_.of_state(region), leaves);
  for (const Interface::Focus& focus : interface.focuses) {
    const Value* address = focus.input < 0 ? focus.address : inputs[focus.input];
    factory_.flatten(object_state(route, address, focus.name), layouts_.of_state(focus.region), leaves);
  }
  leaves = filled(interface.before, leaves);
  owe(route, interface.before, leaves);
  return leaves;
}

/// Starts any call of the function. Gives the leaves of its inputs.
Terms Encoder::enter(const Interface& interface, Route& route, Values& inputs) {
  forget(route, regions_.effect(interface.function));
  Terms leaves;
  inputs = interface.fixed;
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    if (inputs[i] == nullptr)
      inputs[i] = factory_.fresh(flow_of(interface.inputs[i]), name_of(interface.inputs[i]), &leaves);
  }
  for (const Flow region : interface.read)
    route.memory.edit()[region] = {factory_.fresh(layouts_.of_state(region), region_name(region), &leaves),
                                   true};
  std::vector<std::pair<const Value*, Terms>> states;
  for (const Interface::Focus& focus : interface.focuses) {
    auto& [state, own] = states.emplace_back();
    state = factory_.fresh(layouts_.of_state(focus.region), focus.name, &own);
    append(leaves, own);
  }
  assume(route, interface.before, leaves, leaves);
  anchor(route);
  for (std::size_t i = 0; i < states.size(); ++i) {
    const Interface::Focus& focus = interface.focuses[i];
    adopt(route, focus.input < 0 ? focus.address : inputs[focus.input], states[i].first, states[i].second);
  }
  return leaves;
}

/// Ends a call of the function, whose inputs had these leaves.
void Encoder::leave(const Interface& interface, int relation, Terms leaves, const Values& inputs,
                    Arrival arrival) {
  const Effect& effect = regions_.effect(interface.function);
  Route& route = arrival.route;
  restore(route, effect);
  for (const Flow region : interface.written)
    factory_.flatten(variable_state(route, region), layouts_.of_state(region), leaves);
  for (const Interface::Focus& focus : interface.focuses) {
    if (!effect.may_write(focus.region)) continue;
    const Value* address = focus.input < 0 ? focus.address : inputs[focus.input];
    factory_.flatten(object_state(route, address, focus.name), layouts_.of_state(focus.region), leaves);
  }
  factory_.flatten(
      arrival.value,
      layouts_.of(relation == interface.returns ? result_flow(interface.function) : core_.exception), leaves);
  owe(route, relation, leaves);
}

/// The caller's side of leave().
Arrival Encoder::come_back(const Interface& interface, int relation, Terms leaves, const Values& inputs,
                           Route route, const std::string& name) {
  const Effect& effect = regions_.effect(interface.function);
  forget(route, effect);
  Terms outputs;
  for (const Flow region : interface.written)
    route.memory.edit()[region] = {factory_.fresh(layouts_.of_state(region), region_name(region), &outputs),
                                   true};
  std::vector<std::tuple<const Value*, const Value*, Terms>> states;
  for (const Interface::Focus& focus : interface.focuses) {
    if (!effect.may_write(focus.region)) continue;
    auto& [address, state, own] = states.emplace_back();
    address = focus.input < 0 ? focus.address : inputs[focus.input];
    state = factory_.fresh(layouts_.of_state(focus.region), focus.name, &own);
    append(outputs, own);
  }
  const Value* value = factory_.fresh(
      relation == interface.returns ? result_flow(interface.function) : core_.exception, name, &outputs);
  append(leaves, outputs);
  assume(route, relation, leaves, outputs, effect.may_not_return);
  for (const auto& [address, state, own] : states) adopt(route, address, state, own);
  return {std::move(route), value};
}

}  // namespace verify::frontend::summaries
