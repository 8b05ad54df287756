// Floats and fixed-width integers as integers. Private to frontend/core.
#pragma once

#include "frontend/core/builder.hpp"

namespace verify::frontend::core {

inline constexpr int kWordBits = 63;
inline constexpr std::int64_t kLongestArray = (std::int64_t{1} << 54) - 1;
inline constexpr std::int64_t kLongestString = 8 * kLongestArray - 1;

/// Arithmetic that wraps. To the coarse model a result that does not fit is any integer, so that summaries
/// prove what needs no overflow, and only the exact clauses pay for following one.
Operand word_operation(Builder& builder, Primitive primitive, const Operands& operands);

/// A float is its place in the order of all floats, with both zeros at 0 and every nan below them all.
Operand float_constant(Builder& builder, double value);
Operand is_nan(Builder& builder, const Operand& value);
/// Any float, unless the operands are constants.
Operand float_operation(Builder& builder, const std::string& name, const Operands& operands);

/// `detail` is as in "add:int32".
Operand fixed_operation(Builder& builder, const std::string& detail, const Operands& operands);
Operand converted(Builder& builder, const std::string& type, const Operand& value);
/// Drops the runs in which the value needs more bits.
Operand limited(Builder& builder, const Operand& value, int bits);

}  // namespace verify::frontend::core
