// A split never loses information, so there is no backtracking: the first case that stays open ends the
// attempt. Splits that let a call go on are free. Those that take a new variable apart are rationed.
#include "hochc/induction/refuter.hpp"

#include "backend/vectors.hpp"
#include "tuning.hpp"

namespace verify::hochc::induction {
namespace {

bool is_recursive(Sort sort) { return backend::contains(sort, sort); }

bool needs_solver(Term term) {
  switch (term->op) {
    case Op::Product:
    case Op::Quotient:
    case Op::Remainder:
    case Op::Ite:
    case Op::Select: return true;
    default: return std::ranges::any_of(term->arguments, needs_solver);
  }
}

bool is_compound(Term formula) {
  return formula.is(Op::Not) || formula.is(Op::And) || formula.is(Op::Or) || formula.is(Op::Ite) ||
         (formula.is(Op::Equal) && formula[0]->sort.is_boolean());
}

Term first_atom(Term formula) { return is_compound(formula) ? first_atom(formula[0]) : formula; }

bool has_cases(Term fact) {
  const Term atom = fact.is(Op::Not) ? fact[0] : fact;
  return is_compound(atom) || atom.is(Op::Is);
}

Stuck left_of(const Theory& theory, const Branch& branch) {
  Stuck stuck{{}, mapped(branch.facts(), std::mem_fn(&Fact::formula))};
  for (const Call& call : branch.calls()) {
    if (call.is_open() && theory[call.relation].role != Auxiliary::Structure) stuck.calls.push_back(call);
  }
  for (const Call& call : branch.calls()) {
    const auto feeds = [&](const Call& source) {
      return source.results.back()->has_variables && has(call.inputs, source.results.back());
    };
    if (call.is_unfolded && call.results.size() > 1 && std::ranges::any_of(stuck.calls, feeds))
      stuck.observers.push_back(call);
  }
  return stuck;
}

class Refuter {
 public:
  Refuter(const Theory& theory, const std::vector<const Usage*>& known, Effort effort)
      : theory_(theory), known_(known), effort_(effort), record_{theory} {}

  Outcome run(Term claim, Term root) && {
    Branch branch(record_);
    branch.assume(branch.import(!claim, {}, {}, 0));
    if (root.exists()) {
      branch.set_root(theory_.symbol(root).owner,
                      mapped(root->arguments, [&](Term each) { return branch.import(each, {}, {}, 0); }));
    }
    if (!close(std::move(branch), effort_.splits, false))
      return {{}, std::move(stuck_), std::move(last_), record_.work};
    std::unordered_map<Term, Term> done;
    for (Step& step : record_.steps) {
      for (Term& each : step.terms) each = record_.meaning(each, done);
    }
    return {std::move(record_.steps), {}, {}, record_.work};
  }

 private:
  [[nodiscard]] bool is_tired() const {
    return record_.work >= effort_.work + std::min(effort_.extension, progress_);
  }

  /// Lemmas wait until the claim's own calls have gone as far as they can, since most cases need none.
  void saturate(Branch& branch) {
    for (bool changed = true; std::exchange(changed, false) && !is_tired();) {
      branch.simplify();
      for (const bool wants_hypotheses : {true, false}) {
        if (branch.is_closed() || changed || (!wants_hypotheses && root_split(branch))) break;
        for (const Usage* usage : known_) {
          if (usage->is_hypothesis == wants_hypotheses)
            changed = instantiate(*usage, branch, record_) || changed;
        }
      }
    }
  }

  [[nodiscard]] static bool root_split(const Branch& branch) {
    return std::ranges::any_of(branch.calls(), [](const Call& call) {
      return call.is_root && call.is_open() && call.blocker.exists();
    });
  }

  [[nodiscard]] static const Call* producer(const Branch& branch, Term value) {
    for (const Call& call : branch.calls()) {
      if (call.is_open() && call.blocker.exists() && has(call.results, value)) return &call;
    }
    return nullptr;
  }

  [[nodiscard]] bool is_free(const Call& call) const {
    const Relation& relation = theory_[call.relation];
    if (call.generation > 1 || call.depth > tuning::induction::kDeepestSplit ||
        relation.role == Auxiliary::Structure)
      return false;
    if (!call.blocker.is(Op::Is))
      return !relation.is_recursive || (call.has_progressed && !relation.multiplies);
    if (!is_recursive(call.blocker[0]->sort)) return true;
    return !relation.is_recursive &&
           std::ranges::any_of(call.results, [](Term each) { return each->sort.is_datatype(); });
  }

  [[nodiscard]] Term free_split(const Branch& branch) const {
    const Call* best = nullptr;
    const auto rank = [](const Call& call) { return std::tuple(!call.is_root, call.generation, call.depth); };
    for (const Call& call : branch.calls()) {
      if (!call.is_open() || !call.blocker.exists() || !(call.is_root || is_free(call))) continue;
      if (best == nullptr || rank(call) < rank(*best)) best = &call;
    }
    if (best != nullptr) {
      // A test of a result is often decided by unfolding the call that gives it.
      for (int hops = 0; hops < 8; ++hops) {
        const Call* source = producer(branch, best->blocker.is(Op::Is) ? best->blocker[0] : best->blocker);
        if (source == nullptr || !is_free(*source)) break;
        best = source;
      }
      return best->blocker;
    }
    return split_of_fact(branch, false);
  }

  [[nodiscard]] static Term split_of_fact(const Branch& branch, bool is_instance) {
    for (const Fact& fact : branch.facts()) {
      // A lemma says nothing of a call that is not known to end.
      const auto waits_for = [&](const Call& call) {
        return call.results[0].is(Op::Variable) && has(fact.formula->arguments, !call.results[0]);
      };
      if (fact.is_instance == is_instance && has_cases(fact.formula) &&
          !(is_instance && std::ranges::any_of(branch.calls(), waits_for))) {
        return fact.formula;
      }
    }
    return {};
  }

