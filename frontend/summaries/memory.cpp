// Mutable records. One that is alone in its region is a variable. The others have an object invariant, which
// a run of writes may break, and which is owed again before any other code can see them (Barnett et al.'s
// pack and unpack, with the places inferred).
#include <fmt/format.h>

#include "backend/vectors.hpp"
#include "frontend/summaries/encoder.hpp"

namespace verify::frontend::summaries {

using backend::boolean;

Memory::Variables& Memory::edit() {
  if (variables.use_count() > 1) variables = std::make_shared<Variables>(*variables);
  return *variables;
}

Memory::Object* Memory::find(const Value* address) {
  const auto found = std::ranges::find(objects, address, &Object::address);
  return found == objects.end() ? nullptr : &*found;
}

std::string Encoder::region_name(Flow region) const {
  const std::string name = regions_.name(region);
  return !name.empty() ? name : flows_[region].shape == Shape::Array ? "array" : "record";
}

int Encoder::object_relation(Flow region) {
  return data_relation({region, 0, Role::Fields}, [&](Relation& relation, Subject& about) {
    about.name = flows_[region].name();
    about.heading = fmt::format("{} : {}", region_name(region), about.name);
    factory_.add_parameters(relation, layouts_.of_object(region), region_name(region));
  });
}

int Encoder::group_relation(Flow global) {
  const std::vector<Flow>& group = regions_.group(global);
  return data_relation({group[0], 0, Role::State}, [&](Relation& relation, Subject& about) {
    about.name =
        fmt::format("{}", fmt::join(mapped(group, [&](Flow each) { return region_name(each); }), ", "));
    for (const Flow region : group)
      factory_.add_parameters(relation, layouts_.of_state(region), region_name(region));
  });
}

Term Encoder::may_alias(Route& route, const Value* a, const Value* b) {
  if (a == b) return boolean(true);
  if ((a->age > b->age ? a : b)->is_new) return boolean(false);
  Term& same = route.memory.aliases[std::minmax(a, b, std::less())];
  if (!same.exists()) same = factory_.variable("same", backend::Sort::boolean());
  return same;
}

const Value* Encoder::with_field(const Value* record, std::size_t field, const Value* value) {
  Value changed = *record;
  changed.parts[0].resize(flows_[record->flow].fields().size());
  changed.parts[0][field] = value;
  return factory_.keep(std::move(changed));
}

const Value* Encoder::variable_state(Route& route, Flow region) {
  Memory& memory = route.memory;
  if (regions_.storage(region) == Storage::Global && !memory.variables->contains(region)) {
    Terms leaves;
    for (const Flow each : regions_.group(region))
      memory.edit()[each] = {factory_.fresh(layouts_.of_state(each), region_name(each), &leaves)};
    assume(route, group_relation(region), leaves, leaves);
  }
  const auto found = memory.variables->find(region);
  if (found != memory.variables->end() && found->second.fields != nullptr) return found->second.fields;
  return memory.edit()[region].fields = factory_.fresh(layouts_.of_state(region), region_name(region));
}

void Encoder::restore_object(Route& route, Memory::Object& object) {
  if (!object.record.is_dirty) return;
  object.record.is_dirty = false;
  Terms leaves;
  factory_.flatten(object.record.fields, layouts_.of_object(object.address->flow), leaves);
  owe(route, object_relation(object.address->flow), leaves);
}

void Encoder::remember(Route& route, Memory::Object object) {
  std::vector<Memory::Object>& objects = route.memory.objects;
  std::erase_if(objects, [&](const Memory::Object& each) { return each.address == object.address; });
  if (objects.size() == Memory::kMostObjects) {
    restore_object(route, objects[0]);
    objects.erase(objects.begin());
  }
  objects.push_back(object);
}

/// Takes `state` for the mutable fields of a record that is not dirty under this name. `outputs` are its
/// leaves.
void Encoder::adopt(Route& route, const Value* address, const Value* state, const Terms& outputs) {
  const Flow region = address->flow;
  const FlowNode& node = flows_[region];
  Value whole{region};
  Terms described = outputs;
  for (std::size_t i = 0; i < node.fields().size(); ++i) {
    const Value* field = (node.is_mutable(i) ? state : address)->part(0, i);
    whole.parts[0].push_back(field != nullptr
                                 ? field
                                 : factory_.fresh(node.fields()[i],
                                                  factory_.field_name(region_name(region), region, 0, i),
                                                  &described));
  }
  const Value* fields = factory_.keep(std::move(whole));
  Terms leaves;
  factory_.flatten(fields, layouts_.of_object(region), leaves);
  const int relation = object_relation(region);
  leaves = filled(relation, leaves);
  assume(route, relation, leaves, described);

  Terms ways{network_.premises[route.tip].formula};
  for (const Memory::Object& other : route.memory.objects) {
    if (other.address->flow != region || !other.record.is_dirty) continue;
    Terms theirs;
    factory_.flatten(other.record.fields, layouts_.of_object(region), theirs);
    Terms same{may_alias(route, address, other.address)};
    for (std::size_t i = 0; i < leaves.size(); ++i) {
      if (theirs[i].exists()) same.push_back(equal(leaves[i], theirs[i]));
    }
    ways.push_back(backend::all_of(same));
  }
  network_.premises[route.tip].formula = backend::any_of(ways);
  network_.premises[route.tip].is_condition = true;
  remember(route, {address, {fields}});
}

const Value* Encoder::object_state(Route& route, const Value* address, const std::string& name) {
  if (const Memory::Object* known = route.memory.find(address);
      known != nullptr && known->record.is_in_doubt && known->record.fields != nullptr) {
    adopt(route, address, known->record.fields, {});
  } else if (known == nullptr || known->record.is_in_doubt) {
    Terms outputs;
    const Value* state = factory_.fresh(layouts_.of_state(address->flow), name, &outputs);
    adopt(route, address, state, outputs);
  }
  return route.memory.find(address)->record.fields;
}

void Encoder::restore_group(Route& route, Flow global) {
  const std::vector<Flow>& group = regions_.group(global);
  const auto is_dirty = [&](Flow each) { return route.memory.variables->at(each).is_dirty; };
  if (!route.memory.variables->contains(global) || std::ranges::none_of(group, is_dirty)) return;
  Terms leaves;
  for (const Flow region : group) {
    Memory::Record& record = route.memory.edit()[region];
    factory_.flatten(record.fields, layouts_.of_state(region), leaves);
    record.is_dirty = false;
  }
  owe(route, group_relation(global), leaves);
}

/// Owes the invariants that code with this effect relies on.
void Encoder::restore(Route& route, const Effect& effect) {
  for (Memory::Object& object : route.memory.objects) {
    if (effect.may_use(object.address->flow)) restore_object(route, object);
  }
  if (!effect.is_wide) return;
  std::vector<Flow> used;
  for (const auto& entry : *route.memory.variables) {
    if (regions_.storage(entry.first) == Storage::Global && effect.may_use(entry.first))
      used.push_back(entry.first);
  }
  for (const Flow global : used) restore_group(route, global);
}

/// Drops what the effect may change, but for the variables that are passed. It must be restored first.
void Encoder::forget(Route& route, const Effect& effect) {
  Memory& memory = route.memory;
  memory.aliases.clear();
  std::erase_if(memory.objects,
                [&](const Memory::Object& each) { return effect.may_write(each.address->flow); });
  std::erase_if(memory.elements,
                [&](const Memory::Element& each) { return effect.may_write(each.array->flow); });
  if (!effect.is_wide) return;
  std::vector<Flow> changed;
  for (const auto& entry : *memory.variables) {
    if (regions_.storage(entry.first) == Storage::Global && effect.may_write(entry.first))
      append(changed, regions_.group(entry.first));
  }
  for (const Flow global : changed) memory.edit().erase(global);
}

const Value* Encoder::build(Route& route, Flow flow, const Values& fields) {
  const Value* whole = factory_.keep({.flow = flow, .parts = {{0, fields}}});
  if (flows_[flow].shape != Shape::Cell) return whole;
  Values immutable = fields;
  for (std::size_t i = 0; i < fields.size(); ++i)
    immutable[i] = flows_[flow].is_mutable(i) ? nullptr : fields[i];
  const Value* address = factory_.keep({.flow = flow, .parts = {{0, immutable}}, .is_new = true});
  switch (regions_.storage(flow)) {
    case Storage::Heap: remember(route, {address, {whole, true}}); break;
    case Storage::Global:
      if (!route.memory.variables->contains(flow)) variable_state(route, flow);
      [[fallthrough]];
    case Storage::Local: route.memory.edit()[flow] = {whole, true}; break;
    case Storage::Untracked: break;
  }
  return address;
}

const Value* Encoder::get(Route& route, const core::Operand& record, std::size_t field,
                          const std::string& name) {
  const Value* holder = value(record);
  const Flow flow = holder->flow;
  const FlowNode& node = flows_[flow];
  const std::string holder_name =
      record.variable < 0 || name_of(record.variable) == "v" ? region_name(flow) : name_of(record.variable);
  if (node.shape == Shape::Cell) {
    const Storage storage = regions_.storage(flow);
    const Value* known = node.is_mutable(field) ? nullptr : holder->part(0, field);
    if (storage == Storage::Heap) holder = object_state(route, holder, holder_name);
    if (known != nullptr) return known;
    if (node.is_mutable(field) && (storage == Storage::Local || storage == Storage::Global))
      holder = variable_state(route, flow);
  }
  const Value* part = holder->part(0, field);
  return part != nullptr
             ? part
             : factory_.fresh(node.fields()[field],
                              name == "v" ? factory_.field_name(holder_name, flow, 0, field) : name);
}

void Encoder::set(Route& route, const core::Operand& record, std::size_t field, const Value* stored) {
  const Value* address = value(record);
  const Flow region = address->flow;
  if (regions_.storage(region) == Storage::Untracked) return;
  if (regions_.storage(region) != Storage::Heap) {
    const Value* changed = with_field(variable_state(route, region), field, stored);
    route.memory.edit()[region] = {changed, true};
    return;
  }
  object_state(route, address, region_name(region));
  const Layout& layout = layouts_.of(flows_[region].fields()[field]);
  for (Memory::Object& object : route.memory.objects) {
    if (object.address->flow != region) continue;
    const Term same = may_alias(route, address, object.address);
    if (same.is_true()) object.record = {with_field(object.record.fields, field, stored), true};
    if (same.is(backend::Op::Boolean) || object.record.fields == nullptr) continue;
    Terms written;
    Terms kept;
    factory_.flatten(stored, layout, written);
    factory_.flatten(object.record.fields->part(0, field), layout, kept);
    const Terms either =
        factory_.variables(layout, factory_.field_name(region_name(region), region, 0, field));
    Terms cases;
    for (std::size_t i = 0; i < either.size(); ++i) {
      if (written[i].exists()) cases.push_back(implies(same, equal(either[i], written[i])));
      if (kept[i].exists()) cases.push_back(same || equal(either[i], kept[i]));
    }
    if (!either.empty())
      add_premise(route, {.formula = backend::all_of(cases), .outputs = either, .constrains = false});
    const Term* next = either.data();
    object.record.fields = with_field(object.record.fields, field, factory_.assemble(layout, next));
  }
}

}  // namespace verify::frontend::summaries
