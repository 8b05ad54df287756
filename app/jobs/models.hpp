// A program in the core language: coarsely for summaries, and exactly for the checks that they leave.
#pragma once

#include "app/jobs/ledger.hpp"

namespace verify::app {

class Models {
 public:
  /// Throws InputError past a limit.
  explicit Models(const frontend::Program& program)
      : program(program), coarse_(frontend::core::lower(program, frontend::core::Model::Coarse)) {}

  [[nodiscard]] const frontend::core::Core& coarse() const { return *coarse_; }
  /// Made when it is first wanted. Null if it would grow past a limit.
  const frontend::core::Core* exact();
  /// Only if there is an exact model.
  frontend::Translation translate(frontend::Question::Kind kind, const std::set<int>& checks);

  /// Tells what a certificate shows. With `wants_all`, it throws InputError unless all of it holds and it
  /// settles the verdict.
  void check(const Certificate& certificate, const Ledger& ledger, bool wants_all, const Tell& tell);

  const frontend::Program& program;

 private:
  std::vector<int> checks_in(const Certificate::Proof& proof, const Ledger& ledger);

  std::unique_ptr<frontend::core::Core> coarse_;
  std::optional<std::unique_ptr<frontend::core::Core>> exact_;
};

}  // namespace verify::app
