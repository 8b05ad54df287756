// Runs the grammar's LR table over OCaml's tokens, without building anything. This finds the first token that
// cannot continue a program, in linear time. Tree-sitter would go on to recover from it, which blurs the
// place, and on garbage takes minutes.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "frontend/syntax/tokens.hpp"

namespace verify::frontend::syntax {

/// The position of that token, if there is one. Makes a Keyword of each `effect` that starts an effect
/// pattern; elsewhere it is a name, as it was before OCaml 5.3. So too of the `#` of a directive that follows
/// an item, where it implies a `;;`.
std::optional<std::size_t> first_misplaced(std::vector<Token>& tokens, bool is_interface);

}  // namespace verify::frontend::syntax
