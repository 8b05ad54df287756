#include "backend/integer.hpp"

#include <boost/multiprecision/cpp_int.hpp>
#include <limits>
#include <stdexcept>

namespace verify::backend {

using Wide =
    boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>, boost::multiprecision::et_off>;

struct Integer::Big {
  Wide value;

  static Wide widen(const Integer& a) { return a.is_small() ? Wide(a.small_) : a.big_->value; }

  static Integer narrow(const Wide& value) {
    using Limits = std::numeric_limits<std::int64_t>;
    if (value >= Limits::min() && value <= Limits::max()) return static_cast<std::int64_t>(value);
    Integer result = value.sign();
    result.big_ = std::make_shared<Big>(Big{value});
    return result;
  }
};

Integer Integer::parse(std::string_view digits) {
  const bool negative = digits.starts_with('-');
  Integer value;
  for (const char digit : digits.substr(negative ? 1 : 0)) value = value * 10 + (digit - '0');
  return negative ? -value : value;
}

std::string Integer::to_string() const { return is_small() ? std::to_string(small_) : big_->value.str(); }

Integer Integer::slowly(char operation, const Integer& a, const Integer& b) {
  const Wide x = Big::widen(a);
  const Wide y = Big::widen(b);
  if (operation == '+') return Big::narrow(x + y);
  if (operation == '*') return Big::narrow(x * y);
  return Big::narrow(x / y - (x % y < 0 ? y.sign() : 0));
}

Integer operator/(const Integer& a, const Integer& b) {
  if (b.sign() == 0) throw std::domain_error("division by zero");
  if (!a.is_small() || !b.is_small() || b.small_ == -1) return Integer::slowly('/', a, b);
  return a.small_ / b.small_ - (a.small_ % b.small_ < 0 ? b.sign() : 0);
}

Integer gcd(Integer a, Integer b) {
  while (b.sign() != 0) {
    a = a % b;
    std::swap(a, b);
  }
  return abs(a);
}

}  // namespace verify::backend
