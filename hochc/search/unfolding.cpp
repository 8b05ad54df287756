#include <deque>

#include "backend/solver.hpp"
#include "backend/vectors.hpp"
#include "hochc/search/search.hpp"

namespace verify::hochc {
namespace {

using backend::Answer;

backend::Term new_flag() { return backend::variable("flag", backend::Sort::boolean()); }

/// Whether two terms differ in individuals alone.
bool is_alike(const Term& a, const Term& b) {
  if (a.is_individual() || a.identity() == b.identity()) return true;
  return &a.head() == &b.head() && std::ranges::equal(a.arguments(), b.arguments(), is_alike);
}

/// A term that each of `terms` is an instance of, with for each the equations that make it so.
Term generalise(const Terms& terms, std::vector<backend::Terms>& equations) {
  const Term& first = terms[0];
  if (std::ranges::all_of(terms, [&](const Term& each) { return each.identity() == first.identity(); }))
    return first;
  if (first.is_individual()) {
    const backend::Term common = backend::variable("x", first.individual()->sort);
    for (std::size_t i = 0; i < terms.size(); ++i)
      equations[i].push_back(backend::equal(common, terms[i].individual()));
    return common;
  }
  Terms arguments;
  for (std::size_t i = 0; i < first.arguments().size(); ++i) {
    arguments.push_back(
        generalise(mapped(terms, [&](const Term& each) { return each.arguments()[i]; }), equations));
  }
  return first.without_arguments()(arguments);
}

class Unfolding {
 public:
  explicit Unfolding(const Problem& problem)
      : problem_(problem), definitions_(productive_definitions(problem)) {
    nodes_.push_back({Term(), backend::boolean(true), {}});
    expand(0, problem.goals(), {});
  }

  void run(const OnDerivation& accept, int rounds) {
    for (int round = 0; rounds == 0 || round < rounds; ++round) {
      backend::Terms closed;
      for (const Node& node : nodes_) {
        if (frontier_.contains(!node.is_needed)) closed.push_back(!node.is_needed);
      }
      const Answer answer = solver_.check(closed);
      if (answer == Answer::Satisfiable) {
        Derivation derivation;
        backend::Terms taken;
        read(0, derivation, taken);
        if (accept(derivation)) return;
        solver_.add(!backend::all_of(taken));
        continue;
      }
      const backend::Terms core = answer == Answer::Unsatisfiable ? solver_.core() : closed;
      if (core.empty()) return;
      for (const backend::Term literal : core) deepen(frontier_.at(literal), 1 + round / kRoundsPerLevel);
    }
  }

 private:
  static constexpr int kRoundsPerLevel = 8;

  struct Branch {
    int clause;
    backend::Term is_taken;
    std::vector<int> children;
  };
  struct Node {
    Term atom;
    backend::Term is_needed;
    std::vector<Branch> branches;
  };
  /// Alike atoms of different clauses: only one clause is taken, so they can share a node.
  struct Shared {
    Terms atoms;
    backend::Terms flags;
  };

  /// A chain of single calls, as in a loop, goes down several levels at once.
  void deepen(int node, int levels) {
    const std::size_t before = nodes_.size();
    const Term atom = nodes_[node].atom;
    frontier_.erase(!nodes_[node].is_needed);
    expand(node, definitions_[atom.symbol()], atom.arguments());
    if (levels > 1 && nodes_.size() == before + 1) deepen(static_cast<int>(before), levels - 1);
  }

  void expand(int node, const std::vector<int>& clauses, const Terms& arguments) {
    std::vector<Shared> children;
    backend::Terms flags;
    for (const int clause : clauses) {
      const Clause body = normalise(resolve(problem_.clauses[clause], arguments));
      if (body.constraint.is_false()) continue;
      Branch branch{clause, flags.emplace_back(new_flag()), {}};
      solver_.add(backend::implies(branch.is_taken, body.constraint));
      for (const Term& atom : body.atoms) {
        auto child = std::ranges::find_if(children, [&](const Shared& shared) {
          return shared.flags.back() != branch.is_taken && is_alike(shared.atoms[0], atom);
        });
        if (child == children.end()) child = children.emplace(children.end());
        child->atoms.push_back(atom);
        child->flags.push_back(branch.is_taken);
        branch.children.push_back(static_cast<int>(nodes_.size() + (child - children.begin())));
      }
      nodes_[node].branches.push_back(std::move(branch));
    }
    solver_.add(backend::implies(nodes_[node].is_needed, backend::any_of(flags)));
    for (const Shared& child : children) {
      std::vector<backend::Terms> equations(child.atoms.size());
      const Node& added = nodes_.emplace_back(Node{generalise(child.atoms, equations), new_flag(), {}});
      frontier_[!added.is_needed] = static_cast<int>(nodes_.size()) - 1;
      for (std::size_t i = 0; i < equations.size(); ++i) {
        solver_.add(backend::implies(child.flags[i], added.is_needed && backend::all_of(equations[i])));
      }
    }
  }

  void read(int node, Derivation& derivation, backend::Terms& taken) {
    for (const Branch& branch : nodes_[node].branches) {
      if (!solver_.value(branch.is_taken).is_true()) continue;
      derivation.push_back(branch.clause);
      taken.push_back(branch.is_taken);
      for (const int child : branch.children) read(child, derivation, taken);
      return;
    }
  }

  const Problem& problem_;
  std::vector<std::vector<int>> definitions_;
  backend::Solver solver_;
  std::deque<Node> nodes_;
  std::unordered_map<backend::Term, int> frontier_;  ///< by the literal that closes the node
};

}  // namespace

void search_by_unfolding(const Problem& problem, const OnDerivation& accept, int rounds) {
  Unfolding(problem).run(accept, rounds);
}

}  // namespace verify::hochc
