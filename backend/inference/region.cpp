#include "backend/inference/region.hpp"

#include <unordered_map>
#include <utility>

#include "backend/vectors.hpp"

namespace verify::backend {
namespace {

/// The conjunction, with only the tightest of the bounds on each sum.
Term tightest(const Terms& parts) {
  Terms kept;
  std::unordered_map<Term, std::size_t> places;
  for (const Term part : conjuncts(all_of(parts))) {
    if (part.is(Op::AtMostZero)) {
      const Integer constant = Linear::of(part[0]).constant;
      const auto [place, is_new] = places.try_emplace(part[0] - numeral(constant), kept.size());
      if (!is_new) {
        if (Linear::of(kept[place->second][0]).constant < constant) kept[place->second] = part;
        continue;
      }
    }
    kept.push_back(part);
  }
  return all_of(kept);
}

}  // namespace

Region::Region(Features features, Terms parameters, std::size_t cases)
    : features_(std::move(features)),
      parameters_(std::move(parameters)),
      most_cases_(cases + 2 * std::min<std::size_t>(features_.flags.size(), 4)),
      splits_(features_.splits.size()),
      evaluator_(parameters_, features_.splits) {}

void Region::add(const Terms& values) {
  Point point;
  for (const Term value : values) {
    if (value->sort.is_integer()) point.numbers.push_back(value->constant);
    if (value->sort.is_boolean()) point.flags.push_back(value.is_true());
  }
  Rewriter evaluate;
  evaluate.bind(parameters_, values);
  place(point, mapped(features_.splits, [&](Term split) { return evaluate(split).is_true(); }));
}

void Region::add(const std::vector<std::int64_t>& values) {
  if (!evaluator_.run(values)) return;
  Point point;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (parameters_[i]->sort.is_integer()) point.numbers.emplace_back(values[i]);
    if (parameters_[i]->sort.is_boolean()) point.flags.push_back(values[i] != 0);
  }
  Outcome outcome(splits_);
  for (std::size_t i = 0; i < splits_; ++i) outcome[i] = evaluator_.root(i) != 0;
  place(point, std::move(outcome));
}

void Region::place(const Point& point, Outcome outcome) {
  outcome.resize(splits_);
  const auto found = cases_.find(outcome);
  if (found == cases_.end()) {
    cases_.emplace(outcome, Case{Hull(features_, point), {}});
  } else if (found->second.hull.add(point)) {
    found->second.formula = {};
  } else {
    return;
  }
  points_.emplace_back(point, std::move(outcome));
  if (cases_.size() <= most_cases_) return;
  // Cut just before the last split at which two neighbouring outcomes first differ.
  std::size_t last = 0;
  for (auto earlier = cases_.begin(), later = std::next(earlier); later != cases_.end(); earlier = later++) {
    last = std::max<std::size_t>(
        last, std::mismatch(earlier->first.begin(), earlier->first.end(), later->first.begin()).first -
                  earlier->first.begin());
  }
  splits_ = last;
  regroup();
}

void Region::regroup() {
  has_regrouped_ = true;
  cases_.clear();
  for (const auto& [point, outcome] : std::exchange(points_, {})) place(point, outcome);
}

void Region::weaken() {
  is_everything_ = splits_ == 0 && features_.primes.empty();
  splits_ = 0;
  features_.primes.clear();
  regroup();
}

bool Region::has_shrunk() { return std::exchange(has_regrouped_, false); }

Term Region::formula() {
  if (is_everything_ || cases_.empty()) return boolean(is_everything_);
  const auto literal = [&](const Outcome& outcome, std::size_t i) {
    return outcome[i] ? features_.splits[i] : !features_.splits[i];
  };
  const Outcome& first = cases_.begin()->first;
  Terms common;
  std::vector<std::size_t> varying;
  for (std::size_t i = 0; i < splits_; ++i) {
    if (std::ranges::all_of(cases_, [&](const auto& each) { return each.first[i] == first[i]; })) {
      common.push_back(literal(first, i));
    } else {
      varying.push_back(i);
    }
  }
  Terms disjuncts;
  for (auto& each : cases_) {
    if (!each.second.formula.exists()) each.second.formula = each.second.hull.formula();
    disjuncts.push_back(tightest(joined(
        mapped(varying, [&](std::size_t i) { return literal(each.first, i); }), {each.second.formula})));
  }
  return tightest(joined(common, {any_of(disjuncts)}));
}

}  // namespace verify::backend
