// Restates what clauses compare in the terms of each relation that they have.
#include <deque>
#include <utility>

#include "backend/inference/houdini/guesses.hpp"
#include "backend/vectors.hpp"
#include "tuning.hpp"

namespace verify::backend::houdini {
namespace {

constexpr int kLargestFactor = 1 << 16;

template <typename T>
bool offer(std::vector<T>& items, const T& item, std::size_t most) {
  return items.size() < most && add_once(items, item);
}

bool is_comparison(Term term) { return term.is(Op::AtMostZero) || term.is(Op::IsZero); }

Term with_positive_lead(Term form) { return form.is(Op::Sum) && form->coefficients[0] < 0 ? -form : form; }

/// The youngest variable that `form = 0` can be solved for, with the solution.
std::optional<std::pair<Term, Term>> solve(Term form, const std::function<bool(Term)>& is_wanted) {
  const Linear sum = Linear::of(form);
  for (auto part = sum.parts.rbegin(); part != sum.parts.rend(); ++part) {
    if (part->first.is(Op::Variable) && abs(part->second) == 1 && is_wanted(part->first))
      return std::pair(part->first, part->first - form * numeral(part->second));
  }
  return {};
}

/// An atom, read backwards: the variables of its arguments, as terms over the relation's parameters.
struct Reading {
  int relation;
  Terms from, to;
  Terms equations;  ///< that the arguments which gave no variable satisfy
  std::unordered_set<Term> restated;
};

class Gatherer {
 public:
  Gatherer(const Network& network, const std::vector<Clause>& clauses);

  std::map<int, Material> materials;

 private:
  struct View {
    const Clause* clause;
    std::vector<Reading*> readings;
    std::unordered_map<Term, Terms> definitions;
  };

  void read(const Atom& atom, bool binds_ambient, std::vector<Reading*>& readings);
  const Terms& variables_in(Term comparison);
  void view(const Clause& clause);
  void spread(const View& view, Terms comparisons, int hops);
  void note(int relation, Term comparison, int hops);
  void note_constant(Material& material, const Integer& constant);
  void note_conserved_sums(int relation, const std::vector<const Clause*>& clauses);
  void share(const Clause& clause);

