// Variants, closures and arrays. All that is put in the values of a flow owes its invariant, and what is
// taken out of an unknown one may assume it.
#include <fmt/format.h>

#include "backend/vectors.hpp"
#include "frontend/summaries/encoder.hpp"
#include "tuning.hpp"

namespace verify::frontend::summaries {

using backend::numeral;
using backend::Sort;
using backend::houdini::Range;

/// Those that an invariant is about, with -1 for a list's tail.
std::vector<Flow> Encoder::field_flows(Flow flow, int constructor) const {
  if (flows_[flow].shape == Shape::Function)
    return mapped(plan_.held_by(plan_.members(flow)[constructor]),
                  [&](int variable) { return flow_of(variable); });
  std::vector<Flow> fields = flows_[flow].parts[constructor];
  if (layouts_.is_list(flow) && !layouts_.counted_fields(flow, constructor).empty()) fields[1] = -1;
  return fields;
}

int Encoder::fields_relation(Flow flow, int constructor) {
  return data_relation({flow, constructor, Role::Fields}, [&](Relation& relation, Subject& about) {
    const std::vector<Flow> fields = field_flows(flow, constructor);
    const bool is_closure = flows_[flow].shape == Shape::Function;
    std::vector<std::string> names;
    for (std::size_t i = 0; i < fields.size(); ++i) {
      const bool is_alone = fields.size() == 1 || fields.back() < 0;
      names.push_back(is_closure ? factory_.field_name("closure", flow, constructor, i)
                      : is_alone ? "x"
                                 : fmt::format("x{}", i + 1));
      if (fields[i] >= 0) factory_.add_parameters(relation, layouts_.of(fields[i]), names[i]);
    }
    const std::string holder = regions_.name(flow);
    if (is_closure) {
      about.name = core_.functions[plan_.members(flow)[constructor].function].name;
      about.heading = "closure of " + about.name;
    } else if (layouts_.is_list(flow)) {
      about.name = holder.empty() ? "a list" : holder;
      about.heading = "element x of " + about.name;
    } else {
      about.name = factory_.constructor_name(flow, constructor);
      about.heading = fmt::format(fmt::runtime(names.size() == 1 ? "{} {}" : "{} ({})"), about.name,
                                  fmt::join(names, ", "));
    }
  });
}

Terms Encoder::field_leaves(Flow flow, int constructor, const Values& fields) {
  const std::vector<Flow> flows = field_flows(flow, constructor);
  Terms leaves;
  for (std::size_t i = 0; i < flows.size(); ++i) {
    if (flows[i] >= 0) factory_.flatten(fields[i], layouts_.of(flows[i]), leaves);
  }
  return leaves;
}

/// A variant, or the closure at this position among its flow's members.
const Value* Encoder::construct(const Route& route, Flow flow, int constructor, const Values& fields) {
  const bool is_closure = flows_[flow].shape == Shape::Function;
  if (is_closure || !plan_.is_arbitrary(flow)) {
    const Terms leaves = field_leaves(flow, constructor, fields);
    if (is_closure || !leaves.empty()) owe(route, fields_relation(flow, constructor), leaves);
  }
  return factory_.keep({.flow = flow,
                        .term = is_closure ? Term() : factory_.tag_for(flow, constructor, fields),
                        .parts = {{constructor, fields}}});
}

/// `variables` give the names of the fields.
Values Encoder::take_apart(Route& route, const Value* whole, int constructor,
                           const std::vector<int>& variables) {
  const Flow flow = whole->flow;
  const bool is_closure = flows_[flow].shape == Shape::Function;
  const std::vector<Flow> flows =
      is_closure ? field_flows(flow, constructor) : flows_[flow].parts[constructor];
  const bool has_size = layouts_.of(flow).tag == Layout::Tag::Size;
  const std::vector<std::size_t> counted =
      has_size ? layouts_.counted_fields(flow, constructor) : std::vector<std::size_t>();
  Values fields;
  Terms outputs;
  bool is_known = whole->parts.contains(constructor);
  for (std::size_t i = 0; i < flows.size(); ++i) {
    const Value*& field = fields.emplace_back(whole->part(constructor, i));
    if (field != nullptr) continue;
    is_known = false;
    field = has_size && layouts_.is_list(flow) && i == 1
                ? factory_.keep({flow, factory_.term_of(whole, Sort::integer()) - numeral(1)})
                : factory_.fresh(flows[i], i < variables.size() ? name_of(variables[i]) : "v", &outputs);
  }
  if (is_known) return fields;
  if (!counted.empty())
    assume(route,
           equal(factory_.term_of(whole, Sort::integer()), factory_.tag_for(flow, constructor, fields)));
  if (!is_closure && plan_.is_arbitrary(flow)) return fields;
  const Terms leaves = field_leaves(flow, constructor, fields);
  if (is_closure || !leaves.empty()) assume(route, fields_relation(flow, constructor), leaves, outputs);
  if (is_closure) anchor(route);
  return fields;
}

const Value* Encoder::text(const Route& route, Flow flow, const std::string& letters) {
  const bool is_list = layouts_.is_list(flow) && layouts_.of(flow).tag == Layout::Tag::Size;
  if (!plan_.is_arbitrary(flow)) {
    if (!is_list) throw std::logic_error("a string that is no list");
    if (!letters.empty()) {
      const auto [least, greatest] = std::ranges::minmax(
          mapped(letters, [](char each) -> int { return static_cast<unsigned char>(each); }));
      Term& letter = letters_[{least, greatest}];
      if (!letter.exists()) letter = for_all(Range{least, greatest});
      owe(route, fields_relation(flow, flows_[flow].parts[0].empty() ? 1 : 0), {letter});
    }
  }
  return is_list ? factory_.keep({flow, numeral(std::ssize(letters))}) : factory_.fresh(flow, "text");
}

int Encoder::elements_relation(Flow array) {
  return data_relation({array, 0, Role::Elements}, [&](Relation& relation, Subject& about) {
    about.name = regions_.name(array).empty() ? "array" : regions_.name(array);
    about.heading = fmt::format("element x = {}.(index)", about.name);
    factory_.add_parameters(relation, layouts_.of(array), about.name);
    // An array that has an element has rows.
    relation.presence.assign(relation.presence.size(), backend::boolean(true));
    relation.presence.push_back(backend::boolean(true));
    relation.parameters.push_back(backend::variable("index", Sort::integer()));
    relation.given = relation.parameters.size();
    factory_.add_parameters(relation, layouts_.of(flows_[array].fields()[0]), "x");
  });
}

/// Empty if there is nothing to say of the elements.
Terms Encoder::element_leaves(const Value* array, Term index, const Value* element) {
  const Layout& layout = layouts_.of(flows_[array->flow].fields()[0]);
  if (layout.width == 0 || plan_.is_arbitrary(array->flow)) return {};
  Terms leaves;
  factory_.flatten(array, layouts_.of(array->flow), leaves);
  leaves.push_back(index);
  factory_.flatten(element, layout, leaves);
  return leaves;
}

const Value* Encoder::new_array(const Statement& statement, const Statement* next, const Route& route) {
  const Flow flow = flow_of(statement.target);
  const Term length = number(statement.operands[0]);
  const Value* first = statement.operands.size() > 1 ? value(statement.operands[1]) : nullptr;
  const Value* model = first;
  if (first == nullptr && next != nullptr && next->op == core::Op::Store && next->operands[2].variable >= 0)
    model = values_[next->operands[2].variable];
  const Value* array = factory_.keep(
      {flow, length, layouts_.of(flow).has_rows ? factory_.term_of(model, Sort::integer()) : Term()});
  if (first == nullptr) return array;
  const Term index = for_all(Range{0});
  const Terms leaves = element_leaves(array, index, first);
  Route within{route.tip, route.anchors, {nullptr}};
  if (!leaves.empty() && assume(within, less(index, length))) owe(within, elements_relation(flow), leaves);
  return array;
}

const Value* Encoder::load(Route& route, const Value* array, Term index, const std::string& name) {
  std::vector<Memory::Element>& known = route.memory.elements;
  for (const Memory::Element& each : known) {
    if (each.array == array && each.index == index) return each.value;
  }
  Terms outputs;
  const Value* element = factory_.fresh(flows_[array->flow].fields()[0],
                                        name == "v" ? region_name(array->flow) + ".(_)" : name, &outputs);
  const Terms leaves = element_leaves(array, index, element);
  if (!leaves.empty()) assume(route, elements_relation(array->flow), leaves, outputs);
  if (known.size() == tuning::summaries::kMostElementsKnown) known.erase(known.begin());
  if (!plan_.is_escaped(array->flow)) known.push_back({array, index, element});
  return element;
}

void Encoder::store(Route& route, const Value* array, Term index, const Value* element) {
  const Terms leaves = element_leaves(array, index, element);
  if (!leaves.empty()) owe(route, elements_relation(array->flow), leaves);
  std::vector<Memory::Element>& known = route.memory.elements;
  std::erase_if(known, [&](const Memory::Element& each) {
    return each.array->flow == array->flow && !equal(each.index, index).is_false();
  });
  if (known.size() == tuning::summaries::kMostElementsKnown) known.erase(known.begin());
  if (!plan_.is_escaped(array->flow)) known.push_back({array, index, element});
}

}  // namespace verify::frontend::summaries
