// Conjectures read off a stuck case. Forgetting the call that gives a value generalises it; choosing another
// call that gives the same value uses the induction hypothesis (Boyer and Moore's cross-fertilisation).
#include "backend/vectors.hpp"
#include "hochc/induction/conjectures.hpp"
#include "tuning.hpp"

namespace verify::hochc::induction {
namespace {

/// For each value, the calls that give it.
using Sources = std::vector<std::pair<Term, Terms>>;

Sources sources_in(const Theory& theory, const Stuck& stuck) {
  Sources sources;
  for (const Call& call : stuck.calls) {
    for (int i = 0; i < std::ssize(call.results); ++i) {
      if (i == 0 && call.results.size() > 1) continue;
      auto found = std::ranges::find(sources, call.results[i], &Sources::value_type::first);
      if (found == sources.end()) found = sources.insert(found, {call.results[i], {}});
      found->second.push_back(theory.call(call.relation, i, call.inputs));
    }
  }
  return sources;
}

class Generaliser {
 public:
  Generaliser(const Theory& theory, Samples& samples, const Stuck& stuck)
      : theory_(theory), samples_(samples), facts_(stuck.facts), sources_(sources_in(theory, stuck)) {
    std::erase_if(facts_, [](Term fact) { return fact.is(Op::Or); });
    Terms all = facts_;
    for (const auto& [value, calls] : sources_) append(all, joined(calls, {value}));
    backend::Rewriter rename = samples.standardiser(all);
    facts_ = rename(facts_);
    for (auto& [value, calls] : sources_) {
      value = rename(value);
      calls = rename(calls);
    }
  }

  [[nodiscard]] Term denial() const { return !backend::all_of(literals(std::vector<int>(sources_.size()))); }

  Conjectures run() && {
    Terms inputs;
    for (const auto& entry : sources_) append(inputs, entry.second);
    const Terms used = backend::variables_of(inputs);
    std::vector<std::pair<std::size_t, int>> changes;
    std::vector<int> innermost(sources_.size());
    for (std::size_t i = 0; i < sources_.size(); ++i) {
      const auto& [value, calls] = sources_[i];
      if (!value.is(Op::Variable)) continue;
      if (has(used, value)) changes.emplace_back(i, kForgotten);
      if (has(used, value) &&
          std::ranges::none_of(calls[0]->arguments, [&](Term each) { return is_given(each); }))
        innermost[i] = kForgotten;
      for (int other = 1; other < std::ssize(calls); ++other) changes.emplace_back(i, other);
    }
    changes.resize(std::min(changes.size(), tuning::induction::kMostChanges));
    consider(innermost);
    for (std::size_t i = 0; i < changes.size(); ++i) {
      for (std::size_t j = 0; j <= i; ++j) {
        std::vector<int> choices(sources_.size());
        choices[changes[i].first] = changes[i].second;
        choices[changes[j].first] = changes[j].second;
        consider(choices);
      }
    }
    consider(std::vector<int>(sources_.size()));
    return std::move(found_);
  }

 private:
  static constexpr int kForgotten = -1;

  [[nodiscard]] bool is_given(Term value) const {
    return value.is(Op::Variable) &&
           std::ranges::find(sources_, value, &Sources::value_type::first) != sources_.end();
  }

  /// The case as literals over nested calls. Nothing if the choices are circular.
  [[nodiscard]] Terms literals(const std::vector<int>& choices) const {
    Terms all = facts_;
    Terms names;
    Terms calls;
    for (std::size_t i = 0; i < sources_.size(); ++i) {
      const auto& [value, sources] = sources_[i];
      for (int j = 0; j < std::ssize(sources) && choices[i] != kForgotten; ++j) {
        if (j != choices[i] || !value.is(Op::Variable)) {
          all.push_back(backend::equal(sources[j], value));
          continue;
        }
        names.push_back(value);
        calls.push_back(sources[j]);
      }
    }
    backend::Rewriter expand;
    for (std::size_t left = names.size(); left > 0; --left) {
      const auto is_ready = [&](Term call) {
        return call.exists() && std::ranges::none_of(backend::variables_of({call}),
                                                     [&](Term each) { return has(names, each); });
      };
      const auto ready = std::ranges::find_if(calls, is_ready);
      if (ready == calls.end()) return {};
      expand.bind(std::exchange(names[ready - calls.begin()], Term()), expand(*ready));
      *ready = Term();
    }
    return flattened(mapped(expand(all), backend::conjuncts));
  }

