#include "backend/inference/houdini/simplex.hpp"

#include <cmath>

namespace verify::backend::houdini {
namespace {

constexpr double kNoise = 1e-9;
constexpr unsigned kSpread = 400;

}  // namespace

int Simplex::add(Form form) {
  variables_.push_back({std::move(form)});
  return std::ssize(variables_) - 1;
}

void Simplex::start(std::uint64_t seed) {
  for (int i = 0; i < std::ssize(variables_); ++i) {
    if (!variables_[i].form.empty()) continue;
    variables_[i].column = std::ssize(columns_);
    variables_[i].value = next_below(seed, 3 * kSpread) - double{kSpread};
    columns_.push_back(i);
  }
}

double Simplex::value(int variable) const {
  const Variable& asked = variables_[variable];
  if (asked.row >= 0 || asked.column >= 0) return asked.value;
  double sum = 0;
  for (const auto& [part, factor] : asked.form) sum += factor * variables_[part].value;
  return sum;
}

/// A form gets its row only when it is first bounded, since most never are.
void Simplex::add_row(int variable) {
  Variable& added = variables_[variable];
  added.value = value(variable);
  added.row = std::ssize(rows_);
  rows_.push_back(variable);
  tableau_.resize(rows_.size() * columns_.size());
  double* own = row(added.row);
  for (const auto& [part, factor] : added.form) {
    if (variables_[part].column >= 0) {
      own[variables_[part].column] += factor;
      continue;
    }
    const double* other = row(variables_[part].row);
    for (std::size_t i = 0; i < columns_.size(); ++i) own[i] += factor * other[i];
  }
}

void Simplex::move(int column, double distance) {
  variables_[columns_[column]].value += distance;
  for (int i = 0; i < std::ssize(rows_); ++i) variables_[rows_[i]].value += row(i)[column] * distance;
}

bool Simplex::bound(int variable, bool is_upper, double value, int reason) {
  Variable& bounded = variables_[variable];
  Bound& own = is_upper ? bounded.upper : bounded.lower;
  const Bound& opposite = is_upper ? bounded.lower : bounded.upper;
  const double sign = is_upper ? 1 : -1;
  if (sign * value >= sign * own.value) return true;
  if (sign * value < sign * opposite.value) {
    conflict_ = {reason, opposite.reason};
    return false;
  }
  if (bounded.row < 0 && bounded.column < 0) add_row(variable);
  undo_.push_back({variable, is_upper, own});
  own = {value, reason};
  if (bounded.column >= 0 && sign * bounded.value > sign * value) move(bounded.column, value - bounded.value);
  return true;
}

void Simplex::undo(std::size_t mark) {
  for (; undo_.size() > mark; undo_.pop_back()) {
    Variable& changed = variables_[undo_.back().variable];
    (undo_.back().is_upper ? changed.upper : changed.lower) = undo_.back().before;
  }
}

void Simplex::pivot(int leaving, int entering) {
  const std::size_t width = columns_.size();
  double* own = row(leaving);
  const double factor = -1 / own[entering];
  own[entering] = -1;
  for (std::size_t i = 0; i < width; ++i) own[i] = std::abs(own[i]) < kNoise ? 0 : own[i] * factor;
  for (int other = 0; other < std::ssize(rows_); ++other) {
    double* changed = row(other);
    const double share = changed[entering];
    if (other == leaving || share == 0) continue;
    changed[entering] = 0;
    if (std::abs(share) < kNoise) continue;
    for (std::size_t i = 0; i < width; ++i) changed[i] += share * own[i];
  }
  std::swap(rows_[leaving], columns_[entering]);
  variables_[rows_[leaving]].row = leaving;
  variables_[rows_[leaving]].column = -1;
  variables_[columns_[entering]].row = -1;
  variables_[columns_[entering]].column = entering;
}

/// Always the oldest variable, here and for the column: Bland's rule against cycles.
int Simplex::violated_row() const {
  int found = -1;
  for (int i = 0; i < std::ssize(rows_); ++i) {
    const Variable& each = variables_[rows_[i]];
    const bool is_out =
        each.value < each.lower.value - kTolerance || each.value > each.upper.value + kTolerance;
    if (is_out && (found < 0 || rows_[i] < rows_[found])) found = i;
  }
  return found;
}

bool Simplex::solve() {
  for (int broken = violated_row(); broken >= 0; broken = violated_row()) {
    conflict_.clear();
    if (pivots_left_-- <= 0) return false;
    const Variable& basic = variables_[rows_[broken]];
    const bool is_low = basic.value < basic.lower.value;
    const Bound& wanted = is_low ? basic.lower : basic.upper;
    conflict_.push_back(wanted.reason);
    int entering = -1;
    for (int i = 0; i < std::ssize(columns_); ++i) {
      const double factor = row(broken)[i];
      if (std::abs(factor) < kNoise) continue;
      const Variable& other = variables_[columns_[i]];
      const Bound& limit = (factor > 0) == is_low ? other.upper : other.lower;
      if (std::abs(limit.value - other.value) <= kTolerance) {
        conflict_.push_back(limit.reason);
      } else if (entering < 0 || columns_[i] < columns_[entering]) {
        entering = i;
      }
    }
    if (entering < 0) return false;
    move(entering, (wanted.value - basic.value) / row(broken)[entering]);
    pivot(broken, entering);
  }
  return true;
}

int Simplex::fractional() const {
  for (int i = 0; i < std::ssize(variables_); ++i) {
    const Variable& each = variables_[i];
    if (each.form.empty() && std::abs(each.value - std::round(each.value)) > kTolerance) return i;
  }
  return -1;
}

}  // namespace verify::backend::houdini
