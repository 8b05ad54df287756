// Where routes meet. Their premises since the fork become one disjunction, or if that would be large, a
// relation that each of them owes.
#include <utility>

#include "backend/vectors.hpp"
#include "frontend/summaries/encoder.hpp"
#include "tuning.hpp"

namespace verify::frontend::summaries {

using backend::all_of;
using backend::any_of;

class Encoder::Join {
 public:
  Join(Encoder& encoder, const Fork& fork, Arrivals arrivals)
      : encoder_(encoder),
        factory_(encoder.factory_),
        premises_(encoder.network_.premises),
        fork_(fork),
        arrivals_(std::move(arrivals)) {}

  Arrival run(bool is_total, Flow flow, const std::string& name);

 private:
  /// A leaf that differs among the routes.
  struct Output {
    Term variable;
    Terms values;  ///< null where it is unknown
  };

  void share_memory();
  void drop_unshared_memory();
  void merge_memory(Memory& merged);
  const Value* merge(const Values& values, const Layout& layout, const std::string& name);
  [[nodiscard]] bool is_old(Term term) const;
  [[nodiscard]] Term condition_of(const Arrival& arrival) const;
  void survey();
  Term formula_below(int premise, Premise& joined);
  void add_relation(Route& route);

  Encoder& encoder_;
  Factory& factory_;
  const std::vector<Premise>& premises_;
  const Fork& fork_;
  Arrivals arrivals_;

