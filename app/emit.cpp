// `verify emit`: the clauses at one stage or another.
#include <unistd.h>

#include "app/commands.hpp"
#include "app/files.hpp"
#include "app/jobs/job.hpp"
#include "app/jobs/ledger.hpp"
#include "app/jobs/loading.hpp"
#include "backend/smtlib.hpp"
#include "frontend/clauses/translate.hpp"
#include "hochc/reduce/reduce.hpp"
#include "hochc/text/format.hpp"

namespace verify::app {
namespace {

hochc::Problem clauses_of(const Source& source, const Options& options) {
  const Language language = language_of(source.path());
  if (language != Language::Ocaml)
    return language == Language::SmtLib ? hochc::read_smtlib_clauses(source) : hochc::read_clauses(source);
  const auto program = load_file(source, options);
  const auto core = frontend::core::lower(*program);
  return frontend::translate(*core, {frontend::Question::Kind::Fails, checks_of(*core)}).problem;
}

std::string horn_text(const hochc::Problem& problem) {
  if (problem.has_background_symbols()) {
    throw hochc::InputError({},
                            "CHC-COMP's form has no uninterpreted sorts or functions: use --to first-order",
                            hochc::InputError::Kind::Unsupported);
  }
  return "; The reduction is exact: these clauses are satisfiable if and only if the input is safe.\n" +
         backend::system_to_smtlib(hochc::reduce_exactly(problem));
}

std::string text_of(const hochc::Problem& problem, Form form) {
  switch (form) {
    case Form::Hochc: return hochc::write_clauses(problem);
    case Form::Lifted: return hochc::write_clauses(hochc::lift_lambdas(problem));
    case Form::SmtLib: return horn_text(problem);
    default:
      return "; The first-order translation: satisfiable if and only if the input is safe.\n" +
             backend::assertions_to_smtlib(hochc::translate_to_first_order(problem));
  }
}

}  // namespace

int emit(const std::string& path, Form form, const Options& options) {
  std::optional<Source> source;
  Report report;
  try {
    source = Source::read(path);
    Job job(path, options, [&](const Publish& publish) {
      // The text travels as a report does, so that the limits hold here too.
      publish(
          {.verdict = Verdict::Safe, .proof = text_of(clauses_of(*source, options), form), .is_final = true});
    });
    for (; !job.is_done(); job.update()) wait_for_input({job.descriptor()}, Job::kPollSeconds);
    report = job.report();
  } catch (const hochc::InputError& error) {
    report = unreadable(path, error);
  }
  if (report.verdict == Verdict::Safe) {
    print(report.proof);
  } else {
    write_all(STDERR_FILENO, to_text(report, source ? &*source : nullptr, {}));
  }
  return static_cast<int>(report.verdict);
}

}  // namespace verify::app
