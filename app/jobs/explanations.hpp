// What a report says about a program besides its verdict.
#pragma once

#include "app/jobs/models.hpp"

namespace verify::app {

/// Its files, what was skipped, and what a proof assumes.
void describe_program(const Models& models, Report& report);
/// Warns of each expression whose result can depend on the order of evaluation.
void describe_order(const Models& models, Report& report);

/// The invariants of the ledger's proofs, each once.
void tell_invariants(Models& models, const Ledger& ledger, const Tell& tell);

/// For each entry, what can leave it. `interpreter` has made some runs.
std::vector<Escape> escapes_of(const Models& models, const frontend::Interpreter& interpreter);

/// Which checks are open and why, in a sentence or two.
std::string describe_open(const frontend::Program& program, const Ledger& ledger, const Report& report);

}  // namespace verify::app