  void consider(const std::vector<int>& choices) {
    literals_ = literals(choices);
    std::erase_if(literals_, [](Term each) { return each->size > tuning::induction::kLargestLiteral; });
    literals_.resize(std::min(literals_.size(), tuning::induction::kMostLiterals));
    sets_ = mapped(literals_, [&](Term each) { return samples_.where(each); });
    budget_ = 2;
    for (std::size_t size = 1; size <= tuning::induction::kLargestClaim && budget_ == 2; ++size)
      choose({}, size, SampleSet().set());
  }

  void choose(const std::vector<std::size_t>& chosen, std::size_t size, const SampleSet& common) {
    for (std::size_t i = chosen.empty() ? 0 : chosen.back() + 1; i < literals_.size() && budget_ > 0; ++i) {
      const SampleSet next = common & sets_[i];
      if (chosen.size() + 1 == size) {
        if (next.none()) offer(joined(chosen, {i}));
      } else if (next.any()) {
        choose(joined(chosen, {i}), size, next);
      }
    }
  }

  /// Whether the samples had a fair chance to meet all of the literals.
  [[nodiscard]] bool is_significant(const std::vector<std::size_t>& chosen) const {
    double expected = 0;
    for (const std::size_t left_out : chosen) {
      SampleSet others = SampleSet().set();
      for (const std::size_t i : chosen) others &= i == left_out ? others : sets_[i];
      if (others.count() < 3) return false;
      expected = std::max(expected, static_cast<double>(others.count() * sets_[left_out].count()) / kSamples);
    }
    if (chosen.size() > 1) return expected >= tuning::induction::kExpected;
    // That two things are never equal is more often luck than law.
    const Term literal = literals_[chosen[0]];
    return !literal.is(Op::Equal) && !literal.is(Op::IsZero);
  }

  void offer(const std::vector<std::size_t>& chosen) {
    if (!is_significant(chosen)) return;
    const Terms parts = mapped(chosen, [&](std::size_t i) { return literals_[i]; });
    if (backend::subterms_with(Op::Apply, parts).empty()) return;
    const Term claim = samples_.standardised(!(definedness(theory_, parts) && backend::all_of(parts)));
    if (!samples_.supports(claim)) return;
    --budget_;
    if (std::ranges::find(found_, claim, &Conjecture::claim) == found_.end()) found_.push_back({claim, {}});
  }

  const Theory& theory_;
  Samples& samples_;
  Terms facts_;
  Sources sources_;
  Terms literals_;
  std::vector<SampleSet> sets_;
  int budget_ = 0;
  Conjectures found_;
};

/// Cuts a term down in all ways, following the calls that give its parts.
class Cutter {
 public:
  explicit Cutter(Sources sources) : sources_(std::move(sources)) {}

  /// The term with its head kept, and at most `budget` more calls and constructors.
  Terms with_head(Term term, int budget) {
    std::vector<std::pair<Terms, int>> partial{{{}, 0}};
    for (const Term part : term->arguments) {
      std::vector<std::pair<Terms, int>> longer;
      for (const auto& [parts, used] : partial) {
        for (const Term cut : cuts(part, budget - used))
          longer.emplace_back(joined(parts, {cut}), used + weight(cut));
      }
      partial = std::move(longer);
    }
    return mapped(partial, [&](const auto& entry) { return backend::rebuild(term, entry.first); });
  }

