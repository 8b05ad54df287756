// Horn clauses that share their premises. The premises form a tree, and a duty has all those above it, so a
// long procedure is written down once. A clause is cut out of that on demand, with a bounded part of the
// premises: leaving one out only makes the clause harder to satisfy.
#pragma once

#include <optional>
#include <unordered_set>

#include "backend/horn/system.hpp"

namespace verify::backend::houdini {

/// An unknown formula over its parameters and its ambient variables. These are variables of the clauses,
/// which each atom of the relation takes as further arguments, unchanged.
struct Relation {
  Terms parameters;
  /// With a horizon, the variables that are older than it are ambient; without, those of the scope and above.
  Term horizon;
  int scope = 0;

  // Advice for guessing.
  Terms presence;         ///< for each parameter, when it means something
  Terms cases;            ///< formulas over the parameters that tell kinds of values apart
  std::size_t given = 0;  ///< so many first parameters are already described by another relation
};

struct Use {
  Term flag;  ///< a variable that implies the atom
  Atom atom;
};

struct Premise {
  int parent = -1;
  Term formula = boolean(true);  ///< flags occur only positively in it
  std::vector<Use> uses;
  Terms outputs;              ///< the variables that it is there to describe
  bool constrains = true;     ///< whether it is likely to say something of its other variables too
  bool is_condition = false;  ///< it matters to each of its variables, as one with no use and no output does
  int weight = 1;
};

/// The head holds whenever the premise and all above it do.
struct Duty {
  Atom head;
  int premise = 0;
  std::vector<int> anchors;  ///< premises above it that matter even if they share no variable with the head
};

struct Range {
  Integer least;
  std::optional<Integer> greatest;
};

struct Network {
  std::vector<Relation> relations;
  std::vector<Premise> premises{Premise()};  ///< the first is the root
  std::vector<Duty> duties;
  std::vector<int> outer_scopes{-1};
  std::unordered_map<Term, int> scopes;    ///< of the variables that can be ambient
  std::unordered_map<Term, Range> ranges;  ///< of variables and parameters; they hold everywhere

  [[nodiscard]] bool is_ambient(const Relation& relation, Term variable) const;
  /// The variables of the terms that are not the relation's parameters.
  [[nodiscard]] Terms ambient_in(int relation, const Terms& terms) const;
  [[nodiscard]] Terms instantiate(const Atom& atom, const Terms& terms) const;
};

struct Clause {
  Atom head;
  Term constraint;
  std::vector<Use> uses;
};

/// For some relations, formulas whose conjunction stands for it. Any other is true.
using Solution = std::unordered_map<int, Terms>;

class Slicer {
 public:
  /// Whole adds the premises that share no variable with the head.
  enum class Width { Close, Narrow, Wide, Whole };
  /// The ambient variables that a relation's formula may have.
  using Ambient = std::function<Terms(int relation)>;

  explicit Slicer(const Network& network);

  /// It has no fewer premises for being wider, or for more ambient variables.
  [[nodiscard]] Clause clause(int duty, Width width, const Ambient& ambient = {}) const;
  [[nodiscard]] const std::vector<int>& duties_of(int relation) const { return duties_[relation]; }

  const Network& network;

 private:
  struct Mention {
    int premise;
    int previous;  ///< the position of the nearest mention above it, or -1
  };
  struct Growth;

  [[nodiscard]] bool is_above(int premise, int other) const;
  [[nodiscard]] int nearest(const std::vector<Mention>& mentions, int premise) const;
  void take(Growth& growth, int premise) const;
  void follow(Growth& growth, Term variable) const;
  void grow(Growth& growth) const;

  std::vector<int> entered_, left_;  ///< times of a walk over the tree
  std::vector<Terms> variables_;
  std::unordered_map<Term, std::vector<Mention>> mentions_;  ///< in the order of the walk
  std::unordered_map<Term, int> sources_;                    ///< the premise that has it as an output
  std::vector<std::vector<int>> duties_;
};

}  // namespace verify::backend::houdini
