#include "frontend/core/numbers.hpp"

#include <bit>
#include <cmath>
#include <limits>

#include "backend/vectors.hpp"

namespace verify::frontend::core {
namespace {

using enum Primitive;

constexpr std::int64_t kInfinity = std::bit_cast<std::int64_t>(std::numeric_limits<double>::infinity());

double float_at(std::int64_t place) {
  if (place < -kInfinity) return std::numeric_limits<double>::quiet_NaN();
  return place < 0 ? -std::bit_cast<double>(-place) : std::bit_cast<double>(place);
}

backend::Integer power_of_two(int exponent) {
  backend::Integer power = 1;
  for (int i = 0; i < exponent; ++i) power = power * 2;
  return power;
}

Operand fits(Builder& builder, const Operand& value, int bits) {
  const backend::Integer half = power_of_two(bits - 1);
  return builder.compute(And, {builder.compute(GreaterEqual, {value, Builder::integer(-half)}),
                               builder.compute(LessEqual, {value, Builder::integer(half - 1)})});
}

/// For a value that is less than one turn out of range.
Operand wrapped(Builder& builder, const Operand& value, int bits) {
  const auto turned = [&](Primitive direction) {
    return builder.compute(direction, {value, Builder::integer(power_of_two(bits))});
  };
  return builder.branch(
      fits(builder, value, bits), [&] { return value; },
      [&] {
        return builder.branch(
            builder.compute(Less, {value, Builder::integer(0)}), [&] { return turned(Add); },
            [&] { return turned(Subtract); });
      });
}

Operand reduced(Builder& builder, const Operand& value, int bits) {
  return wrapped(builder, builder.compute(Modulo, {value, Builder::integer(power_of_two(bits))}), bits);
}

int bits_of(std::string_view type) { return type.ends_with("int32") ? 32 : 64; }

}  // namespace

Operand float_constant(Builder& builder, double value) {
  // It equals 0., but must not be folded as if it were.
  if (value == 0 && std::signbit(value))
    return builder.emit({.op = Op::Compute, .operands = {Builder::integer(0)}, .primitive = Negate},
                        Flows::kFloat);
  const auto size = std::bit_cast<std::int64_t>(std::fabs(value));
  return {-1, backend::numeral(std::isnan(value) ? -kInfinity - 1 : value < 0 ? -size : size), Flows::kFloat};
}

Operand is_nan(Builder& builder, const Operand& value) {
  return builder.compute_as_they_are(Less, {value, Builder::integer(-kInfinity)});
}

Operand float_operation(Builder& builder, const std::string& name, const Operands& operands) {
  if (std::ranges::all_of(operands, [](const Operand& each) {
        return each.constant.exists() && each.flow == Flows::kFloat;
      })) {
    const double a = float_at(operands[0].constant->constant.small());
    const double b = float_at(operands.back().constant->constant.small());
    const std::map<std::string, double> results{
        {"add", a + b}, {"sub", a - b}, {"mul", a * b}, {"div", a / b}, {"neg", -a}};
    if (results.contains(name)) return float_constant(builder, results.at(name));
  }
  return builder.unknown(Flows::kFloat);
}

Operand limited(Builder& builder, const Operand& value, int bits) {
  builder.assume(fits(builder, value, bits));
  return value;
}

Operand word_operation(Builder& builder, Primitive primitive, const Operands& operands) {
  for (const Operand& each : operands) limited(builder, each, kWordBits);
  const Operand value = builder.compute(primitive, operands);
  if (builder.core.model == Model::Exact && primitive != Multiply) return wrapped(builder, value, kWordBits);
  return builder.branch(
      fits(builder, value, kWordBits), [&] { return value; },
      [&] {
        return builder.core.model == Model::Exact || value.constant.exists()
                   ? reduced(builder, value, kWordBits)
                   : limited(builder, builder.unknown(Flows::kInteger), kWordBits);
      });
}

Operand fixed_operation(Builder& builder, const std::string& detail, const Operands& operands) {
  const std::string name = detail.substr(0, detail.find(':'));
  const int bits = bits_of(detail);
  if (name == "add" || name == "sub" || name == "div")
    return wrapped(builder,
                   builder.compute(name == "add"   ? Add
                                   : name == "sub" ? Subtract
                                                   : Divide,
                                   operands),
                   bits);
  if (name == "mul") return reduced(builder, builder.compute(Multiply, operands), bits);
  if (name == "rem") return builder.compute(Modulo, operands);
  const Operand result = limited(builder, builder.unknown(Flows::kInteger), bits);
  const Operand zero = Builder::integer(0);
  // These keep an operand that is not negative as an upper bound.
  for (std::size_t i = 0; i < (name == "and" ? 2 : name == "shr" || name == "sar" ? 1 : 0); ++i) {
    const Operand within = builder.compute(And, {builder.compute(GreaterEqual, {result, zero}),
                                                 builder.compute(LessEqual, {result, operands[i]})});
    builder.assume(builder.compute(Or, {builder.compute(Less, {operands[i], zero}), within}));
  }
  return result;
}

Operand converted(Builder& builder, const std::string& type, const Operand& value) {
  const int bits = type == "int" ? kWordBits : bits_of(type);
  return builder.branch(
      fits(builder, value, bits), [&] { return value; },
      [&] { return bits == kWordBits ? wrapped(builder, value, bits) : reduced(builder, value, bits); });
}

}  // namespace verify::frontend::core
