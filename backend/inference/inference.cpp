#include "backend/inference/inference.hpp"

#include <deque>
#include <map>
#include <set>
#include <utility>

#include "backend/graph.hpp"
#include "backend/horn/passes.hpp"
#include "backend/inference/polynomials.hpp"
#include "backend/inference/region.hpp"
#include "backend/solver.hpp"
#include "backend/vectors.hpp"
#include "tuning.hpp"

namespace verify::backend {
namespace {

bool is_linear(const Terms& terms) {
  bool linear = true;
  for_each_subterm(terms, [&](Term term) {
    const bool divides = term.is(Op::Quotient) || term.is(Op::Remainder);
    linear = linear && !term.is(Op::Product) && !(divides && !term[1].is_numeral());
  });
  return linear;
}

bool is_equation(Term formula) {
  return formula.is(Op::IsZero) &&
         std::ranges::all_of(formula[0]->arguments, [](Term part) { return part.is(Op::Variable); });
}

class Inference {
 public:
  /// `tables` has, by predicate, splits that come before all others.
  Inference(const System& system, const InferenceOptions& options, const std::map<int, Terms>& tables = {})
      : system_(system),
        model_(system.predicates.size(), boolean(false)),
        solver_(
            tuning::inference::kEffort,
            !options.polynomials && is_linear(flattened(mapped(system.rules, std::mem_fn(&Rule::terms))))) {
    std::vector<Features> features = mine_features(system, options);
    const std::vector<Terms> guesses =
        options.polynomials ? guess_polynomials(system, features) : std::vector<Terms>(features.size());
    for (std::size_t i = 0; i < features.size(); ++i) {
      features[i].splits = joined(guesses[i], features[i].splits);
      if (const auto table = tables.find(static_cast<int>(i)); table != tables.end())
        features[i].splits = joined(table->second, features[i].splits);
      regions_.emplace_back(std::move(features[i]), system.predicates[i].parameters, options.cases);
    }
  }

  Model run() && {
    const std::vector<int> components = system_.components();
    const auto uses = system_.uses();
    const auto definitions = system_.definitions();
    // By component, so that each is finished before its users start; within one, in order of arrival.
    std::set<std::tuple<int, int, int>> pending;
    std::vector<bool> queued(system_.rules.size());
    int arrivals = 0;
    const auto schedule = [&](int rule) {
      if (system_.rules[rule].is_goal() || queued[rule]) return;
      queued[rule] = true;
      pending.emplace(components[system_.rules[rule].head.predicate], arrivals++, rule);
    };
    for (int rule = 0; rule < std::ssize(system_.rules); ++rule) schedule(rule);
    while (!pending.empty()) {
      const int rule = std::get<2>(pending.extract(pending.begin()).value());
      queued[rule] = false;
      if (!close_under(system_.rules[rule])) continue;
      const int head = system_.rules[rule].head.predicate;
      for (const int user : uses[head]) schedule(user);
      if (regions_[head].has_shrunk()) std::ranges::for_each(definitions[head], schedule);
    }
    return std::move(model_);
  }

 private:
  /// Grows the head until it covers what the body gives now. Returns whether it grew.
  bool close_under(const Rule& rule) {
    const int head = rule.head.predicate;
    const Term before = model_[head];
    const Term body =
        rule.constraint && all_of(mapped(rule.body, [&](const Atom& atom) { return instance(atom); }));
    if (body.is_false()) return false;
    solver_.push();
    solver_.add(body);
    std::optional<Explorer> explorer;
    for (Term outside; !(outside = !instance(rule.head)).is_false();) {
      solver_.push();
      solver_.add(outside);
      const Answer answer = solver_.check();
      if (answer == Answer::Satisfiable)
        learn_from_model(rule.head, explorer ? *explorer : explorer.emplace(body, rule.head.arguments));
      solver_.pop();
      if (answer == Answer::Unsatisfiable) break;
      if (regions_[head].formula() == model_[head]) regions_[head].weaken();
      model_[head] = regions_[head].formula();
    }
    solver_.pop();
    return model_[head] != before;
  }