  std::map<int, std::vector<int>> children_;  ///< of the premises since the fork
  std::multimap<int, std::size_t> ends_;
  int weight_ = 0;
  bool has_only_conditions_ = true;
  std::vector<Output> outputs_;
  Relation relation_;  ///< in case it is needed, with a parameter for each output
};

void Encoder::Join::survey() {
  for (std::size_t i = 0; i < arrivals_.size() && weight_ <= tuning::summaries::kHeaviestJoin; ++i) {
    ends_.emplace(arrivals_[i].route.tip, i);
    ++weight_;
    for (int each = arrivals_[i].route.tip; each != fork_.tip; each = premises_[each].parent) {
      const Premise& premise = premises_[each];
      if (!add_once(children_[premise.parent], each)) break;
      weight_ += premise.weight;
      has_only_conditions_ = has_only_conditions_ && premise.uses.empty() && premise.outputs.empty();
    }
  }
  // Routes that do not part at conditions might both be taken.
  for (const auto& end : ends_)
    has_only_conditions_ =
        has_only_conditions_ && !children_.contains(end.first) && ends_.count(end.first) == 1;
  has_only_conditions_ =
      has_only_conditions_ && weight_ <= tuning::summaries::kHeaviestJoin && !fork_.horizon.exists();
}

Term Encoder::Join::condition_of(const Arrival& arrival) const {
  Terms all;
  for (int each = arrival.route.tip; each != fork_.tip; each = premises_[each].parent)
    all.push_back(premises_[each].formula);
  std::ranges::reverse(all);
  return all_of(all);
}

bool Encoder::Join::is_old(Term term) const {
  return !fork_.horizon.exists() || std::ranges::all_of(backend::variables_of({term}), [&](Term each) {
    return each->id < fork_.horizon->id;
  });
}

const Value* Encoder::Join::merge(const Values& values, const Layout& layout, const std::string& name) {
  const bool is_one = std::ranges::count(values, values[0]) == std::ssize(values);
  if (is_one && (!fork_.horizon.exists() || values[0] == nullptr)) return values[0];
  const auto rows = mapped(values, [&](const Value* value) {
    Terms leaves;
    factory_.flatten(value, layout, leaves);
    return leaves;
  });
  if (is_one && std::ranges::all_of(rows[0], [&](Term leaf) { return !leaf.exists() || is_old(leaf); }))
    return values[0];

  Terms leaves = factory_.variables(layout, name);
  Relation described;
  const bool needs_relation = weight_ > tuning::summaries::kHeaviestJoin;
  if (needs_relation) factory_.add_parameters(described, layout, name);
  for (std::size_t i = 0; i < leaves.size(); ++i) {
    const Terms column = mapped(rows, [&](const Terms& row) { return row[i]; });
    const bool is_whole = !has(column, Term());
    if (needs_relation) {
      outputs_.push_back({leaves[i], column});
      continue;
    }
    if (is_whole && std::ranges::count(column, column[0]) == std::ssize(column) && is_old(column[0])) {
      leaves[i] = column[0];
      continue;
    }
    if (is_whole && has_only_conditions_ && leaves[i]->sort.is_boolean()) {
      Term chosen = column.back();
      for (std::size_t j = column.size() - 1; j-- > 0;)
        chosen = ite(condition_of(arrivals_[j]), column[j], chosen);
      if (chosen->size <= tuning::summaries::kLargestCondition) {
        leaves[i] = chosen;
        continue;
      }
    }
    outputs_.push_back({leaves[i], column});
  }
  append(relation_.parameters, described.parameters);
  append(relation_.presence, described.presence);
  append(relation_.cases, described.cases);
  const Term* next = leaves.data();
  return factory_.assemble(layout, next);
}

/// A record that only some routes have read may not even exist on the others, so there it is in doubt.
void Encoder::Join::share_memory() {
  for (Arrival& each : arrivals_) each.route.memory.aliases.clear();
  for (const Arrival& from : arrivals_) {
    const Route& source = from.route;
    for (Arrival& each : arrivals_) {
      Memory& memory = each.route.memory;
      if (&memory == &source.memory) continue;
      for (const Memory::Object& object : source.memory.objects) {
        if (object.address->age >= fork_.age || memory.find(object.address) != nullptr ||
            memory.objects.size() == Memory::kMostObjects)
          continue;
        memory.objects.push_back({object.address, {.is_in_doubt = true}});
      }
      if (memory.variables == source.memory.variables) continue;
      for (const auto& entry : *source.memory.variables) {
        if (encoder_.regions_.storage(entry.first) == Storage::Global &&
            !memory.variables->contains(entry.first))
          encoder_.variable_state(each.route, entry.first);
      }
    }
  }
}

/// What only some of the routes know of is given back to its invariant.
void Encoder::Join::drop_unshared_memory() {
  std::map<const Value*, std::size_t> objects;
  std::set<const Value*> in_doubt;
  std::map<Flow, std::size_t> regions;
  bool is_shared = true;
  for (const Arrival& each : arrivals_)
    is_shared = is_shared && each.route.memory.variables == arrivals_[0].route.memory.variables;
  for (const Arrival& each : arrivals_) {
    for (const Memory::Object& object : each.route.memory.objects) {
      ++objects[object.address];
      if (object.record.is_in_doubt) in_doubt.insert(object.address);
    }
    if (is_shared) continue;
    for (const auto& entry : *each.route.memory.variables) ++regions[entry.first];
  }
  for (Arrival& each : arrivals_) {
    Memory& memory = each.route.memory;
    const auto is_unshared = [&](const Memory::Object& object) {
      return objects[object.address] < arrivals_.size();
    };
    for (Memory::Object& object : memory.objects) {
      if (is_unshared(object) || in_doubt.contains(object.address))
        encoder_.restore_object(each.route, object);
    }
    std::erase_if(memory.objects, is_unshared);
    if (is_shared) continue;
    std::vector<Flow> unshared;
    for (const auto& entry : *memory.variables) {
      if (regions[entry.first] < arrivals_.size()) unshared.push_back(entry.first);
    }
    for (const Flow region : unshared) {
      if (encoder_.regions_.storage(region) == Storage::Global) encoder_.restore_group(each.route, region);
    }
    for (const Flow region : unshared) memory.edit().erase(region);
  }
}

void Encoder::Join::merge_memory(Memory& merged) {
  Layouts& layouts = factory_.layouts;
  const auto merge_records = [&](const auto& record_of, const Layout& layout) {
    Memory::Record record;
    Values fields;
    for (Arrival& each : arrivals_) {
      const Memory::Record& own = record_of(each.route.memory);
      fields.push_back(own.fields);
      record.is_dirty = record.is_dirty || own.is_dirty;
      record.is_in_doubt = record.is_in_doubt || own.is_in_doubt;
    }
    record.fields = merge(fields, layout, encoder_.region_name(layout.flow));
    return record;
  };
  const Memory& first = arrivals_[0].route.memory;
  merged = first;
  const auto differs = [&](const Arrival& each) { return each.route.memory.variables != first.variables; };
  if (fork_.horizon.exists() || std::ranges::any_of(arrivals_, differs)) {
    for (const auto& entry : *first.variables) {
      const auto is_same = [&](const Arrival& each) {
        return each.route.memory.variables->at(entry.first) == entry.second;
      };
      const bool is_young =
          fork_.horizon.exists() && entry.second.fields != nullptr && entry.second.fields->age >= fork_.age;
      if (!is_young && std::ranges::all_of(arrivals_, is_same)) continue;
      merged.edit()[entry.first] = merge_records(
          [&](Memory& memory) { return memory.variables->at(entry.first); }, layouts.of_state(entry.first));
    }
  }
  for (Memory::Object& object : merged.objects)
    object.record = merge_records([&](Memory& memory) { return memory.find(object.address)->record; },
                                  layouts.of_object(object.address->flow));
  std::erase_if(merged.elements, [&](const Memory::Element& element) {
    return !std::ranges::all_of(
        arrivals_, [&](const Arrival& each) { return has(each.route.memory.elements, element); });
  });
}

Term Encoder::Join::formula_below(int premise, Premise& joined) {
  Terms ways;
  for (auto [end, last] = ends_.equal_range(premise); end != last; ++end) {
    Terms equations;
    for (const Output& output : outputs_) {
      if (output.values[end->second].exists())
        equations.push_back(equal(output.variable, output.values[end->second]));
    }
    ways.push_back(all_of(equations));
  }
  for (const int child : children_[premise]) {
    append(joined.uses, premises_[child].uses);
    ways.push_back(premises_[child].formula && formula_below(child, joined));
  }
  return ways.size() == 2 && ways[0] == !ways[1] && joined.uses.empty() ? backend::boolean(true)
                                                                        : any_of(ways);
}

void Encoder::Join::add_relation(Route& route) {
  const Terms variables = mapped(outputs_, [](const Output& output) { return output.variable; });
  const int relation =
      encoder_.add_relation(std::move(relation_), encoder_.subject(Role::Joins, variables[0]->name));
  for (std::size_t i = 0; i < arrivals_.size(); ++i)
    encoder_.owe(arrivals_[i].route, relation,
                 mapped(outputs_, [&](const Output& output) { return output.values[i]; }));
  encoder_.assume(route, relation, variables, variables);
}

Arrival Encoder::Join::run(bool is_total, Flow flow, const std::string& name) {
  relation_.horizon = encoder_.horizon();
  if (arrivals_.size() <= tuning::summaries::kMostSharingRoutes && !fork_.horizon.exists()) share_memory();
  drop_unshared_memory();
  survey();
  if (arrivals_.size() == 1) weight_ = 0;
  Arrival one{{fork_.tip, fork_.anchors, {nullptr}}};
  one.value = merge(mapped(arrivals_, [](const Arrival& each) { return each.value; }),
                    factory_.layouts.of(flow), name);
  merge_memory(one.route.memory);
  if (weight_ > tuning::summaries::kHeaviestJoin) {
    if (!outputs_.empty()) add_relation(one.route);
    return one;
  }
  Premise joined{.outputs = mapped(outputs_, [](const Output& output) { return output.variable; })};
  if (arrivals_.size() == 1) {
    one.route.tip = arrivals_[0].route.tip;
    children_.clear();
    is_total = true;
  } else {
    joined.weight = weight_;
  }
  if (outputs_.empty() && is_total) return one;
  joined.formula = formula_below(one.route.tip, joined);
  // One with a call or loop in it costs much, and hardly ever tells anything of the variables that it does
  // not define.
  const auto is_call = [&](const backend::houdini::Use& use) {
    return encoder_.result_.subjects[use.atom.predicate].role < Role::Fields;
  };
  joined.constrains = !is_total && std::ranges::none_of(joined.uses, is_call);
  if (!joined.formula.is_true()) encoder_.add_premise(one.route, std::move(joined));
  return one;
}

Arrival Encoder::join(const Fork& fork, Arrivals arrivals, Flow flow, const std::string& name) {
  if (arrivals.size() > 1 || fork.horizon.exists())
    return Join(*this, fork, std::move(arrivals)).run(fork.cuts == cuts_, flow, name);
  arrivals[0].route.anchors = fork.anchors;
  return std::move(arrivals[0]);
}

}  // namespace verify::frontend::summaries
