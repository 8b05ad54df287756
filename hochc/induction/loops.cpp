// A claim about a loop from its first state is too weak for induction. This states it for every state, under
// an invariant that is guessed from the states of sample runs, in terms of the problem's own functions.
#include "backend/vectors.hpp"
#include "hochc/induction/bank.hpp"
#include "hochc/induction/conjectures.hpp"

namespace verify::hochc::induction {
namespace {

using backend::numeral;

class LoopGeneraliser {
 public:
  LoopGeneraliser(const Theory& theory, Samples& samples, Term claim, Terms loops)
      : theory_(theory), samples_(samples), claim_(claim), loops_(std::move(loops)) {}

  /// With few bounds in the invariant, then with all.
  Terms run() && {
    const Term general = generalised();
    if (usable_.count() < kSamples / 8 || changing_.empty()) return {};
    state_ = backend::variables_of({general});
    choose_rows();
    Terms invariant;
    for (std::size_t i = changing_.size(); i-- > 0;) {
      if (const Term equation = equation_for(changing_[i]); equation.exists()) invariant.push_back(equation);
    }
    // What the loop started from may be spread over its state.
    for (const Term each : state_) {
      if (has(changing_, each) || !each->sort.is_datatype() || !defined_.empty()) continue;
      if (const Term equation = equation_for(each); equation.exists()) invariant.push_back(equation);
    }
    const Terms all = bounds();
    Terms few = all;
    std::erase_if(few, [&](Term bound) {
      return bound.is(Op::AtMostZero) &&
             std::ranges::any_of(defined_, [&](Term each) { return backend::occurs(each, bound); });
    });
    // The claim's own variables keep their names, by which the lemma finds those that the loop lacks.
    backend::Rewriter rename = samples_.standardiser(joined(backend::variables_of({claim_}), changing_));
    for (const Term each : backend::variables_of({claim_})) rename.bind(each, each);
    return mapped(std::array{few, all}, [&](const Terms& extra) {
      const Term premise = backend::all_of(joined(invariant, extra));
      return rename(backend::implies(premise && definedness(theory_, {premise}), general));
    });
  }

 private:
  Term generalised() {
    Terms conditions = claim_.is(Op::Or) ? claim_->arguments : Terms();
    std::erase_if(conditions, [](Term each) { return !backend::subterms_with(Op::Apply, {each}).empty(); });
    usable_ = samples_.where(!backend::any_of(conditions));
    backend::Rewriter generalise;
    for (const Term loop : loops_) {
      const int relation = theory_.symbol(loop).owner;
      const Terms inputs = sample_states(theory_, samples_, loop, changing_, usable_);
      for (std::size_t j = 0; j < inputs.size(); ++j) {
        if (inputs[j] != loop[j] && !loop[j]->has_variables) accumulators_.push_back(inputs[j]);
      }
      for (int i = 0; i <= theory_[relation].outputs(); ++i)
        generalise.bind(backend::apply(theory_[relation].calls[i], loop->arguments),
                        theory_.call(relation, i, inputs));
    }
    return generalise(claim_);
  }

  /// Most states are small, and would not tell terms apart. Each variable in turn picks its largest.
  void choose_rows() {
    for (SampleSet left = usable_; rows_.size() < TermBank::kWidth; left.reset(rows_.back())) {
      const Term variable = changing_[rows_.size() % changing_.size()];
      std::pair<Value, std::size_t> best{-1, 0};
      for (std::size_t i = 0; i < kSamples; ++i) {
        if (!left[i]) continue;
        const Value value = samples_.values(variable)[i];
        const bool is_data = variable->sort.is_datatype();
        best =
            std::max(best, {is_data ? samples_.evaluator().size(value, variable->sort) : std::abs(value), i});
      }
      rows_.push_back(best.second);
    }
  }

  [[nodiscard]] bool holds(Term formula) const {
    return (samples_.where(!formula) & usable_).none() &&
           2 * (samples_.where(formula) & usable_).count() > usable_.count();
  }

  [[nodiscard]] bool mentions_loop(Term term) const {
    return std::ranges::any_of(backend::subterms_with(Op::Apply, {term}), [&](Term call) {
      return std::ranges::any_of(
          loops_, [&](Term loop) { return theory_.symbol(loop).owner == theory_.symbol(call).owner; });
    });
  }

