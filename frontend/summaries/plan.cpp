#include "frontend/summaries/plan.hpp"

#include "backend/graph.hpp"
#include "backend/vectors.hpp"
#include "tuning.hpp"

namespace verify::frontend::summaries {

using core::Op;
using core::Statement;

namespace {

bool is_unit(const Flows& flows, Flow flow) {
  return flows[flow].shape == Shape::Tuple && flows[flow].fields().empty();
}

void mark_within(const Flows& flows, Flow root, std::vector<bool>& marks) {
  for (std::vector<Flow> pending{root}; !pending.empty();) {
    const Flow flow = flows.find(pending.back());
    pending.pop_back();
    if (marks[flow]) continue;
    marks[flow] = true;
    for (const std::vector<Flow>& fields : flows[flow].parts) append(pending, fields);
  }
}

}  // namespace

bool passes_on(const core::Core& core, const core::Block& block) {
  if (block.statements.empty()) return false;
  const int target = block.statements.back().target;
  return block.result.variable == target ||
         (is_unit(core.flows, block.result.flow) && is_unit(core.flows, core.variables[target].flow));
}

Plan::Plan(const core::Core& core)
    : core(core),
      unknown_code(std::ssize(core.functions)),
      functions_(core.functions.size() + 1),
      members_(core.flows.size()),
      escaped_(core.flows.size()),
      arbitrary_(core.flows.size()) {
  for (int i = 0; i < unknown_code; ++i) {
    const core::Function& function = core.functions[i];
    for (std::size_t given = function.first_stage;
         given < std::min(function.stages.size(), function.body.parameters.size()); ++given)
      members_[core.flows.find(function.stages[given])].push_back({i, given});
  }
  find_escapes();
  for (int i = 0; i < unknown_code; ++i) find_calls(i, core.functions[i].body, true, false);
  for (Flow flow = 0; flow < core.flows.size(); ++flow) {
    for (const Member member : members_[flow]) {
      if (escaped_[flow] && is_final(member))
        functions_[unknown_code].calls.push_back({unknown_code, member.function, nullptr, false, true});
    }
  }
  search();
  place();
  inline_small_functions();
  find_watched();
  find_captures();
}

std::vector<int> Plan::held_by(Member member) const {
  return joined(functions_[member.function].captures,
                sliced(core.functions[member.function].body.parameters, 0, member.given));
}

void Plan::find_escapes() {
  const Flows& flows = core.flows;
  const auto escape = [&](Flow flow) {
    mark_within(flows, flow, escaped_);
    mark_within(flows, flow, arbitrary_);
  };
  for (const core::Function& function : core.functions) {
    core::for_each_statement(function.body, [&](const Statement& statement) {
      const Flow made = core.variables[statement.target].flow;
      if (statement.op == Op::Unmodelled || (statement.op == Op::Unknown && !flows[made].is_plain)) {
        escape(made);
        escape(core.exception);
        for (const core::Operand& operand : statement.operands) escape(operand.flow);
      }
      const auto has_numbers = [&](const std::vector<Flow>& fields) {
        return fields.size() == 2 && flows[fields[0]].shape == Shape::Integer &&
               flows.find(fields[1]) == flows.find(made);
      };
      const bool is_odd_text =
          statement.op == Op::Text && std::ranges::none_of(flows[made].parts, has_numbers);
      if (is_odd_text || statement.op == Op::Unknown || statement.op == Op::Choose ||
          statement.op == Op::AnyArray)
        mark_within(flows, made, arbitrary_);
    });
  }
}

void Plan::find_calls(int function, const core::Block& block, bool is_last, bool is_tried) {
  for (const Statement& statement : block.statements) {
    const bool ends = is_last && &statement == &block.statements.back() && passes_on(core, block);
    const auto add = [&](int callee) {
      functions_[function].calls.push_back({function, callee, &statement, ends, is_tried});
    };
    if (statement.op == Op::Call) add(statement.index);
    if (statement.op == Op::Unmodelled) add(unknown_code);
    if (statement.op == Op::Apply) {
      for (const Member member : members(statement.operands[0].flow)) {
        if (is_final(member)) add(member.function);
      }
      if (is_escaped(statement.operands[0].flow)) add(unknown_code);
    }
    for (const core::Block& inner : statement.blocks) {
      const bool is_body = statement.op == Op::Try && &inner == statement.blocks.data();
      find_calls(function, inner, ends && !is_body, is_tried || is_body);
    }
  }
}

/// Depth first, so that a call of a function that is still open is a recursion.
void Plan::search() {
  enum class Mark : std::uint8_t { New, Open, Done };
  std::vector<Mark> marks(functions_.size());
  marks[0] = Mark::Open;
  for (std::vector<std::pair<int, std::size_t>> path{{0, 0}}; !path.empty();) {
    const int function = path.back().first;
    if (path.back().second == functions_[function].calls.size()) {
      marks[function] = Mark::Done;
      order_.push_back(function);
      path.pop_back();
      continue;
    }
    const Call& call = functions_[function].calls[path.back().second++];
    Function& callee = functions_[call.callee];
    (marks[call.callee] == Mark::Open ? callee.recursions : callee.entries).push_back(&call);
    if (marks[call.callee] != Mark::New) continue;
    marks[call.callee] = Mark::Open;
    path.emplace_back(call.callee, 0);
  }
}

/// A recursion must be encoded within the function that it calls. Returns whether the treatment changed.
bool Plan::settle_recursion(int function) {
  Function& placed = functions_[function];
  Treatment treatment = placed.treatment;
  for (const Call* call : placed.recursions) {
    for (; treatment != Treatment::Summarised; call = functions_[call->caller].entries[0]) {
      if (!call->is_last) treatment = Treatment::Nested;
      if (call->caller == function) break;
      const Treatment between = functions_[call->caller].treatment;
      if (between == Treatment::Summarised || between == Treatment::Nested) treatment = between;
    }
  }
  const bool is_changed = treatment != placed.treatment;
  placed.treatment = treatment;
  return is_changed;
}

void Plan::place() {
  std::vector<int> depths(functions_.size());
  for (auto each = order_.rbegin(); each != order_.rend(); ++each) {
    Function& function = functions_[*each];
    if (function.entries.size() != 1 || *each == unknown_code) continue;
    const int depth = depths[function.entries[0]->caller] + 1;
    // A loop or a closure has little meaning apart from its surroundings.
    const Binder* binder = core.functions[*each].binder;
    const bool stands_alone = binder != nullptr && binder->is_global && !binder->in_library;
    if (depth > (stands_alone ? 1 : 4) * tuning::summaries::kDeepestPlacement) continue;
    depths[*each] = depth;
    function.treatment = function.recursions.empty() ? Treatment::Inlined : Treatment::Loop;
  }
  for (bool is_changed = true; is_changed;) {
    is_changed = false;
    for (const int function : order_) is_changed = settle_recursion(function) || is_changed;
  }
  functions_[0].runs_once = true;
  for (auto each = order_.rbegin(); each != order_.rend(); ++each) {
    Function& function = functions_[*each];
    if (function.treatment == Treatment::Inlined)
      function.runs_once = functions_[function.entries[0]->caller].runs_once;
  }
}

void Plan::inline_small_functions() {
  const std::vector<int> components = backend::strong_components(mapped(functions_, [](const Function& each) {
    return mapped(each.calls, [](const Call& call) { return call.callee; });
  }));
  std::vector<std::size_t> sizes(functions_.size());
  for (const int index : order_) {
    if (index == 0 || index == unknown_code) continue;
    Function& function = functions_[index];
    std::size_t& size = sizes[index] = function.recursions.empty() ? 0 : tuning::summaries::kSizeOfLoop;
    core::for_each_statement(core.functions[index].body, [&](const Statement&) { ++size; });
    bool is_recursive = false;
    for (const Call& call : function.calls) {
      is_recursive = is_recursive || components[call.callee] == components[index];
      if (call.callee != index && functions_[call.callee].treatment != Treatment::Summarised)
        size += sizes[call.callee];
    }
    const bool is_small = size <= tuning::summaries::kAlwaysCopied ||
                          (size <= tuning::summaries::kLargestCopied &&
                           size * function.entries.size() <= tuning::summaries::kMostCopied);
    if (!is_recursive && is_small && function.entries.size() > 1) function.treatment = Treatment::Inlined;
  }
}

void Plan::find_watched() {
  std::vector<int> pending;
  for (const int function : order_) {
    for (const Call& call : functions_[function].calls) {
      if (call.is_tried) pending.push_back(call.callee);
    }
  }
  while (!pending.empty()) {
    Function& function = functions_[pending.back()];
    pending.pop_back();
    if (function.is_watched) continue;
    function.is_watched = true;
    for (const Call& call : function.calls) pending.push_back(call.callee);
  }
}

void Plan::find_captures() {
  std::vector<std::set<int>> free(unknown_code);
  std::vector<std::set<int>> named_by(unknown_code);
  std::vector<std::pair<int, int>> pending;
  const auto capture = [&](int function, int variable) {
    if (variable >= 0 && core.variables[variable].owner != function && !is_global(variable) &&
        free[function].insert(variable).second)
      pending.emplace_back(function, variable);
  };
  for (int i = 0; i < unknown_code; ++i) {
    capture(i, core.functions[i].body.result.variable);
    core::for_each_statement(core.functions[i].body, [&](const Statement& statement) {
      for (const core::Operand& operand : statement.operands) capture(i, operand.variable);
      for (const core::Block& block : statement.blocks) capture(i, block.result.variable);
      if (statement.op == Op::Call || statement.op == Op::Close) named_by[statement.index].insert(i);
    });
  }
  while (!pending.empty()) {
    const auto [function, variable] = pending.back();
    pending.pop_back();
    for (const int other : named_by[function]) capture(other, variable);
  }
  for (int i = 0; i < unknown_code; ++i) functions_[i].captures.assign(free[i].begin(), free[i].end());
}

}  // namespace verify::frontend::summaries
