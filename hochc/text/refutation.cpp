// Prints a refutation in the shape of the paper's figure: each goal clause, and the rule that leads on.
#include <fmt/format.h>

#include <set>
#include <utility>

#include "backend/infix.hpp"
#include "backend/solver.hpp"
#include "backend/vectors.hpp"
#include "hochc/text/format.hpp"

namespace verify::hochc {
namespace {

constexpr std::size_t kLongestGoal = 24;

class RefutationWriter {
 public:
  explicit RefutationWriter(const Problem& problem)
      : problem_(problem), printer_(problem), definitions_(problem.definitions()) {}

  std::string run(const std::vector<Derivation>& derivations) && {
    for (const Derivation& derivation : derivations) derive(derivation);
    std::string legend;
    for (const int clause : used_)
      legend += fmt::format("{}: {}\n", label(clause), printer_.clause(problem_.clauses[clause]));
    if (problem_.has_background_symbols()) {
      text_ += fmt::format("  Compact constraint refutation: no interpretation satisfies {}\n",
                           fmt::join(ends_, " and "));
    }
    return legend + "\n" + text_ + "false\n";
  }

 private:
  /// A literal of the current goal. An atom that will be resolved knows where its derivation starts.
  struct Literal {
    Term term;
    std::size_t step = 0;
  };

  [[nodiscard]] std::string label(int clause) const {
    const bool is_goal = problem_.clauses[clause].is_goal();
    const auto earlier = std::count_if(problem_.clauses.begin(), problem_.clauses.begin() + clause,
                                       [&](const Clause& each) { return each.is_goal() == is_goal; });
    return fmt::format("{}{}", is_goal ? 'G' : 'D', earlier + 1);
  }

  /// Notes where the derivation of each atom ends, and so where that of the next one starts.
  std::size_t measure(const Derivation& derivation, std::size_t step, const Terms& arguments) {
    std::size_t next = step + 1;
    for (const Term& atom : normalise(resolve(problem_.clauses[derivation[step]], arguments)).atoms)
      next = measure(derivation, next, atom.arguments());
    return ends_of_steps_[step] = next;
  }

  std::vector<Literal> body(const Derivation& derivation, std::size_t step, const Terms& arguments) {
    used_.insert(derivation[step]);
    const Clause clause = resolve(problem_.clauses[derivation[step++]], arguments);
    auto literals =
        mapped(backend::conjuncts(clause.constraint), [](backend::Term each) { return Literal{each}; });
    for (const Term& atom : clause.atoms) {
      literals.push_back({atom, step});
      if (beta_reduce(atom).symbol() >= 0) step = ends_of_steps_[step];
    }
    return literals;
  }

  void show(const std::vector<Literal>& goal, backend::Names& names) {
    std::vector<std::string> parts;
    for (const Literal& literal : goal) {
      if (goal.size() <= kLongestGoal || parts.size() < kLongestGoal / 2 ||
          &literal + kLongestGoal / 2 > &goal.back()) {
        parts.push_back("¬" + printer_.term(literal.term, names, literal.term.is_individual()));
      } else if (parts.size() == kLongestGoal / 2) {
        parts.emplace_back("...");
      }
    }
    text_ += fmt::format("({}) {}\n", ++lines_,
                         parts.empty() ? "¬true" : fmt::format("{}", fmt::join(parts, " ∨ ")));
  }

  /// A redex goes first, then the atom with the fewest clauses. Atoms that need no step come last.
  [[nodiscard]] std::size_t urgency(const Literal& literal) const {
    if (literal.term.symbol() >= 0) return definitions_[literal.term.symbol()].size();
    return !literal.term.is_individual() && literal.term.head().kind == Head::Kind::Lambda ? 0 : SIZE_MAX;
  }

  void derive(const Derivation& derivation) {
    backend::Names names = printer_.scope();
    ends_of_steps_.assign(derivation.size(), 0);
    measure(derivation, 0, {});
    text_ += fmt::format("  Goal {}\n", label(derivation[0]));
    std::vector<Literal> goal = body(derivation, 0, {});
    for (;;) {
      show(goal, names);
      const auto next =
          std::ranges::min_element(goal, {}, [&](const Literal& each) { return urgency(each); });
      if (next == goal.end() || urgency(*next) == SIZE_MAX) break;
      if (next->term.symbol() < 0) {
        text_ += "  Beta-reduction\n";
        next->term = beta_reduce(next->term);
      } else {
        text_ += fmt::format("  Resolution with {}, on {}\n", label(derivation[next->step]),
                             printer_.term(next->term, names));
        goal = spliced(goal, next - goal.begin(), body(derivation, next->step, next->term.arguments()));
      }
    }
    ends_.push_back(fmt::format("({})", lines_));
    if (!problem_.has_background_symbols()) refute_constraint(goal, names);
  }

  void refute_constraint(const std::vector<Literal>& goal, backend::Names& names) {
    backend::Solver solver;
    backend::Terms constraints;
    for (const Literal& literal : goal) {
      if (literal.term.is_individual()) solver.add(constraints.emplace_back(literal.term.individual()));
    }
    text_ += "  Constraint refutation";
    const char* separator = ", with ";
    for (const backend::Term each : solver.check() == backend::Answer::Satisfiable
                                        ? backend::variables_of(constraints)
                                        : backend::Terms()) {
      if (!each->sort.is_integer() && !each->sort.is_boolean()) continue;
      text_ += fmt::format("{}{} = {}", std::exchange(separator, ", "), names.of(each),
                           backend::to_infix(solver.value(each), names));
    }
    text_ += "\n";
  }

  const Problem& problem_;
  Printer printer_;
  std::vector<std::vector<int>> definitions_;
  std::vector<std::size_t> ends_of_steps_;
  std::vector<std::string> ends_;  ///< the last line of each derivation
  std::set<int> used_;
  std::string text_;
  int lines_ = 0;
};

}  // namespace

std::string write_refutation(const Problem& problem, const std::vector<Derivation>& derivations) {
  return RefutationWriter(problem).run(derivations);
}

}  // namespace verify::hochc
