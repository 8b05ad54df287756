// What an editor keeps from one version of a file to the next.
#pragma once

#include <map>

#include "app/jobs/ledger.hpp"

namespace verify::app {

/// Questions about single checks are known by the text of their clauses, which an edit leaves alone unless
/// it can affect the answer.
struct Memory {
  std::map<std::string, Answered> answers;
  std::vector<frontend::Tape> tapes;  ///< that have failed
  frontend::summaries::Facts facts;

  /// A final report replaces what is kept, and any other adds to it.
  void learn(const Report& report);
};

/// One job's use of a Memory.
class Recollection {
 public:
  Recollection(const Memory& memory, const frontend::core::Core& core) : memory_(memory), core_(core) {}

  /// Null if the question has not been asked before. Adds the invariants that proved it to `invariants`.
  const Answered* recall(frontend::Question::Kind kind, int check, std::vector<Invariant>& invariants);
  /// Notes in the report the answers to the questions that recall() has seen.
  void report(const Ledger& ledger, bool is_final, Report& report) const;

 private:
  const Memory& memory_;
  const frontend::core::Core& core_;
  std::map<std::pair<frontend::Question::Kind, int>, std::string> asked_;
};

}  // namespace verify::app
