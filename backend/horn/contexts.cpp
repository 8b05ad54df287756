// Passes that let an invariant depend on how its predicate is used.
#include <map>
#include <utility>

#include "backend/horn/passes.hpp"
#include "backend/horn/way_back.hpp"
#include "backend/vectors.hpp"

namespace verify::backend {
namespace {

class Copier {
 public:
  explicit Copier(const System& system)
      : system_(system), definitions_(system.definitions()), components_(system.components()) {}

  System run(WayBack* back) && {
    for (const Rule& rule : system_.rules) {
      if (rule.is_goal()) copy(rule, -1, shared_);
    }
    if (back == nullptr) return std::move(result_);
    back->add([count = system_.predicates.size(), originals = originals_](const Model& model,
                                                                          Projector& /*projector*/) {
      Model shared(count, boolean(true));
      for (std::size_t i = 0; i < model.size(); ++i) shared[originals[i]] = shared[originals[i]] && model[i];
      return shared;
    });
    return std::move(result_);
  }

 private:
  using Copies = std::map<int, int>;

  int copy_of(int predicate, Copies& copies) {
    const auto [found, is_new] = copies.try_emplace(predicate);
    if (!is_new) return found->second;
    found->second = result_.add(system_.predicates[predicate]);
    originals_.push_back(predicate);
    started_ += definitions_[predicate].size();
    for (const int rule : definitions_[predicate]) copy(system_.rules[rule], found->second, copies);
    return found->second;
  }

  /// Rules of one head that start with the same calls are ways through one caller, and share those uses.
  Copies& copies_for_use(const Rule& rule, int head, std::size_t position) {
    std::vector<int> key{head};
    for (const Atom& call : standardise_({{}, sliced(rule.body, 0, position + 1)}).body) {
      key.push_back(call.predicate);
      for (const Term argument : call.arguments) key.push_back(static_cast<int>(argument->id));
    }
    const bool is_affordable = started_ < 100 + 4 * system_.rules.size();
    return is_affordable || uses_.contains(key) ? uses_[key] : shared_;
  }

  void copy(const Rule& rule, int head, Copies& copies) {
    const int component = rule.is_goal() ? -1 : components_[rule.head.predicate];
    Rule copied = rule;
    copied.head.predicate = head;
    for (std::size_t i = 0; i < rule.body.size(); ++i) {
      const int callee = rule.body[i].predicate;
      copied.body[i].predicate =
          copy_of(callee, components_[callee] == component ? copies : copies_for_use(rule, head, i));
    }
    result_.rules.push_back(std::move(copied));
  }

  const System& system_;
  std::vector<std::vector<int>> definitions_;
  std::vector<int> components_;
  Standardiser standardise_;
  std::map<std::vector<int>, Copies> uses_;
  Copies shared_;
  std::size_t started_ = 0;
  System result_;
  std::vector<int> originals_;  ///< for each copy
};

/// Without the conjuncts that no chain of shared variables links to an atom. They belong to later calls, and
/// would only make copies of one context.
Rule with_linked_conjuncts(Rule rule) {
  const Terms all = conjuncts(std::exchange(rule.constraint, boolean(true)));
  const std::vector<bool> is_linked =
      linked_to(variables_of(rule.terms()), mapped(all, [](Term each) { return variables_of({each}); }));
  Terms kept;
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (is_linked[i]) kept.push_back(all[i]);
  }
  rule.constraint = all_of(kept);
  return rule;
}

}  // namespace

System copy_per_use(const System& system, WayBack* back) { return Copier(system).run(back); }

System add_contexts(const System& system, WayBack* back) {
  System result{system.predicates, {}};
  const int offset = static_cast<int>(system.predicates.size());
  for (const Predicate& predicate : system.predicates) {
    Reading reading = predicate.reading;
    reading.role = reading.role == Reading::Role::Summary ? Reading::Role::Context : Reading::Role::Auxiliary;
    result.add({predicate.name + "_called", sliced(predicate.parameters, 0, predicate.inputs()), 0, reading});
  }
  const auto context_of = [&](const Atom& atom) {
    return Atom{atom.predicate + offset,
                sliced(atom.arguments, 0, system.predicates[atom.predicate].inputs())};
  };
  for (const Rule& rule : system.rules) {
    std::vector<Atom> earlier;
    if (!rule.is_goal()) earlier.push_back(context_of(rule.head));
    for (const Atom& atom : rule.body) {
      result.rules.push_back(
          with_linked_conjuncts({context_of(atom), earlier, rule.constraint, rule.origin}));
      earlier.push_back(atom);
    }
    result.rules.push_back({rule.head, earlier, rule.constraint, rule.origin});
  }
  if (back == nullptr) return result;
  back->add([offset](Model model, Projector& /*projector*/) {
    for (int i = 0; i < offset; ++i) model[i] = implies(model[offset + i], model[i]);
    model.resize(offset);
    return model;
  });
  return result;
}

}  // namespace verify::backend
