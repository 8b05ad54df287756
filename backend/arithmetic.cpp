// Integer terms, kept as sorted linear sums.
#include <algorithm>
#include <numeric>

#include "backend/term.hpp"
#include "tuning.hpp"

namespace verify::backend {
namespace {

Term combine(Term a, const Integer& factor, Term b) {
  Linear sum = Linear::of(a);
  sum.add(b, factor);
  return sum.term();
}

Term scale(const Integer& factor, Term term) { return combine(numeral(0), factor, term); }

Integer common_divisor(const Linear& sum) {
  Integer divisor;
  for (const auto& part : sum.parts) divisor = gcd(divisor, part.second);
  return divisor;
}

Term binary(Op op, Term a, Term b) {
  return intern({.op = op, .sort = Sort::integer(), .arguments = {a, b}});
}

Term monomial(Term a, Term b) {
  Terms factors{a, b};
  for (std::size_t i = 0; i < factors.size(); ++i) {
    for (; factors[i].is(Op::Product); factors[i] = factors[i][0]) factors.push_back(factors[i][1]);
  }
  std::ranges::sort(factors, TermOrder());
  return std::accumulate(factors.begin() + 1, factors.end(), factors[0],
                         [](Term product, Term factor) { return binary(Op::Product, product, factor); });
}

}  // namespace

Linear Linear::of(Term term) {
  Linear sum;
  sum.add(term, 1);
  return sum;
}

void Linear::add(Term term, const Integer& factor) {
  if (!term.is(Op::Sum)) {
    parts.emplace_back(term, factor);
    return;
  }
  constant = constant + factor * term->constant;
  for (std::size_t i = 0; i < term->arguments.size(); ++i) {
    parts.emplace_back(term[i], factor * term->coefficients[i]);
  }
}

Term Linear::term() const {
  auto sorted = parts;
  std::ranges::sort(sorted, TermOrder(), &std::pair<Term, Integer>::first);
  TermNode node{.op = Op::Sum, .sort = Sort::integer(), .constant = constant};
  for (std::size_t i = 0; i < sorted.size();) {
    const Term part = sorted[i].first;
    Integer coefficient;
    for (; i < sorted.size() && sorted[i].first == part; ++i) coefficient = coefficient + sorted[i].second;
    if (coefficient == 0) continue;
    node.arguments.push_back(part);
    node.coefficients.push_back(coefficient);
  }
  if (constant == 0 && node.arguments.size() == 1 && node.coefficients[0] == 1) return node.arguments[0];
  return intern(std::move(node));
}

Term numeral(const Integer& value) {
  return intern({.op = Op::Sum, .sort = Sort::integer(), .constant = value});
}

Term operator+(Term a, Term b) { return combine(a, 1, b); }
Term operator-(Term a, Term b) { return combine(a, -1, b); }
Term operator-(Term a) { return scale(-1, a); }

Term operator*(Term a, Term b) {
  if (a.is_numeral()) return scale(a->constant, b);
  if (b.is_numeral()) return scale(b->constant, a);
  const Linear left = Linear::of(a);
  const Linear right = Linear::of(b);
  if (left.parts.size() * right.parts.size() > tuning::passes::kMostMonomials ||
      a->size + b->size > 4 * tuning::passes::kMostMonomials) {
    return TermOrder()(b, a) ? binary(Op::Product, b, a) : binary(Op::Product, a, b);
  }
  Linear sum = Linear::of(scale(left.constant, b));
  for (const auto& [x, factor] : left.parts) {
    sum.add(x, factor * right.constant);
    for (const auto& [y, other] : right.parts) sum.add(monomial(x, y), factor * other);
  }
  return sum.term();
}

Term quotient(Term a, Term b) {
  if (b.is_numeral() && abs(b->constant) == 1) return a * b;
  if (a.is_numeral() && b.is_numeral() && b->constant != 0) return numeral(a->constant / b->constant);
  return binary(Op::Quotient, a, b);
}

Term remainder(Term a, Term b) {
  if (!b.is_numeral() || b->constant == 0) return binary(Op::Remainder, a, b);
  const Integer modulus = abs(b->constant);
  Linear sum = Linear::of(a);
  sum.constant = sum.constant % modulus;
  for (auto& part : sum.parts) {
    if (part.second % modulus == 0) part.second = 0;
  }
  a = sum.term();
  return a.is_numeral() ? a : binary(Op::Remainder, a, numeral(modulus));
}

Term truncated_quotient(Term a, Term b) {
  return ite(at_most(numeral(0), a), quotient(a, b), -quotient(-a, b));
}

Term truncated_remainder(Term a, Term b) {
  const Term rest = remainder(a, b);
  const Term magnitude = ite(at_most(numeral(0), b), b, -b);
  return ite(at_most(numeral(0), a) || equal(rest, numeral(0)), rest, rest - magnitude);
}

Term at_most(Term a, Term b) {
  Linear sum = Linear::of(a - b);
  if (sum.parts.empty()) return boolean(sum.constant <= 0);
  const Integer divisor = common_divisor(sum);
  for (auto& part : sum.parts) part.second = part.second / divisor;
  sum.constant = -(-sum.constant / divisor);
  return intern({.op = Op::AtMostZero, .arguments = {sum.term()}});
}

Term less(Term a, Term b) { return at_most(a + numeral(1), b); }

Term is_zero(Term difference) {
  Linear sum = Linear::of(difference);
  if (sum.parts.empty()) return boolean(sum.constant == 0);
  const Integer divisor = common_divisor(sum) * sum.parts[0].second.sign();
  if (sum.constant % divisor != 0) return boolean(false);
  for (auto& part : sum.parts) part.second = part.second / divisor;
  sum.constant = sum.constant / divisor;
  return intern({.op = Op::IsZero, .arguments = {sum.term()}});
}

}  // namespace verify::backend
