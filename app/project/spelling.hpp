// Slips in the names of stanzas and fields. Each release of dune adds names, so one that we do not know is an
// error only if it is close to one that we read.
#pragma once

#include "app/project/sexp.hpp"

namespace verify::app::dune {

/// Both throw ProjectProblem.
void check_stanza_name(const Sexp& stanza);
void check_fields(const Sexp& stanza);

}  // namespace verify::app::dune
