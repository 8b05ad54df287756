// The guesses about one relation that no example has refuted yet. Each has the form `guard => a - b <=
// bound`, and an example that breaks it moves the bound up a short ladder, so a whole family is kept as one
// row.
#pragma once

#include "backend/term.hpp"

namespace verify::backend::houdini {

/// Wide enough for sums of machine integers. Only the search computes with it.
__extension__ using Number = __int128;

class Candidates {
 public:
  struct Row {
    std::uint16_t upper;
    std::uint16_t lower;
    bool climbs_constants = false;
    std::int64_t bound = 0;
    mutable Term formula;  ///< once it has been asked for at this bound
  };
  struct Group {
    int guard;             ///< a position among the terms
    bool is_seen = false;  ///< until some example satisfies the guard, the guess is that none does
    std::vector<Row> rows;
  };

  /// With the one guess that the relation is false.
  Candidates();

  /// Huge numbers come from overflow tests and hashes, and make each query slow.
  static constexpr std::int64_t kLargestBound = (std::int64_t{1} << 31) + 1;
  static constexpr int kZero = 0;
  static constexpr int kTrue = 1;

  /// The position of an integer term or a guard. The simple terms, among which bounds are chained, come
  /// first.
  int add_term(Term term);
  void end_simple_terms() { simple_ = terms_.size(); }
  int add_sum(int a, int b);
  /// Bounds the difference from both sides.
  void add_rows(int guard, int a, int b);
  void add_guard(int guard) { group(guard); }
  /// A term that a range keeps from going below or above a number.
  void add_given(int upper, int lower, std::int64_t bound);
  void set_constants(const std::vector<std::int64_t>& constants);

  [[nodiscard]] const Terms& terms() const { return terms_; }
  [[nodiscard]] const std::vector<Group>& groups() const { return groups_; }
  [[nodiscard]] bool is_reached() const { return groups_[0].is_seen; }
  [[nodiscard]] bool is_exhausted() const;

  /// Weakens the guesses to allow the example, which has a value for each term. Returns whether any changed.
  bool admit(const Number* example);
  /// Keeps only the guesses that some formula of `kept` stands for.
  void keep_only(const Terms& kept);
  /// Their conjunction is that of the guesses. Most that follow from others are left out.
  const Terms& formulas();

 private:
  Group& group(int guard);
  [[nodiscard]] Term formula_of(const Group& group, const Row& row) const;
  void add_formulas(const Group& group, const std::vector<const Row*>& rows, std::vector<Number>& bounds);

  Terms terms_;
  std::unordered_map<Term, int> positions_;
  std::size_t simple_ = 2;
  std::unordered_map<int, std::pair<int, int>> summands_;
  std::vector<Group> groups_;
  std::vector<Row> given_;
  std::vector<std::int64_t> constants_;
  Terms formulas_;
  bool is_stale_ = true;
};

}  // namespace verify::backend::houdini
