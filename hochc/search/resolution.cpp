#include "backend/solver.hpp"
#include "backend/vectors.hpp"
#include "hochc/search/search.hpp"
#include "tuning.hpp"

namespace verify::hochc {
namespace {

using backend::Answer;

class Resolution {
 public:
  Resolution(const Problem& problem, const OnDerivation& accept)
      : problem_(problem), definitions_(productive_definitions(problem)), accept_(accept) {}

  std::optional<Exhaustion> run() && {
    std::size_t last_work = 0;
    for (int increment = 4;; bound_ += increment) {
      steps_.clear();
      is_cut_ = false;
      for (const int goal : problem_.goals()) {
        const Clause body = normalise(resolve(problem_.clauses[goal], {}));
        tree_.assign(1, {});
        if (follow({goal, body, is_live(body)}, {{Term(), 0}}, 0, 0)) return std::nullopt;
      }
      if (!is_cut_) return is_refutable_ ? std::nullopt : std::optional(steps_);
      // Aim at doubling the work: depth is cheap on a thin tree, and dear on a bushy one.
      increment = steps_.size() < 2 * last_work ? 2 * increment : std::max(1, increment / 2);
      last_work = steps_.size();
      searched_ = bound_;
    }
  }

 private:
  struct Pending {
    Term atom;
    int node;
  };
  struct Node {
    int clause = 0;
    std::size_t first_child = 0;
    std::size_t children = 0;
  };
  struct Branch {
    int clause;
    Clause body;
    bool is_live;
  };

  bool is_live(const Clause& body) {
    return body.constraint.is_true() || solver_.check_with(body.constraint) != Answer::Unsatisfiable;
  }

  std::vector<Branch> branches(const Term& atom) {
    return mapped(definitions_[atom.symbol()], [&](int clause) {
      const Clause body = normalise(resolve(problem_.clauses[clause], atom.arguments()));
      return Branch{clause, body, is_live(body)};
    });
  }

  /// Returns whether the search is over.
  bool follow(const Branch& branch, const std::vector<Pending>& atoms, std::size_t position, int depth) {
    if (!branch.is_live) {
      steps_.push_back(kInconsistent);
      return false;
    }
    const std::size_t first = tree_.size();
    tree_[atoms[position].node] = {branch.clause, first, branch.body.atoms.size()};
    const auto added = mapped(branch.body.atoms, [&](const Term& atom) {
      tree_.emplace_back();
      return Pending{atom, static_cast<int>(tree_.size()) - 1};
    });
    solver_.push();
    solver_.add(branch.body.constraint);
    const bool is_over = explore(spliced(atoms, position, added), depth);
    solver_.pop();
    tree_.resize(first);
    return is_over;
  }

  bool explore(const std::vector<Pending>& atoms, int depth) {
    if (atoms.empty()) {
      is_refutable_ = true;
      Derivation derivation;
      flatten(0, derivation);
      return depth > searched_ && accept_(derivation);
    }
    if (depth + std::ssize(atoms) > bound_) {
      is_cut_ = true;
      return false;
    }
    // The atom with the fewest live clauses goes first.
    const auto live = [](const std::vector<Branch>& all) {
      return std::ranges::count(all, true, &Branch::is_live);
    };
    std::size_t position = 0;
    std::vector<Branch> best = branches(atoms[0].atom);
    for (std::size_t i = 1; i < std::min(atoms.size(), tuning::clauses::kAtomsCompared) && live(best) > 1;
         ++i) {
      std::vector<Branch> other = branches(atoms[i].atom);
      if (live(other) >= live(best)) continue;
      best = std::move(other);
      position = i;
    }
    steps_.push_back(static_cast<int>(position));
    return std::ranges::any_of(
        best, [&](const Branch& branch) { return follow(branch, atoms, position, depth + 1); });
  }

  void flatten(std::size_t node, Derivation& derivation) const {
    derivation.push_back(tree_[node].clause);
    for (std::size_t i = 0; i < tree_[node].children; ++i) flatten(tree_[node].first_child + i, derivation);
  }

  const Problem& problem_;
  std::vector<std::vector<int>> definitions_;
  const OnDerivation& accept_;
  backend::Solver solver_{tuning::clauses::kEffortOfPruning};
  int bound_ = 4;
  int searched_ = -1;  ///< derivations up to this length have been offered
  bool is_cut_ = false;
  bool is_refutable_ = false;
  std::vector<Node> tree_;
  Exhaustion steps_;
};

}  // namespace

std::optional<Exhaustion> search_by_resolution(const Problem& problem, const OnDerivation& accept) {
  return Resolution(problem, accept).run();
}

}  // namespace verify::hochc
