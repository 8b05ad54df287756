// Defunctionalisation (Reynolds; for these clauses, Pham, Ramsay and Ong). Places between which relations
// flow are unified first, so that a datatype has only the constructors that can reach it.
#include <map>

#include "backend/union_find.hpp"
#include "backend/vectors.hpp"
#include "hochc/reduce/reduce.hpp"

namespace verify::hochc {
namespace {

using backend::Atom;

class Flows {
 public:
  static constexpr int kIndividual = -1;

  explicit Flows(const Problem& problem) {
    for (const Clause& clause : problem.clauses) {
      if (!clause.is_goal()) connect(problem.relations[clause.relation](clause.parameters));
      for (const Term& atom : clause.atoms) connect(atom);
    }
  }

  /// The flow of a term's head after `count` arguments.
  int of(const Term& term, std::size_t count) {
    const auto [found, is_new] = heads_.try_emplace(&term.head());
    if (is_new) found->second = add(term.head().sort);
    return after(found->second, count);
  }

  [[nodiscard]] int after(int flow, std::size_t count) const {
    for (; count > 0; --count) flow = nodes_[flow].rest;
    return classes_.find(flow);
  }

  [[nodiscard]] int argument(int flow) const {
    return nodes_[flow].argument == kIndividual ? kIndividual : classes_.find(nodes_[flow].argument);
  }

 private:
  struct Node {
    int argument = kIndividual;
    int rest = kIndividual;
  };

  int add(const Sort& sort) {
    if (!sort.is_relation()) return kIndividual;
    nodes_.emplace_back();
    int flow = classes_.add();
    for (auto parameter = sort.parameters.rbegin(); parameter != sort.parameters.rend(); ++parameter) {
      const int argument = add(*parameter);
      nodes_.push_back({argument, flow});
      flow = classes_.add();
    }
    return flow;
  }

  void unify(int a, int b) {
    if (a == kIndividual || !classes_.unite(a, b)) return;
    unify(nodes_[a].argument, nodes_[b].argument);
    unify(nodes_[a].rest, nodes_[b].rest);
  }

  int connect(const Term& term) {
    if (term.is_individual()) return kIndividual;
    int flow = of(term, 0);
    for (const Term& each : term.arguments()) {
      const int given = connect(each);
      unify(nodes_[flow].argument, given);
      flow = nodes_[flow].rest;
    }
    return flow;
  }

  std::vector<Node> nodes_;
  UnionFind classes_;
  std::unordered_map<const Head*, int> heads_;
};

constexpr const char* kClosures = "#closure";  ///< no name of a user's starts with the mark

class Defunctionaliser {
 public:
  explicit Defunctionaliser(const Problem& problem) : problem_(problem), flows_(problem) {}

  backend::System run() && {
    const auto names = parameter_names(problem_);
    for (const Term& relation : problem_.relations) {
      const Sort& sort = relation.head().sort;
      const backend::Terms parameters =
          new_parameters(flows_.of(relation, 0), sort, names[relation.symbol()]);
      system_.add({relation.name(),
                   parameters,
                   sort.outputs,
                   {backend::Reading::Role::Summary, relation.symbol(), parameters}});
    }
    for (const Clause& clause : problem_.clauses) {
      variables_.clear();
      for (const Term& parameter : clause.parameters) {
        if (!parameter.is_individual())
          variables_[&parameter.head()] =
              backend::variable(parameter.name(), datatype(flows_.of(parameter, 0)));
      }
      backend::Rule rule{{clause.relation, values(clause.parameters)},
                         {},
                         clause.constraint,
                         static_cast<int>(&clause - problem_.clauses.data())};
      for (const Term& atom : clause.atoms) rule.body.push_back(convert(atom));
      system_.rules.push_back(std::move(rule));
    }
    backend::make_inhabited(mapped(datatypes_, [](const auto& entry) { return entry.second; }));
    return std::move(system_);
  }

 private:
  backend::Sort datatype(int flow) {
    if (!datatypes_.contains(flow)) datatypes_[flow] = backend::Sort::datatype(kClosures);
    return datatypes_[flow];
  }

  backend::Terms new_parameters(int flow, const Sort& sort, const std::vector<std::string>& names) {
    backend::Terms parameters;
    for (const Sort& each : sort.parameters) {
      const backend::Sort converted = each.individual ? *each.individual : datatype(flows_.argument(flow));
      parameters.push_back(backend::variable(names.empty() ? "x" : names[parameters.size()], converted));
      flow = flows_.after(flow, 1);
    }
    return parameters;
  }

  int applier(int flow, const Sort& sort) {
    if (!appliers_.contains(flow)) {
      appliers_[flow] = system_.add(
          {"Apply", joined({backend::variable("f", datatype(flow))}, new_parameters(flow, sort, {})),
           sort.outputs});
    }
    return appliers_[flow];
  }

  /// The value that stands for `target` applied to `fields`. With no target, it is the full relation.
  backend::Term closure(int flow, const Sort& sort, int target, const backend::Terms& fields) {
    const backend::Sort closures = datatype(flow);
    const auto [found, is_new] = constructors_.try_emplace({flow, target});
    if (is_new) {
      found->second = closures.add_constructor(
          {target < 0 ? "Top" : system_.predicates[target].name, backend::sorts_of(fields)});
      backend::Terms held =
          mapped(fields, [](backend::Term each) { return backend::variable("x", each->sort); });
      const backend::Terms rest = new_parameters(flow, sort, {});
      backend::Rule rule{
          {applier(flow, sort), joined({backend::construct(closures, found->second, held)}, rest)}};
      if (target >= 0) rule.body.push_back({target, joined(held, rest)});
      system_.rules.push_back(std::move(rule));
    }
    return backend::construct(closures, found->second, fields);
  }

  backend::Term value(const Term& term) {
    if (term.is_individual()) return term.individual();
    if (term.is_variable() && variables_.contains(&term.head())) return variables_[&term.head()];
    const int flow = flows_.of(term, term.arguments().size());
    if (term.is_variable()) return closure(flow, term.sort(), -1, {});
    const Atom partial = convert(term);
    return closure(flow, term.sort(), partial.predicate, partial.arguments);
  }

  backend::Terms values(const Terms& terms) {
    return mapped(terms, [&](const Term& term) { return value(term); });
  }

  Atom convert(const Term& term) {
    if (term.symbol() >= 0) return {term.symbol(), values(term.arguments())};
    return {applier(flows_.of(term, 0), term.head().sort),
            values(joined({term.without_arguments()}, term.arguments()))};
  }

  const Problem& problem_;
  Flows flows_;
  backend::System system_;
  std::map<int, backend::Sort> datatypes_;
  std::map<int, int> appliers_;
  std::map<std::pair<int, int>, int> constructors_;
  std::unordered_map<const Head*, backend::Term> variables_;
};

}  // namespace

bool is_closure_sort(backend::Sort sort) { return sort.is_datatype() && sort.name() == kClosures; }

backend::System defunctionalise(const Problem& problem) {
  return Defunctionaliser(lift_lambdas(problem)).run();
}

}  // namespace verify::hochc
