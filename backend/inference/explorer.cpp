#include "backend/inference/explorer.hpp"

#include <array>
#include <numeric>

#include "backend/traversal.hpp"
#include "backend/vectors.hpp"
#include "tuning.hpp"

namespace verify::backend {
namespace {

constexpr std::int64_t kLargest = std::int64_t{1} << 30;  ///< so that no product of two overflows

bool fits(const Integer& value) {
  return value.is_small() && value.small() > -kLargest && value.small() < kLargest;
}

}  // namespace

Evaluator::Evaluator(const Terms& variables, const Terms& roots) {
  for (const Term each : variables) slots_.emplace(each, slots_.size());
  for_each_subterm(roots, [&](Term term) {
    if (!slots_.emplace(term, slots_.size()).second) return;
    steps_.push_back({term.operator->(), operands_.size()});
    for (const Term argument : term->arguments) operands_.push_back(slots_.at(argument));
  });
  roots_ = mapped(roots, [&](Term each) { return slots_.at(each); });
  values_.resize(slots_.size());
}

bool Evaluator::compute(const Step& step, std::int64_t& result) const {
  const TermNode& term = *step.term;
  const auto operand = [&](std::size_t position) {
    return values_[operands_[step.first_operand + position]];
  };
  const std::size_t count = term.arguments.size();
  switch (term.op) {
    case Op::Boolean: result = term.index; return true;
    case Op::Product: result = operand(0) * operand(1); return true;
    case Op::AtMostZero: result = operand(0) <= 0 ? 1 : 0; return true;
    case Op::Not:
    case Op::IsZero: result = operand(0) == 0 ? 1 : 0; return true;
    case Op::Equal: result = operand(0) == operand(1) ? 1 : 0; return true;
    case Op::Ite: result = operand(operand(0) != 0 ? 1 : 2); return true;
    case Op::Sum:
      result = term.constant.small();
      for (std::size_t i = 0; i < count; ++i) {
        if (!fits(term.coefficients[i]) ||
            __builtin_add_overflow(result, term.coefficients[i].small() * operand(i), &result))
          return false;
      }
      return term.constant.is_small();
    case Op::And:
    case Op::Or: {
      const std::int64_t neutral = result = term.op == Op::And ? 1 : 0;
      for (std::size_t i = 0; i < count && result == neutral; ++i) result = operand(i);
      return true;
    }
    case Op::Quotient:
    case Op::Remainder:
      if (operand(1) == 0) return false;
      result = (term.op == Op::Quotient ? Integer(operand(0)) / operand(1) : Integer(operand(0)) % operand(1))
                   .small();
      return true;
    default: return false;
  }
}

bool Evaluator::run(const std::vector<std::int64_t>& variables) {
  if (!std::ranges::all_of(variables, fits)) return false;
  auto slot = std::ranges::copy(variables, values_.begin()).out;
  return std::ranges::all_of(steps_, [&](const Step& step) { return compute(step, *slot) && fits(*slot++); });
}

Explorer::Explorer(Term formula, const Terms& observed)
    : formula_(formula),
      observed_(observed.size()),
      variables_(variables_of(joined(observed, {formula}))),
      evaluator_(variables_, joined(observed, {formula})) {}

/// Narrows the directions to those along which the equations that now make the formula true stay so.
void Explorer::keep_true(Term formula, std::vector<Vector>& directions) const {
  if (formula.is(Op::And) || formula.is(Op::Or)) {
    for (const Term part : formula->arguments) {
      if (evaluator_.value(part) == 0) continue;
      keep_true(part, directions);
      if (formula.is(Op::Or)) break;
    }
  }
  if (!formula.is(Op::IsZero)) return;
  Vector normal(variables_.size());
  for (auto parts = Linear::of(formula[0]).parts; !parts.empty();) {
    const auto [part, coefficient] = parts.back();
    parts.pop_back();
    if (part.is(Op::Variable) && fits(coefficient))
      normal[std::ranges::find(variables_, part) - variables_.begin()] += coefficient.small();
    if (!part.is(Op::Ite)) continue;
    for (const auto& inner : Linear::of(part[evaluator_.value(part[0]) != 0 ? 1 : 2]).parts)
      parts.emplace_back(inner.first, inner.second * coefficient);
  }
  const auto slope = [&](const Vector& direction) {
    return std::inner_product(normal.begin(), normal.end(), direction.begin(), std::int64_t{0});
  };
  const auto crossing =
      std::ranges::find_if(directions, [&](const Vector& direction) { return slope(direction) != 0; });
  if (crossing == directions.end()) return;
  const Vector lost = std::move(*crossing);
  directions.erase(crossing);
  const std::int64_t lost_slope = slope(lost);
  std::erase_if(directions, [&](Vector& direction) {
    const std::int64_t own = slope(direction);
    const std::int64_t common = std::gcd(own, lost_slope);
    for (std::size_t i = 0; own != 0 && i < direction.size(); ++i)
      direction[i] = direction[i] * (lost_slope / common) - lost[i] * (own / common);
    return std::ranges::any_of(
        direction, [](std::int64_t entry) { return std::abs(entry) > tuning::inference::kSteepest; });
  });
}

void Explorer::explore(const Terms& start, const std::function<void(const Vector&)>& visitor) {
  constexpr std::array<std::int64_t, 8> kStrides{1, 1, 1, 2, 3, 7, 19, 130};
  if (start.size() > tuning::inference::kMostVariables ||
      !std::ranges::all_of(start, [](Term value) { return fits(value->constant); }))
    return;
  const Vector origin =
      mapped(start, [](Term value) { return value.is_numeral() ? value->constant.small() : value->index; });
  if (!evaluator_.run(origin)) return;
  std::vector<Vector> directions;
  for (std::size_t i = 0; i < origin.size(); ++i) {
    if (variables_[i]->sort.is_integer()) directions.emplace_back(origin.size())[i] = 1;
  }
  keep_true(formula_, directions);
  Vector here = origin;
  Vector observed(observed_);
  for (std::size_t move = 0; move < 12 * directions.size(); ++move) {
    Vector there = random_() % 4 == 0 ? origin : here;
    const std::int64_t stride = kStrides.at(random_() % kStrides.size()) * (random_() % 2 == 0 ? 1 : -1);
    // An inequality that is tight may only let several variables move together.
    for (std::size_t count = random_() % 2 == 0 ? 1 : 1 + random_() % directions.size(); count > 0; --count) {
      const Vector& direction = directions[(move + count - 1) % directions.size()];
      for (std::size_t i = 0; i < there.size(); ++i) there[i] += stride * direction[i];
    }
    if (!evaluator_.run(there) || evaluator_.root(observed_) == 0) continue;
    here = std::move(there);
    for (std::size_t i = 0; i < observed_; ++i) observed[i] = evaluator_.root(i);
    visitor(observed);
  }
}

}  // namespace verify::backend
