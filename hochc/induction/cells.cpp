// Conjectures about all cells of an array within a range: "from any state that the loop reaches, if it gives
// this result then each cell between these bounds is so". The index is one more variable of the lemma.
#include "backend/vectors.hpp"
#include "hochc/induction/bank.hpp"
#include "hochc/induction/conjectures.hpp"
#include "tuning.hpp"

namespace verify::hochc::induction {
namespace {

using backend::all_of;
using backend::at_most;
using backend::less;
using backend::numeral;
using backend::select;

bool is_number(Term term) { return term->sort.is_integer(); }
bool is_table(Term term) { return term->sort.is_array() && term->sort.element().is_integer(); }
bool has_calls(Term term) { return !backend::subterms_with(Op::Apply, {term}).empty(); }

Terms only(Terms terms, const std::function<bool(Term)>& keeps) {
  std::erase_if(terms, [&](Term each) { return !keeps(each); });
  return terms;
}

/// The inputs that are indices, or are compared with those. The other numbers may be compared with cells.
Terms index_inputs(const Relation& relation) {
  Terms terms;
  for (const Case& each : relation.cases) {
    append(terms, joined(each.guards, each.results));
    for (const backend::Atom& inner : each.recursion) append(terms, inner.arguments);
  }
  Terms indices;
  for (const Term access :
       joined(backend::subterms_with(Op::Select, terms), backend::subterms_with(Op::Store, terms)))
    indices.push_back(access[1]);
  Terms tests = only(backend::subterms_with(Op::AtMostZero, terms),
                     [](Term each) { return backend::subterms_with(Op::Select, {each}).empty(); });
  const std::vector<bool> is_linked = backend::linked_to(
      backend::variables_of(indices), mapped(tests, [](Term each) { return backend::variables_of({each}); }));
  for (std::size_t i = 0; i < tests.size(); ++i) {
    if (is_linked[i]) indices.push_back(tests[i]);
  }
  return only(backend::variables_of(indices), is_number);
}

class CellGuesser {
 public:
  CellGuesser(const Theory& theory, Samples& samples, Term claim, Term loop)
      : theory_(theory), samples_(samples), relation_(theory.symbol(loop).owner) {
    const Terms premises = backend::conjuncts(!claim);
    usable_ = samples.where(all_of(only(premises, [](Term each) { return !has_calls(each); })));
    inputs_ = sample_states(theory, samples, loop, changing_, usable_);
    for (Term& each : inputs_) {
      if (!each.is(Op::Variable)) each = samples.variable_with(each->sort, samples.values(each));
    }
    // The tests that the claim takes for granted, such as that the array is sorted.
    context_ = all_of(only(premises, [&](Term each) {
      return each.is(Op::Apply) && theory.symbol(each).owner != relation_ &&
             std::ranges::all_of(backend::variables_of({each}),
                                 [&](Term part) { return has(inputs_, part); }) &&
             std::ranges::none_of(each->arguments, has_calls);
    }));
    // Only the positions come from the run, or facts would seem to hold that are true only of its data.
    const Terms own = index_inputs(theory[relation_]);
    for (std::size_t i = 0; i < inputs_.size(); ++i) {
      if (has(own, theory[relation_].inputs[i])) {
        add_once(positions_, inputs_[i]);
        continue;
      }
      const Term other = samples.variable(inputs_[i]->sort, backend::variables_of({claim}).size() + i);
      context_ = backend::substitute(context_, {std::exchange(inputs_[i], other)}, {other});
      if (is_number(other)) values_.push_back(other);
    }
  }

  Conjectures run() && {
    const Relation& relation = theory_[relation_];
    Terms results;
    for (int i = 1; i <= relation.outputs(); ++i) results.push_back(theory_.call(relation_, i, inputs_));
    subject_ = results[0];
    const Term success = success_of(theory_, subject_);
    premise_ = theory_.call(relation_, 0, inputs_) && success;
    for (std::size_t i = 0; i < positions_.size(); ++i) {
      for (const Term other : joined({numeral(0)}, sliced(positions_, 0, i)))
        premise_ = premise_ && bounds_on(samples_, positions_[i] - other, usable_);
    }
    for (const Term result : results) {
      if (result->sort.is_boolean() && result != success) {
        for (const Term outcome : {result, !result})
          about_cells(outcome, only(inputs_, is_table), values_, true);
      } else if (is_number(result)) {
        about_cells(backend::boolean(true), only(inputs_, is_table), {result}, false);
        about_number(result, joined(positions_, values_));
        for (const Term array : only(inputs_, is_table)) about_chosen_cell(array, result);
      } else if (is_table(result)) {
        about_cells(backend::boolean(true), {result}, values_, true);
        about_moves(result);
      }
    }
    return std::move(found_);
  }

 private:
  void about_number(Term result, const Terms& numbers) {
    const SampleSet where = usable_ & samples_.where(premise_);
    const Term bounds =
        all_of(mapped(numbers, [&](Term other) { return bounds_on(samples_, result - other, where); }));
    if (!bounds.is_true()) add(backend::implies(premise_, bounds));
  }

