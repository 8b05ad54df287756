// Parameters that always hold the same value. They are assumed to, until some rule shows otherwise, as in
// optimistic value numbering. Loops and contexts leave many, and inference pays for each pair of parameters.
#include <optional>
#include <set>
#include <utility>

#include "backend/horn/passes.hpp"
#include "backend/horn/way_back.hpp"
#include "backend/vectors.hpp"

namespace verify::backend {
namespace {

/// For each position, the first that always has the same value.
using Leaders = std::vector<std::size_t>;

class Merger {
 public:
  explicit Merger(System system) : system_(std::move(system)), leaders_(system_.predicates.size()) {}

  System run(WayBack* back) && {
    const auto uses = system_.uses();
    std::set<int> pending;
    for (int rule = 0; rule < std::ssize(system_.rules); ++rule) pending.insert(rule);
    while (!pending.empty()) {
      const Rule& rule = system_.rules[pending.extract(pending.begin()).value()];
      if (!rule.is_goal() && refine(rule))
        pending.insert(uses[rule.head.predicate].begin(), uses[rule.head.predicate].end());
    }
    for (Rule& rule : system_.rules) {
      rule.constraint = rule.constraint && known_of(rule.body);
      rule.for_each_atom(
          [&](Atom& atom) { atom.arguments = flattened(leading(atom.predicate, atom.arguments)); });
    }
    std::vector<Rule> meanings;  // of each predicate as it was, over its parameters
    for (int predicate = 0; predicate < std::ssize(leaders_); ++predicate) {
      const Terms& parameters = system_.predicates[predicate].parameters;
      meanings.push_back({{},
                          {{predicate, flattened(leading(predicate, parameters))}},
                          known_of({{predicate, parameters}})});
      merge_parameters(predicate);
    }
    if (back != nullptr) {
      back->add([meanings, declared = System{system_.predicates, {}}](const Model& model,
                                                                      Projector& /*projector*/) {
        return mapped(meanings, [&](const Rule& meaning) { return premise(declared, model, meaning); });
      });
    }
    return prune(std::move(system_), back);
  }

 private:
  [[nodiscard]] Term known_of(const std::vector<Atom>& body) const {
    Terms equations;
    for (const Atom& atom : body) {
      const std::optional<Leaders>& leaders = leaders_[atom.predicate];
      if (!leaders) return boolean(false);
      for (std::size_t i = 0; i < leaders->size(); ++i)
        equations.push_back(equal(atom.arguments[i], atom.arguments[(*leaders)[i]]));
    }
    return all_of(equations);
  }

  /// Parts the positions at which the rule's head may differ. Returns whether anything changed.
  bool refine(const Rule& rule) {
    Rule given{rule.head, {}, rule.constraint && known_of(rule.body)};
    if (!tidy(given)) return false;
    const Terms& values = given.head.arguments;
    std::optional<Leaders>& known = leaders_[rule.head.predicate];
    Leaders finer(values.size());
    for (std::size_t i = 0; i < values.size(); ++i) {
      while (values[finer[i]] != values[i] || (known && (*known)[finer[i]] != (*known)[i])) ++finer[i];
    }
    return std::exchange(known, finer) != finer;
  }

  [[nodiscard]] std::vector<Terms> leading(int predicate, const Terms& terms) const {
    const std::optional<Leaders>& leaders = leaders_[predicate];
    std::vector<Terms> kept(terms.size());
    for (std::size_t i = 0; i < terms.size(); ++i) {
      if (!leaders || (*leaders)[i] == i) kept[i] = {terms[i]};
    }
    return kept;
  }

  void merge_parameters(int index) {
    const std::optional<Leaders>& leaders = leaders_[index];
    if (!leaders) return;
    Predicate& predicate = system_.predicates[index];
    // A loop's copy of a value comes before the parameter that has the user's name for it.
    Terms named = predicate.parameters;
    for (std::size_t i = 0; i < named.size(); ++i) {
      Term& leader = named[(*leaders)[i]];
      if (leader->name.starts_with(named[i]->name)) leader = named[i];
    }
    Rewriter substitution;
    substitution.bind(predicate.parameters,
                      mapped(*leaders, [&](std::size_t leader) { return named[leader]; }));
    predicate = predicate.with_parameters(leading(index, named));
    predicate.reading.arguments = substitution(predicate.reading.arguments);
  }

  System system_;
  std::vector<std::optional<Leaders>> leaders_;  ///< empty while no rule has fired for the predicate
};

}  // namespace

System merge_equal_parameters(System system, WayBack* back) { return Merger(std::move(system)).run(back); }

}  // namespace verify::backend