  Term equation_for(Term variable) {
    Terms others = state_;
    std::erase_if(others, [&](Term each) { return each == variable || has(defined_, each); });
    TermBank bank(theory_, samples_, others, rows_);
    Term found;
    const auto accept = [&](Term value) {
      if (value.exists() && !mentions_loop(value) && holds(backend::equal(variable, value))) found = value;
      return found.exists();
    };
    if (variable->sort.is_integer()) {
      Terms features = joined({numeral(1)}, bank.simple_terms(Sort::integer()));
      std::erase_if(features, [&](Term each) { return mentions_loop(each); });
      for (const Term each : Terms(features)) {
        if (!each.is(Op::Apply) || each->arguments.size() != 1 || !each[0]->sort.is_integer()) continue;
        features.push_back(backend::rebuild(each, {each[0] - numeral(1)}));
      }
      for (const Term first : others) {
        for (const Term second : others) {
          if (first->sort.is_integer() && second->sort.is_integer()) add_once(features, first * second);
        }
      }
      // An accumulator is best explained by a call alone.
      if (std::ranges::none_of(features, accept)) accept(linear_fit(samples_, variable, features, usable_));
    } else {
      TermBank::Behaviour target;
      for (std::size_t i = 0; i < target.size(); ++i) target[i] = samples_.values(variable)[rows_[i]];
      bank.find(variable->sort, target, 2, 1, accept);
    }
    if (!found.exists()) return {};
    defined_.push_back(variable);
    return backend::equal(variable, found);
  }

  /// Bounds on the integers and on the elements of the lists, and the problem's own tests that hold.
  Terms bounds() {
    Terms found;
    Terms constants;
    for (const Term loop : loops_) {
      for (const Case& each : theory_[theory_.symbol(loop).owner].cases) {
        for (const backend::Atom& inner : each.recursion)
          append(constants, backend::subterms_with(Op::Sum, inner.arguments));
      }
    }
    std::erase_if(constants, [](Term each) { return !each.is_numeral(); });
    for (const Term first : changing_) {
      for (const Term second : joined({numeral(0)}, state_)) {
        if (first->sort.is_integer() && second->sort.is_integer() && first != second)
          append(found, backend::conjuncts(bounds_on(samples_, first - second, usable_)));
      }
      for (const Relation& test : theory_.relations()) {
        if (test.outputs() != 1 || !test.calls[1]->range.is_boolean() || test.inputs.empty() ||
            test.inputs.back()->sort != first->sort) {
          continue;
        }
        if (test.role == Auxiliary::None && test.inputs.size() == 1)
          found.push_back(backend::apply(test.calls[1], {first}));
        for (const Term bound :
             test.role == Auxiliary::Observer && test.inputs.size() == 2 && has(accumulators_, first)
                 ? constants
                 : Terms())
          found.push_back(backend::apply(test.calls[1], {bound, first}));
      }
    }
    std::erase_if(found, [&](Term each) { return mentions_loop(each) || !holds(each); });
    return found;
  }

