#include "backend/inference/houdini/prover.hpp"

#include <unordered_set>

#include "backend/traversal.hpp"
#include "backend/vectors.hpp"
#include "tuning.hpp"

namespace verify::backend::houdini {
namespace {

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

/// Remembered for the life of the process, as the terms are.
Term linear(Term term) {
  static auto* const known = new Terms;
  if (term->id < known->size() && (*known)[term->id].exists()) return (*known)[term->id];
  Term made = rebuild(term, mapped(term->arguments, linear));
  const bool divides = made.is(Op::Quotient) || made.is(Op::Remainder);
  if (made.is(Op::Product)) {
    made = backend::apply(operations().times, made->arguments);
  } else if (divides && (!made[1].is_numeral() || made[1]->constant == 0)) {
    made = backend::apply(made.is(Op::Quotient) ? operations().over : operations().rest, made->arguments);
  }
  if (term->id >= known->size()) known->resize(2 * term->id + 1);
  return (*known)[term->id] = made;
}

class Lemmas {
 public:
  void add(Term application) {
    if (application->function == operations().times) {
      add_product(application);
    } else {
      add_division(application[0], application[1]);
    }
  }

  Terms all;

 private:
  void add_product(Term product);
  void add_division(Term dividend, Term divisor);

  std::unordered_set<Term> explained_;
  Terms products_, quotients_;
};

void Lemmas::add_product(Term product) {
  if (!explained_.insert(product).second) return;
  const Term zero = numeral(0);
  const Term one = numeral(1);
  for (const int side : {0, 1}) {
    const Term x = product[side];
    const Term y = product[1 - side];
    all.push_back(implies(equal(x, zero), equal(product, zero)) && implies(equal(x, one), equal(product, y)));
    for (const Term size : {x, -x}) {
      const Term scaled = size == x ? product : -product;
      all.push_back(implies(at_most(one, size) && at_most(one, y), at_most(size + y - one, scaled)));
      all.push_back(implies(at_most(one, size) && less(y, zero), at_most(scaled, y - size + one)));
    }
    for (const Term other : products_) {
      for (const int other_side : {0, 1}) {
        const Term z = other[1 - other_side];
        const Term shares = equal(x, other[other_side]);
        all.push_back(implies(shares && equal(y, z), equal(product, other)));
        all.push_back(implies(shares && at_most(zero, x) && less(y, z), at_most(product + x, other)));
        all.push_back(implies(shares && at_most(zero, x) && less(z, y), at_most(other + x, product)));
      }
    }
  }
  if (products_.size() < tuning::houdini::kMostCompared) products_.push_back(product);
}

void Lemmas::add_division(Term dividend, Term divisor) {
  const Term whole = backend::apply(operations().over, {dividend, divisor});
  if (!explained_.insert(whole).second) return;
  const Term rest = backend::apply(operations().rest, {dividend, divisor});
  const Term product = backend::apply(operations().times, {divisor, whole});
  const Term zero = numeral(0);
  all.push_back(implies(!equal(divisor, zero), at_most(zero, rest) && equal(dividend, product + rest)));
  all.push_back(implies(less(zero, divisor), less(rest, divisor)));
  all.push_back(implies(less(divisor, zero), less(rest, -divisor)));
  all.push_back(
      implies(less(numeral(1), divisor) && at_most(zero, dividend), at_most(whole + whole, dividend)));
  for (const Term other : quotients_)
    all.push_back(implies(all_equal(whole->arguments, other->arguments), equal(whole, other)));
  if (quotients_.size() < tuning::houdini::kMostCompared) quotients_.push_back(whole);
  add_product(product);
}

/// In the same order, and followed by their lemmas.
Terms linearised(const Terms& formulas) {
  const Terms made = mapped(formulas, linear);
  Terms changed;
  for (std::size_t i = 0; i < made.size(); ++i) {
    if (made[i] != formulas[i]) changed.push_back(made[i]);
  }
  Lemmas lemmas;
  for (const Term application : subterms_with(Op::Apply, changed)) lemmas.add(application);
  return joined(made, lemmas.all);
}

}  // namespace

/// With nothing added.
Solver& Prover::z3() {
  if (z3_) {
    z3_->pop();
  } else {
    z3_.emplace(tuning::houdini::kEffort, true);
  }
  z3_->push();
  return *z3_;
}

Answer Prover::solve(const Terms& formulas, Care care) {
  const Terms all = linearised(formulas);
  Answer answer = quick_.emplace(all, ++queries_).check();
  core_ = quick_->core();
  std::erase_if(core_, [&](std::size_t position) { return position >= formulas.size(); });
  if (care == Care::Rough || answer == Answer::Unsatisfiable ||
      (answer == Answer::Satisfiable && quick_->is_exact()))
    return answer;

  quick_.reset();
  const std::size_t labelled = care == Care::WithCore ? formulas.size() : 0;
  while (labels_.size() < labelled) labels_.push_back(variable("label", Sort::boolean()));
  Solver& solver = z3();
  for (std::size_t i = 0; i < all.size(); ++i)
    solver.add(i < labelled ? implies(labels_[i], all[i]) : all[i]);
  answer = solver.check(sliced(labels_, 0, labelled));
  if (answer != Answer::Unsatisfiable) return answer;
  for (const Term label : solver.core()) core_.push_back(std::ranges::find(labels_, label) - labels_.begin());
  std::ranges::sort(core_);
  return answer;
}

Term Prover::value(Term term) {
  if (!quick_) return z3_->value(linear(term));
  if (term.is(Op::Variable)) return quick_->value(term);
  Rewriter rewriter;
  for_each_subterm({linear(term)}, [&](Term part) {
    if (part.is(Op::Variable) || part.is(Op::Apply)) rewriter.bind(part, quick_->value(part));
  });
  return rewriter(linear(term));
}

bool Prover::is_refuted_by_z3(const Terms& linear) {
  Solver& solver = z3();
  solver.add(all_of(linear));
  return solver.check() == Answer::Unsatisfiable;
}

bool Prover::refutes(const Terms& formulas) {
  const Terms all = linearised(formulas);
  QuickSolver quick(all, 0);
  const Answer answer = quick.check();
  if (answer == Answer::Satisfiable && quick.is_exact()) return false;
  if (answer == Answer::Unsatisfiable &&
      is_refuted_by_z3(mapped(quick.core(), [&](std::size_t i) { return all[i]; })))
    return true;
  return is_refuted_by_z3(all);
}

}  // namespace verify::backend::houdini
