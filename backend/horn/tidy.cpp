// Simplification within one rule.
#include <optional>
#include <unordered_set>

#include "backend/horn/passes.hpp"
#include "backend/vectors.hpp"
#include "tuning.hpp"

namespace verify::backend {
namespace {

struct Interval {
  std::optional<Integer> low;
  std::optional<Integer> high;
  std::vector<Integer> excluded;

  void meet(const Interval& other) {
    if (other.low && (!low || *other.low > *low)) low = other.low;
    if (other.high && (!high || *other.high < *high)) high = other.high;
    for (const Integer& value : other.excluded) add_once(excluded, value);
    while (low && has(excluded, *low)) low = *low + 1;
    while (high && has(excluded, *high)) high = *high - 1;
    std::erase_if(excluded,
                  [&](const Integer& value) { return (low && value < *low) || (high && value > *high); });
  }

  [[nodiscard]] bool empty() const { return low && high && *low > *high; }
};

/// An arithmetic literal as a range for a sum with no constant and a positive first coefficient.
std::optional<std::pair<Term, Interval>> as_range(Term literal) {
  const bool negated = literal.is(Op::Not);
  const Term atom = negated ? literal[0] : literal;
  if (!atom.is(Op::AtMostZero) && !atom.is(Op::IsZero)) return std::nullopt;
  const Linear sum = Linear::of(atom[0]);
  const Term form = atom[0] - numeral(sum.constant);
  const Integer bound = -sum.constant;
  if (negated) return {{form, {{}, {}, {bound}}}};
  if (atom.is(Op::IsZero)) return {{form, {bound, bound, {}}}};
  if (sum.parts[0].second > 0) return {{form, {{}, bound, {}}}};
  return {{-form, {-bound, {}, {}}}};
}

/// The literals among a rule's conjuncts, and what they decide.
class Facts {
 public:
  /// Returns false for a conjunct that is no literal.
  bool learn(Term conjunct) {
    if (const auto range = as_range(conjunct)) {
      if (!ranges_.contains(range->first)) order_.push_back(range->first);
      ranges_[range->first].meet(range->second);
      return true;
    }
    if (conjunct.is(Op::Or) || conjunct.is(Op::Ite)) return false;
    if (others_.insert(conjunct).second) order_.push_back(conjunct);
    return true;
  }

  [[nodiscard]] Term decide(Term formula) const {
    if (!formula->sort.is_boolean()) return formula;
    if (refutes(formula)) return boolean(false);
    return refutes(!formula) ? boolean(true) : formula;
  }

  [[nodiscard]] Terms literals() const {
    Terms all;
    for (const Term term : order_) {
      if (term->sort.is_boolean()) {
        all.push_back(term);
        continue;
      }
      const Interval& range = ranges_.at(term);
      if (range.empty()) return {boolean(false)};
      if (range.low && range.low == range.high) {
        all.push_back(equal(term, numeral(*range.low)));
        continue;
      }
      if (range.low) all.push_back(at_most(numeral(*range.low), term));
      if (range.high) all.push_back(at_most(term, numeral(*range.high)));
      for (const Integer& value : range.excluded) all.push_back(!equal(term, numeral(value)));
    }
    return all;
  }

  /// From `x = (c ? a : b)`, learns the bounds on x that those on a and b give.
  void learn_bounds(Term equation) {
    const Linear sum = Linear::of(equation[0]);
    if (sum.parts.size() != 2 || !sum.parts[0].first.is(Op::Variable) || sum.parts[0].second != 1) return;
    const Term defined = sum.parts[0].first;
    const Interval range = bounds(defined - equation[0]);
    if (range.low) learn(at_most(numeral(*range.low), defined));
    if (range.high) learn(at_most(defined, numeral(*range.high)));
  }

 private:
  [[nodiscard]] Interval bounds(Term term) const {
    if (term.is(Op::Ite)) {
      const Interval a = bounds(term[1]);
      const Interval b = bounds(term[2]);
      return {a.low && b.low ? std::min(a.low, b.low) : std::nullopt,
              a.high && b.high ? std::max(a.high, b.high) : std::nullopt,
              {}};
    }
    if (!term.is(Op::Sum)) return ranges_.contains(term) ? ranges_.at(term) : Interval();
    Interval total{term->constant, term->constant, {}};
    for (const auto& [part, factor] : Linear::of(term).parts) {
      Interval each = bounds(part);
      if (factor < 0) std::swap(each.low, each.high);
      total.low = total.low && each.low ? std::optional(*total.low + factor * *each.low) : std::nullopt;
      total.high = total.high && each.high ? std::optional(*total.high + factor * *each.high) : std::nullopt;
    }
    return total;
  }

  [[nodiscard]] bool refutes(Term formula) const {
    if (formula.is(Op::And) || formula.is(Op::Or)) return false;
    auto range = as_range(formula);
    if (!range) return others_.contains(!formula);
    const auto known = ranges_.find(range->first);
    if (known == ranges_.end()) return false;
    range->second.meet(known->second);
    return range->second.empty();
  }

