// The search for a proof, cheapest job first. A claim that fails leaves stuck cases, which suggest
// conjectures at a higher cost. Each lemma that is proved brings back the claims to whose stuck cases it
// applies.
#include <cmath>

#include "backend/vectors.hpp"
#include "hochc/induction/induction.hpp"
#include "hochc/induction/library.hpp"
#include "hochc/induction/notation.hpp"
#include "tuning.hpp"

namespace verify::hochc::induction {
namespace {

int occurrences_of_data(Term term) {
  int count = term.is(Op::Variable) && term->sort.is_datatype() ? 1 : 0;
  for (const Term part : term->arguments) count += occurrences_of_data(part);
  return count;
}

/// Equations between larger terms are dear to find, and mostly follow from smaller ones.
double cost_of(Term subject) {
  const Terms variables = backend::variables_of({subject});
  const auto data = std::ranges::count_if(variables, [](Term each) { return each->sort.is_datatype(); });
  const bool is_data = subject->sort.is_datatype();
  const double size = weight(subject) > 2 ? (is_data ? 5 : 1.5)
                      : is_data           ? 0.5 * (weight(subject) - 1)
                                          : -0.75;
  return size + 3.0 * static_cast<double>(occurrences_of_data(subject) - data) +
         1.5 * static_cast<double>(std::max<std::ptrdiff_t>(0, std::ssize(variables) - 3));
}

struct Task {
  Conjecture conjecture;
  double cost = 0;
  std::vector<Task*> parents;  ///< a goal has none
  int level = 0;
  std::optional<Failure> failure;
  Conjectures companions;  ///< about measures of its calls
  bool is_goal = false;
  bool is_queued = false;
  bool is_explained = true;  ///< its failure has been turned into conjectures
  int attempts = 0;
};

class Search {
 public:
  Search(const Problem& problem, std::size_t patience, std::function<void(const std::string&)> on_stuck,
         std::vector<std::string> names)
      : theory_(problem),
        library_(theory_),
        samples_(theory_),
        explorer_(theory_, samples_),
        patience_(patience),
        on_stuck_(std::move(on_stuck)),
        names_(std::move(names)) {}

  std::optional<std::vector<std::string>> run() {
    const Terms goals = mapped(theory_.goals(), [&](Term goal) { return samples_.standardised(goal); });
    if (std::ranges::any_of(goals, [&](Term goal) { return samples_.refutes(goal); })) return std::nullopt;
    for (const Term goal : goals) propose({goal, {}}, 0, nullptr);
    while (!std::ranges::all_of(goals, [&](Term goal) { return library_.has(goal); })) {
      // Nothing is ever forgotten, so this also bounds the memory.
      if (agenda_.empty() || work_ + 4 * samples_.evaluator().work() > patience_) return std::nullopt;
      const auto next = agenda_.extract(agenda_.begin());
      const std::size_t lemmas = library_.size();
      next.mapped()();
      if (library_.size() != lemmas) revive();
    }
    const std::optional<Proof> proof = library_.proof(samples_);
    return proof ? std::optional(write_proof(theory_, *proof)) : std::nullopt;
  }

 private:
  /// Whether it is open, and so is some chain of claims from it to a goal.
  bool is_wanted(Task& task) const {
    std::vector<Task*> pending{&task};
    for (std::size_t next = 0; next < pending.size(); ++next) {
      if (library_.has(pending[next]->conjecture.claim)) continue;
      if (pending[next]->is_goal) return true;
      for (Task* parent : pending[next]->parents) add_once(pending, parent);
    }
    return false;
  }

  void schedule(Task& task, double extra, const std::function<void()>& job) {
    if (task.cost + extra > tuning::induction::kHighestCost) return;
    agenda_.emplace(task.cost + extra, [this, &task, job] {
      if (is_wanted(task)) job();
    });
  }