 private:
  Terms cuts(Term value, int budget) {
    const auto [hole, is_new] = holes_.try_emplace(value);
    if (is_new) hole->second = backend::variable("x", value->sort);
    Terms all{hole->second};
    if (budget == 0) return all;
    if (value.is(Op::Construct)) append(all, with_head(value, budget - 1));
    const auto found = std::ranges::find(sources_, value, &Sources::value_type::first);
    if (found == sources_.end() || value->sort.is_boolean() || !value->has_variables) return all;
    for (const Term call : found->second) append(all, with_head(call, budget - 1));
    return all;
  }

  Sources sources_;
  std::unordered_map<Term, Term> holes_;
};

Term with_distinct_variables(Term term) {
  if (term.is(Op::Variable)) return backend::renamed(term);
  return backend::rebuild(term, mapped(term->arguments, with_distinct_variables));
}

}  // namespace

Term definedness(const Theory& theory, const Terms& terms) {
  return backend::all_of(mapped(backend::subterms_with(Op::Apply, terms), [&](Term call) {
    const Symbol& head = theory.symbol(call);
    return head.index == 0 ? backend::boolean(true) : theory.call(head.owner, 0, call->arguments);
  }));
}

Term denial_of(const Theory& theory, Samples& samples, const Stuck& stuck) {
  return Generaliser(theory, samples, stuck).denial();
}

Conjectures generalisations(const Theory& theory, Samples& samples, const Stuck& stuck) {
  return Generaliser(theory, samples, stuck).run();
}

Terms observations_of(const Theory& theory, Samples& samples, Term claim, bool is_wide) {
  Terms subjects;
  for (const Term call : backend::subterms_with(Op::Apply, {claim})) {
    const Symbol& head = theory.symbol(call);
    const Term general = theory.call(head.owner, head.index, theory[head.owner].inputs);
    for (const Relation& observer : theory.relations()) {
      const bool is_unary = observer.inputs.size() == 1;
      if (observer.outputs() != 1 || observer.calls[1]->range.is_datatype() || observer.inputs.empty() ||
          observer.inputs.back()->sort != call->sort || !call->sort.is_datatype() ||
          (observer.role == Auxiliary::None ? !is_unary : !is_wide || observer.role == Auxiliary::Library)) {
        continue;
      }
      Terms inputs = mapped(observer.inputs, backend::renamed);
      inputs.back() = general;
      if (!is_unary) inputs[0] = backend::numeral(0);
      const Term subject = samples.standardised(backend::apply(observer.calls[1], inputs));
      // An auxiliary is of interest only if it holds of the very values that the claim is about.
      inputs.back() = call;
      if (observer.role == Auxiliary::None || (samples.supports(backend::apply(observer.calls[1], inputs)) &&
                                               (is_unary || samples.supports(subject))))
        add_once(subjects, subject);
    }
  }
  return subjects;
}

Terms subjects_in(const Theory& theory, Samples& samples, const Stuck& stuck) {
  Cutter cutter(sources_in(theory, stuck));
  Terms subjects;
  for (const Call& call : joined(stuck.calls, stuck.observers)) {
    for (int i = 1; i < std::ssize(call.results) && call.results[0].is_true(); ++i) {
      if (const Term result = call.results[i]; result.is(Op::Construct) && result->arguments.empty()) {
        const Term general = theory.call(call.relation, i, theory[call.relation].inputs);
        add_once(subjects, samples.standardised(backend::is_built_by(result->index, general)));
      }
      for (const Term cut :
           cutter.with_head(theory.call(call.relation, i, call.inputs), tuning::induction::kHeaviest - 1)) {
        for (const Term subject : {with_distinct_variables(cut), cut}) {
          if (backend::variables_of({subject}).size() <= tuning::induction::kMostVariables)
            add_once(subjects, samples.standardised(subject));
        }
      }
    }
  }
  std::erase_if(subjects, [](Term each) { return each.is(Op::Boolean); });
  std::ranges::stable_sort(subjects, {}, weight);
  return subjects;
}

}  // namespace verify::hochc::induction
