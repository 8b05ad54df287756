#include "hochc/induction/termination.hpp"

#include "backend/vectors.hpp"

namespace verify::hochc::induction {
namespace {

/// The sizes of the inputs, alone and together, and the distance to each bound that a guard tests.
Terms measures_for(const Theory& theory, const Relation& relation) {
  if (!relation.is_recursive) return {backend::numeral(0)};
  Terms measures;
  Term total = backend::numeral(0);
  for (std::size_t i = 0; i < relation.inputs.size(); ++i) {
    const auto takes_apart = [&](const Case& each) {
      return std::ranges::any_of(
          each.guards, [&](Term guard) { return guard.is(Op::Is) && guard[0] == relation.inputs[i]; });
    };
    if (!std::ranges::any_of(relation.cases, takes_apart)) continue;
    measures.push_back(theory.size(relation.inputs[i]));
    total = total + measures.back();
  }
  if (measures.size() > 1) measures.insert(measures.begin(), total);
  for (const Case& each : relation.cases) {
    for (const Term guard : each.recursion.empty() ? Terms() : each.guards) {
      if (guard.is(Op::AtMostZero) && backend::subterms_with(Op::Apply, {guard}).empty())
        add_once(measures, -guard[0]);
    }
  }
  return measures;
}

}  // namespace

std::vector<Termination> prove_total(Theory& theory) {
  std::map<int, std::vector<int>> components;
  for (int i = 0; i < std::ssize(theory.relations()); ++i) components[theory[i].component].push_back(i);
  std::vector<Termination> accepted;
  for (const auto& [component, members] : components) {
    // A test with no result is better kept as one.
    if (theory[members[0]].outputs() == 0 && theory[members[0]].role == Auxiliary::None) continue;
    const auto options = mapped(members, [&](int each) { return measures_for(theory, theory[each]); });
    if (has(options, Terms())) continue;
    for (std::size_t choice = 0; choice < options[0].size(); ++choice) {
      Termination termination;
      for (std::size_t i = 0; i < members.size(); ++i)
        termination.emplace_back(members[i], options[i][std::min(choice, options[i].size() - 1)]);
      if (!theory.accept(termination)) continue;
      accepted.push_back(std::move(termination));
      break;
    }
  }
  return accepted;
}

}  // namespace verify::hochc::induction
