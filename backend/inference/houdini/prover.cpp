#include "backend/inference/houdini/prover.hpp"

namespace verify::backend::houdini {
namespace {

/// In Z3's units, for each query: about a tenth of a second.
constexpr unsigned kEffort = 400'000;
/// The lemmas that compare products are quadratic in their number.
constexpr std::size_t kMostComparedProducts = 12;

const Function* operation(const char* name) {
  return declare_function({name, {Sort::integer(), Sort::integer()}, Sort::integer()});
}

struct Operations {
  const Function* times = operation("times");
  const Function* over = operation("over");
  const Function* rest = operation("rest");
};

const Operations& operations() {
  static const Operations kOperations;
  return kOperations;
}

Term without_nonlinear_top(Term term) {
  if (term.is(Op::Product)) return backend::apply(operations().times, term->arguments);
  if ((!term.is(Op::Quotient) && !term.is(Op::Remainder)) || (term[1].is_numeral() && term[1]->constant != 0))
    return term;
  return backend::apply(term.is(Op::Quotient) ? operations().over : operations().rest, term->arguments);
}

}  // namespace

Prover::Prover() : solver_(kEffort, true), linear_(without_nonlinear_top) { solver_.push(); }

void Prover::reset() {
  solver_.pop();
  solver_.push();
  linear_ = Rewriter(without_nonlinear_top);
  explained_.clear();
  products_.clear();
}

void Prover::add(Term formula) {
  const Term linear = linear_(formula);
  solver_.add(linear);
  if (linear == formula) return;
  for (const Term each : subterms_with(Op::Apply, {linear})) {
    if (each->function == operations().times) {
      add_product_lemmas(each);
    } else {
      add_division_lemmas(each[0], each[1]);
    }
  }
}

void Prover::add_product_lemmas(Term product) {
  if (!explained_.insert(product).second) return;
  const Term zero = numeral(0);
  const Term one = numeral(1);
  solver_.add(equal(product, backend::apply(operations().times, {product[1], product[0]})));
  for (const int side : {0, 1}) {
    const Term x = product[side];
    const Term y = product[1 - side];
    solver_.add(implies(equal(x, zero), equal(product, zero)) && implies(equal(x, one), equal(product, y)));
    for (const Term size : {x, -x}) {
      const Term scaled = size == x ? product : -product;
      solver_.add(implies(at_most(one, size) && at_most(one, y), at_most(size + y - one, scaled)));
      solver_.add(implies(at_most(one, size) && less(y, zero), at_most(scaled, y - size + one)));
    }
    for (const Term other : products_) {
      for (const int other_side : {0, 1}) {
        const Term z = other[1 - other_side];
        const Term shares = equal(x, other[other_side]) && at_most(zero, x);
        solver_.add(implies(shares && less(y, z), at_most(product + x, other)));
        solver_.add(implies(shares && less(z, y), at_most(other + x, product)));
      }
    }
  }
  if (products_.size() < kMostComparedProducts) products_.push_back(product);
}

void Prover::add_division_lemmas(Term dividend, Term divisor) {
  const Term whole = backend::apply(operations().over, {dividend, divisor});
  if (!explained_.insert(whole).second) return;
  const Term rest = backend::apply(operations().rest, {dividend, divisor});
  const Term product = backend::apply(operations().times, {divisor, whole});
  const Term zero = numeral(0);
  solver_.add(implies(!equal(divisor, zero), at_most(zero, rest) && equal(dividend, product + rest)));
  solver_.add(implies(less(zero, divisor), less(rest, divisor)));
  solver_.add(implies(less(divisor, zero), less(rest, -divisor)));
  solver_.add(
      implies(less(numeral(1), divisor) && at_most(zero, dividend), at_most(whole + whole, dividend)));
  add_product_lemmas(product);
}

}  // namespace verify::backend::houdini
