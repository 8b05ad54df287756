// Each step is put under a switch, and kept if that is in an unsatisfiable core. The solver finds a few cases
// by itself, so only the larger divisions stay.
#include "hochc/induction/trim.hpp"

#include <algorithm>

#include "backend/vectors.hpp"

namespace verify::hochc::induction {
namespace {

class Trimmer {
 public:
  Trimmer(const Theory& theory, const std::vector<Lemma>& lemmas, const Lemma& lemma)
      : theory_(theory), lemmas_(lemmas), lemma_(lemma), is_needed_(lemma.steps.size()) {}

  std::optional<std::vector<Step>> run() && {
    solver_.add(!lemma_.claim && theory_.background({lemma_.claim}));
    solver_.add(about_products(theory_, lemmas_, lemma_));
    if (!closes(0, lemma_.steps.size())) return std::nullopt;
    std::vector<Step> kept;
    for (std::size_t i = 0; i < is_needed_.size(); ++i) {
      if (is_needed_[i]) kept.push_back(lemma_.steps[i]);
    }
    return kept;
  }

 private:
  [[nodiscard]] bool is(std::size_t step, Step::Kind kind) const { return lemma_.steps[step].kind == kind; }

  void add(std::size_t step) {
    const Term fact = fact_of(theory_, lemmas_, lemma_, lemma_.steps[step]);
    switches_.push_back(backend::variable("step", Sort::boolean()));
    steps_[switches_.back()] = step;
    solver_.add(backend::implies(switches_.back(), fact) && theory_.background({fact}));
  }

  /// Undoes what `action` adds.
  bool locally(const std::function<bool()>& action) {
    const std::size_t count = switches_.size();
    solver_.push();
    const bool result = action();
    solver_.pop();
    switches_.resize(count);
    return result;
  }

  bool closes_at_once(std::size_t begin, std::size_t end) {
    std::vector<Step> seen;
    for (std::size_t i = begin; i < end; ++i) {
      if (!is(i, Step::Kind::Assume) && !is(i, Step::Kind::Close) && add_once(seen, lemma_.steps[i])) add(i);
    }
    if (solver_.check(switches_) != backend::Answer::Unsatisfiable) return false;
    for (const Term each : solver_.core()) is_needed_[steps_.at(each)] = true;
    return true;
  }

  bool closes_by_cases(std::size_t begin, std::size_t end) {
    std::size_t first = begin;
    for (; !is(first, Step::Kind::Assume); ++first) add(first);
    std::size_t last = first;
    for (int depth = 1; depth > 0;) {
      ++last;
      depth += is(last, Step::Kind::Assume) ? 1 : is(last, Step::Kind::Close) ? -1 : 0;
    }
    if (!locally([&] { return add(first), closes(first + 1, last); })) return false;
    if (!is_needed_[first]) return true;
    is_needed_[last] = true;
    const Term denial = !lemma_.steps[first].terms[0];
    solver_.add(denial && theory_.background({denial}));
    return closes(last + 1, end);
  }

  bool closes(std::size_t begin, std::size_t end) {
    // With products, the solver is lost as soon as it has cases to find.
    const std::ptrdiff_t few_cases = is_linear_ ? 6 : 1;
    const std::ptrdiff_t divisions = std::ranges::count(
        lemma_.steps.begin() + begin, lemma_.steps.begin() + end, Step::Kind::Close, &Step::kind);
    return (divisions < few_cases && locally([&] { return closes_at_once(begin, end); })) ||
           (divisions > 0 && locally([&] { return closes_by_cases(begin, end); }));
  }

  const Theory& theory_;
  const std::vector<Lemma>& lemmas_;
  const Lemma& lemma_;
  bool is_linear_ = is_linear(theory_, lemmas_);
  backend::Solver solver_{kSolverEffort / 10, is_linear_};
  Terms switches_;
  std::unordered_map<Term, std::size_t> steps_;
  std::vector<bool> is_needed_;
};

}  // namespace

std::optional<std::vector<Step>> trimmed(const Theory& theory, const std::vector<Lemma>& lemmas,
                                         const Lemma& lemma) {
  return Trimmer(theory, lemmas, lemma).run();
}

}  // namespace verify::hochc::induction
