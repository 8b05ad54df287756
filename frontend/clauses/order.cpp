#include "frontend/clauses/order.hpp"

#include "frontend/clauses/analysis.hpp"

namespace verify::frontend {

std::vector<Span> order_dependent(const core::Core& core) {
  std::vector<const core::Statement*> statements(core.variables.size());
  bool has_writes = false;
  for (const core::Function& function : core.functions) {
    core::for_each_statement(function.body, [&](const core::Statement& statement) {
      statements[statement.target] = &statement;
      has_writes = has_writes || statement.op == core::Op::Set || statement.op == core::Op::Store;
    });
  }
  if (core.siblings.empty() || !has_writes) return {};
  const Question question;
  const Analysis analysis(core, question);
  std::set<Span> found;
  for (const core::Siblings& siblings : core.siblings) {
    std::map<Flow, bool> earlier;  // whether it was changed
    for (const std::vector<int>& part : siblings.parts) {
      Effect effect;
      for (const int target : part) effect.add(analysis.effect_of(*statements[target]), Effect::Order::Both);
      for (const auto& [region, use] : effect.regions) {
        // What a part makes is its own.
        if (use.allocations > 0) continue;
        const auto [before, is_first] = earlier.try_emplace(region, use.writes);
        if (!is_first && (use.writes || before->second)) found.insert(siblings.span);
      }
    }
  }
  return {found.begin(), found.end()};
}

}  // namespace verify::frontend
