// Evidence for a verdict on clauses. A witness is plain data, so that it can be stored and checked again.
#pragma once

#include "hochc/background.hpp"

namespace verify::hochc {

struct Witness {
  enum class Kind {
    Refutation,   ///< derivations; the clauses are unsatisfiable
    Invariants,   ///< a model of the clauses after the recipe's reduction
    Exhaustion,   ///< a finished search for refutations
    FiniteModel,  ///< the canonical model of a finite structure satisfies the goals
    Induction,    ///< lemmas, each proved by induction on a derivation
  };
  Kind kind = Kind::Refutation;
  std::vector<Derivation> derivations;
  std::string recipe;
  std::vector<std::string> invariants;  ///< as write_term() gives them
  Exhaustion exhaustion;
  std::optional<Interpretation> interpretation;  ///< in which the clauses are satisfiable
  std::vector<std::string> lemmas;               ///< as induction::write_proof() gives them

  [[nodiscard]] bool is_refutation() const { return kind == Kind::Refutation; }
};

/// Checks a witness from any source, with no search.
bool is_valid(const Problem& problem, const Witness& witness);

/// What a proof knows about one relation, for people to read.
struct Invariant {
  int relation = -1;
  bool is_context = false;  ///< the formula holds wherever the relation is needed, not wherever it is true
  std::vector<std::string> arguments;
  std::string formula;
};

/// The invariants or lemmas of a valid witness, simplified. `names` may give other names for relations.
std::vector<Invariant> explain(const Problem& problem, const Witness& witness,
                               const std::vector<std::string>& names = {});

}  // namespace verify::hochc
