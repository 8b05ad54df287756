// Unbounded integers. Machine words serve until they overflow; only integer.cpp pays for including Boost.
#pragma once

#include <compare>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

namespace verify::backend {

class Integer {
 public:
  Integer(std::int64_t value = 0) : small_(value) {}
  /// Decimal digits, after an optional minus sign.
  static Integer parse(std::string_view digits);

  [[nodiscard]] bool is_small() const { return big_ == nullptr; }
  /// The value if is_small(), else its sign.
  [[nodiscard]] std::int64_t small() const { return small_; }
  [[nodiscard]] int sign() const { return static_cast<int>(small_ > 0) - static_cast<int>(small_ < 0); }
  [[nodiscard]] std::string to_string() const;

  friend Integer operator+(const Integer& a, const Integer& b) {
    std::int64_t sum = 0;
    if (a.is_small() && b.is_small() && !__builtin_add_overflow(a.small_, b.small_, &sum)) return sum;
    return slowly('+', a, b);
  }
  friend Integer operator*(const Integer& a, const Integer& b) {
    std::int64_t product = 0;
    if (a.is_small() && b.is_small() && !__builtin_mul_overflow(a.small_, b.small_, &product)) return product;
    return slowly('*', a, b);
  }
  friend Integer operator-(const Integer& a) { return a * -1; }
  friend Integer operator-(const Integer& a, const Integer& b) { return a + -b; }
  /// Euclidean, as in SMT-LIB: the remainder is never negative. The divisor is not zero.
  friend Integer operator/(const Integer& a, const Integer& b);
  friend Integer operator%(const Integer& a, const Integer& b) { return a - a / b * b; }

  friend std::strong_ordering operator<=>(const Integer& a, const Integer& b) {
    return a.is_small() && b.is_small() ? a.small_ <=> b.small_ : (a - b).sign() <=> 0;
  }
  friend bool operator==(const Integer& a, const Integer& b) { return std::is_eq(a <=> b); }

 private:
  struct Big;
  static Integer slowly(char operation, const Integer& a, const Integer& b);

  std::int64_t small_;
  std::shared_ptr<const Big> big_;
};

inline Integer abs(const Integer& a) { return a.sign() < 0 ? -a : a; }
Integer gcd(Integer a, Integer b);

}  // namespace verify::backend