  const Network& network_;
  std::deque<View> views_;
  std::deque<Reading> readings_;
  std::unordered_map<Term, std::vector<Reading*>> uses_;  ///< by flag, since many clauses share a use
  std::unordered_map<Term, Terms> variables_;
  std::map<int, std::vector<const View*>> heads_;
  std::deque<std::tuple<int, Term, int>> pending_;
};

void Gatherer::note_constant(Material& material, const Integer& constant) {
  if (abs(constant) > 1 && abs(constant) < Candidates::kLargestBound)
    offer(material.constants, constant.small(), tuning::houdini::kMostConstants);
}

void Gatherer::read(const Atom& atom, bool binds_ambient, std::vector<Reading*>& readings) {
  const Relation& relation = network_.relations[atom.predicate];
  Reading reading{atom.predicate};
  bool has_ambient = false;
  for (std::size_t i = 0; i < atom.arguments.size(); ++i) {
    const Term parameter = relation.parameters[i];
    const Term argument = substitute(atom.arguments[i], reading.from, reading.to);
    if (argument.is_numeral()) note_constant(materials[atom.predicate], argument->constant);
    if (parameter->sort.is_boolean()) continue;
    const auto solution = solve(parameter - argument, [&](Term variable) {
      if (has(relation.parameters, variable)) return false;
      const bool is_ambient = network_.is_ambient(relation, variable);
      has_ambient = has_ambient || is_ambient;
      return binds_ambient || !is_ambient;
    });
    if (!solution) {
      reading.equations.push_back(equal(parameter, argument));
      continue;
    }
    for (Term& earlier : reading.to) earlier = substitute(earlier, {solution->first}, {solution->second});
    reading.from.push_back(solution->first);
    reading.to.push_back(solution->second);
  }
  readings.push_back(&readings_.emplace_back(std::move(reading)));
  if (has_ambient && !binds_ambient) read(atom, true, readings);
}

void Gatherer::note(int relation, Term comparison, int hops) {
  if (!is_comparison(comparison) || comparison->size > tuning::houdini::kLargestForm) return;
  const Relation& about = network_.relations[relation];
  Material& material = materials[relation];
  const Linear sum = Linear::of(comparison[0]);
  const auto is_huge = [](const auto& part) { return abs(part.second) > kLargestFactor; };
  if (abs(sum.constant) > Candidates::kLargestBound || std::ranges::any_of(sum.parts, is_huge)) return;
  Linear own;
  Linear ambient;
  bool is_whole = true;
  for (const auto& [part, coefficient] : sum.parts) {
    bool has_parameter = false;
    bool is_foreign = false;
    for (const Term variable : part.is(Op::Variable) ? Terms{part} : variables_of({part})) {
      const bool is_parameter = has(about.parameters, variable);
      has_parameter = has_parameter || is_parameter;
      is_foreign = is_foreign || (!is_parameter && !network_.is_ambient(about, variable));
    }
    is_whole = is_whole && !is_foreign;
    if (!is_foreign) (has_parameter ? own : ambient).add(part, coefficient);
  }
  if (own.parts.empty()) return;
  if (!ambient.parts.empty()) {
    const Term landmark = own.parts[0].second > 0 ? -ambient.term() : ambient.term();
    offer(material.landmarks,
          ambient.parts.size() == 1 && abs(ambient.parts[0].second) == 1 ? ambient.parts[0].first : landmark,
          tuning::houdini::kMostLandmarks);
  }
  if (!is_whole) return;
  if (sum.parts.size() == 1 && abs(sum.parts[0].second) == 1)
    note_constant(material, -sum.constant * sum.parts[0].second);
  if (hops == 0) offer(material.conditions, comparison, tuning::houdini::kMostConditions);
  if (offer(material.forms, with_positive_lead(comparison[0]), tuning::houdini::kMostForms) &&
      hops < tuning::houdini::kMostHops)
    pending_.emplace_back(relation, comparison, hops + 1);
}

const Terms& Gatherer::variables_in(Term comparison) {
  const auto [found, is_new] = variables_.try_emplace(comparison);
  if (is_new) found->second = variables_of({comparison});
  return found->second;
}

void Gatherer::spread(const View& view, Terms comparisons, int hops) {
  for (std::size_t i = 0; i < comparisons.size(); ++i) {
    const Term comparison = comparisons[i];
    if (!is_comparison(comparison) || comparison->size > tuning::houdini::kLargestForm) continue;
    const Terms& variables = variables_in(comparison);
    for (Reading* reading : view.readings) {
      if (std::ranges::none_of(variables, [&](Term each) { return has(reading->from, each); })) continue;
      if (materials[reading->relation].offers >= tuning::houdini::kMostOffers ||
          !reading->restated.insert(comparison).second)
        continue;
      ++materials[reading->relation].offers;
      note(reading->relation, substitute(comparison, reading->from, reading->to), hops);
    }
    for (const Term variable : variables) {
      const auto found = view.definitions.find(variable);
      if (found == view.definitions.end()) continue;
      for (const Term definition : found->second)
        offer(comparisons, substitute(comparison, {variable}, {definition}),
              tuning::houdini::kMostComparisons);
    }
  }
}

void Gatherer::view(const Clause& clause) {
  View& made = views_.emplace_back(View{&clause});
  heads_[clause.head.predicate].push_back(&made);
  materials[clause.head.predicate];
  read(clause.head, false, made.readings);
  for (const Use& use : clause.uses) {
    materials[use.atom.predicate];
    const auto [found, is_new] = uses_.try_emplace(use.flag);
    if (is_new) read(use.atom, false, found->second);
    append(made.readings, found->second);
  }
  Terms comparisons;
  for_each_subterm(joined({clause.constraint}, clause.head.arguments), [&](Term term) {
    if (!is_comparison(term)) return;
    comparisons.push_back(term);
    if (!term.is(Op::IsZero)) return;
    const auto solution = solve(term[0], [](Term) { return true; });
    if (solution && !solution->second.is_numeral())
      offer(made.definitions[solution->first], solution->second, tuning::houdini::kMostDefinitions);
  });
  // The last premises are the nearest to the head.
  std::ranges::reverse(comparisons);
  comparisons.resize(std::min(comparisons.size(), tuning::houdini::kMostComparisons * 3 / 4));
  spread(made, comparisons, 0);
  for (Reading* reading : made.readings) {
    for (const Term equation : std::exchange(reading->equations, {})) note(reading->relation, equation, 0);
  }
}

/// Counters that move in step, such as the three of a merge, have a sum that keeps its first value.
void Gatherer::note_conserved_sums(int relation, const std::vector<const Clause*>& clauses) {
  const Terms& parameters = network_.relations[relation].parameters;
  std::vector<std::pair<const Atom*, const Atom*>> steps;
  const Atom* first = nullptr;
  for (const Clause* clause : clauses) {
    const auto before =
        std::ranges::find(clause->uses, relation, [](const Use& use) { return use.atom.predicate; });
    if (before == clause->uses.end()) {
      first = &clause->head;
    } else {
      steps.emplace_back(&before->atom, &clause->head);
    }
  }
  if (first == nullptr || steps.empty()) return;
  const auto change = [](const auto& step, std::size_t i) {
    return step.second->arguments[i] - step.first->arguments[i];
  };
  // For each choice of signs, what the sum has gained since the start, and what each step adds to it.
  std::vector<Terms> sums{Terms(steps.size() + 1, numeral(0))};
  for (std::size_t i = 0, counters = 0; i < parameters.size() && counters < tuning::houdini::kMostCounters;
       ++i) {
    if (!parameters[i]->sort.is_integer()) continue;
    Terms own = mapped(steps, [&](const auto& step) { return change(step, i); });
    if (!std::ranges::all_of(own, &Term::is_numeral) ||
        std::ranges::count(own, numeral(0)) == std::ssize(own))
      continue;
    ++counters;
    own.push_back(parameters[i] - first->arguments[i]);
    for (std::size_t known = sums.size(), k = 0; k < known; ++k) {
      for (const int sign : {1, -1}) {
        Terms& sum = sums.emplace_back(Terms(sums[k]));
        for (std::size_t j = 0; j < own.size(); ++j) sum[j] = sum[j] + own[j] * numeral(sign);
        if (k == 0) break;
      }
    }
  }
  int noted = 0;
  for (std::size_t k = 1; k < sums.size() && noted < tuning::houdini::kMostSums; ++k) {
    if (std::count(sums[k].begin(), sums[k].end() - 1, numeral(0)) < std::ssize(steps)) continue;
    note(relation, is_zero(sums[k].back()), tuning::houdini::kMostHops);
    ++noted;
  }
}

/// Relations that meet in a clause are likely to be bounded by the same things.
void Gatherer::share(const Clause& clause) {
  const auto give = [&](int from, int to) {
    if (from == to || network_.relations[to].parameters.empty()) return;
    for (const std::int64_t constant : materials[from].constants) note_constant(materials[to], constant);
    for (const Term landmark : materials[from].landmarks) {
      const auto is_ambient = [&](Term each) { return network_.is_ambient(network_.relations[to], each); };
      if (materials[to].landmarks.size() < tuning::houdini::kMostLandmarks &&
          std::ranges::all_of(variables_of({landmark}), is_ambient))
        add_once(materials[to].landmarks, landmark);
    }
  };
  for (const Use& use : clause.uses) {
    give(clause.head.predicate, use.atom.predicate);
    give(use.atom.predicate, clause.head.predicate);
  }
}

Gatherer::Gatherer(const Network& network, const std::vector<Clause>& clauses) : network_(network) {
  std::map<int, std::vector<const Clause*>> definitions;
  for (const Clause& clause : clauses) definitions[clause.head.predicate].push_back(&clause);
  for (const auto& entry : definitions) note_conserved_sums(entry.first, entry.second);
  for (const Clause& clause : clauses) view(clause);
  for (; !pending_.empty(); pending_.pop_front()) {
    const auto [relation, comparison, hops] = pending_.front();
    for (const View* each : heads_[relation]) {
      const auto is_recursive = [&](const Use& use) {
        return use.atom.predicate == each->clause->head.predicate;
      };
      const auto is_wanting = [&](const Use& use) {
        const Material& material = materials[use.atom.predicate];
        return material.offers < tuning::houdini::kMostOffers &&
               material.forms.size() < tuning::houdini::kMostForms;
      };
      if (std::ranges::none_of(each->clause->uses, is_wanting)) continue;
      const bool loops = std::ranges::any_of(each->clause->uses, is_recursive);
      if (!loops || hops == 1)
        spread(*each, network.instantiate(each->clause->head, {comparison}),
               loops ? tuning::houdini::kMostHops : hops);
    }
  }
  for (const Clause& clause : clauses) share(clause);
  for (auto clause = clauses.rbegin(); clause != clauses.rend(); ++clause) share(*clause);
}

}  // namespace

std::map<int, Material> gather(const Network& network, const std::vector<Clause>& clauses) {
  return std::move(Gatherer(network, clauses).materials);
}

}  // namespace verify::backend::houdini
