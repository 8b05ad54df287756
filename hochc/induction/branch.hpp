// One case of an attempted proof: some calls, and facts about their inputs and results. Each result is named
// by a variable, equations are solved by substitution, and calls with equal inputs are merged, which amounts
// to congruence closure. It records the steps that justify what it infers, and is not trusted.
#pragma once

#include "hochc/induction/proof.hpp"

namespace verify::hochc::induction {

struct Call {
  int relation = -1;
  Terms inputs;
  Terms results;          ///< by Symbol::index
  int generation = 0;     ///< how many uses of lemmas lie between it and the claim
  int depth = 0;          ///< and how many unfoldings
  bool is_root = false;   ///< the induction is on its derivation
  bool is_lower = false;  ///< its derivation lies within the root's
  bool is_unfolded = false;
  bool is_recorded = false;
  bool has_progressed = false;  ///< some pattern of its rules has matched
  Term blocker;                 ///< the first test that keeps it from being unfolded

  [[nodiscard]] bool is_open() const { return !is_unfolded && results[0].is_true(); }
};

struct Fact {
  Term formula;
  bool is_instance = false;  ///< of a lemma
};

/// What the branches of one attempt share.
struct Record {
  const Theory& theory;
  std::vector<Step> steps;
  std::unordered_map<Term, Term> names;     ///< the variable that stands for an application
  std::unordered_map<Term, Term> meanings;  ///< and back
  std::size_t work = 0;

  Term name(Term application);
  /// In the theory's own terms.
  Term meaning(Term term, std::unordered_map<Term, Term>& done) const;
};

class Branch {
 public:
  explicit Branch(Record& record) : record_(&record) {}

  [[nodiscard]] bool is_closed() const { return is_closed_; }
  [[nodiscard]] const std::vector<Call>& calls() const { return calls_; }
  [[nodiscard]] const std::vector<Fact>& facts() const { return facts_; }
  /// With the equations that have been solved so far.
  [[nodiscard]] Term current(Term term) const;

  /// A term of the theory at these values of its variables, with names for its calls, which are added.
  Term import(Term term, const Terms& variables, const Terms& values, int generation);
  void set_root(int relation, const Terms& inputs);
  void assume(Term formula, bool is_instance = false) { pending_.push_back({formula, is_instance}); }
  /// Returns whether this use of a lemma is new.
  bool note_use(Step step);
  /// Solves equations and merges calls, until nothing changes.
  void settle();
  /// Also unfolds each call whose rule is decided.
  void simplify();

 private:
  struct Scope {
    const Terms& variables;
    const Terms& values;
    enum class Mode { Look, AddCalls, AddAll } mode;
    int generation = 0;
    int depth = 0;
  };

  Term evaluate(Term term, const Scope& scope);
  Call* find_call(int relation, const Terms& inputs, const Scope& scope);
  void absorb(Fact fact);
  bool solve(Term literal);
  void bind(Term variable, Term value);
  void merge_calls();
  void reduce_facts();
  Term decided(Term formula);
  Term decided_atom(Term atom);
  bool excludes(Term sum);
  bool unfold(std::size_t position);
  bool derive(std::size_t position);
  bool is_possible(const Case& each, std::size_t position, Terms& tests);
  void commit(const Case& each, std::size_t position);

  Record* record_;
  std::vector<Call> calls_;
  std::vector<Fact> facts_;
  std::vector<Fact> pending_;
  std::vector<Step> uses_;
  std::unordered_map<Term, Term> bindings_;
  Terms bounds_;                               ///< the sums that facts say are at most zero
  std::unordered_map<Term, bool> exclusions_;  ///< answers of excludes(), while the bounds stay
  bool has_new_bindings_ = false;
  bool has_new_facts_ = false;
  bool is_closed_ = false;
};

}  // namespace verify::hochc::induction
