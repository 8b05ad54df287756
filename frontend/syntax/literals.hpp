// The values of literals. Each function takes the place of one well-formed token, and throws InputError
// for a value that is out of range.
#pragma once

#include <cstdint>
#include <string>

#include "frontend/syntax/tree.hpp"

namespace verify::frontend::syntax {

std::int64_t integer_value(const Source& source, const Node& literal);

/// In 63 bits, where `min_int` is its own negation.
std::int64_t negated(std::int64_t value);

std::int64_t character_value(const Source& source, const Node& literal);

/// For a quoted string too.
std::string string_value(const Source& source, const Node& literal);

}  // namespace verify::frontend::syntax
