#include "hochc/induction/matching.hpp"

#include "backend/vectors.hpp"
#include "tuning.hpp"

namespace verify::hochc::induction {
namespace {

Terms missing(const Terms& variables, const Terms& trigger) {
  const Terms found = backend::variables_of(trigger);
  Terms left = variables;
  std::erase_if(left, [&](Term each) { return has(found, each); });
  return left;
}

/// Adds calls for as long as they bring in variables. The problem's own are the likeliest to be found.
Terms completed(const Theory& theory, Terms trigger, const Lemma& lemma, Terms calls) {
  const Terms& variables = lemma.variables;
  std::ranges::stable_sort(calls, std::greater(), [&](Term call) {
    return std::pair(theory[theory.symbol(call).owner].role == Auxiliary::None, weight(call));
  });
  // Other variables are parts of a result.
  for (const Term premise : backend::conjuncts(!lemma.claim)) {
    if (premise.is(Op::Equal) && !premise[0].is(Op::Apply) && premise[1].is(Op::Apply))
      calls.push_back(premise);
  }
  for (const Term call : calls) {
    if (missing(variables, joined(trigger, {call})).size() < missing(variables, trigger).size())
      trigger.push_back(call);
  }
  return trigger;
}

Terms indices_in(const Terms& terms) {
  Terms indices;
  for (const Term read : backend::subterms_with(Op::Select, terms)) add_once(indices, read[1]);
  return indices;
}

/// Not those that lemmas have brought in, or there would be no end.
Terms indices_in(const Branch& branch) {
  Terms terms;
  for (const Fact& fact : branch.facts()) {
    if (!fact.is_instance) terms.push_back(fact.formula);
  }
  for (const Call& call : branch.calls()) append(terms, call.inputs);
  const Terms all = indices_in(terms);
  return sliced(all, 0, std::min(all.size(), tuning::induction::kMostIndices));
}

class Matcher {
 public:
  struct Match {
    Terms values;
    int generation;
  };

  Matcher(const Usage& usage, const std::vector<Call>& calls, const Theory& theory)
      : usage_(usage), calls_(calls), theory_(theory), values_(usage.variables.size()) {}

  std::vector<Match> run(const Terms& trigger) {
    goals_.clear();
    for (const Term call : trigger) goals_.emplace_back(call, Term());
    search(0, 0);
    return std::exchange(matches_, {});
  }

 private:
  Term& value_of(Term variable) {
    return values_[std::ranges::find(usage_.variables, variable) - usage_.variables.begin()];
  }

  void descend(std::size_t next, int generation, const Terms& patterns, const Terms& values) {
    for (std::size_t i = 0; i < patterns.size(); ++i)
      goals_.emplace(goals_.begin() + next + 1 + i, patterns[i], values[i]);
    search(next + 1, generation);
    goals_.erase(goals_.begin() + next + 1, goals_.begin() + next + 1 + patterns.size());
  }

  void search(std::size_t next, int generation) {
    if (matches_.size() > tuning::induction::kMostMatches) return;
    if (next == goals_.size()) return matches_.push_back({values_, generation});
    const auto [pattern, value] = goals_[next];
    if (pattern.is(Op::Variable)) {
      Term& bound = value_of(pattern);
      if (bound.exists() && bound != value) return;
      const Term before = std::exchange(bound, value);
      search(next + 1, generation);
      bound = before;
    } else if (!value.exists() && pattern.is(Op::Equal)) {
      const Symbol& head = theory_.symbol(pattern[1]);
      for (const Call& call : calls_) {
        if (call.relation != head.owner || call.generation > tuning::induction::kLastGeneration) continue;
        descend(next, std::max(generation, call.generation), joined(pattern[1]->arguments, {pattern[0]}),
                joined(call.inputs, {call.results[head.index]}));
      }
    } else if (pattern.is(Op::Apply)) {
      const Symbol& head = theory_.symbol(pattern);
      for (const Call& call : calls_) {
        if (call.relation != head.owner || call.generation > tuning::induction::kLastGeneration) continue;
        if (value.exists() ? call.results[head.index] != value
                           : next == 0 && usage_.is_hypothesis && !call.is_lower)
          continue;
        descend(next, std::max(generation, call.generation), pattern->arguments, call.inputs);
      }
    } else if (pattern.is(Op::Sum) && !pattern.is_numeral()) {
      match_sum(next, generation, pattern, value);
    } else if (pattern->arguments.empty()) {
      if (pattern == value) search(next + 1, generation);
    } else if (pattern->op == value->op && pattern->index == value->index &&
               pattern->arguments.size() == value->arguments.size() &&
               backend::sorts_of(pattern->arguments) == backend::sorts_of(value->arguments)) {
      descend(next, generation, pattern->arguments, value->arguments);
    }
  }

  /// Solves for the one part that has no value yet.
  void match_sum(std::size_t next, int generation, Term pattern, Term value) {
    Term unknown;
    backend::Integer sign;
    value = value - backend::numeral(pattern->constant);
    for (const auto& [part, factor] : backend::Linear::of(pattern).parts) {
      if (part.is(Op::Variable) && value_of(part).exists()) {
        value = value - backend::numeral(factor) * value_of(part);
      } else if (unknown.exists() || abs(factor) != 1) {
        return;
      } else {
        unknown = part;
        sign = factor;
      }
    }
    if (unknown.exists()) return descend(next, generation, {unknown}, {backend::numeral(sign) * value});
    if (value == backend::numeral(0)) search(next + 1, generation);
  }

