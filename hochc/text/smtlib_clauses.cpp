// First-order clauses in SMT-LIB, as a problem.
#include "backend/smtlib.hpp"
#include "backend/vectors.hpp"
#include "hochc/text/format.hpp"

namespace verify::hochc {

Problem read_smtlib_clauses(const Source& source) {
  backend::SmtLibProblem read;
  try {
    read = backend::read_smtlib(source.text());
  } catch (const backend::SmtLibError& error) {
    throw InputError(source.span(error.begin, error.end), error.what(),
                     error.unsupported ? InputError::Kind::Unsupported : InputError::Kind::Invalid);
  }
  if (source.text().find('(') == std::string::npos)
    throw InputError({1, 0, 1, 0}, "This file is empty: it has no clauses");
  Problem problem{.functions = read.functions};
  for (const backend::Predicate& predicate : read.system.predicates) {
    problem.declare(predicate.name,
                    Sort::relation(mapped(backend::sorts_of(predicate.parameters), Sort::of)));
  }
  const auto convert = [&](const backend::Atom& atom) {
    return problem.relations[atom.predicate](as_terms(atom.arguments));
  };
  for (const backend::Rule& rule : read.system.rules) {
    const Span span = source.span(read.assertions[rule.origin].first, read.assertions[rule.origin].second);
    const Terms body = joined({Term(rule.constraint)}, mapped(rule.body, convert));
    if (rule.is_goal()) {
      problem.add_goal(body, span);
    } else {
      problem.add_clause(body, convert(rule.head), span);
    }
  }
  return problem;
}

}  // namespace verify::hochc
