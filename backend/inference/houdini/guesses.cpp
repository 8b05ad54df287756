#include "backend/inference/houdini/guesses.hpp"

#include "backend/vectors.hpp"
#include "tuning.hpp"

namespace verify::backend::houdini {
namespace {

/// Whether a row over simple terms says as much.
bool is_covered(Term form) {
  const Linear sum = Linear::of(form);
  const auto is_plain = [](const auto& part) { return part.first.is(Op::Variable) && abs(part.second) == 1; };
  if (sum.parts.size() > 2 || !std::ranges::all_of(sum.parts, is_plain)) return false;
  return sum.parts.size() == 1 || (sum.parts[0].second != sum.parts[1].second && abs(sum.constant) <= 1);
}

class Guesser {
 public:
  Guesser(const Network& network, const Relation& relation, const Material& material, Richness richness);

  Candidates candidates;

 private:
  struct Quantity {
    int term;
    Term presence = boolean(true);
    bool is_parameter = false;
    bool is_new = false;  ///< a parameter that is not given
  };

  [[nodiscard]] Term presence_of(Term term) const;
  void add_rows(Term guard, Term presence, int a, int b);
  void add_differences(Term guard, bool is_new);
  void add_sums();
  void add_generalised_forms(const Terms& forms);

  const Relation& relation_;
  std::vector<Quantity> simple_;
  std::vector<Quantity> forms_;
};

Term Guesser::presence_of(Term term) const {
  Terms all;
  for (const Term variable : variables_of({term})) {
    const auto found = std::ranges::find(relation_.parameters, variable);
    if (found != relation_.parameters.end())
      all.push_back(relation_.presence[found - relation_.parameters.begin()]);
  }
  return all_of(all);
}

void Guesser::add_rows(Term guard, Term presence, int a, int b) {
  // What is present only in some case is already guessed about in that case alone.
  if (!guard.is_true() && presence == guard) return;
  const Term both = presence.is_true() ? guard : guard && presence;
  if (!both.is_false()) candidates.add_rows(candidates.add_term(both), a, b);
}

/// `is_new` tells whether the guard is about something that is not given.
void Guesser::add_differences(Term guard, bool is_new) {
  candidates.add_guard(candidates.add_term(guard));
  for (const Quantity& each : simple_) {
    if (each.is_new || (is_new && !guard.is_true()))
      add_rows(guard, each.presence, each.term, Candidates::kZero);
  }
  const std::size_t paired = std::min(simple_.size(), tuning::houdini::kMostPaired);
  for (std::size_t i = 0; i < paired; ++i) {
    for (std::size_t j = i + 1; j < paired; ++j) {
      const Quantity& a = simple_[i];
      const Quantity& b = simple_[j];
      if (!a.is_new && !b.is_new && !(is_new && (a.is_parameter || b.is_parameter))) continue;
      add_rows(guard, b.presence.is_true() ? a.presence : a.presence && b.presence, a.term, b.term);
    }
  }
  for (const Quantity& form : forms_) add_rows(guard, form.presence, form.term, Candidates::kZero);
}

void Guesser::add_sums() {
  const std::size_t count = std::min(simple_.size(), tuning::houdini::kMostSummed);
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t j = i + 1; j < count; ++j) {
      const Quantity& a = simple_[i];
      const Quantity& b = simple_[j];
      const Term presence = a.presence && b.presence;
      const int sum = candidates.add_sum(a.term, b.term);
      if (a.is_new || b.is_new) add_rows(boolean(true), presence, sum, Candidates::kZero);
      for (std::size_t k = 0; k < count; ++k) {
        if (k != i && k != j && (a.is_new || b.is_new || simple_[k].is_new))
          add_rows(boolean(true), presence && simple_[k].presence, sum, simple_[k].term);
      }
    }
  }
}

