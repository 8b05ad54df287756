#include "hochc/division.hpp"

#include "backend/solver.hpp"
#include "backend/traversal.hpp"
#include "backend/vectors.hpp"
#include "tuning.hpp"

namespace verify::hochc {
namespace {

using backend::Op;

bool divides(backend::Term term) { return term.is(Op::Quotient) || term.is(Op::Remainder); }

const backend::Function* at_zero(Op op) {
  const backend::Sort integer = backend::Sort::integer();
  static const auto* const kQuotient = backend::declare_function({"div_by_zero", {integer}, integer});
  static const auto* const kRemainder = backend::declare_function({"mod_by_zero", {integer}, integer});
  return op == Op::Quotient ? kQuotient : kRemainder;
}

backend::Term spelled_out(backend::Term term) {
  if (!divides(term)) return term;
  return backend::ite(backend::is_zero(term[1]), backend::apply(at_zero(term->op), {term[0]}), term);
}

bool may_divide_by_zero(const Clause& clause) {
  backend::Terms conditions;
  for_each_part(clause.terms(), [&](const Term& part) {
    if (part.is_individual()) conditions.push_back(avoids_zero_divisors(part.individual()));
  });
  const backend::Term by_zero = clause.constraint && !backend::all_of(conditions);
  return !by_zero.is_false() && backend::Solver(tuning::clauses::kEffortOfDivisor).check_with(by_zero) !=
                                    backend::Answer::Unsatisfiable;
}

Term spelled_out(const Term& term) {
  if (term.is_individual()) return with_explicit_division(term.individual());
  const Head& head = term.head();
  const Terms arguments = mapped(term.arguments(), [](const Term& each) { return spelled_out(each); });
  return (head.kind == Head::Kind::Lambda ? Term::lambda(head.parameters, spelled_out(head.body))
                                          : term.without_arguments())(arguments);
}

}  // namespace

backend::Term avoids_zero_divisors(backend::Term formula) {
  backend::Terms conditions;
  backend::for_each_subterm({formula}, [&](backend::Term term) {
    if (divides(term)) conditions.push_back(!backend::is_zero(term[1]));
  });
  return backend::all_of(conditions);
}

backend::Term with_explicit_division(backend::Term formula) {
  return backend::Rewriter([](backend::Term term) { return spelled_out(term); })(formula);
}

std::optional<Problem> with_explicit_division(const Problem& problem) {
  if (std::ranges::none_of(problem.clauses, may_divide_by_zero)) return std::nullopt;
  Problem result = problem;
  append(result.functions, {at_zero(Op::Quotient), at_zero(Op::Remainder)});
  for (Clause& clause : result.clauses) {
    clause.constraint = with_explicit_division(clause.constraint);
    for (Term& atom : clause.atoms) atom = spelled_out(atom);
  }
  return result;
}

}  // namespace verify::hochc
