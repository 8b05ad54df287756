// The fields of a value of a datatype, as functions, so that a model can speak of them without a quantifier.
#pragma once

#include "backend/term.hpp"

namespace verify::backend {

/// It is unspecified if another constructor built the value.
Term field_of(Term value, int constructor, int field);

/// The formula, together with what defines each use of field_of() in it.
Term with_fields_defined(Term formula);

}  // namespace verify::backend
