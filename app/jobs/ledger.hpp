// A program's checks, with the evidence so far for each. Nothing is entered that has not been checked.
#pragma once

#include "app/jobs/certificate.hpp"
#include "app/jobs/portfolio.hpp"
#include "frontend/clauses/translate.hpp"

namespace verify::app {

/// The sites of the core that count: in a library, not those that raise on purpose.
std::set<int> checks_of(const frontend::core::Core& core);

class Ledger {
 public:
  struct Proof {
    std::vector<int> checks;
    hochc::Witness witness;
  };

  explicit Ledger(const frontend::core::Core& core);

  void prove(const std::vector<int>& checks, const hochc::Witness& witness);
  void prove_by_summaries(const std::vector<int>& checks, const frontend::summaries::Facts& facts);
  /// For what an earlier version of the file proved of the same clauses. No certificate then covers it.
  void recall(int check);
  /// All but the check at which that run fails.
  void prove_by_only_run();
  /// Returns whether the check had not failed before. Throws std::logic_error if it was proved.
  bool refute(const Failure& failure);
  void mark_unreachable(int check) { status_.at(check) = Status::Unreachable; }
  void explain(int check, const std::string& reason) { reasons_[check] = reason; }

  [[nodiscard]] Status status(int check) const;
  [[nodiscard]] std::set<int> with(Status status) const;
  [[nodiscard]] Verdict verdict() const;
  [[nodiscard]] const std::vector<Proof>& proofs() const { return proofs_; }
  [[nodiscard]] const frontend::summaries::Facts& facts() const { return facts_; }
  /// The check that a certificate names so, or 0.
  [[nodiscard]] int named(const std::string& key) const;
  /// Fills in the verdict, the checks and the failures.
  void report(Report& report) const;
  /// It is partial while the verdict is unknown.
  [[nodiscard]] Certificate certificate() const;

 private:
  void name_checks();

  const frontend::Program& program_;
  std::map<int, Status> status_;
  std::map<int, std::pair<std::string, int>> keys_;  ///< and how many earlier checks have the same
  std::map<std::string, int> by_key_;
  std::map<int, std::string> reasons_;
  std::vector<Proof> proofs_;
  frontend::summaries::Facts facts_;
  std::vector<Failure> failures_;
  std::size_t open_ = 0;
  bool has_only_run_ = false;
};

std::vector<std::string> entry_names(const frontend::Program& program);
/// Whether the run drew nothing, so that there is no other, and was followed to its end.
bool is_only_run(const frontend::Program& program, const frontend::Outcome& outcome);

}  // namespace verify::app
