// The values of literals. Each function takes one well-formed token, and throws InputError for a value that
// is out of range.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "frontend/syntax/ast.hpp"
#include "frontend/syntax/tokens.hpp"

namespace verify::frontend::syntax {

/// Empty for a number such as `1z`, to which only a preprocessor can give a meaning.
std::optional<ast::Constant> literal_value(const Source& source, const Token& literal);

/// In the width of its type, where the least integer is its own negation.
void negate(ast::Constant& number);

std::int64_t character_value(const Source& source, const Token& literal);

/// For a quoted string too.
std::string string_value(const Source& source, const Token& literal);

}  // namespace verify::frontend::syntax
