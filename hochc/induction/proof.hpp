// Proofs by induction, as data, and their checker.
#pragma once

#include <optional>

#include "hochc/induction/theory.hpp"

namespace verify::hochc::induction {

/// An instance of something that is known, or a mark that divides the steps into cases.
struct Step {
  enum class Kind {
    Unfold,  ///< the definition of relation `subject`, at these inputs
    Rule,    ///< only the rule of the definition that `rule` names
    Use,     ///< lemma `subject`, at these values of its variables
    Assume,  ///< starts the case in which the one term holds
    Close,   ///< ends the last such case, which is contradictory; from here on, its term is false
  };
  Kind kind = Kind::Unfold;
  int subject = 0;
  Terms terms;
  int rule = 0;

  bool operator==(const Step&) const = default;
};

/// Its claim holds for all values of its variables, since its steps contradict the opposite.
struct Lemma {
  Terms variables;
  Term claim;
  /// The induction scheme. A lemma of the same group, or this one, is known only where its measure is
  /// natural and lower. It is usually the height of a call's derivation.
  Term measure = backend::numeral(0);
  int group = 0;  ///< lemmas of lower groups are known everywhere
  std::vector<Step> steps;
};

struct Proof {
  std::vector<Termination> terminations;
  std::vector<Lemma> lemmas;  ///< among them, each goal of the theory
};

/// What a step of `lemma` says. Null if it is ill formed, or uses a lemma of a higher group.
Term fact_of(const Theory& theory, const std::vector<Lemma>& lemmas, const Lemma& lemma, const Step& step);

/// Whether no rule or claim multiplies or divides by a variable, so that a faster solver will do.
bool is_linear(const Theory& theory, const std::vector<Lemma>& lemmas);
/// Laws of multiplication for the products in its steps that share a factor. They make most cases linear,
/// where the solver would otherwise be lost.
Term about_products(const Theory& theory, const std::vector<Lemma>& lemmas, const Lemma& lemma);

/// Checks with no search, and one quantifier-free query for each case. Marks relations as total.
bool is_proof(Theory& theory, const Proof& proof);

/// A line for each termination argument and each lemma.
std::vector<std::string> write_proof(const Theory& theory, const Proof& proof);
/// Nothing, if the text is ill formed or ill sorted.
std::optional<Proof> read_proof(const Theory& theory, const std::vector<std::string>& lines);

}  // namespace verify::hochc::induction
