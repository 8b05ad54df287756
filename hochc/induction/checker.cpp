// The checker of proofs by induction. Every fact that it gives the solver is true in the least model of the
// clauses, or is an induction hypothesis under the guard that its measure is lower.
#include "backend/vectors.hpp"
#include "hochc/induction/induction.hpp"
#include "hochc/induction/proof.hpp"
#include "tuning.hpp"

namespace verify::hochc::induction {
namespace {

bool holds(const Theory& theory, const std::vector<Lemma>& lemmas, const Lemma& lemma) {
  backend::Solver solver(kSolverEffort, is_linear(theory, lemmas));
  const auto add = [&](Term fact) { solver.add(fact && theory.background({fact})); };
  add(!lemma.claim);
  solver.add(about_products(theory, lemmas, lemma));
  Terms assumed;
  for (const Step& step : lemma.steps) {
    if (step.kind == Step::Kind::Close) {
      if (assumed.empty() || solver.check() != backend::Answer::Unsatisfiable) return false;
      solver.pop();
      add(!assumed.back());
      assumed.pop_back();
      continue;
    }
    const Term fact = fact_of(theory, lemmas, lemma, step);
    if (!fact.exists()) return false;
    if (step.kind == Step::Kind::Assume) {
      solver.push();
      assumed.push_back(fact);
    }
    add(fact);
  }
  return assumed.empty() && solver.check() == backend::Answer::Unsatisfiable;
}

}  // namespace

Term fact_of(const Theory& theory, const std::vector<Lemma>& lemmas, const Lemma& lemma, const Step& step) {
  if (step.kind == Step::Kind::Close) return {};
  if (step.kind == Step::Kind::Assume)
    return step.terms.size() == 1 && step.terms[0]->sort.is_boolean() ? step.terms[0] : Term();
  const bool unfolds = step.kind != Step::Kind::Use;
  if (step.subject < 0 || step.subject >= (unfolds ? std::ssize(theory.relations()) : std::ssize(lemmas)))
    return {};
  const Terms& variables = unfolds ? theory[step.subject].inputs : lemmas[step.subject].variables;
  if (backend::sorts_of(variables) != backend::sorts_of(step.terms)) return {};
  if (step.kind == Step::Kind::Unfold) return theory.unfolding(step.subject, step.terms);
  if (unfolds) return theory.consequence(step.subject, step.rule, step.terms);
  const Lemma& used = lemmas[step.subject];
  if (used.group > lemma.group) return {};
  backend::Rewriter at = theory.substitution(variables, step.terms);
  if (used.group < lemma.group) return at(used.claim);
  const Term lower = at(used.measure);
  return backend::implies(backend::at_most(backend::numeral(0), lower) && backend::less(lower, lemma.measure),
                          at(used.claim));
}

Term about_products(const Theory& theory, const std::vector<Lemma>& lemmas, const Lemma& lemma) {
  Terms facts = mapped(lemma.steps, [&](const Step& step) { return fact_of(theory, lemmas, lemma, step); });
  std::erase_if(facts, [](Term each) { return !each.exists(); });
  Terms products = backend::subterms_with(Op::Product, joined({lemma.claim}, facts));
  products.resize(std::min(products.size(), tuning::passes::kMostProducts));
  Terms laws;
  for (std::size_t i = 0; i < products.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      for (const int sides : {0, 1, 2, 3}) {
        const Term shared = products[i][sides % 2];
        if (shared != products[j][sides / 2]) continue;
        const Term gap = products[i][1 - sides % 2] - products[j][1 - sides / 2];
        for (const int step : {-1, 0, 1}) {
          laws.push_back(
              backend::implies(backend::equal(gap, backend::numeral(step)),
                               backend::equal(products[i] - products[j], backend::numeral(step) * shared)));
        }
      }
    }
  }
  return backend::all_of(laws);
}

bool is_linear(const Theory& theory, const std::vector<Lemma>& lemmas) {
  Terms terms = mapped(lemmas, std::mem_fn(&Lemma::claim));
  for (const Relation& relation : theory.relations()) {
    for (const Case& each : relation.cases) {
      append(terms, joined(each.guards, each.results));
      for (const backend::Atom& inner : each.recursion) append(terms, inner.arguments);
    }
  }
  bool fits = true;
  backend::for_each_subterm(terms, [&](Term term) {
    const bool divides = term.is(Op::Quotient) || term.is(Op::Remainder);
    fits = fits && !term.is(Op::Product) && !(divides && !term[1].is_numeral());
  });
  return fits;
}

bool is_proof(Theory& theory, const Proof& proof) {
  for (const Termination& termination : proof.terminations) {
    if (!theory.accept(termination)) return false;
  }
  for (const Lemma& lemma : proof.lemmas) {
    if (!lemma.claim->sort.is_boolean() || !lemma.measure->sort.is_integer() ||
        !std::ranges::all_of(lemma.variables, [](Term each) { return each.is(Op::Variable); })) {
      return false;
    }
  }
  for (const Lemma& lemma : proof.lemmas) {
    if (!holds(theory, proof.lemmas, lemma)) return false;
  }
  return std::ranges::all_of(theory.goals(), [&](Term goal) {
    return std::ranges::any_of(proof.lemmas, [&](const Lemma& lemma) {
      const auto is_shared = [&](Term each) { return backend::occurs(each, goal); };
      return lemma.claim == goal ||
             (std::ranges::all_of(lemma.variables, is_shared) && theory.refutes({lemma.claim, !goal}));
    });
  });
}

bool check(const Problem& problem, const std::vector<std::string>& proof) {
  if (problem.has_background_symbols()) return false;
  Theory theory(problem);
  const std::optional<Proof> read = read_proof(theory, proof);
  return read && is_proof(theory, *read);
}

}  // namespace verify::hochc::induction
