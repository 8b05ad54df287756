// What processes tell one another. Both ends are the same program, so the encoding has no version.
#pragma once

#include "app/report/report.hpp"
#include "hochc/witness.hpp"

namespace verify::app {

/// What a worker has found. It has been checked already.
struct Finding {
  enum class Kind {
    Witness,    ///< for clauses; or for a program, a proof of `checks`
    Summaries,  ///< `facts` prove `checks`
    Reasons,    ///< summaries have ended, and `texts` say what they lack for each of `checks`
    OnlyRun,    ///< the program has one run, which has come to its end
    Reached,    ///< a run came to `checks`, which are not modelled
    Note,       ///< `text` about `span`
    Stuck,      ///< induction could not prove `text`
    Overflow,   ///< a run did, at `span`
    Escapes,
    Failure,         ///< `tape` fails; `text` is the refutation, if there is one and it is wanted
    Unreachable,     ///< of `checks`
    ContentsMatter,  ///< a prover has seen that the sizes of data give no proof
    Hopeless,        ///< a prover has seen that there is no proof
    Explanation,
    PassDone,  ///< each check has had one more attempt
    Refusal,   ///< of a certificate, for the reason in `text`
    Fault,
  };
  Kind kind = Kind::Witness;
  std::vector<int> checks;
  hochc::Witness witness;
  frontend::Tape tape;
  std::string text;
  std::vector<Invariant> invariants;
  frontend::summaries::Facts facts;
  std::vector<std::string> texts;
  std::vector<Escape> escapes;
  Span span;
};

std::string encode(const Finding& finding);
std::string encode(const Report& report);
Finding decode_finding(std::string_view bytes);
Report decode_report(std::string_view bytes);

}  // namespace verify::app
