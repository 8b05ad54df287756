// Proofs by induction, as data, and their checker.
#pragma once

#include <optional>

#include "hochc/induction/theory.hpp"

namespace verify::hochc::induction {

/// An instance of something that is known.
struct Step {
  enum class Kind {
    Unfold,  ///< the definition of relation `subject`, at these inputs
    Use,     ///< lemma `subject`, at these values of its variables
  };
  Kind kind = Kind::Unfold;
  int subject = 0;
  Terms terms;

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

/// Checks with no search, and one quantifier-free query for each lemma. Marks relations as total.
bool is_proof(Theory& theory, const Proof& proof);

/// A line for each termination argument and each lemma.
std::vector<std::string> write_proof(const Theory& theory, const Proof& proof);
/// Nothing, if the text is ill formed or ill sorted.
std::optional<Proof> read_proof(const Theory& theory, const std::vector<std::string>& lines);

}  // namespace verify::hochc::induction
