#include "backend/inference/houdini/candidates.hpp"

#include "backend/vectors.hpp"

namespace verify::backend::houdini {
namespace {

constexpr Number kUnbounded = Number{1} << 100;

constexpr std::int64_t kLastSmallRung = 1;

}  // namespace

Candidates::Candidates() : groups_{{kTrue}} {
  add_term(numeral(0));
  add_term(boolean(true));
}

int Candidates::add_term(Term term) {
  const auto [found, is_new] = positions_.emplace(term, terms_.size());
  if (is_new) terms_.push_back(term);
  return found->second;
}

int Candidates::add_sum(int a, int b) {
  const int sum = add_term(terms_[a] + terms_[b]);
  summands_.emplace(sum, std::pair(a, b));
  return sum;
}

Candidates::Group& Candidates::group(int guard) {
  for (auto each = groups_.rbegin(); each != groups_.rend(); ++each) {
    if (each->guard == guard) return *each;
  }
  return groups_.emplace_back(Group{guard});
}

void Candidates::add_rows(int guard, int a, int b) {
  std::vector<Row>& rows = group(guard).rows;
  const bool is_alone = b == kZero && static_cast<std::size_t>(a) < simple_;
  rows.push_back({static_cast<std::uint16_t>(a), static_cast<std::uint16_t>(b), is_alone});
  rows.push_back({static_cast<std::uint16_t>(b), static_cast<std::uint16_t>(a), is_alone});
}

void Candidates::add_given(int upper, int lower, std::int64_t bound) {
  given_.push_back({static_cast<std::uint16_t>(upper), static_cast<std::uint16_t>(lower), false, bound});
}

void Candidates::set_constants(const std::vector<std::int64_t>& constants) {
  constants_ = {-1, 0, 1};
  for (const std::int64_t constant : constants) append(constants_, {constant - 1, constant, constant + 1});
  std::ranges::sort(constants_);
}

bool Candidates::is_exhausted() const {
  return std::ranges::all_of(groups_, [](const Group& each) { return each.is_seen && each.rows.empty(); });
}

bool Candidates::admit(const Number* example) {
  bool is_changed = false;
  for (Group& each : groups_) {
    if (example[each.guard] == 0) continue;
    const bool is_first = !each.is_seen;
    is_changed = is_changed || is_first;
    each.is_seen = true;
    std::size_t kept = 0;
    for (Row row : each.rows) {
      Number value = example[row.upper] - example[row.lower];
      if (is_first) {
        value = std::max<Number>(value, -kLargestBound);
      } else if (value <= row.bound) {
        value = row.bound;
      } else {
        is_changed = true;
        row.formula = {};
        if (!row.climbs_constants) {
          value = value > kLastSmallRung ? kUnbounded : std::max<Number>(value, -1);
        } else if (row.lower == kZero) {
          const auto rung = std::lower_bound(constants_.begin(), constants_.end(), value);
          value = rung == constants_.end() ? kUnbounded : *rung;
        } else {
          const auto rung = std::upper_bound(constants_.begin(), constants_.end(), -value);
          value = rung == constants_.begin() ? kUnbounded : -*std::prev(rung);
        }
      }
      if (value > kLargestBound) continue;
      row.bound = static_cast<std::int64_t>(value);
      each.rows[kept++] = row;
    }
    each.rows.resize(kept);
  }
  is_stale_ = is_stale_ || is_changed;
  return is_changed;
}

Term Candidates::formula_of(const Group& group, const Row& row) const {
  if (row.formula.exists()) return row.formula;
  return row.formula =
             implies(terms_[group.guard], at_most(terms_[row.upper] - terms_[row.lower], numeral(row.bound)));
}

void Candidates::keep_only(const Terms& kept) {
  for (Group& each : groups_) {
    if (!each.is_seen && has(kept, !terms_[each.guard])) continue;
    std::erase_if(each.rows,
                  [&](const Row& row) { return !each.is_seen || !has(kept, formula_of(each, row)); });
    each.is_seen = true;
  }
  is_stale_ = true;
}

/// `bounds` has what is known without the group, for each pair of simple terms, and gets the group's too.
void Candidates::add_formulas(const Group& group, const std::vector<const Row*>& rows,
                              std::vector<Number>& bounds) {
  const auto is_simple = [&](const Row& row) { return row.upper < simple_ && row.lower < simple_; };
  const auto at = [&](std::vector<Number>& table, int upper, int lower) -> Number& {
    return table[upper * simple_ + lower];
  };
  std::vector<Number> before = bounds;
  for (const Row* row : rows) {
    if (is_simple(*row))
      at(bounds, row->upper, row->lower) = std::min<Number>(at(bounds, row->upper, row->lower), row->bound);
  }
  // A row that is left out must not be the reason for leaving out another. Later rows are the less plain
  // ones.
  std::vector<Number> kept = bounds;
  const std::size_t first = formulas_.size();
  for (std::size_t i = rows.size(); i-- > 0;) {
    const Row* row = rows[i];
    Number implied = kUnbounded;
    if (is_simple(*row)) {
      implied = at(before, row->upper, row->lower);
      for (std::size_t middle = 0; middle < simple_; ++middle) {
        if (middle != row->upper && middle != row->lower)
          implied = std::min(implied, at(kept, row->upper, middle) + at(kept, middle, row->lower));
      }
      if (implied <= row->bound) at(kept, row->upper, row->lower) = at(before, row->upper, row->lower);
    } else if (const auto sum = summands_.find(row->upper); sum != summands_.end() && row->lower < simple_) {
      const auto [a, b] = sum->second;
      implied = std::min(at(bounds, a, row->lower) + at(bounds, b, kZero),
                         at(bounds, b, row->lower) + at(bounds, a, kZero));
    } else if (const auto other = summands_.find(row->lower);
               other != summands_.end() && row->upper < simple_) {
      const auto [a, b] = other->second;
      implied = std::min(at(bounds, row->upper, a) + at(bounds, kZero, b),
                         at(bounds, row->upper, b) + at(bounds, kZero, a));
    }
    if (implied > row->bound) formulas_.push_back(formula_of(group, *row));
  }
  std::reverse(formulas_.begin() + first, formulas_.end());
}

const Terms& Candidates::formulas() {
  if (!is_stale_) return formulas_;
  is_stale_ = false;
  if (!is_reached()) return formulas_ = {boolean(false)};
  formulas_.clear();
  std::vector<Number> bounds(simple_ * simple_, kUnbounded);
  for (std::size_t i = 0; i < simple_; ++i) bounds[i * simple_ + i] = 0;
  for (const Row& row : given_) bounds[row.upper * simple_ + row.lower] = row.bound;
  add_formulas(groups_[0], mapped(groups_[0].rows, [](const Row& row) { return &row; }), bounds);
  std::unordered_map<int, std::int64_t> unguarded;
  const auto key = [&](const Row& row) { return row.upper * static_cast<int>(terms_.size()) + row.lower; };
  for (const Row& row : groups_[0].rows) unguarded[key(row)] = row.bound;
  for (std::size_t i = 1; i < groups_.size(); ++i) {
    if (!groups_[i].is_seen) {
      formulas_.push_back(!terms_[groups_[i].guard]);
      continue;
    }
    std::vector<const Row*> stronger;
    for (const Row& row : groups_[i].rows) {
      const auto found = unguarded.find(key(row));
      if (found == unguarded.end() || found->second > row.bound) stronger.push_back(&row);
    }
    if (stronger.empty()) continue;
    std::vector<Number> guarded = bounds;
    add_formulas(groups_[i], stronger, guarded);
  }
  std::erase(formulas_, boolean(true));
  return formulas_;
}

}  // namespace verify::backend::houdini
