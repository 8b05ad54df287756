// Floats and fixed-width integers as integers. Private to frontend/core.
#pragma once

#include "frontend/core/builder.hpp"

namespace verify::frontend::core {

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
