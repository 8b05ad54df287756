// Removal of rules that say less than another. Unfolding and contexts make many.
#include <map>

#include "backend/horn/passes.hpp"
#include "backend/vectors.hpp"
#include "tuning.hpp"

namespace verify::backend {
namespace {

bool subsumes(const Rule& general, const Rule& special) {
  if (general.head != special.head ||
      !std::ranges::all_of(general.body, [&](const Atom& atom) { return has(special.body, atom); }))
    return false;
  const Terms facts = conjuncts(special.constraint);
  return std::ranges::all_of(conjuncts(general.constraint), [&](Term fact) { return has(facts, fact); });
}

}  // namespace

Rule Standardiser::operator()(Rule rule) {
  Rewriter renaming;
  std::map<Sort, std::size_t> used;
  for (const Term each : variables_of(rule.terms())) {
    Terms& standard = variables_[each->sort];
    const std::size_t position = used[each->sort]++;
    if (position == standard.size()) standard.push_back(renamed(each));
    renaming.bind(each, standard[position]);
  }
  rule.rewrite(renaming);
  return rule;
}

System drop_subsumed_rules(System system, WayBack* back) {
  Standardiser standardise;
  const std::vector<Rule> standard = mapped(system.rules, std::ref(standardise));
  for (const std::vector<int>& rules : system.definitions()) {
    for (std::size_t i = rules.size() <= tuning::passes::kMostCompared ? rules.size() : 0; i-- > 0;) {
      const auto is_stronger = [&](int other) {
        return other != rules[i] && !system.rules[other].constraint.is_false() &&
               subsumes(standard[other], standard[rules[i]]);
      };
      if (std::ranges::any_of(rules, is_stronger)) system.rules[rules[i]].constraint = boolean(false);
    }
  }
  return prune(std::move(system), back);
}

}  // namespace verify::backend
