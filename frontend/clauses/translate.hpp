// From the core language to higher-order constrained Horn clauses, in the paper's direct style: a function
// becomes the relation between its arguments and its result.
#pragma once

#include "frontend/core/core.hpp"
#include "frontend/run/run.hpp"
#include "hochc/witness.hpp"

namespace verify::frontend {

/// The clauses are refutable exactly when some run fails one of the checks, or reaches it.
struct Question {
  enum class Kind { Fails, Reaches };
  Kind kind = Kind::Fails;
  std::set<int> checks;
};

/// How to read a relation as a function of the program.
struct Notation {
  struct Slot {
    std::string name;  ///< to show in place of the terms, if it is not empty
    std::size_t first = 0;
    std::size_t count = 0;
  };
  std::string name;  ///< empty if the relation stands for no function
  const Binder* binder = nullptr;
  Span span;
  std::vector<Slot> parameters;
  Slot result;
  std::optional<std::size_t> returns;  ///< the position of the flag that is false when it raises
};

struct Translation {
  hochc::Problem problem;
  std::vector<Notation> notations;  ///< one for each relation
};

/// Deterministic, since a certificate is checked by repeating it.
Translation translate(const core::Core& core, const Question& question);

/// A run that follows the derivation, with small numbers if there is one. Empty if there is none.
std::optional<Tape> read_tape(const hochc::Problem& problem, const hochc::Derivation& derivation);

struct Sentence {
  const Binder* binder = nullptr;
  Span span;
  std::string text;
};

/// What the user calls each relation.
std::vector<std::string> relation_names(const Translation& translation);

/// The invariants of a valid witness in the user's names, such as "iter add s n = r, where r >= s + n".
std::vector<Sentence> describe_invariants(const Translation& translation, const hochc::Witness& witness);

}  // namespace verify::frontend