  void propose(const Conjecture& conjecture, double cost, Task* parent) {
    const auto [found, is_new] = index_.try_emplace(conjecture.claim);
    if (is_new) found->second = &tasks_.emplace_back(Task{conjecture, cost});
    Task& task = *found->second;
    const bool was_wanted = is_wanted(task);
    if (parent != nullptr) add_once(task.parents, parent);
    task.is_goal = task.is_goal || parent == nullptr;
    if (was_wanted && cost + 1 > task.cost) return;
    task.cost = was_wanted ? std::min(task.cost, cost) : cost;
    if (task.failure) plan(task);
    if (!task.failure || library_.has_news_for(*task.failure)) queue(task, 0);
  }

  void queue(Task& task, double extra) {
    task.is_queued = true;
    agenda_.emplace(task.cost + extra, [this, &task] {
      if (std::exchange(task.is_queued, false) && is_wanted(task)) prove(task);
    });
  }

  void revive() {
    for (Task& task : tasks_) {
      if (task.failure && !task.is_queued && is_wanted(task) && library_.has_news_for(*task.failure))
        queue(task, 0.5 + std::log2(1 + static_cast<double>(task.failure->work * task.attempts) / 20'000));
    }
  }

  void prove(Task& task) {
    task.failure = library_.prove(task.conjecture, task.level);
    if (!task.failure) return;
    if (task.is_goal && task.level == 0 && on_stuck_) tell_stuck(*task.failure);
    work_ += task.failure->work;
    task.is_explained = false;
    if (task.attempts++ == 0) return plan(task);
    schedule(task, tuning::induction::kToSuggest + std::log2(task.attempts),
             [this, &task] { suggest(task); });
  }

  /// The first case is the goal itself, which is told if the next is too large to read.
  void tell_stuck(const Failure& failure) {
    for (std::size_t i = std::min<std::size_t>(failure.stuck.size(), 2); i-- > 0;) {
      const Term denial = denial_of(theory_, samples_, failure.stuck[i]);
      if (denial->size <= tuning::induction::kLargestDenial && denial->has_variables)
        return on_stuck_(Notation(theory_, names_).show_claim(denial));
    }
  }

  void plan(Task& task) {
    schedule(task, tuning::induction::kToSuggest, [this, &task] { suggest(task); });
    schedule(task, tuning::induction::kToSuggest, [this, &task] { observe(task, false); });
    schedule(task, tuning::induction::kToSuggest, [this, &task] {
      for (const Conjecture& each : continuations(theory_, samples_, task.conjecture.claim))
        propose(each, task.cost + tuning::induction::kToSuggest, &task);
    });
    if (task.is_goal) {
      schedule(task, tuning::induction::kToSuggest, [this, &task] {
        for (const Conjecture& each : loop_generalisations(theory_, samples_, task.conjecture.claim))
          propose(each, 1 + each.doubt, &task);
        for (const Conjecture& each : framed_loops(theory_, samples_)) propose(each, 1, &task);
        for (const Conjecture& each : cell_conjectures(theory_, samples_, task.conjecture.claim))
          propose(each, 1, &task);
      });
      schedule(task, tuning::induction::kToWiden, [this, &task] { observe(task, true); });
    }
    for (int level = 0; level <= tuning::induction::kHighestLevel; ++level) {
      schedule(task, tuning::induction::kToJoin + level * tuning::induction::kToInsist, [this, &task, level] {
        work_ += library_.prove_together(task.conjecture, task.companions, level);
      });
      schedule(task, level * tuning::induction::kToInsist, [this, &task, level] {
        if (task.level >= level) return;
        task.level = level;
        prove(task);
      });
    }
  }

  /// Induction cannot reach a call that may not end, unless its inputs are plain.
  [[nodiscard]] bool is_remote(Term term) const {
    return std::ranges::any_of(backend::subterms_with(Op::Apply, {term}), [&](Term call) {
      return !theory_[theory_.symbol(call).owner].is_total &&
             !backend::subterms_with(Op::Apply, call->arguments).empty();
    });
  }

  void explore(Task& task, Term subject, double extra) {
    if (is_remote(subject)) return;
    schedule(task, extra, [this, &task, subject, extra] {
      work_ += 2000;
      const Conjectures& found = explorer_.about(subject);
      for (std::size_t i = 0; i < found.size(); ++i)
        propose(found[i], task.cost + extra + found[i].doubt + 0.3 * i, &task);
      const bool is_measure = weight(subject) == 2 && !subject->sort.is_datatype() && subject.is(Op::Apply) &&
                              subject->arguments.back().is(Op::Apply) &&
                              theory_[theory_.symbol(subject).owner].role == Auxiliary::None;
      if (is_measure && !found.empty() && subject != task.conjecture.subject)
        task.companions.push_back(found.back());
    });
  }

  void observe(Task& task, bool is_wide) {
    for (const Term subject : observations_of(theory_, samples_, task.conjecture.claim, is_wide))
      explore(task, subject, is_wide ? tuning::induction::kToWiden : 1);
  }

  /// Different schemes and attempts often stick at the same case.
  const std::pair<Conjectures, Terms>& lessons_of(const Stuck& stuck) {
    Terms parts = stuck.facts;
    for (const Call& call : joined(stuck.calls, stuck.observers))
      append(parts, joined({backend::apply(theory_[call.relation].calls[0], call.inputs)}, call.results));
    const auto [found, is_new] =
        lessons_.try_emplace(mapped(samples_.standardiser(parts)(parts), [](Term each) { return each->id; }));
    if (is_new) {
      found->second = {generalisations(theory_, samples_, stuck), subjects_in(theory_, samples_, stuck)};
      work_ += 2000;
    }
    return found->second;
  }

  void suggest(Task& task) {
    if (std::exchange(task.is_explained, true)) return;
    const double base = tuning::induction::kToSuggest + 0.5 * std::log2(task.attempts);
    Conjectures found;
    Terms subjects;
    for (const Stuck& stuck : task.failure->stuck) {
      const auto& [general, parts] = lessons_of(stuck);
      for (const Conjecture& each : general) {
        if (std::ranges::find(found, each.claim, &Conjecture::claim) == found.end()) found.push_back(each);
      }
      for (const Term each : parts) add_once(subjects, each);
    }
    std::erase_if(found, [&](const Conjecture& each) { return is_remote(each.claim); });
    std::ranges::stable_sort(found, {}, [](const Conjecture& each) { return weight(each.claim); });
    for (std::size_t i = 0; i < found.size(); ++i) {
      const double extra = base + 0.6 * std::max(0, weight(found[i].claim) - 3) + 0.5 * std::log2(i + 1);
      if (task.cost + extra < tuning::induction::kHighestCost) propose(found[i], task.cost + extra, &task);
    }
    for (const Term subject : subjects) explore(task, subject, base + cost_of(subject));
  }

  Theory theory_;
  Library library_;
  Samples samples_;
  Explorer explorer_;
  std::deque<Task> tasks_;
  std::unordered_map<Term, Task*> index_;
  std::multimap<double, std::function<void()>> agenda_;
  std::map<std::vector<std::uint32_t>, std::pair<Conjectures, Terms>> lessons_;
  std::size_t patience_;
  std::function<void(const std::string&)> on_stuck_;
  std::vector<std::string> names_;
  std::size_t work_ = 0;
};

}  // namespace

bool is_relevant(const Problem& problem) {
  const auto is_unbounded = [](const hochc::Sort& sort) {
    return sort.individual &&
           (sort.individual->is_array() || backend::contains(*sort.individual, *sort.individual));
  };
  const auto calls_for_it = [&](const Clause& clause) {
    Terms terms{clause.constraint};
    for_each_part(clause.atoms, [&](const hochc::Term& part) {
      if (part.is_individual()) terms.push_back(part.individual());
    });
    if (!backend::subterms_with(Op::Product, terms).empty()) return true;
    return !clause.is_goal() &&
           (std::ranges::count(clause.atoms, clause.relation, &hochc::Term::symbol) > 1 ||
            std::ranges::any_of(problem.relations[clause.relation].head().sort.parameters, is_unbounded));
  };
  return !problem.has_background_symbols() && std::ranges::any_of(problem.clauses, calls_for_it);
}

std::optional<std::vector<std::string>> search(const Problem& problem, std::size_t patience,
                                               const std::function<void(const std::string&)>& on_stuck,
                                               const std::vector<std::string>& names) {
  if (problem.has_background_symbols()) return std::nullopt;
  return Search(problem, patience, on_stuck, names).run();
}

}  // namespace verify::hochc::induction
