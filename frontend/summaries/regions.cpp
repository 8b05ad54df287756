#include "frontend/summaries/regions.hpp"

#include "backend/vectors.hpp"
#include "tuning.hpp"

namespace verify::frontend::summaries {

using core::Op;
using core::Statement;

namespace {

void tidy(std::vector<Flow>& flows) {
  std::ranges::sort(flows);
  flows.erase(std::unique(flows.begin(), flows.end()), flows.end());
}

}  // namespace

Regions::Regions(const Plan& plan)
    : plan_(plan),
      core_(plan.core),
      flows_(core_.flows),
      lasting_(flows_.size()),
      storages_(flows_.size(), Storage::Heap),
      locals_(plan.unknown_code + 1) {
  std::vector<Flow> roots{core_.exception};
  for (int i = 0; i < std::ssize(core_.variables); ++i) {
    const core::Variable& variable = core_.variables[i];
    if (plan.is_global(i)) roots.push_back(variable.flow);
    if (!variable.name.empty() && flows_[variable.flow].shape != Shape::Integer)
      names_.emplace(flows_.find(variable.flow), variable.name);
  }
  for (Flow flow = 0; flow < flows_.size(); ++flow) {
    if (flows_.find(flow) != flow || !plan.is_escaped(flow)) continue;
    roots.push_back(flow);
    storages_[flow] = Storage::Untracked;
  }
  for_each_within(roots, [&](Flow flow) { return !lasting_[flow] && (lasting_[flow] = true); });
  find_storages();
  do {
    find_effects();
  } while (demote_leaked_locals());
  find_groups();
}

std::string Regions::name(Flow region) const {
  const auto found = names_.find(flows_.find(region));
  return found == names_.end() ? "" : found->second;
}

void Regions::for_each_within(std::vector<Flow> roots, const std::function<bool(Flow)>& enters) const {
  while (!roots.empty()) {
    const Flow flow = flows_.find(roots.back());
    roots.pop_back();
    if (!enters(flow)) continue;
    for (const std::vector<Flow>& fields : flows_[flow].parts) append(roots, fields);
    for (const Member member : plan_.members(flow)) {
      for (const int variable : plan_.held_by(member)) roots.push_back(core_.variables[variable].flow);
    }
  }
}

bool Regions::is_visible(Flow flow, int function) {
  if (lasting_[flows_.find(flow)] || function == plan_.unknown_code) return true;
  if (!visible_.contains(function)) {
    const core::Function& code = core_.functions[function];
    std::vector<Flow> roots{code.result};
    for (const int variable : plan_.held_by({function, code.body.parameters.size()}))
      roots.push_back(core_.variables[variable].flow);
    std::set<Flow>& visible = visible_[function];
    for_each_within(roots, [&](Flow each) { return !lasting_[each] && visible.insert(each).second; });
  }
  return visible_[function].contains(flows_.find(flow));
}

void Regions::find_storages() {
  std::map<Flow, std::vector<int>> allocators;
  for (const int function : plan_.order()) {
    if (function == plan_.unknown_code) continue;
    core::for_each_statement(core_.functions[function].body, [&](const Statement& statement) {
      const Flow flow = flows_.find(core_.variables[statement.target].flow);
      if (statement.op == Op::Build && flows_[flow].shape == Shape::Cell)
        allocators[flow].push_back(function);
    });
  }
  for (const auto& [region, functions] : allocators) {
    if (functions.size() > 1 || plan_.is_escaped(region)) continue;
    // Each call of `home` allocates at most once.
    for (int home = functions[0];; home = plan_[home].entries[0]->caller) {
      if (plan_[home].runs_once) {
        storages_[region] = Storage::Global;
        globals_.push_back(region);
        break;
      }
      if (!is_visible(region, home)) {
        storages_[region] = Storage::Local;
        locals_[home].push_back(region);
        break;
      }
      if (plan_[home].treatment != Treatment::Inlined || plan_[home].entries.size() > 1) break;
    }
  }
}

Effect Regions::own_effect(int function) const {
  if (function == plan_.unknown_code) return {.may_not_return = true};
  Effect effect;
  core::for_each_statement(core_.functions[function].body, [&](const Statement& statement) {
    effect.may_not_return = effect.may_not_return || statement.op == Op::Raise || statement.op == Op::Stop;
    if (statement.op != Op::Build && statement.op != Op::Get && statement.op != Op::Set &&
        statement.op != Op::Store)
      return;
    const Flow flow = flows_.find(statement.op == Op::Build ? core_.variables[statement.target].flow
                                                            : statement.operands[0].flow);
    if (flows_[flow].shape == Shape::Tuple || storages_[flow] == Storage::Untracked) return;
    const bool is_heap = storages_[flow] == Storage::Heap;
    if (statement.op == Op::Get && !is_heap && !flows_[flow].is_mutable(statement.index)) return;
    effect.uses.push_back(flow);
    if (statement.op != Op::Get && (statement.op != Op::Build || !is_heap)) effect.writes.push_back(flow);
  });
  return effect;
}

void Regions::find_effects() {
  const std::vector<int>& order = plan_.order();
  effects_.assign(plan_.unknown_code + 1, {});
  std::vector<int> positions(effects_.size());
  std::vector<Effect> own;
  std::set<int> pending;
  for (const int function : order) {
    pending.insert(positions[function] = std::ssize(own));
    own.push_back(own_effect(function));
  }
  while (!pending.empty()) {
    const int function = order[pending.extract(pending.begin()).value()];
    Effect effect = own[positions[function]];
    std::set<int> callees;
    for (const Plan::Call& call : plan_[function].calls) {
      if (!callees.insert(call.callee).second) continue;
      const Effect& called = effects_[call.callee];
      append(effect.uses, called.uses);
      append(effect.writes, called.writes);
      effect.may_not_return = effect.may_not_return || called.may_not_return;
      effect.is_wide = effect.is_wide || called.is_wide;
    }
    for (std::vector<Flow>* flows : {&effect.uses, &effect.writes}) {
      tidy(*flows);
      std::erase_if(*flows, [&](Flow flow) {
        return storages_[flow] == Storage::Local && has(locals_[function], flow);
      });
    }
    const auto globals =
        std::ranges::count_if(effect.uses, [&](Flow flow) { return storages_[flow] == Storage::Global; });
    // Unknown code calls any number of functions, so each must keep the invariants.
    effect.is_wide = effect.is_wide ||
                     globals > (function == plan_.unknown_code ? 0 : tuning::summaries::kMostGlobalsPassed);
    if (effect == effects_[function]) continue;
    effects_[function] = std::move(effect);
    for (const Plan::Call* call : joined(plan_[function].entries, plan_[function].recursions))
      pending.insert(positions[call->caller]);
  }
}

/// Through a function that others share, a region can seem to be used outside its home. The records of two
/// calls could then be taken for one.
bool Regions::demote_leaked_locals() {
  bool is_changed = false;
  for (const Flow flow : effects_[0].uses) {
    if (storages_[flow] != Storage::Local) continue;
    storages_[flow] = Storage::Heap;
    is_changed = true;
  }
  for (std::vector<Flow>& locals : locals_)
    std::erase_if(locals, [&](Flow flow) { return storages_[flow] != Storage::Local; });
  return is_changed;
}

/// Regions that a function uses together are likely to be related, and the more so the fewer they are.
void Regions::find_groups() {
  while (leaders_.size() < flows_.size()) leaders_.add();
  for (const Flow global : globals_) groups_[global] = {global};
  std::vector<std::vector<Flow>> together;
  for (const int function : plan_.order()) {
    if (effects_[function].is_wide) continue;
    std::erase_if(together.emplace_back(effects_[function].uses),
                  [&](Flow flow) { return storages_[flow] != Storage::Global; });
  }
  std::ranges::stable_sort(together, {}, &std::vector<Flow>::size);
  for (const std::vector<Flow>& regions : together) {
    for (const Flow region : regions) {
      const Flow a = std::min(leaders_.find(regions[0]), leaders_.find(region));
      const Flow b = std::max(leaders_.find(regions[0]), leaders_.find(region));
      if (a == b || groups_[a].size() + groups_[b].size() > tuning::summaries::kLargestGroup) continue;
      leaders_.unite(a, b);
      append(groups_[a], groups_.extract(b).mapped());
    }
  }
}

}  // namespace verify::frontend::summaries