  Terms order_;
  std::unordered_map<Term, Interval> ranges_;
  std::unordered_set<Term> others_;
};

void propagate_literals(Rule& rule) {
  Facts facts;
  Terms rest;
  for (const Term conjunct : conjuncts(rule.constraint)) {
    if (!facts.learn(conjunct)) rest.push_back(conjunct);
  }
  Terms definitions = conjuncts(rule.constraint);
  std::erase_if(definitions, [](Term each) {
    return !each.is(Op::IsZero) || each->size > 200 || !each[0].is(Op::Sum) ||
           !each[0]->arguments.back().is(Op::Ite);
  });
  for (const Term each : definitions.size() >= tuning::passes::kLongChain ? definitions : Terms())
    facts.learn_bounds(each);
  Rewriter decide([&](Term term) { return facts.decide(term); });
  Terms literals = facts.literals();
  for (Term& literal : literals) {
    if (!literal.is(Op::Not)) literal = rebuild(literal, decide(literal->arguments));
  }
  rule.constraint = all_of(joined(literals, decide(rest)));
  rule.for_each_atom([&](Atom& atom) { atom.arguments = decide(atom.arguments); });
}

/// The ways to read a conjunct as variable = term, the youngest variable first.
std::vector<std::pair<Term, Term>> solutions(Term conjunct) {
  if (conjunct.is(Op::Variable)) return {{conjunct, boolean(true)}};
  if (conjunct.is(Op::Not) && conjunct[0].is(Op::Variable)) return {{conjunct[0], boolean(false)}};
  std::vector<std::pair<Term, Term>> found;
  if (conjunct.is(Op::Is) && conjunct[0].is(Op::Variable)) {
    const Term value = conjunct[0];
    const Terms fields = mapped(value->sort.constructors()[conjunct->index].fields,
                                [&](Sort sort) { return variable(value->name, sort); });
    found.emplace_back(value, construct(value->sort, conjunct->index, fields));
  } else if (conjunct.is(Op::Equal)) {
    if (conjunct[0].is(Op::Variable)) found.emplace_back(conjunct[0], conjunct[1]);
    if (conjunct[1].is(Op::Variable)) found.emplace_back(conjunct[1], conjunct[0]);
  } else if (conjunct.is(Op::IsZero)) {
    const Linear sum = Linear::of(conjunct[0]);
    for (auto part = sum.parts.rbegin();
         part != sum.parts.rend() && found.size() < tuning::passes::kMostSolutions; ++part) {
      if (!part->first.is(Op::Variable) || abs(part->second) != 1) continue;
      found.emplace_back(part->first, part->first - numeral(part->second) * conjunct[0]);
    }
    return found;
  }
  std::ranges::reverse(found);
  return found;
}

/// Arguments that stay linear give invariant inference more to work with.
bool worth_copying(Term value) {
  if (!value->sort.is_integer() && !value->sort.is_boolean()) return true;
  return value->size <= tuning::passes::kLargestCopied && subterms_with(Op::Ite, {value}).empty();
}

/// Eliminates variables whose definitions do not depend on one another. Returns whether there were any.
bool eliminate_variables(Rule& rule) {
  const Terms parts = conjuncts(rule.constraint);
  std::unordered_map<Term, int> places;
  const auto count_places = [&] {
    Terms arguments = rule.terms();
    arguments.pop_back();
    for (const Term each : variables_of(arguments)) ++places[each];
    for (const Term part : parts) {
      for (const Term each : variables_of({part})) ++places[each];
    }
  };
  Rewriter substitution;
  std::unordered_set<Term> eliminated;
  std::unordered_set<Term> needed;
  for (const Term part : parts) {
    for (const auto& [unknown, value] : solutions(part)) {
      if (eliminated.contains(unknown) || needed.contains(unknown)) continue;
      const Terms inside = variables_of({value});
      if (has(inside, unknown) ||
          std::ranges::any_of(inside, [&](Term each) { return eliminated.contains(each); }))
        continue;
      if (!worth_copying(value)) {
        if (places.empty()) count_places();
        if (places[unknown] > 1) continue;
      }
      substitution.bind(unknown, value);
      eliminated.insert(unknown);
      needed.insert(inside.begin(), inside.end());
      break;
    }
  }
  if (!eliminated.empty()) rule.rewrite(substitution);
  return !eliminated.empty();
}

}  // namespace

bool tidy(Rule& rule) {
  for (int round = 0; round < tuning::passes::kRoundsOfTidying && !rule.constraint.is(Op::Boolean); ++round) {
    if (eliminate_variables(rule)) continue;
    const Term before = rule.constraint;
    propagate_literals(rule);
    if (rule.constraint == before) break;
  }
  std::vector<Atom> distinct;
  for (const Atom& atom : rule.body) add_once(distinct, atom);
  rule.body = std::move(distinct);
  return !rule.constraint.is_false() && !has(rule.body, rule.head);
}

}  // namespace verify::backend
