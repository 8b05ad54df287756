// The search for a verdict on a clause file.
#include <fmt/format.h>

#include "app/files.hpp"
#include "app/jobs/search.hpp"
#include "backend/vectors.hpp"
#include "hochc/division.hpp"
#include "hochc/finite/finite.hpp"
#include "hochc/text/format.hpp"

namespace verify::app {
namespace {

class ClauseSearch : public Search {
 public:
  ClauseSearch(const Source& source, const Options& options, double deadline, const Publish& publish)
      : Search(source.path(), options, deadline, publish), source_(source) {}

  void run() {
    std::vector<hochc::InputError> warnings;
    problem_ = report_.language == Language::SmtLib ? hochc::read_smtlib_clauses(source_)
                                                    : hochc::read_clauses(source_, &warnings);
    for (const hochc::InputError& each : warnings)
      report_.diagnostics.push_back({"warning", each.what(), each.span});
    if (const auto fragment = hochc::recognise_fragment(problem_))
      report_.fragment = hochc::fragment_name(*fragment);
    if (problem_.goals().empty())
      report_.diagnostics.push_back({"note", "There is nothing to check: the clauses have no goal", {}});
    explicit_ = hochc::with_explicit_division(problem_);
    end_phase("read");
    publish();
    try_certificate([&](const Certificate& certificate, const Tell& tell) {
      if (certificate.proofs.size() != 1 ||
          certificate.is_safe == certificate.proofs[0].witness.is_refutation() ||
          !is_valid(certificate.proofs[0].witness)) {
        throw hochc::InputError({}, "it does not hold of these clauses");
      }
      tell({.witness = certificate.proofs[0].witness});
    });
    if (!witness_ && !options_.only_checks) search();
    if (witness_) describe(*witness_);
    publish(true);
  }

 private:
  /// The form of the clauses that the witness is about.
  [[nodiscard]] const hochc::Problem& subject(const hochc::Witness& witness) const {
    const bool defines_more =
        witness.interpretation && witness.interpretation->definitions.size() > problem_.functions.size();
    return explicit_ && (defines_more || witness.derivations.size() > 1) ? *explicit_ : problem_;
  }

  [[nodiscard]] bool is_valid(const hochc::Witness& witness) const {
    return hochc::is_valid(subject(witness), witness);
  }

  void search() {
    warm_up();
    const auto judge = [&](const hochc::Witness& witness, const Tell& tell) {
      const bool holds = is_valid(witness);
      // The searches let a division by zero give any value, which the check then refuses.
      if (holds || !explicit_) tell(holds ? Finding{.witness = witness} : failed_check());
      return holds;
    };
    add_strategies(problem_, judge);
    if (explicit_) add_strategies(*explicit_, judge);
    work(deadline_, [&] { return witness_.has_value(); });
    end_search();
  }

  void describe(const hochc::Witness& witness) {
    report_.certificate =
        write_certificate({!witness.is_refutation(), checksum(source_.text()), {}, {{{}, witness}}, {}});
    if (witness.interpretation)
      report_.interpretation = hochc::describe(subject(witness), *witness.interpretation);
    if (!(witness.is_refutation() ? options_.proof : options_.invariants)) return;
    portfolio_.cancel_all();
    publish();
    portfolio_.add(Task::of("explain", Task::Role::Other, 1, 0, [&](const Tell& tell) {
      Finding finding{Finding::Kind::Explanation};
      if (witness.is_refutation())
        finding.text = hochc::write_refutation(subject(witness), witness.derivations);
      finding.invariants = mapped(hochc::explain(subject(witness), witness),
                                  [&](const hochc::Invariant& each) { return sentence(each); });
      tell(finding);
    }));
    work(deadline_, [] { return false; });
    end_phase("explain");
  }

  [[nodiscard]] Invariant sentence(const hochc::Invariant& invariant) const {
    const auto atom = joined({problem_.relations[invariant.relation].name()}, invariant.arguments);
    const auto clause = std::ranges::find(problem_.clauses, invariant.relation, &hochc::Clause::relation);
    return {
        fmt::format("{} {} {}", fmt::join(atom, " "),
                    invariant.is_context ? "is needed only where" : "holds only where", invariant.formula),
        clause == problem_.clauses.end() ? Span() : clause->span,
        {}};
  }

  void handle(const Finding& finding) override {
    if (finding.kind == Finding::Kind::Witness) witness_ = finding.witness;
    if (finding.kind != Finding::Kind::Explanation) return;
    report_.proof = finding.text;
    report_.invariants = finding.invariants;
  }

  void update_report() override {
    report_.verdict = !witness_                   ? Verdict::Unknown
                      : witness_->is_refutation() ? Verdict::Unsafe
                                                  : Verdict::Safe;
    std::map<Span, Status> goals;
    for (const int goal : problem_.goals())
      goals[problem_.clauses[goal].span] =
          report_.verdict == Verdict::Safe ? Status::Proved : Status::Unknown;
    for (const hochc::Derivation& derivation :
         witness_ ? witness_->derivations : std::vector<hochc::Derivation>())
      goals[problem_.clauses.at(derivation.at(0)).span] = Status::Fails;
    report_.checks = mapped(goals, [](const auto& goal) { return Check{"goal", goal.second, goal.first}; });
  }

  const Source& source_;
  hochc::Problem problem_;
  std::optional<hochc::Problem> explicit_;  ///< with division by zero spelled out, if it can occur
  std::optional<hochc::Witness> witness_;
};

}  // namespace

void verify_clauses(const Source& source, const Options& options, double deadline, const Publish& publish) {
  ClauseSearch(source, options, deadline, publish).run();
}

}  // namespace verify::app
