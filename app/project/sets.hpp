// dune's two languages for sets: ordered sets of words, and predicates on the names of folders.
#pragma once

#include <functional>

#include "app/project/sexp.hpp"

namespace verify::app::dune {

using Words = std::vector<std::string>;
/// The members that one word stands for. `is_removed` if it stands to the right of a backslash.
using Expand = std::function<Words(const Sexp& word, bool is_removed)>;

/// The set that a field such as `(modules :standard \ a b)` gives, in order and with its repeats. What only a
/// build could tell, as in `(:include generated)`, counts as `standard`. Throws ProjectProblem.
Words ordered_set(const Sexp& field, const Words& standard, const Expand& expand);

/// Whether a field such as `(dirs :standard \ test*)` holds the name. Throws ProjectProblem.
bool satisfies(const Sexp& field, const std::string& name, bool is_standard);

/// With `*`, `?`, `[a-z]` and `{a,b}`.
bool matches_glob(const std::string& glob, const std::string& name);

}  // namespace verify::app::dune
