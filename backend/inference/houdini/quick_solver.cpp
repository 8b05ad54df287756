#include "backend/inference/houdini/quick_solver.hpp"

#include <cmath>
#include <span>
#include <utility>

#include "backend/vectors.hpp"
#include "tuning.hpp"

namespace verify::backend::houdini {
namespace {

/// A comparison with a number beyond these would exceed the simplex's tolerance, and is weakened or left out.
constexpr double kLargest = 1LL << 32;
constexpr double kLargestFactor = 1 << 20;
constexpr int kNone = -1;

double as_double(const Integer& integer) {
  return integer.is_small() ? static_cast<double>(integer.small()) : integer.sign() * 1e19;
}

}  // namespace

QuickSolver::QuickSolver(const Terms& formulas, std::uint64_t seed) {
  for (int i = 0; i < std::ssize(formulas); ++i) require(formulas[i], kNone, i);
  while (!definitions_.empty()) {
    for (const Term definition : std::exchange(definitions_, {})) require(definition, kNone, -1);
  }
  simplex_.start(seed);
}

QuickSolver::Literal QuickSolver::add_proposition() {
  propositions_.emplace_back();
  truths_.resize(2 * propositions_.size());
  watches_.resize(truths_.size());
  return std::ssize(truths_) - 2;
}

int QuickSolver::add_clause(const Literals& literals, int formula) {
  const int index = std::ssize(clauses_);
  clauses_.push_back({static_cast<int>(pool_.size()), static_cast<int>(literals.size()), formula});
  append(pool_, literals);
  for (std::size_t i = 0; i < 2 && literals.size() > 1; ++i) watches_[literals[i]].push_back(index);
  return index;
}

int QuickSolver::variable_for(Term term) {
  const auto [found, is_new] = compiled_.try_emplace(term);
  if (!is_new) return found->second;
  if (term.is(Op::Ite)) {
    definitions_.push_back(implies(term[0], equal(term, term[1])) && (term[0] || equal(term, term[2])));
  } else if (term.is(Op::Quotient)) {
    const Term rest = term[0] - term * term[1];
    definitions_.push_back(at_most(numeral(0), rest) && less(rest, numeral(abs(term[1]->constant))));
  } else if (term.is(Op::Remainder)) {
    definitions_.push_back(equal(term, term[0] - quotient(term[0], term[1]) * term[1]));
  }
  return found->second = simplex_.add();
}

int QuickSolver::variable_for_form(Term sum, int sign) {
  if (!sum.is(Op::Sum)) return variable_for(sum);
  Simplex::Form form;
  form.reserve(sum->arguments.size());
  for (std::size_t i = 0; i < sum->arguments.size(); ++i) {
    form.emplace_back(variable_for(sum[i]), sign * as_double(sum->coefficients[i]));
  }
  if (form.size() == 1 && form[0].second == 1) return form[0].first;
  const auto [found, is_new] = forms_.try_emplace(form);
  if (is_new) found->second = simplex_.add(std::move(form));
  return found->second;
}

QuickSolver::Literal QuickSolver::bound(int variable, double value) {
  const auto [found, is_new] = bounds_.try_emplace({variable, value});
  if (is_new) {
    found->second = add_proposition();
    propositions_.back().variable = variable;
    propositions_.back().bound = value;
  }
  return found->second;
}

/// That `sign * sum + slack` is at most zero.
QuickSolver::Literal QuickSolver::comparison(Term sum, int sign, int slack) {
  const int lead = sum.is(Op::Sum) ? sum->coefficients[0].sign() : 1;
  const int variable = variable_for_form(sum, lead);
  const double rest = sign * as_double(sum->constant) + slack;

  const double value = sign == lead ? -rest : rest - 1;
  const auto is_large = [](const Integer& factor) { return std::abs(as_double(factor)) > kLargestFactor; };

  const Literal made = bound(variable, value);
  propositions_[made / 2].is_left_out = std::ranges::any_of(sum->coefficients, is_large);
  if (std::abs(value) > kLargest) bounds_.erase({variable, value});  // another may round to the same
  return sign == lead ? made : made ^ 1;
}

/// A literal that implies the formula.
QuickSolver::Literal QuickSolver::literal(Term formula) {
  if (const auto found = compiled_.find(formula); found != compiled_.end()) return found->second;
  if (formula.is(Op::Not) && formula[0].is(Op::Variable)) return literal(formula[0]) ^ 1;
  const Literal made = formula.is(Op::AtMostZero) ? comparison(formula[0], 1, 0) : add_proposition();
  compiled_[formula] = made;
  if (!formula.is(Op::AtMostZero) && !formula.is(Op::Variable)) require(formula, made ^ 1, -1);
  return made;
}

void QuickSolver::add_disjuncts(Term formula, Literals& literals) {
  const bool is_negated = formula.is(Op::Not);
  const Term atom = is_negated ? formula[0] : formula;
  if (formula.is(Op::Or)) {
    for (const Term part : formula->arguments) add_disjuncts(part, literals);
  } else if (is_negated && atom.is(Op::IsZero)) {
    for (const int sign : {-1, 1}) add_once(literals, comparison(atom[0], sign, 1));
  } else if (atom.is(Op::Equal) || atom.is(Op::Ite)) {
    const Term then = is_negated ? !atom[1] : atom[1];
    const Term otherwise = atom.is(Op::Equal) ? !then : is_negated ? !atom[2] : atom[2];
    add_disjuncts((atom[0] && then) || (!atom[0] && otherwise), literals);
  } else if (formula.is_true()) {
    literals.push_back(add_proposition());
  } else if (!formula.is_false()) {
    add_once(literals, literal(formula));
  }
}

/// Adds clauses by which the formula holds, or else the literal `unless`.
void QuickSolver::require(Term formula, Literal unless, int position) {
  const auto add = [&](Literals literals) {
    const bool needs_choice = literals.size() > 1;
    if (unless != kNone) literals.push_back(unless);
    const int clause = add_clause(literals, position);
    if (needs_choice) (unless == kNone ? demanded_ : propositions_[unless / 2].demands).push_back(clause);
  };
  if (formula.is(Op::And)) {
    for (const Term part : formula->arguments) require(part, unless, position);
  } else if (formula.is(Op::IsZero)) {
    for (const int sign : {-1, 1}) add({comparison(formula[0], sign, 0)});
  } else if (!formula.is_true()) {
    Literals literals;
    add_disjuncts(formula, literals);
    add(std::move(literals));
  }
}

void QuickSolver::assign(Literal literal, int reason) {
  truths_[literal] = 1;
  truths_[literal ^ 1] = -1;
  Proposition& proposition = propositions_[literal / 2];
  proposition.level = std::ssize(levels_);
  proposition.reason = reason;
  trail_.push_back(literal);
  if (literal % 2 == 0) append(demanded_, proposition.demands);
}

/// With two watched literals. Returns false on a conflict.
bool QuickSolver::propagate_clauses(Literal falsified) {
  std::vector<int>& watchers = watches_[falsified];
  for (std::size_t i = 0; i < watchers.size();) {
    const int index = watchers[i];
    const std::span literals(&pool_[clauses_[index].first], clauses_[index].count);
    if (literals[0] == falsified) std::swap(literals[0], literals[1]);
    if (truths_[literals[0]] <= 0) {
      const auto other = std::find_if(literals.begin() + 2, literals.end(),
                                      [&](Literal each) { return truths_[each] >= 0; });
      if (other != literals.end()) {
        std::swap(literals[1], *other);
        watches_[literals[1]].push_back(index);
        watchers[i] = watchers.back();
        watchers.pop_back();
        continue;
      }
      if (truths_[literals[0]] < 0) {
        conflict_.assign(literals.begin(), literals.end());
        conflict_clause_ = index;
        return false;
      }
      assign(literals[0], index);
    }
    ++i;
  }
  return true;
}

bool QuickSolver::propagate() {
  bool holds = true;
  while (holds && propagated_ < trail_.size()) {
    const Literal literal = trail_[propagated_++];
    if (!propagate_clauses(literal ^ 1)) return false;
    const Proposition& proposition = propositions_[literal / 2];
    const double sign = literal % 2 == 0 ? 1 : -1;
    const double limit = sign * (proposition.bound + literal % 2);
    if (proposition.variable >= 0 && !proposition.is_left_out && limit <= kLargest)
      holds = simplex_.bound(proposition.variable, sign > 0, sign * std::max(limit, -kLargest), literal ^ 1);
  }
  if (holds && simplex_.solve()) return true;
  conflict_ = simplex_.conflict();
  conflict_clause_ = -1;
  is_spent_ = is_spent_ || conflict_.empty();
  return false;
}

void QuickSolver::backtrack(std::size_t level) {
  if (level >= levels_.size()) return;
  const Level kept = levels_[level];
  levels_.resize(level);
  for (; trail_.size() > kept.trail; trail_.pop_back())
    truths_[trail_.back()] = truths_[trail_.back() ^ 1] = 0;
  propagated_ = kept.trail;
  simplex_.undo(kept.bounds);
  demanded_.resize(kept.demanded);
  satisfied_ = kept.satisfied;
}

/// The clause of the first unique implication point. It keeps its literals of level 0, which lead to the
/// core.
void QuickSolver::learn() {
  std::vector<bool> is_seen(propositions_.size());
  Literals learnt{kNone};
  std::vector<int> origins{conflict_clause_};
  int open = 0;
  const auto meet = [&](Literal literal) {
    if (is_seen[literal / 2]) return;
    is_seen[literal / 2] = true;
    if (propositions_[literal / 2].level == std::ssize(levels_)) {
      ++open;
    } else {
      learnt.push_back(literal);
    }
  };
  std::ranges::for_each(conflict_, meet);
  for (std::size_t i = trail_.size(); learnt[0] == kNone;) {
    const Literal literal = trail_[--i];
    if (!is_seen[literal / 2]) continue;
    if (--open == 0) {
      learnt[0] = literal ^ 1;
    } else {
      const Clause& reason = clauses_[origins.emplace_back(propositions_[literal / 2].reason)];
      std::for_each_n(pool_.begin() + reason.first, reason.count, meet);
    }
  }
  const auto level_of = [&](Literal literal) { return propositions_[literal / 2].level; };
  if (learnt.size() > 1)
    std::iter_swap(learnt.begin() + 1,
                   std::ranges::max_element(learnt.begin() + 1, learnt.end(), {}, level_of));
  backtrack(learnt.size() > 1 ? level_of(learnt[1]) : 0);
  const int clause = add_clause(learnt);
  origins_[clause] = std::move(origins);
  assign(learnt[0], clause);
}

void QuickSolver::find_core() {
  // With whether its false literals need their reasons: those of a learnt clause's origins are in it.
  std::vector<std::pair<int, bool>> pending{{conflict_clause_, false}};
  std::vector<int> marks(clauses_.size());
  for (const Literal literal : conflict_) pending.emplace_back(propositions_[literal / 2].reason, true);
  while (!pending.empty()) {
    const auto [index, is_reason] = pending.back();
    pending.pop_back();
    if (index < 0 || marks[index] >= (is_reason ? 2 : 1)) continue;
    marks[index] = is_reason ? 2 : 1;
    const Clause& clause = clauses_[index];
    if (clause.formula >= 0) add_once(core_, static_cast<std::size_t>(clause.formula));
    if (const auto found = origins_.find(index); found != origins_.end()) {
      for (const int origin : found->second) pending.emplace_back(origin, false);
    }
    for (int i = 0; is_reason && i < clause.count; ++i)
      pending.emplace_back(propositions_[pool_[clause.first + i] / 2].reason, true);
  }
  std::ranges::sort(core_);
}

bool QuickSolver::is_true_in_simplex(Literal literal) const {
  const Proposition& proposition = propositions_[literal / 2];
  return proposition.variable >= 0 &&
         (simplex_.value(proposition.variable) <= proposition.bound + 0.5) == (literal % 2 == 0);
}

/// Only a clause that the model needs is decided on, and if possible as the simplex already has it.
QuickSolver::Literal QuickSolver::choose() {
  for (; satisfied_ < demanded_.size(); ++satisfied_) {
    const Clause& clause = clauses_[demanded_[satisfied_]];
    const std::span literals(&pool_[clause.first], clause.count);
    if (std::ranges::any_of(literals, [&](Literal each) { return truths_[each] > 0; })) continue;
    Literal chosen = kNone;
    for (const Literal each : literals) {
      if (truths_[each] != 0) continue;
      if (is_true_in_simplex(each)) return each;
      if (chosen == kNone || propositions_[chosen / 2].is_left_out) chosen = each;
    }
    return chosen;
  }
  return kNone;
}

bool QuickSolver::is_exact() const {
  return std::ranges::all_of(
      trail_, [&](Literal each) { return propositions_[each / 2].variable < 0 || is_true_in_simplex(each); });
}

Answer QuickSolver::check() {
  bool holds = true;
  for (int i = 0; holds && i < std::ssize(clauses_); ++i) {
    const Clause& clause = clauses_[i];
    if (clause.count == 1 && truths_[pool_[clause.first]] == 0) assign(pool_[clause.first], i);
    holds = clause.count > 1 || (clause.count == 1 && truths_[pool_[clause.first]] > 0);
    conflict_clause_ = i;
    if (!holds) conflict_.assign(pool_.begin() + clause.first, pool_.begin() + clause.first + clause.count);
  }
  for (int conflicts = 0, branches = 0; conflicts < tuning::houdini::kMostConflicts && !is_spent_;
       holds = true) {
    if (!holds || !propagate()) {
      if (is_spent_) break;
      int level = 0;
      for (const Literal literal : conflict_) level = std::max(level, propositions_[literal / 2].level);
      if (level == 0) {
        find_core();
        return Answer::Unsatisfiable;
      }
      backtrack(level);
      learn();
      ++conflicts;
      continue;
    }
    Literal next = choose();
    if (next == kNone) {
      const int variable = simplex_.fractional();
      if (variable < 0) return Answer::Satisfiable;
      const double value = simplex_.value(variable);
      next = bound(variable, std::floor(value)) ^ (value < 0 ? 1 : 0);
      if (++branches > tuning::houdini::kMostBranches || truths_[next] != 0) break;
    }
    levels_.push_back({trail_.size(), simplex_.mark(), demanded_.size(), satisfied_});
    assign(next, -1);
  }
  return Answer::Unknown;
}

Term QuickSolver::value(Term leaf) const {
  const auto found = compiled_.find(leaf);
  if (leaf->sort.is_boolean()) return boolean(found != compiled_.end() && truths_[found->second] > 0);
  return numeral(
      found == compiled_.end() ? 0 : static_cast<std::int64_t>(std::llround(simplex_.value(found->second))));
}

}  // namespace verify::backend::houdini
