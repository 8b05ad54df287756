#include "hochc/induction/bounds.hpp"

#include <array>
#include <numeric>

#include "backend/vectors.hpp"
#include "tuning.hpp"

namespace verify::hochc::induction {
namespace {

constexpr std::size_t kColumns = 32;
constexpr std::int64_t kLargest = 1 << 24;

/// The constant, then the coefficients.
using Row = std::array<std::int64_t, kColumns>;

bool fits(const Row& row) {
  return std::ranges::all_of(row, [](std::int64_t each) { return -kLargest < each && each < kLargest; });
}

/// Leaves out what does not fit, which only weakens the test.
std::vector<Row> rows_of(const backend::Terms& sums, backend::Terms& columns) {
  const auto narrowed = [](const backend::Integer& number) {
    return number.is_small() ? number.small() : kLargest;
  };
  std::vector<Row> rows;
  for (const backend::Term sum : sums) {
    const bool is_sum = sum.is(backend::Op::Sum);
    Row row{is_sum ? narrowed(sum->constant) : 0};
    for (std::size_t i = 0; i < (is_sum ? sum->arguments.size() : 1); ++i) {
      const backend::Term part = is_sum ? sum[i] : sum;
      add_once(columns, part);
      const std::size_t column = std::ranges::find(columns, part) - columns.begin() + 1;
      if (column >= kColumns) {
        row[0] = kLargest;
        break;
      }
      row[column] = is_sum ? narrowed(sum->coefficients[i]) : 1;
    }
    if (fits(row)) rows.push_back(row);
  }
  return rows;
}

}  // namespace

bool is_infeasible(const backend::Terms& sums) {
  backend::Terms columns;
  std::vector<Row> rows = rows_of(sums, columns);
  const std::size_t width = std::min(kColumns, columns.size() + 1);
  while (!rows.empty()) {
    std::size_t best = 0;
    std::size_t least = 0;
    for (std::size_t column = 1; column < width; ++column) {
      std::size_t above = 0;
      std::size_t below = 0;
      for (const Row& row : rows) (row[column] > 0 ? above : below) += row[column] == 0 ? 0 : 1;
      if (above + below == 0 || (best != 0 && above * below >= least)) continue;
      best = column;
      least = above * below;
    }
    if (best == 0) return std::ranges::any_of(rows, [](const Row& row) { return row[0] > 0; });
    std::vector<Row> next;
    for (const Row& upper : rows) {
      if (upper[best] == 0) next.push_back(upper);
      if (upper[best] <= 0) continue;
      for (const Row& lower : rows) {
        if (lower[best] >= 0 || next.size() > tuning::induction::kMostRows) continue;
        Row sum{};
        std::int64_t divisor = 0;
        for (std::size_t i = 0; i < width; ++i) {
          sum[i] = upper[i] * -lower[best] + lower[i] * upper[best];
          if (i > 0) divisor = std::gcd(divisor, sum[i]);
        }
        if (divisor == 0 && sum[0] > 0) return true;
        if (divisor == 0) continue;
        if (sum[0] > 0) sum[0] += divisor - 1;  // over the integers, the constant rounds up
        for (std::size_t i = 0; i < width; ++i) sum[i] /= divisor;
        if (fits(sum)) add_once(next, sum);
      }
    }
    rows = std::move(next);
  }
  return false;
}

}  // namespace verify::hochc::induction
