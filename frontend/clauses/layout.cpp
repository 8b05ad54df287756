#include "frontend/clauses/layout.hpp"

#include "backend/vectors.hpp"

namespace verify::frontend {
namespace {

using hochc::Sort;

Leaf flag(const char* name) { return {Sort::of(backend::Sort::boolean()), name, "", true}; }

std::vector<Sort> sorts_of(const std::vector<Leaf>& leaves) {
  return mapped(leaves, std::mem_fn(&Leaf::sort));
}

void make_arrays(std::vector<Leaf>& leaves) {
  for (Leaf& leaf : leaves)
    leaf.sort = Sort::of(backend::Sort::array(leaf.sort.individual.value_or(backend::Sort())));
}

}  // namespace

hochc::Terms variables_for(const std::vector<Leaf>& leaves, const std::string& name) {
  return mapped(leaves, [&](const Leaf& leaf) {
    return hochc::Term::variable(leaf.is_named ? leaf.prefix : leaf.prefix + name + leaf.suffix, leaf.sort);
  });
}

const std::vector<Leaf>& Layout::leaves(Flow flow) {
  flow = core_.flows.find(flow);
  if (const auto found = leaves_.find(flow); found != leaves_.end()) return found->second;
  return leaves_.emplace(flow, make_leaves(flow)).first->second;
}

std::vector<Leaf> Layout::field_leaves(Flow record, bool mutable_ones) {
  const FlowNode& node = core_.flows[record];
  std::vector<Leaf> all;
  for (std::size_t i = 0; i < node.fields().size(); ++i) {
    if (node.is_mutable(i) != mutable_ones) continue;
    const std::string label =
        !node.constructors.empty() ? node.constructors[0]->labels[i] : std::to_string(i + 1);
    for (Leaf leaf : leaves(node.fields()[i])) {
      if (node.name() == "ref") {
        leaf.prefix += "!";
      } else {
        leaf.suffix.insert(0, "." + label);
      }
      all.push_back(std::move(leaf));
    }
  }
  return all;
}

std::vector<Leaf> Layout::make_leaves(Flow flow) {
  const FlowNode& node = core_.flows[flow];
  std::vector<Leaf> address;
  if (analysis_.is_heap(flow)) address.push_back({Sort::integer(), "address "});
  switch (node.shape) {
    case Shape::Integer: return {{Sort::integer()}};
    case Shape::Boolean: return {{Sort::of(backend::Sort::boolean())}};
    case Shape::Variant: return {{Sort::of(datatype(flow))}};
    case Shape::Array: return joined(address, {{Sort::integer(), "Array.length "}});
    case Shape::Tuple:
    case Shape::Cell: return joined(address, field_leaves(flow, false));
    case Shape::Slot: throw std::logic_error("a slot that was not settled");
    case Shape::Function: break;
  }
  const std::vector<Member>& members = analysis_.members(flow);
  if (members.empty()) return {};
  if (analysis_.is_data(flow)) return {{Sort::of(datatype(flow))}};
  const std::vector<Sort> argument = sorts_of(leaves(node.fields()[0]));
  if (analysis_.is_final(members[0])) return {{relation(argument, signature(flow), node.fields()[1])}};
  const Sort rest = leaves(node.fields()[1])[0].sort;
  return {{Sort::relation(joined(argument, rest.parameters), rest.outputs)}};
}

std::string Layout::name_of_region(Flow region) {
  if (region_names_.empty()) {
    for (const core::Variable& variable : core_.variables) {
      if (!variable.name.empty()) region_names_.emplace(core_.flows.find(variable.flow), variable.name);
    }
  }
  return region_names_.try_emplace(core_.flows.find(region), "state").first->second;
}

const std::vector<Leaf>& Layout::state(Flow region) {
  region = core_.flows.find(region);
  if (const auto found = states_.find(region); found != states_.end()) return found->second;
  const FlowNode& node = core_.flows[region];
  std::vector<Leaf> all = node.shape == Shape::Array ? leaves(node.fields()[0]) : field_leaves(region, true);
  if (node.shape == Shape::Array) make_arrays(all);
  if (analysis_.is_heap(region)) {
    make_arrays(all);
    all.push_back({Sort::integer(), "allocated "});
  }
  for (Leaf& leaf : all) leaf = {leaf.sort, leaf.prefix + name_of_region(region) + leaf.suffix, "", true};
  return states_[region] = all;
}

std::size_t Layout::offset(Flow record, std::size_t field) {
  const FlowNode& node = core_.flows[record];
  std::size_t start = analysis_.is_heap(record) && !node.is_mutable(field) ? 1 : 0;
  for (std::size_t i = 0; i < field; ++i)
    start += node.is_mutable(i) == node.is_mutable(field) ? leaves(node.fields()[i]).size() : 0;
  return start;
}

std::vector<backend::Sort> Layout::individuals(const std::vector<Flow>& flows) {
  std::vector<backend::Sort> sorts;
  for (const Flow flow : flows) {
    for (const Leaf& leaf : leaves(flow)) {
      if (!leaf.sort.individual) throw std::logic_error("a relation inside data");
      sorts.push_back(*leaf.sort.individual);
    }
  }
  return sorts;
}

backend::Sort Layout::datatype(Flow flow) {
  flow = core_.flows.find(flow);
  if (const auto found = datatypes_.find(flow); found != datatypes_.end()) return found->second;
  const FlowNode& node = core_.flows[flow];
  const backend::Sort sort = datatypes_[flow] =
      backend::Sort::datatype(node.shape == Shape::Function ? "closure" : node.name());
  if (node.shape == Shape::Function) {
    for (const Member member : analysis_.members(flow))
      sort.add_constructor({core_.functions[member.function].name, individuals(analysis_.held_by(member))});
    return sort;
  }
  for (std::size_t index = 0; index < node.constructors.size(); ++index) {
    const std::string& name = node.constructors[index]->name;
    sort.add_constructor({name == "[]"   ? "Nil"
                          : name == "::" ? "Cons"
                                         : name,
                          individuals(node.parts[index])});
  }
  return sort;
}

Signature Layout::signature(const Effect& effect) {
  Signature made{.fails = effect.fails, .throws = effect.throws};
  for (const auto& [region, use] : effect.regions) {
    made.regions.push_back(region);
    if (use.writes) made.written.push_back(region);
  }
  return made;
}

Signature Layout::signature(Flow function) {
  Signature made = signature(analysis_.effect_of_applying(function));
  const std::vector<Flow>& sides = core_.flows[function].fields();
  made.is_padded =
      !analysis_.is_data(function) && relation(sorts_of(leaves(sides[0])), made, sides[1]).parameters.empty();
  return made;
}

std::vector<Leaf> Layout::outputs(const Signature& signature, Flow result) {
  std::vector<Leaf> all = leaves(result);
  std::erase_if(all, [](const Leaf& leaf) { return leaf.sort.is_relation(); });
  for (const Flow region : signature.written) {
    for (const Leaf& leaf : state(region)) all.push_back({leaf.sort, leaf.prefix + "'", "", true});
  }
  if (signature.fails || signature.throws) all.push_back(flag("ok"));
  if (signature.fails && signature.throws) all.push_back(flag("fatal"));
  if (signature.throws && tracks_blame_) all.push_back(flag("blamed"));
  if (signature.throws) all.push_back({Sort::of(datatype(core_.exception)), "raised", "", true});
  if (signature.is_padded) all.push_back({Sort::integer(), "unit", "", true});
  return all;
}

Sort Layout::relation(std::vector<Sort> arguments, const Signature& signature, Flow result) {
  for (const Flow region : signature.regions) append(arguments, sorts_of(state(region)));
  const std::vector<Sort> results = sorts_of(outputs(signature, result));
  return Sort::relation(joined(std::move(arguments), results), static_cast<int>(results.size()));
}

void Layout::finish() const {
  backend::make_inhabited(mapped(datatypes_, [](const auto& entry) { return entry.second; }));
}

}  // namespace verify::frontend
