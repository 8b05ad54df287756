// The checker of proofs by induction. Every fact that it gives the solver is true in the least model of the
// clauses, or is an induction hypothesis under the guard that its measure is lower.
#include "backend/vectors.hpp"
#include "hochc/induction/induction.hpp"
#include "hochc/induction/proof.hpp"

namespace verify::hochc::induction {

Term fact_of(const Theory& theory, const std::vector<Lemma>& lemmas, const Lemma& lemma, const Step& step) {
  const bool unfolds = step.kind == Step::Kind::Unfold;
  if (step.subject < 0 || step.subject >= (unfolds ? std::ssize(theory.relations()) : std::ssize(lemmas)))
    return {};
  const Terms& variables = unfolds ? theory[step.subject].inputs : lemmas[step.subject].variables;
  if (backend::sorts_of(variables) != backend::sorts_of(step.terms)) return {};
  if (unfolds) return theory.unfolding(step.subject, step.terms);
  const Lemma& used = lemmas[step.subject];
  if (used.group > lemma.group) return {};
  backend::Rewriter at = theory.substitution(variables, step.terms);
  if (used.group < lemma.group) return at(used.claim);
  const Term lower = at(used.measure);
  return backend::implies(backend::at_most(backend::numeral(0), lower) && backend::less(lower, lemma.measure),
                          at(used.claim));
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
    Terms facts{!lemma.claim};
    for (const Step& step : lemma.steps) {
      facts.push_back(fact_of(theory, proof.lemmas, lemma, step));
      if (!facts.back().exists()) return false;
    }
    if (!theory.refutes(facts)) return false;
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
