#include "frontend/summaries/values.hpp"

#include <fmt/core.h>

#include "backend/vectors.hpp"
#include "tuning.hpp"

namespace verify::frontend::summaries {

using backend::boolean;
using backend::numeral;
using backend::Sort;
using backend::houdini::Range;
using Tag = Layout::Tag;

namespace {

std::string atomic(const std::string& name) {
  return name.find_first_of(" !") == std::string::npos ? name : "(" + name + ")";
}

std::string as_argument(const std::string& name) {
  return name.find(' ') == std::string::npos ? name : "(" + name + ")";
}

Sort sort_of(Tag tag) {
  return tag == Tag::Boolean || tag == Tag::Second ? Sort::boolean() : Sort::integer();
}

}  // namespace

const Value* Value::part(int constructor, std::size_t field) const {
  const auto found = parts.find(constructor);
  return found == parts.end() || field >= found->second.size() ? nullptr : found->second[field];
}

std::string Factory::constructor_name(Flow variant, int constructor) const {
  const auto& constructors = plan_.core.flows[variant].constructors;
  const bool is_named = constructor < std::ssize(constructors) && constructors[constructor] != nullptr;
  return is_named ? constructors[constructor]->name : "";
}

std::string Factory::field_name(const std::string& whole, Flow flow, int constructor,
                                std::size_t field) const {
  const FlowNode& node = plan_.core.flows[flow];
  if (node.shape == Shape::Function) {
    const std::string& name =
        plan_.core.variables[plan_.held_by(plan_.members(flow)[constructor])[field]].name;
    return name.empty() ? atomic(whole) + ".held" : name;
  }
  const std::size_t count = node.parts[constructor].size();
  if (node.shape == Shape::Variant) {
    const std::string name = constructor_name(flow, constructor);
    if (name.empty()) return whole;
    if (name == "Some") return "Option.get " + as_argument(whole);
    return count == 1 ? atomic(whole) + "." + name : fmt::format("{}.{}.{}", atomic(whole), name, field + 1);
  }
  const auto& constructors = node.constructors;
  if (!constructors.empty() && constructors[0] != nullptr && field < constructors[0]->labels.size()) {
    const std::string& label = constructors[0]->labels[field];
    return label == "contents" ? "!" + atomic(whole) : atomic(whole) + "." + label;
  }
  return count == 2 ? (field == 0 ? "fst " : "snd ") + as_argument(whole)
                    : fmt::format("{}.{}", atomic(whole), field + 1);
}

Term Factory::variable(const std::string& name, Sort sort, const std::optional<Range>& range) {
  const Term made = backend::variable(name, sort);
  network_.scopes.emplace(made, scope);
  if (range) network_.ranges.emplace(made, *range);
  on_variable(made);
  return made;
}

const Value* Factory::keep(Value value) {
  value.flow = plan_.core.flows.find(value.flow);
  value.age = age();
  return &values_.emplace_back(std::move(value));
}

Term Factory::test(Flow variant, Term tag, int constructor) {
  switch (layouts.of(variant).tag) {
    case Tag::Second: return constructor == 1 ? tag : !tag;
    case Tag::Position: return equal(tag, numeral(constructor));
    case Tag::Size:
      return plan_.core.flows[variant].parts[constructor].empty() ? at_most(tag, numeral(0))
                                                                  : less(numeral(0), tag);
    default: return boolean(true);
  }
}

void Factory::for_each_leaf(const Layout& layout, const std::string& name, Term presence, const Maker& make,
                            Terms& cases) {
  const FlowNode& node = plan_.core.flows[layout.flow];
  Term tag;
  switch (layout.tag) {
    case Tag::None: break;
    case Tag::Integer:
    case Tag::Boolean: make(name, sort_of(layout.tag), {}, presence); break;
    case Tag::Length: tag = make("length " + as_argument(name), Sort::integer(), Range{0}, presence); break;
    case Tag::Second:
      tag = make(fmt::format("({} is {})", name, constructor_name(layout.flow, 1)), Sort::boolean(), {},
                 presence);
      break;
    case Tag::Position: {
      const auto range = layouts.is_open(layout.flow) ? Range{0} : Range{0, std::ssize(node.parts) - 1};
      tag = make("constructor " + as_argument(name), Sort::integer(), range, presence);
      break;
    }
    case Tag::Size:
      tag = make((layouts.is_list(layout.flow) ? "length " : "size ") + as_argument(name), Sort::integer(),
                 Range{0}, presence);
      break;
  }
  if ((layout.tag == Tag::Position || layout.tag == Tag::Size) &&
      node.parts.size() <= tuning::summaries::kMostCases) {
    for (int i = 0; i < std::ssize(node.parts); ++i) cases.push_back(presence && test(layout.flow, tag, i));
  }
  if (layout.has_rows)
    make("length " + atomic(name) + ".(_)", Sort::integer(), {}, presence && less(numeral(0), tag));
  for (const auto& [constructor, fields] : layout.parts) {
    const Term inner = tag.exists() ? presence && test(layout.flow, tag, constructor) : presence;
    for (std::size_t i = 0; i < fields.size(); ++i) {
      if (fields[i] != nullptr && fields[i]->width > 0)
        for_each_leaf(*fields[i], field_name(name, layout.flow, constructor, i), inner, make, cases);
    }
  }
}

Terms Factory::variables(const Layout& layout, const std::string& name) {
  Terms made;
  Terms cases;
  const auto make = [&](const std::string& leaf, Sort sort, const std::optional<Range>& range, Term) {
    return made.emplace_back(variable(leaf, sort, range));
  };
  if (layout.width > 0) for_each_leaf(layout, name, boolean(true), make, cases);
  return made;
}

void Factory::add_parameters(backend::houdini::Relation& relation, const Layout& layout,
                             const std::string& name) {
  const auto make = [&](const std::string& leaf, Sort sort, const std::optional<Range>& range,
                        Term presence) {
    const Term parameter = relation.parameters.emplace_back(backend::variable(leaf, sort));
    relation.presence.push_back(presence);
    if (range) network_.ranges.emplace(parameter, *range);
    return parameter;
  };
  for_each_leaf(layout, name, boolean(true), make, relation.cases);
}

const Value* Factory::assemble(const Layout& layout, const Term*& next) {
  Value value{layout.flow};
  if (layout.tag != Tag::None) value.term = *next++;
  if (layout.has_rows) value.rows = *next++;
  for (const auto& [constructor, fields] : layout.parts) {
    Values& parts = value.parts[constructor];
    for (const Layout* field : fields) parts.push_back(field == nullptr ? nullptr : assemble(*field, next));
  }
  return keep(std::move(value));
}

const Value* Factory::fresh(const Layout& layout, const std::string& name, Terms* outputs) {
  const Terms leaves = variables(layout, name);
  if (outputs != nullptr) append(*outputs, leaves);
  const Term* next = leaves.data();
  return assemble(layout, next);
}

void Factory::flatten(const Value* value, const Layout& layout, Terms& leaves) const {
  const bool is_scalar = layout.tag == Tag::Integer || layout.tag == Tag::Boolean;
  const Flows& flows = plan_.core.flows;
  if (value == nullptr ||
      (is_scalar ? flows[value->flow].shape != flows[layout.flow].shape : value->flow != layout.flow)) {
    leaves.resize(leaves.size() + layout.width);
    return;
  }
  if (layout.tag != Tag::None) leaves.push_back(value->term);
  if (layout.has_rows) leaves.push_back(value->rows);
  for (const auto& [constructor, fields] : layout.parts) {
    for (std::size_t i = 0; i < fields.size(); ++i) {
      if (fields[i] != nullptr) flatten(value->part(constructor, i), *fields[i], leaves);
    }
  }
}

Term Factory::term_of(const Value* value, Sort sort) {
  return value != nullptr && value->term.exists() && value->term->sort == sort ? value->term
                                                                               : variable("unknown", sort);
}

Term Factory::is_built_by(const Value* variant, int constructor) {
  const Tag tag = layouts.of(variant->flow).tag;
  return tag == Tag::None ? boolean(true) : test(variant->flow, term_of(variant, sort_of(tag)), constructor);
}

Term Factory::tag_for(Flow variant, int constructor, const Values& fields) {
  switch (layouts.of(variant).tag) {
    case Tag::Second: return boolean(constructor == 1);
    case Tag::Position: return numeral(constructor);
    case Tag::Size: {
      Term size = numeral(fields.empty() ? 0 : 1);
      for (const std::size_t i : layouts.counted_fields(variant, constructor))
        size = size + term_of(fields[i], Sort::integer());
      return size;
    }
    default: return {};
  }
}

Term Factory::are_equal(const Value* a, const Value* b) {
  const Flows& flows = plan_.core.flows;
  const auto unknown = [&] { return variable("equal", Sort::boolean()); };
  if (a == nullptr || b == nullptr || flows[a->flow].shape != flows[b->flow].shape) return unknown();
  const FlowNode& node = flows[a->flow];
  const Tag tag = layouts.of(a->flow).tag;
  Terms all;
  if (node.shape == Shape::Variant) {
    const FlowNode& other = flows[b->flow];
    const bool are_alike = a->flow == b->flow || (layouts.is_list(a->flow) && layouts.is_list(b->flow)) ||
                           (node.constructors == other.constructors && tag != Tag::Size);
    if (!are_alike || tag != layouts.of(b->flow).tag) return unknown();
    if (layouts.is_open(a->flow)) all.push_back(unknown());
  } else if (node.shape != Shape::Tuple && tag != Tag::Integer && tag != Tag::Boolean) {
    return unknown();
  }
  if (tag != Tag::None) all.push_back(equal(term_of(a, sort_of(tag)), term_of(b, sort_of(tag))));
  Terms without_parts;
  for (int constructor = 0; constructor < std::ssize(node.parts); ++constructor) {
    if (node.parts[constructor].empty()) continue;
    const Term both = node.shape == Shape::Tuple ? boolean(true)
                                                 : is_built_by(a, constructor) && is_built_by(b, constructor);
    if (both.is_false()) continue;
    if (tag == Tag::Size || !a->parts.contains(constructor) || !b->parts.contains(constructor)) {
      without_parts.push_back(both);
      continue;
    }
    for (std::size_t i = 0; i < node.parts[constructor].size(); ++i)
      all.push_back(implies(both, are_equal(a->part(constructor, i), b->part(constructor, i))));
  }
  if (!without_parts.empty()) all.push_back(implies(backend::any_of(without_parts), unknown()));
  return backend::all_of(all);
}

}  // namespace verify::frontend::summaries