  /// How many constructors have been taken off to reach the variable.
  [[nodiscard]] int nesting(Term variable) const {
    const auto found = record_.meanings.find(variable);
    if (found == record_.meanings.end()) return 0;
    return theory_.is_call(found->second) || found->second->arguments.empty() ? 1
                                                                              : 1 + nesting(found->second[0]);
  }

  [[nodiscard]] Term rationed_split(const Branch& branch) const {
    std::vector<std::pair<Term, double>> costs;
    for (const Call& call : branch.calls()) {
      if (!call.is_open() || !call.blocker.exists() || theory_[call.relation].role == Auxiliary::Structure)
        continue;
      const Call* source = &call;
      for (int hops = 0; hops < 8; ++hops) {
        const Call* next =
            producer(branch, source->blocker.is(Op::Is) ? source->blocker[0] : source->blocker);
        if (next == nullptr) break;
        source = next;
      }
      const Term test = source->blocker;
      const bool is_wanted = call.has_progressed || call.results.back().is(Op::Construct);
      const double cost = 2 * (test.is(Op::Is) ? nesting(test[0]) : source->depth) + (is_wanted ? 0 : 3) +
                          2 * call.generation;
      const auto same = std::ranges::find_if(costs, [&](const auto& entry) {
        return entry.first == test ||
               (test.is(Op::Is) && entry.first.is(Op::Is) && entry.first[0] == test[0]);
      });
      if (same == costs.end()) {
        costs.emplace_back(test, cost);
      } else {
        same->second = std::min(same->second, cost) - 0.1;
      }
    }
    return costs.empty() ? Term() : std::ranges::min(costs, {}, &std::pair<Term, double>::second).first;
  }

  bool solver_refutes(const Branch& branch) {
    Terms facts = mapped(branch.facts(), std::mem_fn(&Fact::formula));
    bool is_hard = std::ranges::any_of(facts, needs_solver);
    for (const Call& call : branch.calls()) {
      is_hard = is_hard || std::ranges::any_of(call.inputs, needs_solver);
    }
    if (!is_hard) return false;
    for (const Call& call : branch.calls()) {
      for (int i = 1; i < std::ssize(call.results) && !call.is_unfolded; ++i)
        facts.push_back(backend::equal(call.results[i], theory_.call(call.relation, i, call.inputs)));
    }
    record_.work += 1500;
    if (!solver_) solver_.emplace(tuning::induction::kEffort);
    return solver_->check_with(backend::all_of(facts)) == backend::Answer::Unsatisfiable;
  }

  bool split(const Branch& branch, Term test, int splits, bool is_probe) {
    test = first_atom(test);
    Terms ways{test, !test};
    if (test.is(Op::Is)) {
      ways.resize(test[0]->sort.constructors().size());
      for (int i = 0; i < std::ssize(ways); ++i) ways[i] = backend::is_built_by(i, test[0]);
    }
    return std::ranges::all_of(ways, [&](Term way) {
      Branch next = branch;
      record_.work += 5 + branch.calls().size() / 2;
      next.assume(way);
      if (way != ways.back()) record_.steps.push_back({Step::Kind::Assume, 0, {way}});
      const bool is_closed = close(std::move(next), splits, is_probe);
      if (is_closed && !is_probe && splits == effort_.splits) progress_ = record_.work;
      if (way != ways.back()) record_.steps.push_back({Step::Kind::Close});
      return is_closed;
    });
  }

  /// A probe tries the cases of the lemmas' instances, and takes no variable apart.
  bool close(Branch branch, int splits, bool is_probe) {
    saturate(branch);
    if (branch.is_closed()) return true;
    if (is_tired() || depth_ > tuning::induction::kDeepestCase) return false;
    ++depth_;
    const bool is_closed = close_by_cases(branch, splits, is_probe);
    --depth_;
    return is_closed;
  }

  bool close_by_cases(const Branch& branch, int splits, bool is_probe) {
    if (const Term test = free_split(branch); test.exists()) return split(branch, test, splits, is_probe);
    if (!is_probe && solver_refutes(branch)) return true;
    if (const Term test = split_of_fact(branch, true); test.exists()) {
      const std::size_t steps = record_.steps.size();
      if (split(branch, test, 0, true)) return true;
      record_.steps.resize(steps);
    }
    if (is_probe) return false;
    const Term test = splits > 0 ? rationed_split(branch) : Term();
    if (test.exists() && split(branch, test, splits - 1, false)) return true;
    if (stuck_.empty()) last_ = branch.calls();
    stuck_.insert(stuck_.begin(), left_of(theory_, branch));
    return false;
  }

  const Theory& theory_;
  const std::vector<const Usage*>& known_;
  Effort effort_;
  Record record_;
  std::vector<Stuck> stuck_;
  std::vector<Call> last_;
  std::optional<backend::Solver> solver_;
  int depth_ = 0;
  std::size_t progress_ = 0;  ///< the work done when a case last closed that no rationed split had made
};

}  // namespace

Stuck opposite_of(const Theory& theory, Term claim) {
  Record record{theory};
  Branch branch(record);
  branch.assume(branch.import(!claim, {}, {}, 0));
  branch.settle();
  return left_of(theory, branch);
}

Outcome refute(const Theory& theory, Term claim, Term root, const std::vector<const Usage*>& known,
               Effort effort) {
  return Refuter(theory, known, effort).run(claim, root);
}

}  // namespace verify::hochc::induction
