#include "frontend/contracts/statements.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace verify::frontend::contracts {

using Reader = Purpose::Reader;

Clause restated(Clause clause, Term formula) {
  clause.terms = {std::move(formula)};
  return clause;
}

Term code_term(Span span, std::string code) { return {Term::Kind::Literal, span, std::move(code)}; }

Lessons::Effects Statements::effects(const Clause& clause) const {
  const auto found = lessons_.clauses.find(clause.span);
  return found != lessons_.clauses.end() ? found->second
                                         : Lessons::Effects{"uses something that is not modelled"};
}

void Statements::declare(const Clause& clause, bool may_be_idle, bool is_listed) {
  const auto known = std::ranges::find(woven_.checks, clause.span, &Woven::Check::span);
  if (known == woven_.checks.end()) return woven_.checks.push_back({clause.span, is_listed, may_be_idle});
  known->is_listed = known->is_listed && is_listed;
}

void Statements::skip(const std::string& name, Span span, const std::string& reason) {
  if (std::ranges::count(woven_.skipped, span, &Skipped::span) == 0)
    woven_.skipped.push_back({name, "It " + reason, span});
}

std::string Statements::write(const Clause& clause, const Setting& setting, Reader reader, bool is_check) {
  FormulaWriter writer(
      edits_, dictionary_, lessons_, setting,
      {reader, is_check, phase_ == Phase::Test, false, clause.kind == Clause::Kind::Requires});
  std::string formula = writer.formula(clause.terms[0]);
  witnesses_ = std::max(witnesses_, writer.witnesses());
  woven_.is_approximate = woven_.is_approximate || writer.is_approximate();
  if (phase_ == Phase::Study || (phase_ == Phase::Real && !effects(clause).may_raise)) return formula;
  // At a witness, a clause that holds may have no value.
  return fmt::format("(try {} with _ -> {})", formula, reader == Reader::Proof && !is_check);
}

std::string Statements::objection(const Clause& clause, const Setting& setting) {
  if (!clause.unchecked.empty()) return clause.unchecked;
  std::string saved;
  Setting scratch = setting;
  if (setting.saved != nullptr) scratch.saved = &saved;
  try {
    for (const Term& term : clause.terms)
      FormulaWriter(edits_, dictionary_, lessons_, scratch, {Reader::Typer}).value(term);
    if (phase_ == Phase::Study) return "";
    for (const Reader reader : {Reader::Run, Reader::Proof}) {
      for (const bool is_check : {true, false}) write(clause, scratch, reader, is_check);
    }
  } catch (const Unchecked& why) {
    return why.reason;
  }
  return effects(clause).unchecked;
}

std::string Statements::asserted(const Clause& clause, const Setting& setting, const std::string& formula) {
  if (phase_ != Phase::Test)
    return edits_.marked(clause.span, fmt::format("({}assert ({}))", setting.bindings, formula));
  std::string path = paths_.at(clause.span.file);
  std::ranges::replace_if(
      path, [](unsigned char letter) { return letter < ' ' || letter == '"' || letter == '\\'; }, '_');
  return fmt::format("({}if {} then () else {}broken \"{}\" {} {})", setting.bindings, formula, kQualifier,
                     path, clause.span.line, clause.span.column);
}

std::string Statements::check(const Clause& clause, const Setting& setting) {
  declare(clause, clause.kind == Clause::Kind::Requires || clause.kind == Clause::Kind::Raises);
  if (const std::string why = objection(clause, setting); !why.empty()) {
    skip(clause.keyword, clause.span, why);
    std::ranges::find(woven_.checks, clause.span, &Woven::Check::span)->is_skipped = woven_.is_approximate =
        true;
    if (phase_ != Phase::Real) return "";
    return fmt::format("(if {0}running () then () else {1}); ", kQualifier,
                       asserted(clause, {}, fmt::format("{}any_bool ()", kQualifier)));
  }
  const auto for_reader = [&](Reader reader) {
    return asserted(clause, setting, write(clause, setting, reader, true));
  };
  if (phase_ != Phase::Real) return for_reader(phase_ == Phase::Study ? Reader::Typer : Reader::Run) + "; ";
  if (!is_quantified(clause.terms[0], dictionary_)) return for_reader(Reader::Both) + "; ";
  // What a proof checks may be false where the clause is true, so the run must be free to go on without it.
  const std::string in_run = for_reader(Reader::Run);
  return fmt::format("(if {0}running () then {1} else if {0}any_bool () then ({2}; {0}stop 0)); ", kQualifier,
                     in_run, for_reader(Reader::Proof));
}

std::string Statements::recall(const Clause& clause, const Setting& setting) {
  if (phase_ != Phase::Real || !objection(clause, setting).empty()) return "";
  return edits_.marked(clause.span,
                       fmt::format("(if {0}running () then () else {1}{0}assume {2}); ", kQualifier,
                                   setting.bindings, write(clause, setting, Reader::Proof, false)));
}

std::string Statements::assume(const Clause& clause, const Setting& setting) {
  if (phase_ == Phase::Study) return check(clause, setting);
  if (const std::string why = objection(clause, setting); !why.empty()) {
    skip(clause.keyword, clause.span, why);
    return "";
  }
  const std::string in_run = write(clause, setting, Reader::Run, false);
  // The test must draw what the run drew.
  if (phase_ == Phase::Test) return fmt::format("({}Stdlib.ignore {}); ", setting.bindings, in_run);
  return edits_.marked(clause.span,
                       fmt::format("({1}{0}assume (if {0}running () then {2} else {3})); ", kQualifier,
                                   setting.bindings, in_run, write(clause, setting, Reader::Proof, false)));
}

std::string Statements::observe(const Clause& clause, const Setting& setting) {
  declare(clause, false);
  if (!objection(clause, setting).empty()) return "";
  std::string code;
  for (const Term& term : clause.terms) {
    code += fmt::format("let {} = {} in ", edits_.marked(term.span, kSeen),
                        FormulaWriter(edits_, dictionary_, lessons_, setting, {Reader::Typer}).value(term));
  }
  return asserted(clause, setting, code + "true") + "; ";
}

std::string Statements::value(const Clause& clause, const Term& term, const Setting& setting) {
  if (const std::string why = objection(restated(clause, term), setting); !why.empty()) throw Unchecked{why};
  const std::string code =
      FormulaWriter(edits_, dictionary_, lessons_, setting, {Reader::Both, true, phase_ == Phase::Test})
          .value(term);
  if (effects(clause).may_raise) throw Unchecked{"calls a function that may raise"};
  if (phase_ == Phase::Real) return edits_.marked(clause.span, fmt::format("({}{})", setting.bindings, code));
  return fmt::format("({}try {} with _ -> {}; Stdlib.exit 2)", setting.bindings, code,
                     asserted(clause, {}, "false"));
}

}  // namespace verify::frontend::contracts
