// Transformations of first-order clauses. One that returns a System is exact: the result has a model
// if and only if the input has. It adds its step to `back`, if that is given, unless a model of the result is
// one of the input as it stands. All are deterministic, since a certificate is checked by repeating them.
#pragma once

#include <map>

#include "backend/horn/system.hpp"

namespace verify::backend {

class WayBack;

/// Good for proofs only: if it has a model then so has the input, but a refutation may be spurious.
struct Abstraction {
  System system;
};

/// Gives variables standard names, in order of occurrence, so that rules which start alike become equal
/// there.
class Standardiser {
 public:
  Rule operator()(Rule rule);

 private:
  std::map<Sort, Terms> variables_;
};

/// Solves equations and merges bounds. Returns false if the rule says nothing.
bool tidy(Rule& rule);

/// Keeps the rules that can fire and that a goal depends on, and the predicates of those.
System prune(System system, WayBack* back = nullptr);

/// Unfolds predicates that are not recursive, as long as the rules stay small.
System inline_predicates(System system, WayBack* back = nullptr);

/// Drops parameters that no rule constrains or that no rule reads.
System drop_idle_parameters(System system);

/// Drops each rule that has the head of another, and its body and more.
System drop_subsumed_rules(System system, WayBack* back = nullptr);

/// The passes above.
System simplify(System system, WayBack* back = nullptr);

/// A copy of each predicate for each shape of constructors and booleans that it is used at, and for up to
/// `constants` integers in each position. Sorts whose values nest without bound stay as they are.
System specialise(const System& system, int constants, WayBack* back = nullptr);

/// A copy of each recursive predicate for each place that uses it from outside, within a budget.
System copy_per_use(const System& system, WayBack* back = nullptr);

/// Replaces each use of a tail-recursive predicate by one that holds of the states which that use reaches.
System make_loops(const System& system, WayBack* back = nullptr);

/// Magic sets: guards each predicate by a new one that holds of the inputs at which a goal needs it.
System add_contexts(const System& system, WayBack* back = nullptr);

/// Keeps one of each group of parameters that plainly always hold the same value.
System merge_equal_parameters(System system, WayBack* back = nullptr);

/// What is kept of a value of a recursive datatype, beside its constructor and the count of each.
struct Measures {
  bool ends = false;      ///< of a chain with fields at its end, those fields and nothing else
  bool extremes = false;  ///< the least and greatest of each field
  bool sums = false;
  bool heads = false;  ///< the outermost fields; also measures differences between two fields
};

/// Replaces datatypes by numbers. Nothing is lost of a datatype that is not recursive.
Abstraction measure_datatypes(const System& system, Measures measures);

/// Replaces each array by its contents at `cells` arbitrary indices (Monniaux and Gonnord, SAS 2016).
Abstraction track_cells(const System& system, int cells);
/// Whether the parameter is one of those indices.
bool is_cell_index(Term parameter);

}  // namespace verify::backend
