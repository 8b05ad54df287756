// The statements that check a clause or assume it. Each ends in `; `, or is empty. Private to
// frontend/contracts.
#pragma once

#include "frontend/contracts/formula_writer.hpp"

namespace verify::frontend::contracts {

enum class Phase : std::uint8_t {
  Study,  ///< each clause is an assertion, after the code that it is about, and nothing is run
  Real,
  Test,  ///< only what a run does, for the real OCaml
};

class Statements {
 public:
  Statements(Phase phase, Edits& edits, const Dictionary& dictionary, const Lessons& lessons,
             std::vector<std::string> paths, Woven& woven)
      : phase_(phase),
        edits_(edits),
        dictionary_(dictionary),
        lessons_(lessons),
        paths_(std::move(paths)),
        woven_(woven) {}

  /// One that cannot be checked is listed as skipped, and gives a check that no proof passes.
  std::string check(const Clause& clause, const Setting& setting);
  /// For proofs, of a clause that has just been checked.
  std::string recall(const Clause& clause, const Setting& setting);
  /// For runs too, which end where it is false.
  std::string assume(const Clause& clause, const Setting& setting);
  /// In the study: learns the type of each of its terms.
  std::string observe(const Clause& clause, const Setting& setting);
  /// An expression. Throws Unchecked.
  std::string value(const Clause& clause, const Term& term, const Setting& setting);

  /// Why it cannot be checked, or "".
  std::string objection(const Clause& clause, const Setting& setting);
  [[nodiscard]] Lessons::Effects effects(const Clause& clause) const;
  /// The first declaration counts, but any can take the clause off the list of checks.
  void declare(const Clause& clause, bool may_be_idle, bool is_listed = true);
  void skip(const std::string& name, Span span, const std::string& reason);
  [[nodiscard]] int witnesses() const { return witnesses_; }

 private:
  std::string write(const Clause& clause, const Setting& setting, Purpose::Reader reader, bool is_check);
  std::string asserted(const Clause& clause, const Setting& setting, const std::string& formula);

  Phase phase_;
  Edits& edits_;
  const Dictionary& dictionary_;
  const Lessons& lessons_;
  std::vector<std::string> paths_;
  Woven& woven_;
  int witnesses_ = 0;
};

/// The clause, with another formula.
Clause restated(Clause clause, Term formula);
/// A term that is OCaml already.
Term code_term(Span span, std::string code);

}  // namespace verify::frontend::contracts
