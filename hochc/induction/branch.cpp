// The equations and facts of a branch.
#include "hochc/induction/branch.hpp"

#include "backend/vectors.hpp"
#include "hochc/induction/bounds.hpp"
#include "tuning.hpp"

namespace verify::hochc::induction {
namespace {

using backend::boolean;
using backend::numeral;

bool mentions(Term whole, Term variable) {
  return whole == variable || (whole->has_variables && std::ranges::any_of(whole->arguments, [&](Term part) {
                                 return mentions(part, variable);
                               }));
}

bool is_proper_part(Term part, Term whole) {
  return whole.is(Op::Construct) && std::ranges::any_of(whole->arguments, [&](Term each) {
           return each == part || is_proper_part(part, each);
         });
}

bool is_literal(Term formula) { return !formula.is(Op::Or) && !formula.is(Op::Ite); }

/// Copies nothing unless a part changes.
template <typename Function>
Term with_parts(Term term, Function function) {
  Terms parts;
  for (std::size_t i = 0; i < term->arguments.size(); ++i) {
    const Term part = function(term[i]);
    if (part != term[i] && parts.empty()) parts = term->arguments;
    if (!parts.empty()) parts[i] = part;
  }
  return parts.empty() ? term : backend::rebuild(term, std::move(parts));
}

}  // namespace

Term Record::name(Term application) {
  const auto [found, is_new] = names.try_emplace(application);
  if (is_new) meanings[found->second = backend::variable("r", application->sort)] = application;
  return found->second;
}

Term Record::meaning(Term term, std::unordered_map<Term, Term>& done) const {
  if (const auto found = done.find(term); found != done.end()) return found->second;
  const auto named = meanings.find(term);
  const Term result = with_parts(named == meanings.end() ? term : named->second,
                                 [&](Term part) { return meaning(part, done); });
  return done[term] = result;
}

Term Branch::current(Term term) const {
  if (!term->has_variables) return term;
  if (!term.is(Op::Variable)) return with_parts(term, [&](Term part) { return current(part); });
  const auto found = bindings_.find(term);
  return found == bindings_.end() ? term : current(found->second);
}

bool Branch::note_use(Step step) {
  if (!add_once(uses_, step)) return false;
  record_->steps.push_back(std::move(step));
  return true;
}

void Branch::bind(Term variable, Term value) {
  bindings_[variable] = value;
  has_new_bindings_ = true;
}

bool Branch::solve(Term literal) {
  const bool is_negated = literal.is(Op::Not);
  const Term atom = is_negated ? literal[0] : literal;
  const auto binds = [&](Term variable, Term value) {
    if (!variable.is(Op::Variable) || value->size > tuning::induction::kLargestSubstituted ||
        mentions(value, variable))
      return false;
    bind(variable, value);
    return true;
  };
  if (atom.is(Op::Variable)) return binds(atom, boolean(!is_negated));
  if (atom.is(Op::Equal) && (!is_negated || atom[0]->sort.is_boolean())) {
    const auto signed_as = [&](Term side) { return is_negated ? !side : side; };
    return binds(atom[1], signed_as(atom[0])) || binds(atom[0], signed_as(atom[1]));
  }
  if (literal.is(Op::Is)) {
    Terms fields(literal[0]->sort.constructors()[literal->index].fields.size());
    for (int i = 0; i < std::ssize(fields); ++i)
      fields[i] = record_->name(record_->theory.field(literal->index, i, literal[0]));
    return binds(literal[0], backend::construct(literal[0]->sort, literal->index, fields));
  }
  if (!literal.is(Op::IsZero)) return false;
  const auto parts = backend::Linear::of(literal[0]).parts;
  return std::any_of(parts.rbegin(), parts.rend(), [&](const auto& part) {
    return abs(part.second) == 1 && binds(part.first, part.first - numeral(part.second) * literal[0]);
  });
}

bool Branch::excludes(Term sum) {
  if (bounds_.empty()) return false;
  const auto [found, is_new] = exclusions_.try_emplace(sum);
  if (!is_new) return found->second;
  const auto is_bounded = [&](Term part) {
    return std::ranges::any_of(bounds_,
                               [&](Term each) { return each == part || has(each->arguments, part); });
  };
  if (sum.is(Op::Sum) ? !std::ranges::all_of(sum->arguments, is_bounded) : !is_bounded(sum)) return false;
  record_->work += bounds_.size();
  return found->second = is_infeasible(joined(bounds_, {sum}));
}

Term Branch::decided_atom(Term atom) {
  for (const Fact& fact : facts_) {
    if (fact.formula == atom) return boolean(true);
    if (fact.formula.is(Op::Not) && fact.formula[0] == atom) return boolean(false);
  }
  if (atom.is(Op::Equal) && (is_proper_part(atom[0], atom[1]) || is_proper_part(atom[1], atom[0])))
    return boolean(false);
  if (bounds_.empty()) return atom;
  if (atom.is(Op::AtMostZero)) {
    if (excludes(atom[0])) return boolean(false);
    if (excludes((!atom)[0])) return boolean(true);
  } else if (atom.is(Op::IsZero)) {
    if (excludes(atom[0]) || excludes(-atom[0])) return boolean(false);
    if (excludes(atom[0] + numeral(1)) && excludes(numeral(1) - atom[0])) return boolean(true);
  }
  return atom;
}

Term Branch::decided(Term formula) {
  if (!formula->has_variables || formula.is(Op::Variable)) return formula;
  formula = with_parts(formula, [&](Term part) { return decided(part); });
  if (formula.is(Op::Remainder) && excludes(formula[0] + numeral(1)) && excludes(formula[1] - formula[0]))
    return formula[0];
  const bool is_atom = formula.is(Op::Equal) || formula.is(Op::Is) || formula.is(Op::AtMostZero) ||
                       formula.is(Op::IsZero) || formula.is(Op::Select);
  return is_atom && formula->sort.is_boolean() ? decided_atom(formula) : formula;
}

void Branch::absorb(Fact fact) {
  ++record_->work;
  const Term formula = decided(current(fact.formula));
  if (formula.is(Op::Boolean)) {
    is_closed_ = is_closed_ || formula.is_false();
    // An equation that bounds imply is still worth solving.
    if (const Term plain = current(fact.formula); formula.is_true() && plain.is(Op::IsZero)) solve(plain);
    return;
  }
  if (formula.is(Op::And)) {
    for (const Term part : formula->arguments) assume(part, fact.is_instance);
    return;
  }
  if (solve(formula) || std::ranges::find(facts_, formula, &Fact::formula) != facts_.end()) return;
  if (formula.is(Op::AtMostZero) && excludes(formula[0] + numeral(1)) && solve(backend::is_zero(formula[0])))
    return;
  facts_.push_back({formula, fact.is_instance});
  has_new_facts_ = has_new_facts_ || is_literal(formula);
  if (formula.is(Op::AtMostZero) || formula.is(Op::IsZero)) {
    bounds_.push_back(formula[0]);
    if (formula.is(Op::IsZero)) bounds_.push_back(-formula[0]);
    std::erase_if(exclusions_, [](const auto& entry) { return !entry.second; });
  }
}

void Branch::merge_calls() {
  record_->work += calls_.size() / 4;
  for (Step& use : uses_) {
    for (Term& each : use.terms) each = current(each);
  }
  for (std::size_t i = 0; i < calls_.size(); ++i) {
    Call& call = calls_[i];
    for (Term& each : call.results) each = current(each);
    for (Term& each : call.inputs) each = current(each);
    const auto twin = std::find_if(calls_.begin(), calls_.begin() + i, [&](const Call& other) {
      return other.relation == call.relation && other.inputs == call.inputs;
    });
    if (twin == calls_.begin() + i) continue;
    assume(backend::all_equal(twin->results, call.results));
    twin->generation = std::min(twin->generation, call.generation);
    twin->depth = std::min(twin->depth, call.depth);
    twin->is_lower = twin->is_lower || call.is_lower;
    // The calls below the root are marked as it unfolds.
    twin->is_unfolded = call.is_root ? call.is_unfolded : twin->is_unfolded;
    twin->is_root = twin->is_root || call.is_root;
    calls_.erase(calls_.begin() + i--);
  }
}

void Branch::reduce_facts() {
  for (Call& call : calls_) {
    for (Term& input : call.inputs) {
      if (input->sort.is_integer() && input->size > 3 && std::exchange(input, decided(input)) != input)
        has_new_bindings_ = true;
    }
  }
  for (std::size_t i = 0; i < facts_.size(); ++i) {
    const Term formula = facts_[i].formula;
    const bool is_unequal = formula.is(Op::Not) && formula[0].is(Op::IsZero);
    Term reduced = formula;
    if (is_unequal && excludes(formula[0][0] + numeral(1))) {
      reduced = backend::less(numeral(0), formula[0][0]);
    } else if (is_unequal && excludes(numeral(1) - formula[0][0])) {
      reduced = backend::less(formula[0][0], numeral(0));
    } else if (formula->size > 4 || !is_literal(formula)) {
      const Term atom = formula.is(Op::Not) ? formula[0] : formula;
      reduced = with_parts(atom, [&](Term part) { return decided(part); });
      if (formula.is(Op::Not)) reduced = !reduced;
    }
    if (reduced == formula) continue;
    assume(reduced, facts_[i].is_instance);
    facts_.erase(facts_.begin() + i--);
    if (std::erase(bounds_, formula.is(Op::Not) ? formula : formula[0]) > 0) exclusions_.clear();
  }
}

void Branch::settle() {
  while (!is_closed_) {
    if (std::exchange(has_new_bindings_, false)) {
      // A stale bound would decide its own new form.
      std::erase_if(facts_, [&](const Fact& fact) {
        const Term now = current(fact.formula);
        if (now != fact.formula) assume(now, fact.is_instance);
        return now != fact.formula;
      });
      if (std::erase_if(bounds_, [&](Term sum) { return current(sum) != sum; }) > 0) exclusions_.clear();
      merge_calls();
    } else if (!pending_.empty()) {
      for (const Fact& fact : std::exchange(pending_, {})) absorb(fact);
    } else if (std::exchange(has_new_facts_, false)) {
      reduce_facts();
    } else {
      return;
    }
  }
}

}  // namespace verify::hochc::induction
