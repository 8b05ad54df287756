// The parts of the network, and what is done to it once the whole program has been met.
#include "frontend/summaries/encoder.hpp"

#include <utility>

#include "backend/vectors.hpp"
#include "tuning.hpp"

namespace verify::frontend::summaries {

using backend::houdini::Duty;
using backend::houdini::Range;

namespace {

/// In a tree whose nodes are younger than their parents.
template <typename Parent>
int common_ancestor(int a, int b, const Parent& parent) {
  while (a != b) {
    if (a < b) std::swap(a, b);
    a = parent(a);
  }
  return a;
}

}  // namespace

Encoding encode(const core::Core& core) {
  const Plan plan(core);
  Regions regions(plan);
  std::set<std::pair<int, int>> varying;
  for (const int function : plan.order()) {
    for (const Plan::Call* call : plan[function].recursions) {
      if (call->statement == nullptr || call->statement->op != core::Op::Call) continue;
      const std::vector<int>& parameters = core.functions[function].body.parameters;
      for (std::size_t i = 0; i < parameters.size(); ++i) {
        if (call->statement->operands[i].variable != parameters[i]) varying.emplace(function, parameters[i]);
      }
    }
  }
  while (true) {
    const std::size_t before = varying.size();
    Encoding encoding = Encoder(plan, regions, varying).run();
    if (varying.size() == before) return encoding;
  }
}

Encoder::Encoder(const Plan& plan, Regions& regions, std::set<std::pair<int, int>>& varying)
    : plan_(plan),
      core_(plan.core),
      flows_(core_.flows),
      regions_(regions),
      varying_(varying),
      factory_(plan, network_),
      values_(core_.variables.size()) {
  result_.blame = Blame(flows_[core_.exception].parts.size());
  factory_.on_variable = [this](Term made) { result_.variables.emplace_back(made, owner_); };
  bound_scope_ = open_scope(0, 0);
  blame_places_[-1] = result_.blame.add_place();
  for (const Entry& entry : core_.program.entries) result_.exits[entry.binder->span];
}

Encoding Encoder::run() {
  // A wide function may assume an invariant of state that is not allocated yet, so that is owed as well.
  Route start;
  for (const Flow global : regions_.globals()) start.memory.edit()[global] = {nullptr, true};
  run(core_.functions[0].body, std::move(start), "r");
  for (; !pending_.empty(); pending_.pop_front()) {
    unit_ = pending_.front();
    owner_ = 0;
    factory_.scope = 0;
    Route route;
    add_premise(route, {});
    roots_[unit_] = route.tip;
    summarise(summaries_.at(unit_), std::move(route));
  }
  widen_data_scopes();
  attach_contexts();
  merge_similar_duties();
  return std::move(result_);
}

Subject Encoder::subject(Role role, std::string name, std::string heading) const {
  return {role, std::move(name), std::move(heading), owner_, core_.functions[owner_].binder, span_};
}

int Encoder::add_relation(Relation relation, Subject subject) {
  network_.relations.push_back(std::move(relation));
  result_.subjects.push_back(std::move(subject));
  return std::ssize(network_.relations) - 1;
}

Term Encoder::horizon() { return backend::variable("horizon", backend::Sort::boolean()); }

Terms Encoder::filled(int relation, Terms leaves) {
  const Terms& parameters = network_.relations[relation].parameters;
  if (leaves.size() != parameters.size()) throw std::logic_error("an atom that does not fit its relation");
  for (std::size_t i = 0; i < leaves.size(); ++i) {
    if (leaves[i].exists()) continue;
    const auto range = network_.ranges.find(parameters[i]);
    leaves[i] =
        factory_.variable(parameters[i]->name, parameters[i]->sort,
                          range == network_.ranges.end() ? std::nullopt : std::optional(range->second));
  }
  return leaves;
}

void Encoder::add_premise(Route& route, Premise premise) {
  premise.parent = std::exchange(route.tip, std::ssize(network_.premises));
  network_.premises.push_back(std::move(premise));
}

/// Returns whether the route may go on.
bool Encoder::assume(Route& route, Term condition) {
  if (!condition.is(backend::Op::Boolean)) add_premise(route, {.formula = condition});
  return !condition.is_false();
}

void Encoder::assume(Route& route, int relation, const Terms& leaves, const Terms& outputs, bool constrains) {
  const Term flag = backend::variable("holds", backend::Sort::boolean());
  add_premise(route, {.formula = flag,
                      .uses = {{flag, {relation, filled(relation, leaves)}}},
                      .outputs = outputs,
                      .constrains = constrains,
                      .weight = tuning::summaries::kWeightOfAtom});
}

/// Makes the last premise part of the clause of each duty that the route comes to.
void Encoder::anchor(Route& route) {
  anchors_.emplace_back(route.tip, route.anchors);
  route.anchors = std::ssize(anchors_) - 1;
}

void Encoder::owe(const Route& route, int relation, const Terms& leaves) {
  Duty duty{{relation, filled(relation, leaves)}, route.tip};
  if (network_.premises[route.tip].constrains) duty.anchors.push_back(route.tip);
  for (int each = route.anchors; each >= 0 && duty.anchors.size() < tuning::summaries::kMostAnchors;
       each = anchors_[each].second)
    duty.anchors.push_back(anchors_[each].first);
  network_.duties.push_back(std::move(duty));
}

int Encoder::add_goal(const Route& route) {
  const int goal = add_relation({}, subject(Role::Goal, ""));
  owe(route, goal, {});
  return goal;
}

int Encoder::open_scope(int function, int outer) {
  network_.outer_scopes.push_back(outer);
  scope_functions_.push_back(function);
  return std::ssize(scope_functions_) - 1;
}

/// To be called for each atom, so that the scopes of all are known.
int Encoder::data_relation(DataKey key, const std::function<void(Relation&, Subject&)>& define) {
  auto found = data_.find(key);
  if (found == data_.end()) {
    Relation relation;
    Subject about = subject(std::get<Role>(key), "");
    define(relation, about);
    found =
        data_.emplace(key, Data{add_relation(std::move(relation), std::move(about)), factory_.scope}).first;
  }
  Data& data = found->second;
  data.scope =
      common_ancestor(data.scope, factory_.scope, [&](int scope) { return network_.outer_scopes[scope]; });
  return data.relation;
}

/// An integer that is ambient to no invariant of data, so that a duty is owed for all its values.
Term Encoder::for_all(const std::optional<Range>& range) {
  const int outer = std::exchange(factory_.scope, bound_scope_);
  const Term made = factory_.variable("any", backend::Sort::integer(), range);
  factory_.scope = outer;
  return made;
}

/// An invariant of data may have the variables of a call that none of its values outlives.
void Encoder::widen_data_scopes() {
  for (const auto& [key, data] : data_) {
    int scope = std::get<Role>(key) == Role::State ? 0 : data.scope;
    while (scope != 0 && regions_.is_visible(std::get<0>(key), scope_functions_[scope]))
      scope = network_.outer_scopes[scope];
    network_.relations[data.relation].scope = scope;
  }
}

/// What the top level knows before every call of a function is about variables that never change. So the
/// function's premises go below those, and facts about globals are stated once.
void Encoder::attach_contexts() {
  std::map<int, int> contexts;
  for (std::vector<int> pending{0}; !pending.empty();) {
    const int caller = pending.back();
    pending.pop_back();
    for (const auto& [callee, premise] : callers_[caller]) {
      const int known = caller == 0 ? premise : contexts[caller];
      const auto [found, is_new] = contexts.emplace(callee, known);
      const int common =
          common_ancestor(found->second, known, [&](int each) { return network_.premises[each].parent; });
      if (std::exchange(found->second, common) != common || is_new) pending.push_back(callee);
    }
  }
  for (const auto& [function, root] : roots_) network_.premises[root].parent = contexts[function];
}

void Encoder::merge_similar_duties() {
  std::map<std::vector<int>, std::vector<Duty>> classes;
  std::vector<std::vector<Duty>*> in_order;
  for (Duty& duty : std::exchange(network_.duties, {})) {
    std::vector<int> key{duty.premise, duty.head.predicate};
    for (const Term argument : duty.head.arguments)
      key.push_back(argument.is_numeral() ? -1 : static_cast<int>(argument->id));
    std::vector<Duty>& similar = classes[key];
    if (similar.empty()) in_order.push_back(&similar);
    if (similar.empty() || similar.back().head != duty.head) similar.push_back(std::move(duty));
  }
  for (std::vector<Duty>* similar : in_order) {
    if (similar->size() > tuning::summaries::kMostSimilarDuties) {
      Terms& arguments = similar->front().head.arguments;
      for (std::size_t i = 0; i < arguments.size(); ++i) {
        if (!arguments[i].is_numeral()) continue;
        const auto [least, greatest] = std::ranges::minmax(
            mapped(*similar, [&](const Duty& each) { return each.head.arguments[i]->constant; }));
        if (least != greatest) arguments[i] = for_all(Range{least, greatest});
      }
      similar->resize(1);
    }
    append(network_.duties, *similar);
  }
}

}  // namespace verify::frontend::summaries
