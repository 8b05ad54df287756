// Connectives and equality. Negations are pushed down to atoms.
#include <algorithm>
#include <unordered_map>
#include <unordered_set>

#include "backend/term.hpp"

namespace verify::backend {
namespace {

Term connective(Op op, const Terms& operands) {
  const bool neutral = op == Op::And;
  Terms kept;
  std::unordered_set<Term> seen;
  for (const Term operand : operands) {
    for (const Term part : operand.is(op) ? operand->arguments : Terms{operand}) {
      if (part.is(Op::Boolean) && part.is_true() != neutral) return part;
      if (!part.is(Op::Boolean) && seen.insert(part).second) kept.push_back(part);
    }
  }
  if (kept.size() <= 1) return kept.empty() ? boolean(neutral) : kept[0];
  const auto clashes = [&](Term part) { return part.is(Op::Not) && seen.contains(part[0]); };
  if (std::ranges::any_of(kept, clashes)) return boolean(!neutral);
  return intern({.op = op, .arguments = std::move(kept)});
}

Term negate(Term a) {
  switch (a->op) {
    case Op::Boolean: return boolean(a.is_false());
    case Op::Not: return a[0];
    case Op::AtMostZero: return less(numeral(0), a[0]);
    case Op::And:
    case Op::Or: {
      Terms negated;
      for (const Term part : a->arguments) negated.push_back(!part);
      return connective(a.is(Op::And) ? Op::Or : Op::And, negated);
    }
    case Op::Is:
      if (a[0]->sort.constructors().size() == 2) return is_built_by(1 - a->index, a[0]);
      [[fallthrough]];
    default: return intern({.op = Op::Not, .arguments = {a}});
  }
}

}  // namespace

Term boolean(bool value) {
  static const Term kFalse = intern({.op = Op::Boolean, .index = 0});
  static const Term kTrue = intern({.op = Op::Boolean, .index = 1});
  return value ? kTrue : kFalse;
}

Term operator!(Term a) {
  static auto* const known = new std::unordered_map<Term, Term>;  // formulas are graphs, not trees
  if (const auto found = known->find(a); found != known->end()) return found->second;
  const Term negation = negate(a);
  known->emplace(a, negation);
  return negation;
}

Term all_of(const Terms& conjuncts) { return connective(Op::And, conjuncts); }
Term any_of(const Terms& disjuncts) { return connective(Op::Or, disjuncts); }

Term equal(Term a, Term b) {
  if (a == b) return boolean(true);
  if (a->sort.is_integer()) return is_zero(a - b);
  if (TermOrder()(b, a)) std::swap(a, b);
  if (a.is(Op::Boolean)) return a.is_true() ? b : !b;
  if (b.is(Op::Boolean)) return b.is_true() ? a : !a;
  if (a.is(Op::Construct) && b.is(Op::Construct)) {
    return a->index == b->index ? all_equal(a->arguments, b->arguments) : boolean(false);
  }
  if (b.is(Op::Construct) && b->arguments.empty() && b->sort.constructors().size() > 1)
    return is_built_by(b->index, a);
  return intern({.op = Op::Equal, .arguments = {a, b}});
}

Term all_equal(const Terms& a, const Terms& b) {
  Terms equations;
  for (std::size_t i = 0; i < a.size(); ++i) equations.push_back(equal(a[i], b.at(i)));
  return all_of(equations);
}

Term ite(Term condition, Term then, Term otherwise) {
  if (condition.is_true() || then == otherwise) return then;
  if (condition.is_false()) return otherwise;
  if (condition.is(Op::Not)) return ite(condition[0], otherwise, then);
  if (then.is(Op::Boolean)) return then.is_true() ? condition || otherwise : !condition && otherwise;
  if (otherwise.is(Op::Boolean)) return otherwise.is_true() ? !condition || then : condition && then;
  return intern({.op = Op::Ite, .sort = then->sort, .arguments = {condition, then, otherwise}});
}

}  // namespace verify::backend
