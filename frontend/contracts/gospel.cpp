// Questions about the syntax of a term.
#include "frontend/contracts/gospel.hpp"

#include <algorithm>

namespace verify::frontend::contracts {

using Kind = Term::Kind;

Names names_bound_by(const Term& pattern) {
  Names names;
  if ((pattern.kind == Kind::Name && pattern.text != "_") || pattern.kind == Kind::Alias)
    names.insert(pattern.text);
  for (const Term& part : pattern.parts) names.merge(names_bound_by(part));
  return names;
}

Names free_names(const Term& term) {
  if (term.kind == Kind::Name) return {term.text};
  const bool has_pattern = term.kind == Kind::Let || term.kind == Kind::Case;
  Names names;
  for (std::size_t i = term.kind == Kind::Let ? 2 : has_pattern ? 1 : 0; i < term.parts.size(); ++i)
    names.merge(free_names(term.parts[i]));
  for (const Variable& variable : term.variables) names.erase(variable.name);
  for (const std::string& name : has_pattern ? names_bound_by(term.parts[0]) : Names()) names.erase(name);
  if (term.kind == Kind::Let) names.merge(free_names(term.parts[1]));
  return names;
}

bool contains(const Term& term, Kind kind) {
  return term.kind == kind ||
         std::ranges::any_of(term.parts, [&](const Term& part) { return contains(part, kind); });
}

}  // namespace verify::frontend::contracts
