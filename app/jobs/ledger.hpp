// A program's checks, with the evidence so far for each. Nothing is entered that has not been checked.
#pragma once

#include "app/jobs/certificate.hpp"
#include "app/jobs/portfolio.hpp"
#include "frontend/clauses/translate.hpp"

namespace verify::app {

class Ledger {
 public:
  explicit Ledger(const frontend::core::Core& core);

  void prove(const std::vector<int>& checks, const hochc::Witness& witness);
  /// For what an earlier version of the file proved of the same clauses. No certificate then covers it.
  void recall(int check);
  void prove_by_only_run();
  /// Returns whether the check had not failed before. Throws std::logic_error if it was proved.
  bool refute(const Failure& failure);
  void mark_unreachable(int check) { status_.at(check) = Status::Unreachable; }

  [[nodiscard]] Status status(int check) const { return status_.at(check); }
  [[nodiscard]] std::set<int> with(Status status) const;
  [[nodiscard]] Verdict verdict() const;
  [[nodiscard]] const std::vector<Certificate::Proof>& proofs() const { return proofs_; }
  /// Fills in the verdict, the checks and the failures.
  void report(Report& report) const;

  /// Empty while the verdict is unknown.
  [[nodiscard]] std::string certificate(const Source& source) const;
  /// Tells what a certificate shows, if all of it holds. Otherwise throws InputError.
  void check(const Certificate& certificate, const Tell& tell) const;

 private:
  [[nodiscard]] std::vector<std::string> entries() const;

  const frontend::core::Core& core_;
  std::vector<int> order_;  ///< the checks that the clauses know, in the order of the source
  std::map<int, Status> status_;
  std::vector<Certificate::Proof> proofs_;
  std::vector<Failure> failures_;
  bool has_only_run_ = false;
};

/// Whether the program has a single run, which draws nothing and does not fail.
bool has_only_safe_run(const frontend::Program& program);

}  // namespace verify::app