  /// Most of a formula survives from one round to the next, so each atom remembers what it has rewritten.
  Term instance(const Atom& atom) {
    const auto [found, is_new] = instances_.try_emplace(&atom);
    if (is_new) found->second.bind(system_.predicates[atom.predicate].parameters, atom.arguments);
    return found->second(model_[atom.predicate]);
  }

  void learn_from_model(const Atom& head, Explorer& explorer) {
    const auto values = [&](const Terms& terms) {
      return mapped(terms, [&](Term each) { return solver_.value(each); });
    };
    Region& region = regions_[head.predicate];
    region.add(values(head.arguments));
    explorer.explore(values(explorer.variables()),
                     [&](const std::vector<std::int64_t>& point) { region.add(point); });
  }

  const System& system_;
  Model model_;
  std::deque<Region> regions_;
  std::unordered_map<const Atom*, Rewriter> instances_;
  Solver solver_;
};

}  // namespace

Model infer_invariants(const System& system, const InferenceOptions& options) {
  return system.predicates.empty() ? Model() : Inference(system, options).run();
}

Model sharpen_invariants(const System& system, Model known, std::vector<Rule> open,
                         const InferenceOptions& options) {
  const Model equations = mapped(known, [](Term invariant) {
    Terms parts = conjuncts(invariant);
    std::erase_if(parts, [](Term part) { return !is_equation(part); });
    return all_of(parts);
  });
  std::set<int> heads;
  for (Rule& rule : open) {
    if (!rule.is_goal()) heads.insert(rule.head.predicate);
    const Term assumed = premise(system, equations, rule);
    if (std::exchange(rule.constraint, assumed) != assumed && !tidy(rule)) rule.constraint = boolean(false);
  }
  std::map<int, Terms> tables;
  if (options.tables) {
    for (const int head : heads) {
      Terms splits = splits_by_value(system.predicates[head], known[head], options.cases);
      if (!splits.empty()) tables.emplace(head, std::move(splits));
    }
    if (tables.empty()) return known;
  }
  const Model found = Inference({system.predicates, std::move(open)}, options, tables).run();
  for (const int head : heads) known[head] = known[head] && found[head];
  return known;
}

std::vector<std::vector<Rule>> open_parts(const System& system, const Model& invariants) {
  // Rules are vertices too, after the predicates.
  const int offset = static_cast<int>(system.predicates.size());
  Graph needs(offset + system.rules.size());
  std::vector<int> goals;
  std::optional<Solver> solver;
  for (int i = 0; i < std::ssize(system.rules); ++i) {
    const Rule& rule = system.rules[i];
    const Term body = premise(system, invariants, rule);
    if (body.is_false()) continue;
    for (const Atom& atom : rule.body) needs[offset + i].push_back(atom.predicate);
    if (!rule.is_goal()) {
      needs[rule.head.predicate].push_back(offset + i);
      continue;
    }
    if (!solver) solver.emplace(tuning::inference::kEffort);
    if (solver->check_with(body) != Answer::Unsatisfiable) goals.push_back(offset + i);
  }
  const std::vector<bool> is_open = reachable(needs, goals);
  Graph linked(needs.size());
  for (int from = 0; from < std::ssize(needs); ++from) {
    for (const int to : is_open[from] ? needs[from] : std::vector<int>()) {
      linked[from].push_back(to);
      linked[to].push_back(from);
    }
  }
  const std::vector<int> groups = strong_components(linked);
  std::map<int, std::vector<Rule>> parts;
  for (std::size_t i = 0; i < system.rules.size(); ++i) {
    if (is_open[offset + i]) parts[groups[offset + i]].push_back(system.rules[i]);
  }
  return mapped(parts, [](const auto& part) { return part.second; });
}

}  // namespace verify::backend
