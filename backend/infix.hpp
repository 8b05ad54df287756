// Terms as text with infix operators.
#pragma once

#include "backend/names.hpp"

namespace verify::backend {

/// How tightly the place of a term binds; what binds more loosely gets parentheses.
enum class Binding { Loosest, Or, And, Comparison, Sum, Product, Application, Argument };

enum class Notation {
  Clauses,  ///< what the clause format reads
  Reader,   ///< with words and `<>`
};

std::string to_infix(Term term, Names& names, Binding place = Binding::Loosest,
                     Notation notation = Notation::Clauses);

}  // namespace verify::backend
