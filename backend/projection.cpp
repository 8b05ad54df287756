#include "backend/projection.hpp"

#include "backend/traversal.hpp"
#include "backend/vectors.hpp"
#include "tuning.hpp"

namespace verify::backend {
namespace {

Terms others_in(Term formula, const Terms& kept) {
  Terms others = variables_of({formula});
  std::erase_if(others, [&](Term each) { return has(kept, each); });
  return others;
}

/// A variable that is not kept, and the value that the conjunct gives it.
std::optional<std::pair<Term, Term>> definition_in(Term conjunct, const Terms& kept) {
  const auto is_other = [&](Term term) { return term.is(Op::Variable) && !has(kept, term); };
  if (is_other(conjunct)) return {{conjunct, boolean(true)}};
  if (conjunct.is(Op::Not) && is_other(conjunct[0])) return {{conjunct[0], boolean(false)}};
  for (std::size_t side = 0; side < 2 && conjunct.is(Op::Equal); ++side) {
    if (is_other(conjunct[side]) && !occurs(conjunct[side], conjunct[1 - side]))
      return {{conjunct[side], conjunct[1 - side]}};
  }
  if (!conjunct.is(Op::IsZero)) return std::nullopt;
  for (const auto& [part, factor] : Linear::of(conjunct[0]).parts) {
    if (!is_other(part) || abs(factor) != 1) continue;
    const Term value = part - numeral(factor) * conjunct[0];
    if (!occurs(part, value)) return {{part, value}};
  }
  return std::nullopt;
}

Term without_defined_variables(Term formula, const Terms& kept) {
  for (bool has_changed = true; has_changed;) {
    has_changed = false;
    for (const Term conjunct : conjuncts(formula)) {
      const auto definition = definition_in(conjunct, kept);
      if (!definition) continue;
      formula = substitute(formula, {definition->first}, {definition->second});
      has_changed = true;
      break;
    }
    if (formula->size > tuning::way_back::kLargestProjected) throw Projector::TooHard();
  }
  return formula;
}

/// Whether these variables occur only in linear arithmetic, where finitely many models cover a projection.
bool is_linear_in(Term formula, const Terms& others) {
  bool is_linear = true;
  for_each_subterm({formula}, [&](Term term) {
    const bool divides = (term.is(Op::Quotient) || term.is(Op::Remainder)) && !term[1].is_numeral();
    const bool is_scalar = term->sort.is_integer() || term->sort.is_boolean();
    if (divides || !is_scalar || term.is(Op::Product) || term.is(Op::Apply) || term.is(Op::Select))
      is_linear = is_linear && std::ranges::none_of(others, [&](Term each) { return occurs(each, term); });
  });
  return is_linear;
}

}  // namespace

Term Projector::project(Term formula, const Terms& kept) {
  Terms free;
  Terms bound;
  for (const Term conjunct : conjuncts(without_defined_variables(formula, kept)))
    (others_in(conjunct, kept).empty() ? free : bound).push_back(conjunct);
  if (bound.empty()) return all_of(free);
  const Term rest = all_of(bound);
  return all_of(free) && project_by_models(rest, others_in(rest, kept));
}

Term Projector::project_by_models(Term formula, const Terms& others) {
  if (!is_linear_in(formula, others)) throw TooHard();
  Solver& solver = solver_ ? *solver_ : solver_.emplace(tuning::way_back::kProjectionEffort);
  solver.push();
  solver.add(formula);
  Terms cases;
  for (Answer answer = solver.check(); answer != Answer::Unsatisfiable; answer = solver.check()) {
    if (answer == Answer::Unknown || ++queries_ > tuning::way_back::kMostProjectedCases) throw TooHard();
    const Term found = solver.projection(formula, others);
    if (!found.exists()) throw TooHard();
    solver.add(!cases.emplace_back(found));
  }
  solver.pop();
  return any_of(cases);
}

}  // namespace verify::backend
