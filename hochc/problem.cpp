#include "hochc/problem.hpp"

#include <unordered_set>

#include "backend/graph.hpp"
#include "backend/vectors.hpp"

namespace verify::hochc {
namespace {

bool is_formula(const Term& term) {
  return term.is_individual() ? term.individual()->sort.is_boolean() : term.sort().parameters.empty();
}

Clause with_body(const Terms& body, Span span) {
  Clause clause{.span = span};
  backend::Terms constraints;
  for (const Term& part : body) {
    if (!part.is_individual()) {
      clause.atoms.push_back(part);
    } else if (is_formula(part)) {
      constraints.push_back(part.individual());
    } else {
      throw InputError(span, "A constraint must have sort bool");
    }
  }
  clause.constraint = backend::all_of(constraints);
  return clause;
}

}  // namespace

Terms Clause::terms() const { return flattened<Term>({parameters, {constraint}, atoms}); }

Term Problem::declare(std::string name, Sort sort) {
  const int symbol = static_cast<int>(relations.size());
  return relations.emplace_back(
      Head{.kind = Head::Kind::Symbol, .sort = std::move(sort), .name = std::move(name), .symbol = symbol});
}

void Problem::add_clause(const Terms& body, const Term& head, Span span) {
  if (head.symbol() < 0)
    throw InputError(span, "Not a Horn clause: the head must start with a declared relation");
  Clause clause = with_body(body, span);
  clause.relation = head.symbol();
  std::unordered_set<const void*> seen;
  for (const Term& argument : head.arguments()) {
    if (argument.is_variable() && seen.insert(argument.identity()).second) {
      clause.parameters.push_back(argument);
    } else if (argument.is_individual()) {
      const Term parameter = clause.parameters.emplace_back(Term::variable("v", argument.sort()));
      clause.constraint = clause.constraint && backend::equal(parameter.individual(), argument.individual());
    } else {
      throw InputError(
          span,
          "Not a Horn clause: relations cannot be compared, so those in a head must be distinct variables");
    }
  }
  check_sorts(*this, clause);
  clauses.push_back(std::move(clause));
}

void Problem::add_goal(const Terms& body, Span span) {
  Clause clause = with_body(body, span);
  check_sorts(*this, clause);
  clauses.push_back(std::move(clause));
}

std::vector<std::vector<int>> Problem::definitions() const {
  std::vector<std::vector<int>> found(relations.size());
  for (int i = 0; i < std::ssize(clauses); ++i) {
    if (!clauses[i].is_goal()) found[clauses[i].relation].push_back(i);
  }
  return found;
}

std::vector<int> Problem::goals() const {
  std::vector<int> found;
  for (int i = 0; i < std::ssize(clauses); ++i) {
    if (clauses[i].is_goal()) found.push_back(i);
  }
  return found;
}

void for_each_part(const Terms& atoms, const std::function<void(const Term&)>& visitor) {
  for (const Term& term : atoms) {
    visitor(term);
    if (term.is_individual()) continue;
    if (term.head().kind == Head::Kind::Lambda) for_each_part({term.head().body}, visitor);
    for_each_part(term.arguments(), visitor);
  }
}

void check_sorts(const Problem& problem, const Clause& clause) {
  const auto require = [&](bool holds, const char* what) {
    if (!holds) throw InputError(clause.span, std::string("Ill-sorted clause: ") + what);
  };
  Terms atoms = clause.atoms;
  if (!clause.is_goal()) atoms.push_back(problem.relations.at(clause.relation)(clause.parameters));
  for_each_part(atoms, [&](const Term& term) {
    if (term.is_individual()) return;
    const std::vector<Sort>& expected = term.head().sort.parameters;
    require(term.arguments().size() <= expected.size(), "a relation has too many arguments");
    require(term.symbol() < std::ssize(problem.relations), "a relation belongs to another problem");
    for (std::size_t i = 0; i < term.arguments().size(); ++i) {
      require(term.arguments()[i].sort() == expected[i], "an argument has the wrong sort");
    }
    require(term.head().kind != Head::Kind::Lambda || is_formula(term.head().body),
            "the body of a lambda is no formula");
  });
  require(std::ranges::all_of(atoms, is_formula), "a relation has too few arguments");
}

Problem slice(Problem problem) {
  const int goal = static_cast<int>(problem.relations.size());
  backend::Graph calls(goal + 1);
  for (const Clause& clause : problem.clauses) {
    for_each_part(clause.atoms, [&](const Term& term) {
      if (term.symbol() >= 0) calls[clause.is_goal() ? goal : clause.relation].push_back(term.symbol());
    });
  }
  const std::vector<bool> needed = backend::reachable(calls, {goal});
  std::erase_if(problem.clauses,
                [&](const Clause& clause) { return !clause.is_goal() && !needed[clause.relation]; });
  return problem;
}

}  // namespace verify::hochc