  const Theory& theory_;
  Samples& samples_;
  Term claim_;
  Terms loops_;
  SampleSet usable_;
  std::vector<std::size_t> rows_;
  Terms state_;
  Terms changing_;
  Terms accumulators_;  ///< those that start from a constant
  Terms defined_;
};

}  // namespace

bool is_loop(const Theory& theory, const Relation& relation) {
  const auto is_tail_call = [&](const Case& each) {
    if (each.recursion.empty()) return true;
    const auto passes_on = [&](Term result) {
      return !result->has_variables ||
             (theory.is_call(result) && result->arguments == each.recursion[0].arguments);
    };
    return each.recursion.size() == 1 && std::ranges::all_of(each.results, passes_on);
  };
  return relation.is_recursive && relation.outputs() > 0 && std::ranges::all_of(relation.cases, is_tail_call);
}

Terms sample_states(const Theory& theory, Samples& samples, Term loop, Terms& changing, SampleSet& usable) {
  const int relation = theory.symbol(loop).owner;
  const auto firsts = mapped(loop->arguments, [&](Term each) { return samples.values(each); });
  auto columns = firsts;
  for (std::size_t i = 0; i < kSamples; ++i) {
    const Values first = mapped(firsts, [&](const Values& column) { return column[i]; });
    if (has(first, kUndefined)) usable[i] = false;
    if (!usable[i]) continue;
    const std::vector<Values> states = samples.evaluator().trace(relation, first);
    const Values& state = states[i % 4 == 0 ? states.size() - 1 : (i / 4) % states.size()];
    for (std::size_t j = 0; j < state.size(); ++j) columns[j][i] = state[j];
  }
  Terms inputs = loop->arguments;
  for (std::size_t j = 0; j < inputs.size(); ++j) {
    if (columns[j] == firsts[j]) continue;
    const auto same = std::ranges::find_if(changing, [&](Term each) {
      return each->sort == inputs[j]->sort && samples.values(each) == columns[j];
    });
    inputs[j] = same != changing.end()
                    ? *same
                    : changing.emplace_back(samples.variable_with(inputs[j]->sort, columns[j]));
  }
  return inputs;
}

Conjectures framed_loops(const Theory& theory, Samples& samples) {
  Conjectures found;
  // A rule may pass on an input in another form, so one more may be `also_kept`.
  const auto offer = [&](Term failure, const Terms& literals, std::size_t also_kept) {
    const int owner = theory.symbol(failure).owner;
    Terms inputs = failure->arguments;
    for (std::size_t i = 0; i < inputs.size(); ++i) {
      if (i != also_kept && !theory[owner].keeps(i)) inputs[i] = backend::renamed(theory[owner].inputs[i]);
    }
    const Terms own = backend::variables_of(inputs);
    Terms kept = literals;
    std::erase_if(kept, [&](Term literal) {
      return !std::ranges::all_of(backend::variables_of({literal}),
                                  [&](Term each) { return has(own, each); }) ||
             std::ranges::any_of(backend::subterms_with(Op::Apply, {literal}),
                                 [&](Term call) { return theory.symbol(call).owner == owner; });
    });
    kept.push_back(!backend::rebuild(failure, inputs));
    const Term claim = samples.standardised(!(definedness(theory, kept) && backend::all_of(kept)));
    if (!samples.refutes(claim)) found.push_back({claim, {}});
    return !found.empty() && found.back().claim == claim;
  };
  for (const Relation& caller : theory.relations()) {
    for (const Case& each : caller.cases) {
      const Terms literals = flattened(mapped(each.guards, backend::conjuncts));
      for (const Term literal : literals) {
        if (!literal.is(Op::Not) || !theory.is_call(literal[0])) continue;
        const Relation& callee = theory[theory.symbol(literal[0]).owner];
        if (&callee == &caller || callee.is_total || !is_loop(theory, callee)) continue;
        for (std::size_t i = callee.inputs.size(); !offer(literal[0], literals, i) && i > 0;) --i;
      }
    }
  }
  return found;
}

Conjectures continuations(const Theory& theory, Samples& samples, Term claim) {
  Conjectures found;
  for (const Term equation : claim.is(Op::Or) ? claim->arguments : Terms{claim}) {
    for (int side = 0; side < 2 && equation.is(Op::Equal); ++side) {
      const Term run = equation[side];
      if (!theory.is_call(run) || !is_loop(theory, theory[theory.symbol(run).owner])) continue;
      const auto state = std::ranges::find(run->arguments, run->sort, [](Term each) { return each->sort; });
      const auto input = std::ranges::find_if(
          run->arguments, [&](Term each) { return each->sort.is_datatype() && theory.is_call(each); });
      if (state == run->arguments.end() || input == run->arguments.end() || state == input) continue;
      const Sort sort = (*input)->sort;
      const Term rest = backend::variable("rest", sort);
      for (const Relation& join : theory.relations()) {
        if (!join.is_total || join.outputs() != 1 || join.calls[1]->range != sort ||
            join.calls[1]->domain != std::vector{sort, sort})
          continue;
        Terms longer = run->arguments;
        Terms later = run->arguments;
        longer[input - run->arguments.begin()] = backend::apply(join.calls[1], {*input, rest});
        later[input - run->arguments.begin()] = rest;
        later[state - run->arguments.begin()] = equation[1 - side];
        const Term subject = backend::rebuild(run, longer);
        const Term general =
            backend::substitute(claim, {equation}, {backend::equal(subject, backend::rebuild(run, later))});
        backend::Rewriter rename = samples.standardiser({general});
        if (samples.supports(rename(general))) found.push_back({rename(general), rename(subject)});
      }
    }
  }
  return found;
}

Conjectures loop_generalisations(const Theory& theory, Samples& samples, Term claim) {
  // Each direction of an equivalence may follow its own loop.
  const Terms parts = claim.is(Op::Or) ? claim->arguments : Terms{claim};
  const auto both =
      std::ranges::find_if(parts, [](Term each) { return each.is(Op::Equal) && each[0]->sort.is_boolean(); });
  Conjectures found;
  for (int side = 0; side < 2 && both != parts.end(); ++side) {
    const Term half =
        backend::substitute(claim, {*both}, {backend::implies((*both)[side], (*both)[1 - side])});
    for (Conjecture each : loop_generalisations(theory, samples, half)) {
      each.doubt = 1;
      found.push_back(each);
    }
  }
  Terms loops;
  for (const Term call : backend::subterms_with(Op::Apply, {claim})) {
    const Relation& relation = theory[theory.symbol(call).owner];
    const auto is_constant = [](Term input) { return !input->has_variables; };
    if (is_loop(theory, relation) && std::ranges::any_of(call->arguments, is_constant))
      add_once(loops, backend::apply(relation.calls[0], call->arguments));
  }
  std::vector<Terms> choices = mapped(loops, [](Term loop) { return Terms{loop}; });
  if (loops.size() == 2) choices.insert(choices.begin(), loops);  // they may run in step
  for (const Terms& chosen : choices) {
    for (const Term general : LoopGeneraliser(theory, samples, claim, chosen).run()) {
      const Terms calls = backend::subterms_with(Op::Apply, {general});
      const auto subject = std::ranges::find(calls, theory.symbol(chosen[0]).owner,
                                             [&](Term call) { return theory.symbol(call).owner; });
      if (subject != calls.end() && !samples.refutes(general)) found.push_back({general, *subject});
    }
  }
  return found;
}

}  // namespace verify::hochc::induction
