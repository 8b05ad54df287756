// Finding comments, in text that need not parse.
#pragma once

#include "frontend/syntax/ast.hpp"

namespace verify::frontend {

/// The offset just after each `(*` that is not inside a string or another token.
std::vector<std::size_t> comment_starts(const Source& source);

/// The outermost comments, each from `(*` to `*)`, up to the first fault in a token.
std::vector<Span> comment_spans(const Source& source, int file);

}  // namespace verify::frontend