/// What is checked after a loop may hold within it once an accumulator is added, or once the number of rounds
/// is replaced by those that are done, whether a parameter counts up or down.
void Guesser::add_generalised_forms(const Terms& forms) {
  Terms made;
  for (const Term form : forms) {
    for (std::size_t i = 0; i < std::min(simple_.size(), tuning::houdini::kMostSummed); ++i) {
      const Term parameter = candidates.terms()[simple_[i].term];
      if (!simple_[i].is_parameter || occurs(parameter, form)) continue;
      if (!is_covered(form)) append(made, {form + parameter, form - parameter});
      for (const auto& [part, coefficient] : Linear::of(form).parts) {
        if (abs(coefficient) == 1 && !part.is(Op::Product)) continue;
        for (const Term count : variables_of({part})) {
          if (!has(relation_.parameters, count))
            append(made,
                   {substitute(form, {count}, {parameter}), substitute(form, {count}, {count - parameter})});
        }
      }
    }
  }
  made.resize(std::min(made.size(), tuning::houdini::kMostGeneralised));
  for (const Term form : made)
    add_rows(boolean(true), presence_of(form), candidates.add_term(form), Candidates::kZero);
}

Guesser::Guesser(const Network& network, const Relation& relation, const Material& material,
                 Richness richness)
    : relation_(relation) {
  Terms cases = relation.cases;
  // The last parameters are results, which matter most if not all can be paired.
  for (std::size_t i = relation.parameters.size(); i-- > 0;) {
    const Term parameter = relation.parameters[i];
    if (parameter->sort.is_boolean()) {
      cases.insert(cases.begin(), {relation.presence[i] && parameter, relation.presence[i] && !parameter});
    } else {
      simple_.push_back({candidates.add_term(parameter), relation.presence[i], true, i >= relation.given});
    }
  }
  for (const Term landmark : material.landmarks) {
    if (richness == Richness::Differences &&
        &landmark - material.landmarks.data() == tuning::houdini::kMostFirstLandmarks)
      break;
    simple_.push_back({candidates.add_term(landmark)});
  }
  candidates.end_simple_terms();
  candidates.set_constants(material.constants);
  for (const Quantity& each : simple_) {
    const auto range = network.ranges.find(candidates.terms()[each.term]);
    if (range == network.ranges.end()) continue;
    candidates.add_given(Candidates::kZero, each.term, -range->second.least.small());
    if (range->second.greatest)
      candidates.add_given(each.term, Candidates::kZero, range->second.greatest->small());
  }
  for (const Term form : material.forms) {
    if (!is_covered(form)) forms_.push_back({candidates.add_term(form), presence_of(form)});
  }

  const auto is_new = [&](Term guard) {
    return std::ranges::any_of(variables_of({guard}), [&](Term each) {
      return has(sliced(relation.parameters, relation.given, relation.parameters.size()), each);
    });
  };
  add_differences(boolean(true), false);
  for (const Term condition : material.conditions) {
    if (condition.is(Op::IsZero))
      candidates.add_guard(candidates.add_term(presence_of(condition) && condition));
  }
  Terms guards;
  for (const Term each : cases) {
    if (guards.size() < tuning::houdini::kMostCases && (is_new(each) || richness > Richness::Differences))
      add_once(guards, each);
    candidates.add_guard(candidates.add_term(each));
  }
  if (richness >= Richness::Conditions) {
    for (const Term condition : material.conditions) {
      add_once(guards, presence_of(condition) && condition);
      add_once(guards, presence_of(condition) && !condition);
    }
  }
  for (const Term guard : guards) add_differences(guard, is_new(guard));
  if (richness >= Richness::Sums) {
    add_sums();
    add_generalised_forms(material.forms);
  }
}

}  // namespace

Candidates guess(const Network& network, int relation, const Material& material, Richness richness) {
  return std::move(Guesser(network, network.relations[relation], material, richness).candidates);
}

}  // namespace verify::backend::houdini
