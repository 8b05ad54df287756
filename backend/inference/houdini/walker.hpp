// Finds examples for the head of a clause without a solver, by local search in the manner of WalkSAT: it
// moves one number, and then mends the conditions that this broke. An example costs microseconds, where a
// solver's costs a hundred times more and lies as close to the last as it can.
#pragma once

#include "backend/inference/houdini/candidates.hpp"
#include "backend/inference/houdini/network.hpp"
#include "backend/inference/houdini/simplex.hpp"

namespace verify::backend::houdini {

Number as_number(Term literal);

class Walker {
 public:
  /// The candidates of each relation must outlive it, and gain no more terms.
  Walker(const Network& network, const Clause& clause, const std::function<Candidates&(int)>& candidates);

  /// Starts from a model of the clause's body, and admits examples to the head's candidates while it finds
  /// new ones. Returns whether they changed.
  bool walk(const std::function<Term(Term)>& value_of);

 private:
  struct Node {
    Op op;
    bool is_boolean;
    int first;  ///< its edges; a flag is an Apply, whose edges are the terms of its candidates
    int count;
    const Candidates* candidates;
    Number constant;
  };
  struct Edge {
    int node;
    std::int64_t factor;
  };

  int compile(Term term, std::unordered_map<Term, int>& compiled);
  int add(Node node, const std::vector<Edge>& edges);
  [[nodiscard]] int child(const Node& node, int position) const { return edges_[node.first + position].node; }
  [[nodiscard]] Number value(const Node& node, int position) const { return values_[child(node, position)]; }
  [[nodiscard]] Number compute(const Node& node) const;
  /// The first group that the flag's arguments break, with the row if it has one.
  [[nodiscard]] std::pair<const Candidates::Group*, const Candidates::Row*> broken(const Node& flag) const;
  void evaluate();
  bool shift(int index, Number distance);
  bool make(int index, bool wanted);
  bool make_flag(const Node& flag);
  bool make_one(const Node& node, bool wanted);
  bool settle();
  void perturb();
  unsigned random(unsigned bound) { return next_below(seed_, bound); }

  std::vector<Node> nodes_;
  std::vector<Edge> edges_;
  std::vector<std::pair<int, Term>> variables_;
  int body_ = 0;
  Node head_{};
  Candidates& head_candidates_;
  std::uint64_t seed_ = 1;

  // Only during a walk.
  std::vector<Number> values_;
  std::vector<int> moved_;
};

}  // namespace verify::backend::houdini
