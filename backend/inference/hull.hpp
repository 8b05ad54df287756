// The tightest conjunction of equalities, congruences and bounds around some points.
#pragma once

#include <optional>

#include "backend/inference/features.hpp"

namespace verify::backend {

/// Values for a predicate's numbers and flags.
struct Point {
  std::vector<Integer> numbers;
  std::vector<bool> flags;
};

/// The affine equations that some vectors satisfy (Karr, 1976), over the rationals or modulo a prime.
class Equations {
 public:
  using Row = std::vector<Integer>;

  /// A vector starts with 1, so that a row's first entry is its constant. Modulus 0 means none.
  Equations(const Row& first, Integer modulus);
  /// Returns whether it broke an equation.
  bool add(const Row& vector);

  /// In reduced echelon form: the last entry of a row that is not zero is zero in all the others.
  [[nodiscard]] const std::vector<Row>& rows() const { return rows_; }
  [[nodiscard]] const Integer& modulus() const { return modulus_; }
  static std::size_t pivot(const Row& row);
  /// A positive multiple of `row`, plus multiples of the equations, that is zero at their pivots.
  [[nodiscard]] Row reduced(Row row) const;

 private:
  [[nodiscard]] Row combine(const Integer& a, const Row& x, const Integer& b, const Row& y) const;

  Integer modulus_;
  std::vector<Row> rows_;
};

class Hull {
 public:
  Hull(const Features& features, const Point& first);
  /// Returns whether the point was outside.
  bool add(const Point& point);
  [[nodiscard]] Term formula() const;

 private:
  [[nodiscard]] Term sum_of(const Equations::Row& row) const;

  [[nodiscard]] Terms congruences() const;
  [[nodiscard]] Terms inequalities() const;

  const Features* features_;
  Point first_;
  std::vector<bool> flag_varies_;
  Equations exact_;
  std::vector<Equations> modular_;
  std::vector<Integer> strides_;
  std::vector<std::optional<Integer>> bounds_;
};

}  // namespace verify::backend
