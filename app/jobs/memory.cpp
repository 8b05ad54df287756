#include "app/jobs/memory.hpp"

#include "backend/vectors.hpp"
#include "hochc/text/format.hpp"
#include "tuning.hpp"

namespace verify::app {

using frontend::Question;

void Memory::learn(const Report& report) {
  if (report.is_final && report.verdict != Verdict::Error) *this = {.facts = facts};
  for (const Answered& each : report.answers) answers[each.clauses] = each;
  if (!report.facts.empty()) facts = report.facts;
  for (const Failure& failure : report.failures) add_once(tapes, failure.run.tape);
}

const Answered* Recollection::recall(Question::Kind kind, int check, std::vector<Invariant>& invariants) {
  if (core_.checks.size() > tuning::schedule::kMostChecksRecalled) return nullptr;
  const frontend::Translation translation = frontend::translate(core_, {kind, {check}});
  const auto found = memory_.answers.find(asked_[{kind, check}] = hochc::write_clauses(translation.problem));
  if (found == memory_.answers.end()) return nullptr;
  // Only the functions in these clauses are known not to have changed.
  for (const hochc::Clause& clause : translation.problem.clauses) {
    const frontend::Notation& notation =
        clause.is_goal() ? frontend::Notation() : translation.notations[clause.relation];
    for (const Invariant& old : found->second.invariants) {
      if (notation.binder == nullptr || !old.text.starts_with(notation.name + " ") ||
          std::ranges::count(invariants, old.text, &Invariant::text) > 0)
        continue;
      invariants.push_back({old.text, notation.span, notation.binder->span});
    }
  }
  return &found->second;
}

void Recollection::report(const Ledger& ledger, bool is_final, Report& report) const {
  report.answers.clear();
  for (const auto& [question, clauses] : asked_) {
    const Status status = ledger.status(question.second);
    const bool is_about_failure = question.first == Question::Kind::Fails;
    const bool is_satisfiable =
        status == Status::Unreachable || (is_about_failure && status == Status::Proved);
    if (is_satisfiable || (is_final && status != Status::Fails))
      report.answers.push_back(
          {clauses, is_satisfiable, is_about_failure ? report.invariants : std::vector<Invariant>()});
  }
}

}  // namespace verify::app
