#include "backend/inference/inference.hpp"

#include <deque>
#include <map>
#include <set>

#include "backend/graph.hpp"
#include "backend/inference/facts.hpp"
#include "backend/inference/hull.hpp"
#include "backend/solver.hpp"
#include "backend/vectors.hpp"

namespace verify::backend {
namespace {

constexpr unsigned kEffort = 1'000'000;
constexpr std::size_t kMostCases = 40;
constexpr int kDerivedFacts = 100;

/// A predicate's points so far, with a hull for each outcome of its splits.
class Region {
 public:
  Region(Features features, Terms parameters)
      : features_(std::move(features)), parameters_(std::move(parameters)) {}
  Region(const Region&) = delete;  // its hulls point at its features
  Region& operator=(const Region&) = delete;

  void add(const Terms& values) {
    place(points_.emplace_back(values));
    while (cases_.size() > kMostCases) {
      features_.splits.pop_back();
      regroup();
    }
  }

  /// For when the solver cannot answer: first without products and congruences, then with nothing.
  void weaken() {
    is_everything_ = features_.monomials.size() == features_.numbers.size() && features_.primes.empty();
    features_.monomials.resize(features_.numbers.size());
    features_.primes.clear();
    regroup();
  }

  /// Whether a new formula may lack some of an older one, so that finished rules need another look.
  [[nodiscard]] bool may_shrink() const {
    return has_regrouped_ || features_.monomials.size() > features_.numbers.size();
  }

  Term formula() {
    if (is_everything_) return boolean(true);
    Terms disjuncts;
    for (auto& [outcome, each] : cases_) {
      if (!each.formula.exists()) {
        Terms parts;
        for (std::size_t i = 0; i < outcome.size(); ++i)
          parts.push_back(equal(features_.splits[i], boolean(outcome[i])));
        each.formula = all_of(parts) && each.hull.formula();
      }
      disjuncts.push_back(each.formula);
    }
    return any_of(disjuncts);
  }

 private:
  struct Case {
    Hull hull;
    Term formula;
  };

  void regroup() {
    has_regrouped_ = true;
    cases_.clear();
    for (const Terms& values : points_) place(values);
  }

  void place(const Terms& values) {
    Point point;
    for (const Term value : values) {
      if (value->sort.is_integer()) point.numbers.push_back(value->constant);
      if (value->sort.is_boolean()) point.flags.push_back(value.is_true());
    }
    Rewriter evaluate;
    evaluate.bind(parameters_, values);
    const std::vector<bool> outcome =
        mapped(features_.splits, [&](Term split) { return evaluate(split).is_true(); });
    if (const auto found = cases_.find(outcome); found != cases_.end()) {
      found->second.hull.add(point);
      found->second.formula = {};
    } else {
      cases_.emplace(outcome, Case{Hull(features_, point), {}});
    }
  }

  Features features_;
  Terms parameters_;
  std::vector<Terms> points_;
  std::map<std::vector<bool>, Case> cases_;
  bool is_everything_ = false;
  bool has_regrouped_ = false;
};

class Inference {
 public:
  Inference(const System& system, const InferenceOptions& options)
      : system_(system), model_(system.predicates.size(), boolean(false)) {
    std::vector<Features> features = mine_features(system, options);
    for (std::size_t i = 0; i < features.size(); ++i)
      regions_.emplace_back(std::move(features[i]), system.predicates[i].parameters);
    if (!options.polynomials) return;
    const auto facts = derive_facts(system, kDerivedFacts);
    for (std::size_t i = 0; i < facts.size(); ++i) {
      for (const Terms& fact : facts[i]) regions_[i].add(fact);
      model_[i] = regions_[i].formula();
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
      if (regions_[head].may_shrink()) std::ranges::for_each(definitions[head], schedule);
    }
    return std::move(model_);
  }

 private:
  /// Grows the head until it covers what the body gives now. Returns whether it grew.
  bool close_under(const Rule& rule) {
    const int head = rule.head.predicate;
    const Term before = model_[head];
    const Term body = premise(system_, model_, rule);
    if (body.is_false()) return false;
    solver_.push();
    solver_.add(body);
    for (Term outside; !(outside = !instantiate(system_, model_, rule.head)).is_false();) {
      solver_.push();
      solver_.add(outside);
      const Answer answer = solver_.check();
      if (answer == Answer::Satisfiable) {
        regions_[head].add(mapped(rule.head.arguments, [&](Term each) { return solver_.value(each); }));
      }
      solver_.pop();
      if (answer == Answer::Unsatisfiable) break;
      if (regions_[head].formula() == model_[head]) regions_[head].weaken();
      model_[head] = regions_[head].formula();
    }
    solver_.pop();
    return model_[head] != before;
  }

  const System& system_;
  Model model_;
  std::deque<Region> regions_;
  Solver solver_{kEffort};
};

}  // namespace

Model infer_invariants(const System& system, const InferenceOptions& options) {
  return system.predicates.empty() ? Model() : Inference(system, options).run();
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
    if (!solver) solver.emplace(kEffort);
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
