// Values of terms on sample inputs, found by running the relations as functions. Conjectures are tested on
// these before any proof is tried. Nothing here is trusted.
#pragma once

#include <bitset>
#include <deque>
#include <limits>
#include <random>
#include <span>

#include "hochc/induction/theory.hpp"

namespace verify::hochc::induction {

/// An integer, a truth value, or the number of a constructor term. Equal values have equal numbers.
using Value = std::int64_t;
using Values = std::vector<Value>;
/// The result of a run that is stuck, too long, or too large.
inline constexpr Value kUndefined = std::numeric_limits<Value>::min();

/// An array is known at this many indices, from 0.
inline constexpr Value kCells = 9;

class Evaluator {
 public:
  explicit Evaluator(const Theory& theory) : theory_(theory), slots_(1 << 12, -1) {}

  /// The operator of `term`, on these values in place of its arguments.
  Value apply(Term term, std::span<const Value> arguments);
  Value construct(int constructor, std::span<const Value> fields);
  /// The inputs of the calls of `relation` in the derivation of one, that one first.
  std::vector<Values> trace(int relation, const Values& inputs);
  /// How many values and calls it has met.
  [[nodiscard]] std::size_t work() const { return count_; }
  /// Of a constructor term, as a tree.
  [[nodiscard]] int size(Value value, Sort sort) const;

 private:
  Value intern(Value tag, std::span<const Value> parts, int spare);
  Value call(int relation, int index, std::span<const Value> inputs);
  const Case* case_for(const Relation& relation, std::span<const Value> inputs, bool& is_certain);
  Value evaluate(Term term, const Relation& relation, std::span<const Value> inputs);

  const Theory& theory_;
  /// Tuples: the length, a tag, the parts, and for a call its results. `slots_` is a hash table of them.
  Values heap_;
  Values slots_;
  std::size_t count_ = 0;
  int depth_ = 0;
  int fuel_ = 0;
};

inline constexpr std::size_t kSamples = 512;
using SampleSet = std::bitset<kSamples>;

/// Each standard variable has a fixed value in each sample, so that a term is evaluated only once.
class Samples {
 public:
  explicit Samples(const Theory& theory);

  Term variable(Sort sort, std::size_t number);
  /// Renames variables to standard ones, in order of occurrence.
  Term standardised(Term term);
  backend::Rewriter standardiser(const Terms& terms);
  /// A new variable with given values.
  Term variable_with(Sort sort, Values values);

  /// The term is over the variables above.
  const Values& values(Term term);
  SampleSet where(Term formula);
  /// Premises that are equations are met by construction, since chance would rarely meet them.
  bool refutes(Term claim);
  /// Whether it holds in some sample, and fails in none.
  bool supports(Term claim) { return !refutes(claim) && where(claim).any(); }
  Evaluator& evaluator() { return evaluator_; }

 private:
  std::size_t below(std::size_t limit) { return random_() % limit; }
  /// With `is_full`, constructors that have fields are preferred.
  Value random_value(Sort sort, int size, bool is_full = false);
  void collect_results();

  const Theory& theory_;
  Evaluator evaluator_;
  std::mt19937 random_;
  bool has_arrays_ = false;
  Values constants_;
  std::map<Sort, Values> results_;  ///< what the relations build, which tends to keep their invariants
  std::map<Sort, Terms> variables_;
  std::unordered_map<Term, Values> values_;
  std::unordered_map<Term, SampleSet> sets_;
};

}  // namespace verify::hochc::induction
