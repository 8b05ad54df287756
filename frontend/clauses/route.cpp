#include "frontend/clauses/route.hpp"

#include <unordered_set>

#include "backend/vectors.hpp"
#include "tuning.hpp"

namespace verify::frontend {

using hochc::Term;
using hochc::Terms;
using Kind = Link::Kind;

namespace {

std::vector<const Link*> links_between(const Link* start, const Link* tip) {
  std::vector<const Link*> links;
  for (; tip != start && tip != nullptr; tip = tip->previous) links.push_back(tip);
  std::ranges::reverse(links);
  return links;
}

std::unordered_set<const void*> identities(const Terms& terms) {
  std::unordered_set<const void*> found;
  for (const Term& each : hochc::free_variables(terms)) found.insert(each.identity());
  return found;
}

}  // namespace

void Routes::extend(Route& route, Kind kind, Terms terms) {
  route.tip = &links_.emplace_back(Link{kind, std::move(terms), route.tip});
}

bool Routes::assume(Route& route, backend::Term condition) {
  if (condition.is_true()) return true;
  extend(route, Kind::Condition, {condition});
  ++route.conditions;
  return !condition.is_false();
}

void Routes::call(Route& route, const Term& atom) {
  extend(route, Kind::Atom, {atom});
  ++route.atoms;
}

void Routes::observe(Route& route, const Terms& terms) { extend(route, Kind::Observation, terms); }

Term Routes::abbreviate(Route& route, const Term& term, const std::string& name) {
  if (!term.is_individual() ||
      (term.individual()->size <= tuning::lowering::kLargestTerm && !term.individual().is(backend::Op::Ite)))
    return term;
  const backend::Term named = backend::variable(name, term.individual()->sort);
  extend(route, Kind::Definition, {backend::equal(named, term.individual())});
  return named;
}

Terms& Routes::state(Route& route, Flow region) {
  const auto [found, is_new] = route.state.try_emplace(region);
  if (is_new) {
    found->second = variables_for(layout_.state(region), "");
    if (layout_.is_heap(region)) found->second.back() = backend::numeral(0);
  }
  return found->second;
}

hochc::Clause Routes::clause(const Route& route) {
  hochc::Clause clause;
  backend::Terms constraints;
  for (const Link* link : links_between(nullptr, route.tip)) {
    if (link->kind == Kind::Atom) {
      clause.atoms.push_back(link->terms[0]);
    } else if (link->kind == Kind::Observation) {
      clause.observations.push_back(
          {clause.atoms.size(), mapped(link->terms, std::mem_fn(&Term::individual))});
    } else {
      constraints.push_back(link->terms[0].individual());
    }
  }
  clause.constraint = backend::all_of(constraints);
  return clause;
}

std::vector<Terms> Routes::align(Arrivals& arrivals) {
  std::set<Flow> regions;
  for (const Arrival& arrival : arrivals) {
    for (const auto& entry : arrival.route.state) regions.insert(entry.first);
  }
  std::vector<Terms> contents;
  for (Arrival& arrival : arrivals) {
    contents.push_back(arrival.value);
    for (const Flow region : regions) append(contents.back(), state(arrival.route, region));
  }
  return contents;
}

Arrival Routes::with_contents(Arrival like, const Terms& contents) {
  auto next = contents.begin();
  for (Term& leaf : like.value) leaf = *next++;
  for (auto& entry : like.route.state) {
    for (Term& leaf : entry.second) leaf = *next++;
  }
  return like;
}

std::optional<Arrival> Routes::merge(const Link* fork, Arrivals& arrivals, const std::string& name) {
  if (arrivals.size() != 2) return std::nullopt;
  std::vector<const Link*> definitions;
  backend::Terms conditions;
  for (const Arrival& arrival : arrivals) {
    const std::vector<const Link*> links = links_between(fork, arrival.route.tip);
    const auto is_definition = [](const Link* link) { return link->kind == Kind::Definition; };
    if (links.empty() || links[0]->previous != fork || links[0]->kind != Kind::Condition ||
        !std::all_of(links.begin() + 1, links.end(), is_definition)) {
      return std::nullopt;
    }
    conditions.push_back(links[0]->terms[0].individual());
    definitions.insert(definitions.end(), links.begin() + 1, links.end());
  }
  if (conditions[1] != !conditions[0]) return std::nullopt;
  const std::vector<Terms> sides = align(arrivals);
  Route route{fork};
  for (const Link* link : definitions) extend(route, Kind::Definition, link->terms);
  Terms merged = sides[0];
  for (std::size_t i = 0; i < merged.size(); ++i) {
    if (merged[i].identity() == sides[1][i].identity()) continue;
    // Specialisation needs to see constructors, so they stay on separate routes.
    if (!merged[i].is_individual() || merged[i].individual()->sort.is_datatype()) return std::nullopt;
    merged[i] = abbreviate(
        route, backend::ite(conditions[0], merged[i].individual(), sides[1][i].individual()), name);
  }
  Arrival arrival = with_contents(arrivals[0], merged);
  arrival.route.tip = route.tip;
  --arrival.route.conditions;
  return arrival;
}

std::optional<Arrival> Routes::join(Arrivals& arrivals, const Terms& inputs, const Terms& live,
                                    const std::string& name, hochc::Problem& problem, Span span) {
  const std::vector<Terms> sides = align(arrivals);
  std::vector<hochc::Clause> clauses =
      mapped(arrivals, [](const Arrival& arrival) { return clause(arrival.route); });
  Terms merged = sides[0];
  for (std::size_t i = 0; i < merged.size(); ++i) {
    if (std::ranges::all_of(sides,
                            [&](const Terms& side) { return side[i].identity() == merged[i].identity(); }))
      continue;
    if (!merged[i].is_individual()) return std::nullopt;
    merged[i] = Term::variable(merged[i].is_variable() ? merged[i].name() : "v", merged[i].sort());
    for (std::size_t j = 0; j < clauses.size(); ++j) {
      clauses[j].constraint =
          clauses[j].constraint && backend::equal(merged[i].individual(), sides[j][i].individual());
    }
  }
  Terms mentioned;
  for (const hochc::Clause& each : clauses) {
    append(mentioned, each.terms());
    for (const hochc::Observation& observation : each.observations)
      append(mentioned, hochc::as_terms(observation.terms));
  }
  const auto is_mentioned = identities(mentioned);
  const auto is_input = identities(inputs);
  Terms parameters = hochc::free_variables(flattened<Term>({inputs, live, merged}));
  std::erase_if(parameters, [&](const Term& each) { return !is_mentioned.contains(each.identity()); });
  const auto outputs = std::ranges::count_if(
      parameters, [&](const Term& each) { return !is_input.contains(each.identity()); });
  const Term relation = problem.declare(
      name, hochc::Sort::relation(mapped(parameters, std::mem_fn(&Term::sort)), static_cast<int>(outputs)));
  for (hochc::Clause& each : clauses) {
    each.relation = relation.symbol();
    each.parameters = parameters;
    each.span = span;
    problem.clauses.push_back(std::move(each));
  }
  Arrival arrival = with_contents(arrivals[0], merged);
  arrival.route = {nullptr, std::move(arrival.route.state)};
  call(arrival.route, relation(parameters));
  return arrival;
}

}  // namespace verify::frontend
