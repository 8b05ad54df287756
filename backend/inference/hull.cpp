#include "backend/inference/hull.hpp"

#include <map>
#include <utility>

#include "backend/vectors.hpp"

namespace verify::backend {
namespace {

using Row = Equations::Row;

Integer dot(const Row& a, const Row& b) {
  Integer sum;
  for (std::size_t i = 0; i < a.size(); ++i) {
    if (a[i].sign() != 0) sum = sum + a[i] * b[i];
  }
  return sum;
}

Row affine(const Point& point) { return joined({Integer(1)}, point.numbers); }

std::size_t support(const Row& row) {
  return std::ranges::count_if(row, [](const Integer& entry) { return entry.sign() != 0; });
}

/// Whether a bound on `form` follows from one on a single number and one on the rest.
bool is_implied(const Row& form, const Integer& bound, const std::map<Row, Integer>& bounds) {
  for (std::size_t i = 0; i < form.size() && support(form) > 1; ++i) {
    if (form[i] == 0) continue;
    Row single(form.size());
    single[i] = form[i].sign();
    Row rest = form;
    rest[i] = 0;
    const auto first = bounds.find(single);
    const auto second = bounds.find(rest);
    if (first != bounds.end() && second != bounds.end() &&
        abs(form[i]) * first->second + second->second <= bound)
      return true;
  }
  return false;
}

}  // namespace

Equations::Equations(const Row& first, Integer modulus) : modulus_(std::move(modulus)) {
  for (std::size_t i = 1; i < first.size(); ++i) {
    Row& row = rows_.emplace_back(first.size());
    row[0] = modulus_ == 0 ? -first[i] : -first[i] % modulus_;
    row[i] = 1;
  }
}

std::size_t Equations::pivot(const Row& row) {
  std::size_t last = row.size() - 1;
  while (last > 0 && row[last] == 0) --last;
  return last;
}

Row Equations::combine(const Integer& a, const Row& x, const Integer& b, const Row& y) const {
  Row sum(x.size());
  Integer divisor;
  for (std::size_t i = 0; i < x.size(); ++i) {
    sum[i] = a * x[i] + b * y[i];
    if (modulus_ != 0) sum[i] = sum[i] % modulus_;
    divisor = gcd(divisor, sum[i]);
  }
  if (divisor > 1) {
    for (Integer& entry : sum) entry = entry / divisor;
  }
  return sum;
}

bool Equations::add(const Row& vector) {
  const auto error_of = [&](const Row& row) {
    return modulus_ == 0 ? dot(row, vector) : dot(row, vector) % modulus_;
  };
  if (std::ranges::all_of(rows_, [&](const Row& row) { return error_of(row) == 0; })) return false;
  // Rows are in order of pivot, so giving up the first that fails keeps the others in echelon form.
  std::vector<Row> kept;
  Row lost;
  Integer lost_error;
  for (Row& row : rows_) {
    const Integer error = error_of(row);
    if (error == 0) {
      kept.push_back(std::move(row));
    } else if (lost.empty()) {
      lost = std::move(row);
      lost_error = error;
    } else {
      kept.push_back(combine(abs(lost_error), row, -error * lost_error.sign(), lost));
    }
  }
  rows_ = std::move(kept);
  return true;
}

Row Equations::reduced(Row row) const {
  for (const Row& equation : rows_) {
    const std::size_t at = pivot(equation);
    if (row[at] != 0) row = combine(abs(equation[at]), row, -row[at] * equation[at].sign(), equation);
  }
  return row;
}

Hull::Hull(const Features& features, const Point& first)
    : features_(&features),
      first_(first),
      flag_varies_(first.flags.size()),
      exact_(affine(first), 0),
      strides_(first.numbers.size()) {
  for (const Integer& prime : features.primes) modular_.emplace_back(affine(first), prime);
  for (const Direction& direction : features.directions)
    bounds_.emplace_back(dot(direction.coefficients, first.numbers));
}

bool Hull::add(const Point& point) {
  const Row vector = affine(point);
  bool has_grown = exact_.add(vector);
  for (Equations& equations : modular_) has_grown |= equations.add(vector);
  for (std::size_t i = 0; i < strides_.size() && !modular_.empty(); ++i) {
    const Integer stride = gcd(strides_[i], point.numbers[i] - first_.numbers[i]);
    has_grown |= std::exchange(strides_[i], stride) != stride;
  }
  for (std::size_t i = 0; i < flag_varies_.size(); ++i) {
    if (flag_varies_[i] || point.flags[i] == first_.flags[i]) continue;
    flag_varies_[i] = has_grown = true;
  }
  for (std::size_t i = 0; i < bounds_.size(); ++i) {
    if (!bounds_[i]) continue;
    const Direction& direction = features_->directions[i];
    const Integer value = dot(direction.coefficients, point.numbers);
    if (value <= *bounds_[i]) continue;
    const auto next = std::ranges::lower_bound(direction.thresholds, value);
    bounds_[i] = next == direction.thresholds.end() ? std::nullopt : std::optional(*next);
    has_grown = true;
  }
  return has_grown;
}

Term Hull::sum_of(const Row& row) const {
  Linear sum{{}, row[0]};
  for (std::size_t i = 1; i < row.size(); ++i) {
    if (row[i] != 0) sum.add(features_->numbers[i - 1], row[i]);
  }
  return sum.term();
}

Terms Hull::congruences() const {
  Terms found;
  const auto is_defined = [&](std::size_t column) {
    return std::ranges::any_of(exact_.rows(), [&](const Row& row) {
      return Equations::pivot(row) == column && abs(row[column]) == 1;
    });
  };
  for (const Equations& equations : modular_) {
    for (const Row& row : equations.rows()) {
      if (!is_defined(Equations::pivot(row)))
        found.push_back(is_zero(remainder(sum_of(row), numeral(equations.modulus()))));
    }
  }
  for (std::size_t i = 0; i < strides_.size() && !modular_.empty(); ++i) {
    if (strides_[i] <= 2 || is_defined(i + 1)) continue;
    found.push_back(equal(remainder(features_->numbers[i], numeral(strides_[i])),
                          numeral(first_.numbers[i] % strides_[i])));
  }
  return found;
}

Terms Hull::inequalities() const {
  // Modulo the equalities many directions coincide or vanish, and a short formula is a fast one.
  const std::size_t count = features_->numbers.size();
  std::map<Row, Integer> tightest;
  std::map<Row, Row> simplest;
  for (std::size_t i = 0; i < bounds_.size(); ++i) {
    if (!bounds_[i]) continue;
    const Row original = joined({-*bounds_[i]}, features_->directions[i].coefficients);
    const Row row = exact_.reduced(original);
    Row form = sliced(row, 1, count + 1);
    Integer divisor;
    for (const Integer& entry : form) divisor = gcd(divisor, entry);
    if (divisor == 0) continue;
    for (Integer& entry : form) entry = entry / divisor;
    const Integer bound = -row[0] / divisor;
    const auto [known, is_new] = tightest.try_emplace(form, bound);
    if (is_new || bound < known->second ||
        (bound == known->second && support(original) < support(simplest[form]))) {
      known->second = bound;
      simplest[form] = original;
    }
  }
  Terms found;
  for (const auto& [form, bound] : tightest) {
    if (!is_implied(form, bound, tightest)) found.push_back(at_most(sum_of(simplest[form]), numeral(0)));
  }
  return found;
}

Term Hull::formula() const {
  const Terms equalities = mapped(exact_.rows(), [&](const Row& row) { return is_zero(sum_of(row)); });
  Terms parts = flattened<Term>({equalities, congruences(), inequalities()});
  for (std::size_t i = 0; i < flag_varies_.size(); ++i) {
    if (!flag_varies_[i]) parts.push_back(equal(features_->flags[i], boolean(first_.flags[i])));
  }
  return all_of(parts);
}

}  // namespace verify::backend
