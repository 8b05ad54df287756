// Unfolding of predicates that are not recursive. What is unfolded needs no invariant.
#include <numeric>

#include "backend/horn/passes.hpp"
#include "backend/horn/way_back.hpp"
#include "backend/vectors.hpp"
#include "tuning.hpp"

namespace verify::backend {
namespace {

std::size_t size_of(const Rule& rule) {
  std::size_t size = 0;
  for_each_subterm(rule.terms(),
                   [&](Term term) { size += term->arguments.empty() ? 0 : 1 + term->arguments.size() / 4; });
  return size;
}

std::size_t occurrences(const Rule& rule, int predicate) {
  return std::ranges::count(rule.body, predicate, &Atom::predicate);
}

/// A predicate that was unfolded, and its rules at that time.
using Unfolded = std::pair<int, std::vector<Rule>>;

/// Each holds of just what its rules derive.
WayBack::Step way_back(const System& system, std::vector<Unfolded> unfolded) {
  return [declared = System{system.predicates, {}}, unfolded = std::move(unfolded)](Model model,
                                                                                    Projector& projector) {
    for (auto each = unfolded.rbegin(); each != unfolded.rend(); ++each) {
      const Terms& parameters = declared.predicates[each->first].parameters;
      model[each->first] = any_of(mapped(each->second, [&](const Rule& rule) {
        return image(premise(declared, model, rule), rule.head.arguments, parameters, projector);
      }));
    }
    return model;
  };
}

class Inliner {
 public:
  explicit Inliner(System system)
      : system_(std::move(system)), definitions_(system_.definitions()), uses_(system_.uses()) {}

  System run(WayBack* back) && {
    const std::vector<int> components = system_.components();
    std::vector<int> order(components.size());
    std::iota(order.begin(), order.end(), 0);
    // In a cycle, the predicate that is left should be one that the user can recognise.
    std::ranges::stable_sort(order, {}, [&](int predicate) {
      return std::pair(components[predicate],
                       system_.predicates[predicate].reading.role != Reading::Role::Auxiliary);
    });
    for (const int predicate : order) consider(predicate);
    if (back != nullptr) back->add(way_back(system_, std::move(unfolded_)));
    return prune(std::move(system_), back);
  }

 private:
  /// Copies, since unfolding adds rules.
  [[nodiscard]] std::vector<Rule> live(const std::vector<int>& positions) const {
    std::vector<Rule> rules;
    for (const int position : positions) {
      if (!system_.rules[position].constraint.is_false()) rules.push_back(system_.rules[position]);
    }
    return rules;
  }

  void consider(int predicate) {
    std::vector<Rule> definitions = live(definitions_[predicate]);
    const std::vector<Rule> uses = live(uses_[predicate]);
    if (std::ranges::any_of(definitions, [&](const Rule& rule) { return occurrences(rule, predicate) != 0; }))
      return;
    if (!is_affordable(predicate, definitions, uses)) {
      if (!merge_facts(predicate, definitions) || !is_affordable(predicate, definitions, uses)) return;
    }
    for (const int position : joined(definitions_[predicate], uses_[predicate])) {
      system_.rules[position].constraint = boolean(false);
    }
    for (const Rule& use : uses) unfold(use, predicate, definitions);
    unfolded_.emplace_back(predicate, std::move(definitions));
  }

  static bool is_affordable(int predicate, const std::vector<Rule>& definitions,
                            const std::vector<Rule>& uses) {
    std::size_t atoms = 0;
    std::size_t size = 0;
    for (const Rule& rule : definitions) {
      atoms = std::max(atoms, rule.body.size());
      size = std::max(size, size_of(rule));
    }
    const std::size_t allowed = std::max(tuning::passes::kFewRules, definitions.size() + uses.size());
    std::size_t rules = 0;
    for (const Rule& use : uses) {
      const std::size_t times = occurrences(use, predicate);
      if (atoms > 1 && use.body.size() + times * (atoms - 1) > tuning::passes::kMostAtoms) return false;
      if (size_of(use) + times * size > tuning::passes::kLargestRule && size > 2) return false;
      std::size_t copies = 1;
      for (std::size_t i = 0; i < times && copies <= allowed; ++i) copies *= definitions.size();
      rules += copies;
    }
    return rules <= allowed;
  }

  /// Turns several facts into one with a disjunction.
  bool merge_facts(int predicate, std::vector<Rule>& definitions) const {
    const Terms& parameters = system_.predicates[predicate].parameters;
    const auto is_scalar = [](Term term) { return term->sort.is_integer() || term->sort.is_boolean(); };
    const auto is_fact = [](const Rule& rule) { return rule.body.empty(); };
    if (definitions.size() < 2 || !std::ranges::all_of(definitions, is_fact) ||
        !std::ranges::all_of(parameters, is_scalar)) {
      return false;
    }
    const Terms cases =
        mapped(definitions, [&](const Rule& fact) { return resolvent(fact, parameters).constraint; });
    definitions = {Rule{{predicate, parameters}, {}, any_of(cases), definitions[0].origin}};
    return true;
  }

  /// The body and constraint of a new copy of `definition` whose head has these arguments.
  static Rule resolvent(Rule definition, const Terms& arguments) {
    Rewriter renaming = Rewriter::renaming();
    Terms bound;
    for (std::size_t i = 0; i < arguments.size(); ++i) {
      const Term formal = definition.head.arguments[i];
      if (formal.is(Op::Variable) && arguments[i].is(Op::Variable) && add_once(bound, formal))
        renaming.bind(formal, arguments[i]);
    }
    definition.rewrite(renaming);
    definition.constraint = definition.constraint && all_equal(definition.head.arguments, arguments);
    return definition;
  }

  void unfold(const Rule& use, int predicate, const std::vector<Rule>& definitions) {
    const auto found = std::ranges::find(use.body, predicate, &Atom::predicate);
    if (found == use.body.end()) return add(use);
    for (const Rule& definition : definitions) {
      const Rule copy = resolvent(definition, found->arguments);
      Rule unfolded = use;
      const auto place = unfolded.body.erase(unfolded.body.begin() + (found - use.body.begin()));
      unfolded.body.insert(place, copy.body.begin(), copy.body.end());
      unfolded.constraint = use.constraint && copy.constraint;
      if (tidy(unfolded)) unfold(unfolded, predicate, definitions);
    }
  }

  void add(const Rule& rule) {
    const int position = static_cast<int>(system_.rules.size());
    if (!rule.is_goal()) definitions_[rule.head.predicate].push_back(position);
    for (const Atom& atom : rule.body) {
      std::vector<int>& users = uses_[atom.predicate];
      if (users.empty() || users.back() != position) users.push_back(position);
    }
    system_.rules.push_back(rule);
  }

  System system_;
  std::vector<std::vector<int>> definitions_;
  std::vector<std::vector<int>> uses_;
  std::vector<Unfolded> unfolded_;
};

}  // namespace

System inline_predicates(System system, WayBack* back) { return Inliner(std::move(system)).run(back); }

}  // namespace verify::backend
