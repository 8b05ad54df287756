// Code that depends on the shape of a type. Private to frontend/contracts.
#pragma once

#include <functional>
#include <optional>

#include "frontend/program.hpp"

namespace verify::frontend::contracts {

/// Behind its abbreviations that have no parameter.
Type* head_of(Type* type);
bool is_of_kind(Type* type, TypeDefinition::Kind kind);
/// Whether some part of its values is of a type that `is_wanted`.
bool has_part(Type* type, const std::function<bool(const Type&)>& is_wanted);
bool is_immutable(Type* type);
bool holds_function(Type* type);

/// Code for a copy of the value that no later write can change, if the type is made of arrays and records.
std::optional<std::string> snapshot(Type* type, const std::string& value);

/// Code that applies `action` to each part of the value whose type is declared at the span: "" if there is
/// none, and nothing if one is out of reach.
std::optional<std::string> for_each_part(const Builtins& builtins, Type* type, Span declaration,
                                         const std::string& value, const std::string& action);

}  // namespace verify::frontend::contracts
