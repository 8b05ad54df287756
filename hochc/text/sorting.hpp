// Sort inference for one statement, by unification. Private to hochc/text, where the reader calls it.
#pragma once

#include "hochc/text/syntax.hpp"

namespace verify::hochc {

/// Gives each variable and constant array a sort, or throws InputError. Variables need no declaration.
void infer_sorts(Syntax& term, const Sort& expected, Truths truths);

}  // namespace verify::hochc
