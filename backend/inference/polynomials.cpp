#include "backend/inference/polynomials.hpp"

#include <map>

#include "backend/inference/hull.hpp"

#include "backend/inference/facts.hpp"
#include "backend/vectors.hpp"
#include "tuning.hpp"

namespace verify::backend {
namespace {

using Monomial = std::vector<int>;  ///< sorted positions of its factors

/// Lowest degree first, up to the highest that has few enough.
std::vector<Monomial> monomials_over(int count) {
  std::vector<Monomial> all{{}};
  std::vector<Monomial> layer = all;
  for (int degree = 1; degree <= 3; ++degree) {
    std::vector<Monomial> next;
    for (const Monomial& shorter : layer) {
      for (int i = shorter.empty() ? 0 : shorter.back(); i < count; ++i) next.push_back(joined(shorter, {i}));
    }
    if (all.size() + next.size() > tuning::inference::kMostMonomials) break;
    append(all, next);
    layer = std::move(next);
  }
  return all;
}

template <typename Number>
std::vector<Number> expanded(const std::vector<Monomial>& monomials, const std::vector<Number>& numbers,
                             const Number& one) {
  return mapped(monomials, [&](const Monomial& monomial) {
    Number product = one;
    for (const int factor : monomial) product = product * numbers[factor];
    return product;
  });
}

void fit(const Terms& numbers, const std::vector<Equations::Row>& points, Terms& found) {
  const Integer implausible = 30;
  const std::vector<Monomial> monomials = monomials_over(static_cast<int>(numbers.size()));
  if (monomials.size() <= numbers.size() + 1) return;
  Equations equations(expanded<Integer>(monomials, points[0], 1), 0);
  std::size_t agreeing = 0;
  for (const Equations::Row& point : points)
    agreeing += equations.add(expanded<Integer>(monomials, point, 1)) ? 0 : 1;
  if (agreeing <= tuning::inference::kSpareFacts) return;
  const Terms terms = expanded(monomials, numbers, numeral(1));
  std::vector<Monomial> leading;
  for (const Equations::Row& row : equations.rows()) {
    // A multiple of an earlier equation says nothing new.
    const Monomial& own = monomials[Equations::pivot(row)];
    if (std::ranges::any_of(leading,
                            [&](const Monomial& other) { return std::ranges::includes(own, other); }))
      continue;
    leading.push_back(own);
    Linear sum;
    for (std::size_t i = 0; i < row.size(); ++i) sum.add(terms[i], row[i]);
    const Term equation = is_zero(sum.term());
    // Only one that defines a number is of use; the others say that a number has few values.
    const auto is_defined = [&](Term number) {
      return std::ranges::count_if(equation[0]->arguments, [&](Term part) { return occurs(number, part); }) ==
                 1 &&
             has(equation[0]->arguments, number);
    };
    if (own.size() > 1 &&
        std::ranges::all_of(row, [&](const Integer& each) { return abs(each) < implausible; }) &&
        std::ranges::any_of(numbers, is_defined))
      add_once(found, equation);
  }
}

}  // namespace

std::vector<Terms> guess_polynomials(const System& system, const std::vector<Features>& features) {
  const std::vector<std::vector<Terms>> facts = derive_facts(system);
  std::vector<Terms> guesses(facts.size());
  for (std::size_t i = 0; i < facts.size(); ++i) {
    // An equation may hold on only one side of a branch.
    for (const std::size_t splits : {0, 2, 4, 12}) {
      std::map<std::vector<bool>, std::vector<Equations::Row>> groups;
      for (const Terms& fact : facts[i]) {
        Rewriter evaluate;
        evaluate.bind(system.predicates[i].parameters, fact);
        const Terms outcome =
            evaluate(sliced(features[i].splits, 0, std::min(splits, features[i].splits.size())));
        groups[mapped(outcome, std::mem_fn(&Term::is_true))].push_back(
            mapped(evaluate(features[i].numbers), [](Term value) { return value->constant; }));
      }
      for (const auto& group : groups) fit(features[i].numbers, group.second, guesses[i]);
      if (!guesses[i].empty()) break;
    }
    guesses[i].resize(std::min(guesses[i].size(), tuning::inference::kMostGuesses));
  }
  return guesses;
}

}  // namespace verify::backend
