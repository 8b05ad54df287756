// The names that a piece of text mentions, for syntax that the tree does not keep.
#pragma once

#include <vector>

#include "frontend/syntax/ast.hpp"

namespace verify::frontend {

/// Every identifier and operator in the span, in order, those in attributes and extensions too. An indexing
/// operator is its first token, such as ".%". The `~name:` of a label is no identifier.
std::vector<ast::Name> names_within(const Source& source, Span span);

}  // namespace verify::frontend
