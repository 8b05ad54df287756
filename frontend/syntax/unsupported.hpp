// Recognises OCaml that the grammar leaves out, by the tokens around the place where the parser stopped.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "frontend/syntax/tokens.hpp"

namespace verify::frontend::syntax {

/// `tokens` has no attributes.
std::optional<InputError> unsupported_construct(const Source& source, const std::vector<Token>& tokens,
                                                std::size_t stuck);

}  // namespace verify::frontend::syntax
