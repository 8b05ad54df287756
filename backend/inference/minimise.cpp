// Greedy simplification of a model: each part of a formula is dropped if the rules stay valid without it.
#include <utility>

#include "backend/inference/inference.hpp"
#include "backend/solver.hpp"
#include "backend/vectors.hpp"
#include "tuning.hpp"

namespace verify::backend {
namespace {

class Minimiser {
 public:
  Minimiser(const System& system, Model model)
      : system_(system), model_(std::move(model)), uses_(system.uses()), definitions_(system.definitions()) {}

  Model run() && {
    for (Model before; before != model_;) {
      before = model_;
      for (int predicate = 0; predicate < std::ssize(model_); ++predicate) {
        if (!accept(predicate, boolean(true)))
          shrink(predicate, model_[predicate], [](Term whole) { return whole; });
        if (model_[predicate].is(Op::Or)) merge_cases(predicate);
      }
    }
    return std::move(model_);
  }

 private:
  bool accept(int predicate, Term candidate) {
    const Term previous = std::exchange(model_[predicate], candidate);
    const auto is_valid = [&](int position) {
      const Rule& rule = system_.rules[position];
      return ++checks_ < tuning::inference::kMostMinimisingQueries &&
             solver_.check_with(premise(system_, model_, rule) && !instantiate(system_, model_, rule.head)) ==
                 Answer::Unsatisfiable;
    };
    if (candidate == previous ||
        std::ranges::all_of(joined(uses_[predicate], definitions_[predicate]), is_valid))
      return true;
    model_[predicate] = previous;
    return false;
  }

  /// `within` gives the whole formula around a replacement for `part`. Returns what is left of `part`.
  Term shrink(int predicate, Term part, const std::function<Term(Term)>& within) {
    if (!part.is(Op::And) && !part.is(Op::Or)) return part;
    Terms operands = part->arguments;
    // The longest go first, so that the short ones are those that stay.
    std::ranges::stable_sort(operands, std::greater(), [](Term operand) { return operand->size; });
    for (std::size_t i = 0; i < operands.size() && checks_ < tuning::inference::kMostMinimisingQueries; ++i) {
      const auto around = [&](Term replacement) {
        Terms changed = operands;
        changed[i] = replacement;
        return within(rebuild(part, changed));
      };
      const Term neutral = boolean(part.is(Op::And));
      operands[i] = accept(predicate, around(neutral)) ? neutral : shrink(predicate, operands[i], around);
    }
    std::ranges::reverse(operands);
    return rebuild(part, operands);
  }

  /// Cases often each need a fact that holds of all of them.
  void merge_cases(int predicate) {
    const Term cases = model_[predicate];
    Terms common;
    for (const Term each : cases->arguments) {
      for (const Term fact : conjuncts(each)) {
        if (++checks_ < tuning::inference::kMostMinimisingQueries &&
            solver_.check_with(cases && !fact) == Answer::Unsatisfiable)
          add_once(common, fact);
      }
    }
    accept(predicate, all_of(common));
  }

  const System& system_;
  Model model_;
  std::vector<std::vector<int>> uses_;
  std::vector<std::vector<int>> definitions_;
  Solver solver_{tuning::inference::kEffortOfMinimising};
  int checks_ = 0;
};

}  // namespace

Model minimise(const System& system, Model model) { return Minimiser(system, std::move(model)).run(); }

}  // namespace verify::backend