  const Usage& usage_;
  const std::vector<Call>& calls_;
  const Theory& theory_;
  Terms values_;
  std::vector<std::pair<Term, Term>> goals_;  ///< a pattern and its value; a null value is any
  std::vector<Match> matches_;
};

}  // namespace

int weight(Term term) {
  int total = term.is(Op::Apply) || term.is(Op::Construct) || term.is_numeral() ? 1 : 0;
  for (const Term part : term->arguments) total += weight(part);
  return total;
}

Terms outer_calls(const Theory& theory, Term formula) {
  const Terms all = backend::subterms_with(Op::Apply, {formula});
  Terms inner;
  for (const Term call : all) append(inner, backend::subterms_with(Op::Apply, call->arguments));
  Terms outer;
  for (const Term call : all) {
    const auto is_twin = [&](Term other) {
      return theory.symbol(other).owner == theory.symbol(call).owner && other->arguments == call->arguments;
    };
    if (std::ranges::none_of(inner, is_twin) && std::ranges::none_of(outer, is_twin)) outer.push_back(call);
  }
  return outer;
}

Usage usage_of_lemma(const Theory& theory, int number, const Lemma& lemma, Term subject) {
  Usage usage{number, lemma.variables, lemma.claim, {}, false, indices_in({lemma.claim})};
  const Terms calls = outer_calls(theory, lemma.claim);
  const auto relations_in = [&](Term term) {
    return mapped(backend::subterms_with(Op::Apply, {term}),
                  [&](Term each) { return theory.symbol(each).owner; });
  };
  int heaviest = 0;
  for (const Term call : calls) heaviest = std::max(heaviest, weight(call));
  if (subject.exists()) usage.triggers.push_back(completed(theory, {subject}, lemma, calls));
  // No goal mentions an auxiliary, so an invariant in terms of one is brought in wherever it is kept.
  if (subject.exists() && theory[theory.symbol(subject).owner].role != Auxiliary::None &&
      subject->sort.is_boolean() && subject->arguments.back().is(Op::Apply) &&
      missing(lemma.variables, {subject->arguments.back()}).empty() &&
      (subject[0].is_numeral() || theory[theory.symbol(subject).owner].role == Auxiliary::Order)) {
    usage.triggers.push_back({subject->arguments.back()});
  }
  for (const Term call : calls) {
    if (subject.exists() && call->arguments == subject->arguments &&
        relations_in(call) == relations_in(subject))
      continue;
    // Read backwards, a lemma should bring in no new function, nor fire at every call of one.
    const std::vector<int> own = relations_in(call);
    const bool is_reversible =
        weight(call) > 1 && missing(lemma.variables, {call}).empty() &&
        std::ranges::all_of(relations_in(lemma.claim), [&](int each) { return has(own, each); });
    if (is_reversible || (!subject.exists() && weight(call) == heaviest))
      usage.triggers.push_back(completed(theory, {call}, lemma, calls));
  }
  std::erase_if(usage.triggers, [&](const Terms& trigger) {
    return trigger[0] != subject && !missing(lemma.variables, trigger).empty();
  });
  return usage;
}

Usage usage_of_hypothesis(const Theory& theory, int number, const Lemma& lemma, Term root) {
  Usage usage{number, lemma.variables,          lemma.claim, {completed(theory, {root}, lemma, {})},
              true,   indices_in({lemma.claim})};
  const Terms calls = outer_calls(theory, lemma.claim);
  add_once(usage.triggers, {root});
  const std::size_t free = missing(lemma.variables, {root}).size();
  for (const Term call : calls) {
    if (missing(lemma.variables, {root, call}).size() == free) continue;
    add_once(usage.triggers, {root, call});
    add_once(usage.triggers, completed(theory, {root, call}, lemma, calls));
  }
  return usage;
}

bool could_fire(const Usage& usage, const std::vector<Call>& calls, const Theory& theory) {
  Matcher matcher(usage, calls, theory);
  return std::ranges::any_of(usage.triggers,
                             [&](const Terms& trigger) { return !matcher.run(trigger).empty(); });
}

bool instantiate(const Usage& usage, Branch& branch, Record& record) {
  bool has_added = false;
  Matcher matcher(usage, branch.calls(), record.theory);
  for (const Terms& trigger : usage.triggers) {
    record.work += 1;
    std::vector<Matcher::Match> matches = matcher.run(trigger);
    for (std::size_t i = 0; i < usage.variables.size() && !matches.empty(); ++i) {
      if (matches[0].values[i].exists() || !has(usage.indices, usage.variables[i])) continue;
      Terms indices = indices_in(branch);
      if (usage.is_hypothesis) add_once(indices, branch.current(usage.variables[i]));
      for (Matcher::Match match : std::exchange(matches, {})) {
        for (const Term index : indices) {
          match.values[i] = index;
          matches.push_back(match);
        }
      }
    }
    for (auto& [values, generation] : matches) {
      if (branch.calls().size() > tuning::induction::kMostCallsMatched) return has_added;
      for (std::size_t i = 0; i < values.size(); ++i) {
        if (!values[i].exists()) values[i] = branch.current(usage.variables[i]);
      }
      if (!branch.note_use({Step::Kind::Use, usage.lemma, values})) continue;
      const bool is_plain = usage.is_hypothesis && trigger.size() == 1;
      branch.assume(branch.import(usage.claim, usage.variables, values, generation + (is_plain ? 0 : 1)),
                    true);
      has_added = true;
    }
  }
  return has_added;
}

}  // namespace verify::hochc::induction
