// Says why the parser stopped where it did.
#pragma once

#include <cstddef>

#include "frontend/syntax/tokens.hpp"

namespace verify::frontend::syntax {

/// `stuck` is the position of the first token that cannot continue a program.
InputError explain_error(const Source& source, const Tokens& tokens, std::size_t stuck);

}  // namespace verify::frontend::syntax
