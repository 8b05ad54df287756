#include "backend/vectors.hpp"
#include "hochc/reduce/reduce.hpp"

namespace verify::hochc {
namespace {

Term lift(const Term& term, Problem& problem, Span span) {
  if (term.is_individual()) return term;
  const Terms arguments =
      mapped(term.arguments(), [&](const Term& each) { return lift(each, problem, span); });
  const Head& head = term.head();
  if (head.kind != Head::Kind::Lambda) return term.without_arguments()(arguments);
  const Terms captured = free_variables({term.without_arguments()});
  const Terms parameters = joined(captured, head.parameters);
  const Term body = lift(head.body, problem, span);
  const Term relation =
      problem.declare("Lambda", Sort::relation(mapped(parameters, std::mem_fn(&Term::sort))));
  problem.add_clause({body}, relation(parameters), span);
  return relation(captured)(arguments);
}

}  // namespace

Problem lift_lambdas(Problem problem) {
  const std::size_t count = problem.clauses.size();
  for (std::size_t i = 0; i < count; ++i) {
    const Clause clause = problem.clauses[i];  // lifting adds clauses
    const Terms atoms =
        mapped(clause.atoms, [&](const Term& atom) { return lift(atom, problem, clause.span); });
    problem.clauses[i].atoms = atoms;
  }
  return problem;
}

}  // namespace verify::hochc