  /// The result may be the index of a least or greatest cell.
  void about_chosen_cell(Term array, Term result) {
    const Term chosen = select(array, result);
    about_cells(backend::boolean(true), {array}, {chosen}, false);
    const Terms starts = only(positions_, [&](Term each) { return has(changing_, each); });
    for (const Term start : starts) {
      for (const Term fact : {at_most(chosen, select(array, start)), at_most(select(array, start), chosen)}) {
        if (score(backend::boolean(true), fact) > 0) add(backend::implies(premise_, fact));
      }
    }
  }

  void about_cells(Term outcome, const Terms& arrays, const Terms& numbers, bool may_be_sorted) {
    for (const Term array : arrays) {
      const Term cell = select(array, index_);
      for (const Term number : numbers) {
        for (const Term fact :
             {backend::equal(cell, number), less(cell, number), less(number, cell), at_most(cell, number),
              at_most(number, cell), !backend::equal(cell, number)}) {
          if (guess(outcome, index_, fact)) break;
        }
      }
      if (may_be_sorted)
        guess(outcome && at_most(earlier_, index_), earlier_, at_most(select(array, earlier_), cell));
    }
  }

  void about_moves(Term result) {
    const Term cell = select(result, index_);
    const Terms moving = only(changing_, is_number);
    for (const Term source : only(inputs_, is_table)) {
      const Term same = backend::equal(cell, select(source, index_));
      guess(backend::boolean(true), index_, same);
      for (const Term bound : positions_) {
        for (const Term outside : {less(index_, bound), less(bound, index_)}) {
          if (score(outside, same) > 0) add(backend::implies(premise_ && outside, same));
        }
      }
      for (std::size_t i = 0; i < moving.size(); ++i) {
        for (std::size_t j = 0; j < i; ++j)
          guess(backend::boolean(true), index_,
                backend::equal(cell, select(source, moving[i] + moving[j] - index_)));
      }
    }
  }

  /// How many samples bear the fact out under the condition; 0 if one denies it, or if they are too few.
  std::size_t score(Term condition, Term fact) {
    const SampleSet reached = usable_ & samples_.where(premise_);
    std::size_t count = 0;
    for (Value index = 0; index < kCells; ++index) {
      for (Value earlier = backend::occurs(earlier_, fact) ? 0 : index; earlier <= index; ++earlier) {
        backend::Rewriter at;
        at.bind({index_, earlier_}, {numeral(index), numeral(earlier)});
        const SampleSet met = reached & samples_.where(at(condition));
        if ((met & samples_.where(!at(fact))).any()) return 0;
        if (!at(fact).is_true()) count += (met & samples_.where(at(fact))).count();
      }
    }
    return count < tuning::induction::kFewestCellsSeen ? 0 : count;
  }

  /// Looks for the widest range, from `first` to the index, on which the fact holds.
  bool guess(Term outcome, Term first, Term fact) {
    for (const Term context : {backend::boolean(true), context_}) {
      std::pair<std::size_t, Term> best;
      for (const Term low : positions_) {
        for (const Term high : positions_) {
          if (low == high || !(has(changing_, low) || has(changing_, high))) continue;
          for (const Term from : {at_most(low, first), less(low, first)}) {
            for (const Term to : {at_most(index_, high), less(index_, high)}) {
              const Term condition = context && outcome && from && to;
              if (const std::size_t count = score(condition, fact); count > best.first)
                best = {count, condition};
            }
          }
        }
      }
      // With the context, that the cells are in order might only repeat it.
      if (best.first == 0 && first == earlier_) break;
      if (best.first == 0) continue;
      add(backend::implies(premise_ && best.second, fact));
      return true;
    }
    return false;
  }

  void add(Term claim) {
    backend::Rewriter rename = samples_.standardiser({claim});
    if (!samples_.refutes(rename(claim))) found_.push_back({rename(claim), rename(subject_)});
  }

  const Theory& theory_;
  Samples& samples_;
  int relation_;
  SampleSet usable_;
  Terms changing_;
  Terms inputs_;
  Terms positions_;
  Terms values_;
  Term context_;
  Term index_ = backend::variable("k", Sort::integer());
  Term earlier_ = backend::variable("j", Sort::integer());
  Term subject_;
  Term premise_;
  Conjectures found_;
};

}  // namespace

Conjectures cell_conjectures(const Theory& theory, Samples& samples, Term claim) {
  Terms loops;
  for (const Term call : backend::subterms_with(Op::Apply, {claim})) {
    const Relation& relation = theory[theory.symbol(call).owner];
    if (is_loop(theory, relation) && std::ranges::any_of(call->arguments, is_table))
      add_once(loops, backend::apply(relation.calls[0], call->arguments));
  }
  return flattened(mapped(loops, [&](Term loop) { return CellGuesser(theory, samples, claim, loop).run(); }));
}

}  // namespace verify::hochc::induction
