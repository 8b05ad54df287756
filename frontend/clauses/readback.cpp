// The way back from a witness for the clauses to the program.
#include <fmt/format.h>

#include "backend/vectors.hpp"
#include "frontend/clauses/translate.hpp"
#include "tuning.hpp"

namespace verify::frontend {
namespace {

constexpr std::size_t kLongestTape = 1'000'000;

bool write(backend::Term value, Tape& tape) {
  tape.push_back(value.is_numeral() ? value->constant.small() : value->index);
  return value->constant.is_small() && tape.size() < kLongestTape &&
         std::ranges::all_of(value->arguments, [&](backend::Term field) { return write(field, tape); });
}

std::optional<Tape> tape_in_model(backend::Solver& solver, const hochc::Residue& residue) {
  Tape tape;
  for (const backend::Terms& observed : residue.observations) {
    if (!write(solver.value(observed[0]), tape)) return std::nullopt;
    // Any other terms are the contents of an array of that length.
    const std::int64_t length = observed.size() > 1 ? tape.back() : 0;
    for (std::int64_t index = 0; index < length; ++index) {
      for (std::size_t i = 1; i < observed.size(); ++i) {
        if (!write(solver.value(backend::select(observed[i], backend::numeral(index))), tape))
          return std::nullopt;
      }
    }
  }
  return tape;
}

std::string shown(const Notation::Slot& slot, const std::vector<std::string>& arguments) {
  if (!slot.name.empty()) return slot.name;
  const std::vector<std::string> parts = sliced(arguments, slot.first, slot.first + slot.count);
  return parts.size() == 1 ? parts[0] : fmt::format("({})", fmt::join(parts, ", "));
}

std::string sentence(const Notation& notation, const hochc::Invariant& invariant) {
  std::string call = notation.name;
  if (notation.binder == nullptr && notation.name != "fun")
    call = fmt::format(
        "the {} on line {}",
        notation.name == "for" || notation.name == "while" ? notation.name + " loop" : notation.name,
        notation.span.line);
  for (const Notation::Slot& slot : notation.parameters) {
    if (notation.binder != nullptr || notation.name == "fun") call += " " + shown(slot, invariant.arguments);
  }
  const bool never = invariant.formula == "false";
  if (invariant.is_context)
    return call + (never ? " is never run" : " is run only where " + invariant.formula);
  if (notation.returns && invariant.arguments[*notation.returns] == "false")
    return call + (never ? " never raises" : " raises only if " + invariant.formula);
  if (never) return call + " never returns";
  const bool is_unit = notation.result.count == 0 && notation.result.name.empty();
  return fmt::format("{}{}, where {}", call,
                     is_unit ? (notation.binder == nullptr ? " ends" : " returns")
                             : " = " + shown(notation.result, invariant.arguments),
                     invariant.formula);
}

}  // namespace

std::optional<Tape> read_tape(const hochc::Problem& problem, const hochc::Derivation& derivation) {
  const std::optional<hochc::Residue> residue = hochc::replay(problem, derivation);
  if (!residue) return std::nullopt;
  backend::Solver solver(tuning::clauses::kEffortOfReadback);
  solver.add(residue->constraint);
  // Small inputs read well, and a run that overflows proves nothing.
  for (const int bits : {4, 12, 30, 61, 62}) {
    const backend::Term bound = backend::numeral(std::int64_t{1} << bits);
    backend::Terms small;
    for (const backend::Terms& observed : residue->observations) {
      if (observed[0]->sort.is_integer())
        small.push_back(backend::at_most(-bound, observed[0]) && backend::less(observed[0], bound));
    }
    solver.push();
    solver.add(backend::all_of(small));
    if (solver.check() == backend::Answer::Satisfiable) return tape_in_model(solver, *residue);
    solver.pop();
  }
  return std::nullopt;
}

std::vector<std::string> relation_names(const Translation& translation) {
  return mapped(translation.notations, [](const Notation& each) {
    return each.name.empty() || each.name == "fun" ? "<fun>" : each.name;
  });
}

std::vector<Sentence> describe_invariants(const Translation& translation, const hochc::Witness& witness) {
  const std::vector<std::string> names = relation_names(translation);
  std::vector<Sentence> sentences;
  std::set<std::string> seen;
  for (const hochc::Invariant& invariant : hochc::explain(translation.problem, witness, names)) {
    const Notation& notation = translation.notations[invariant.relation];
    if (!notation.span.known()) continue;
    const std::string text = sentence(notation, invariant);
    if (seen.insert(text).second) sentences.push_back({notation.binder, notation.span, text});
  }
  std::ranges::stable_sort(sentences, {}, &Sentence::span);
  return sentences;
}

}  // namespace verify::frontend
