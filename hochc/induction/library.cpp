#include "hochc/induction/library.hpp"

#include "backend/vectors.hpp"
#include "hochc/induction/termination.hpp"
#include "hochc/induction/trim.hpp"
#include "tuning.hpp"

namespace verify::hochc::induction {
namespace {

/// Whether its recursion is always on all the immediate parts of a value, as structural induction is.
bool is_structural(const Theory& theory, const Relation& relation) {
  return std::ranges::all_of(relation.cases, [&](const Case& each) {
    if (each.guards.empty() || !each.guards[0].is(Op::Is)) return false;
    const Term whole = each.guards[0][0];
    const int constructor = each.guards[0]->index;
    const std::vector<Sort>& sorts = whole->sort.constructors()[constructor].fields;
    for (int i = 0; i < std::ssize(sorts); ++i) {
      const auto takes_part = [&](const backend::Atom& inner) {
        return &theory[inner.predicate] == &relation &&
               has(inner.arguments, theory.field(constructor, i, whole));
      };
      if (backend::contains(sorts[i], whole->sort) && std::ranges::none_of(each.recursion, takes_part))
        return false;
    }
    return true;
  });
}

}  // namespace

Library::Library(Theory& theory) : theory_(theory), proof_{prove_total(theory), {}} {}

/// The calls on whose derivation to try induction.
Terms Library::roots_for(Term claim) const {
  Terms roots;
  Terms inspected;
  Terms covered;
  for (const Term call : backend::subterms_with(Op::Apply, {claim})) {
    const Relation& relation = theory_[theory_.symbol(call).owner];
    bool fits = relation.is_recursive;
    Terms changing;
    for (std::size_t i = 0; i < call->arguments.size(); ++i) {
      if (relation.keeps(i)) continue;
      changing.push_back(call[i]);
      fits = fits && (call[i].is(Op::Variable) || (call[i].is(Op::Sum) && !call[i].is_numeral()));
      append(inspected, call[i].is(Op::Apply) ? Terms() : backend::variables_of({call[i]}));
    }
    if (fits) add_once(roots, backend::apply(relation.calls[0], call->arguments));
    if (fits && changing.size() == 1 && is_structural(theory_, relation)) covered.push_back(changing[0]);
  }
  std::erase_if(inspected, [&](Term each) { return verify::has(covered, each); });
  // A rule with more cases has a finer scheme.
  std::ranges::stable_sort(roots, std::greater(), [&](Term root) {
    const Relation& relation = theory_[theory_.symbol(root).owner];
    return std::pair(relation.cases.size(), relation.calls.back()->range.is_datatype());
  });
  for (const Term each : inspected) {
    for (const Relation& relation : theory_.relations()) {
      if (relation.role == Auxiliary::Structure && relation.inputs[0]->sort == each->sort)
        add_once(roots, backend::apply(relation.calls[0], {each}));
    }
  }
  return roots;
}

Lemma Library::lemma_for(Term claim, Term root) const {
  return {backend::variables_of({claim}), claim,
          root.exists() ? theory_.height(theory_.symbol(root).owner, root->arguments) : backend::numeral(0),
          static_cast<int>(proof_.lemmas.size())};
}

Outcome Library::attempt(Term claim, Term root, const std::deque<Usage>& hypotheses, Effort effort) const {
  const auto address = [](const Usage& each) { return &each; };
  Outcome outcome =
      refute(theory_, claim, root, joined(mapped(hypotheses, address), mapped(usages_, address)), effort);
  return outcome;
}

void Library::keep(Lemma lemma, Term subject, bool is_useful) {
  const int number = static_cast<int>(proof_.lemmas.size());
  if (is_useful) usages_.push_back(usage_of_lemma(theory_, number, lemma, subject));
  numbers_[lemma.claim] = number;
  proof_.lemmas.push_back(std::move(lemma));
}

std::optional<Failure> Library::prove(const Conjecture& conjecture, int level) {
  const Term claim = conjecture.claim;
  const Effort effort{3 + level, std::size_t{15'000} << (2 * level), std::size_t{30'000} << (2 * level)};
  Failure failure{{opposite_of(theory_, claim)}, {}, usages_.size()};
  const auto succeeds = [&](Term root, Effort allowed) {
    Lemma lemma = lemma_for(claim, root);
    std::deque<Usage> hypotheses;
    if (root.exists()) hypotheses.push_back(usage_of_hypothesis(theory_, lemma.group, lemma, root));
    Outcome outcome = attempt(claim, root, hypotheses, allowed);
    if (outcome.steps) {
      lemma.steps = *outcome.steps;
      // What follows at once from the others would only repeat their instances.
      keep(std::move(lemma), conjecture.subject, allowed.splits > 0);
      return true;
    }
    failure.work += outcome.work;
    failure.ends.push_back(std::move(outcome.last));
    append(failure.stuck,
           sliced(outcome.stuck, 0, std::min<std::size_t>(outcome.stuck.size(), level > 0 ? 2 : 1)));
    return false;
  };
  if (succeeds({}, {0, effort.work / 2})) return std::nullopt;
  Terms roots = roots_for(claim);
  if (roots.empty()) roots.emplace_back();
  for (const Term root : roots) {
    if (succeeds(root, effort)) return std::nullopt;
  }
  return failure;
}

std::size_t Library::prove_together(const Conjecture& conjecture, const Conjectures& others, int level) {
  const auto component = [&](Term root) { return theory_[theory_.symbol(root).owner].component; };
  // The call that builds the value, rather than one that measures it.
  const auto builder = [&](Term claim) {
    const Terms roots = roots_for(claim);
    const auto found = std::ranges::find_if(roots, [&](Term root) {
      return theory_[theory_.symbol(root).owner].calls.back()->range.is_datatype();
    });
    return found != roots.end() ? *found : roots.empty() ? Term() : roots[0];
  };
  std::vector<std::pair<Conjecture, Term>> members{{conjecture, builder(conjecture.claim)}};
  if (!members[0].second.exists()) return 0;
  for (const Conjecture& each : others) {
    const Term root = builder(each.claim);
    const auto is_same = [&](const auto& member) { return member.first.claim == each.claim; };
    if (members.size() < tuning::induction::kLargestGroup && !has(each.claim) && root.exists() &&
        std::ranges::none_of(members, is_same) && component(root) == component(members[0].second)) {
      members.emplace_back(each, root);
    }
  }
  std::size_t work = 0;
  while (members.size() > 1) {
    std::vector<Lemma> lemmas;
    std::deque<Usage> hypotheses;
    for (const auto& [member, root] : members) {
      lemmas.push_back(lemma_for(member.claim, root));
      const int number = lemmas.back().group + static_cast<int>(hypotheses.size());
      hypotheses.push_back(usage_of_hypothesis(theory_, number, lemmas.back(), root));
    }
    std::size_t done = 0;
    for (; done < members.size(); ++done) {
      const Outcome outcome = attempt(lemmas[done].claim, members[done].second, hypotheses,
                                      {3 + level, std::size_t{60'000} << (2 * level), 2'000'000});
      work += outcome.work;
      if (!outcome.steps) break;
      lemmas[done].steps = *outcome.steps;
    }
    if (done == members.size()) {
      for (std::size_t i = 0; i < done; ++i) keep(lemmas[i], members[i].first.subject, true);
    }
    if (done == 0 || done == members.size()) break;
    members.erase(members.begin() + done);
  }
  return work;
}

bool Library::has_news_for(Failure& failure) const {
  for (; failure.lemmas < usages_.size(); ++failure.lemmas) {
    const auto fires = [&](const std::vector<Call>& end) {
      return could_fire(usages_[failure.lemmas], end, theory_);
    };
    if (std::ranges::any_of(failure.ends, fires)) return true;
  }
  return false;
}

std::optional<Proof> Library::proof(Samples& samples) {
  std::vector<int> needed;
  for (const Term goal : theory_.goals()) {
    const int number = numbers_.at(samples.standardised(goal));
    const Terms own = backend::variables_of({goal});
    backend::Rewriter back;
    back.bind(samples.standardiser({goal})(own), own);
    const Step use{Step::Kind::Use, number, back(proof_.lemmas[number].variables)};
    needed.push_back(static_cast<int>(proof_.lemmas.size()));
    proof_.lemmas.push_back({own, goal, backend::numeral(0), needed.back(), {use}});
  }
  for (std::size_t next = 0; next < needed.size(); ++next) {
    Lemma& lemma = proof_.lemmas[needed[next]];
    std::optional<std::vector<Step>> steps = trimmed(theory_, proof_.lemmas, lemma);
    if (!steps) return std::nullopt;
    lemma.steps = std::move(*steps);
    for (const Step& step : lemma.steps) {
      if (step.kind == Step::Kind::Use) add_once(needed, step.subject);
    }
  }
  std::ranges::sort(needed);
  Proof proof{proof_.terminations, mapped(needed, [&](int i) { return proof_.lemmas[i]; })};
  for (Lemma& lemma : proof.lemmas) {
    for (Step& step : lemma.steps) {
      if (step.kind == Step::Kind::Use)
        step.subject = std::ranges::find(needed, step.subject) - needed.begin();
    }
  }
  return proof;
}

}  // namespace verify::hochc::induction
