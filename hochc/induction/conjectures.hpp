// Guesses at the lemmas that a stuck case needs. Each has passed on the samples.
#pragma once

#include <memory>

#include "hochc/induction/refuter.hpp"
#include "hochc/induction/samples.hpp"

namespace verify::hochc::induction {

struct Conjecture {
  Term claim;        ///< over standard variables
  Term subject;      ///< the call that it explains, or null
  double doubt = 0;  ///< how much less likely to help it is than others of its kind
};
using Conjectures = std::vector<Conjecture>;

/// That each partial call within the terms has a derivation.
Term definedness(const Theory& theory, const Terms& terms);

/// The bounds near zero that the term keeps on these samples.
Term bounds_on(Samples& samples, Term term, const SampleSet& usable);
/// The integer combination of features that equals the target on these samples, by Gaussian elimination,
/// with the earliest features preferred. Null if there is none.
Term linear_fit(Samples& samples, Term target, const Terms& features, SampleSet usable);

bool is_loop(const Theory& theory, const Relation& relation);
/// The inputs of a call, with a variable for each that changes, whose value in a sample is from some step of
/// that sample's run. Adds those to `changing`, and takes from `usable` the samples that have no run.
Terms sample_states(const Theory& theory, Samples& samples, Term loop, Terms& changing, SampleSet& usable);
/// What the claim's loops say about each cell of an array within some range.
Conjectures cell_conjectures(const Theory& theory, Samples& samples, Term claim);
/// The claim for any state of its loops, under what held of the states that sample runs passed through.
Conjectures loop_generalisations(const Theory& theory, Samples& samples, Term claim);
/// From `run s xs = t`, for a loop that consumes `xs`, the stronger `run s (xs @ rest) = run t rest`.
Conjectures continuations(const Theory& theory, Samples& samples, Term claim);
/// That a loop never fails from any state, given what its caller knows of the inputs that it keeps. That is
/// enough for a loop which tests its own invariant.
Conjectures framed_loops(const Theory& theory, Samples& samples);
/// That the case cannot be, over nested calls.
Term denial_of(const Theory& theory, Samples& samples, const Stuck& stuck);
/// Small contradictory parts of the case, with some calls replaced by variables.
Conjectures generalisations(const Theory& theory, Samples& samples, const Stuck& stuck);
/// Small nests of calls and constructors that occur in the case, the lightest first.
Terms subjects_in(const Theory& theory, Samples& samples, const Stuck& stuck);

/// Each measure or test, applied to each call of the claim. With `is_wide`, the auxiliary ones too.
Terms observations_of(const Theory& theory, Samples& samples, Term claim, bool is_wide);

class TermBank;

/// Finds other ways to say a subject: an equal term, a linear combination, a bound, or conditions.
class Explorer {
 public:
  Explorer(const Theory& theory, Samples& samples);
  ~Explorer();

  const Conjectures& about(Term subject);

 private:
  Conjectures explore(Term subject);
  TermBank& bank_for(Term subject);
  Terms features(Term subject, Sort sort);
  Terms tests_for(Term subject);
  Terms equations(Term subject);
  Terms conditions(Term formula, const Terms& tests, bool& is_exact);
  Conjectures about_test(Term test);
  Terms inequalities(Term subject);

  const Theory& theory_;
  Samples& samples_;
  std::unordered_map<Term, Conjectures> known_;
  Terms explained_;  ///< subjects with an equation, whose instances need none
  Terms reducible_;  ///< and with a lighter equal, so that what contains an instance needs none
  std::map<std::vector<std::uint32_t>, std::unique_ptr<TermBank>> banks_;
};

}  // namespace verify::hochc::induction
