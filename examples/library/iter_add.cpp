// Builds the paper's first example as clauses, solves it for two goals, and reads the witnesses.
#include <iostream>

#include "hochc/solve.hpp"
#include "hochc/text/format.hpp"

using namespace verify;

namespace {

hochc::Problem iter_add(bool is_strict) {
  const hochc::Sort integer = hochc::Sort::integer();
  const hochc::Sort operation = hochc::Sort::relation({integer, integer, integer});
  const auto number = [](const char* name) { return backend::variable(name, backend::Sort::integer()); };
  const backend::Term n = number("n"), s = number("s"), x = number("x"), y = number("y");
  const backend::Term zero = backend::numeral(0), one = backend::numeral(1);
  const hochc::Term f = hochc::Term::variable("f", operation);

  hochc::Problem problem;
  const hochc::Term add = problem.declare("Add", operation);
  const hochc::Term iter =
      problem.declare("Iter", hochc::Sort::relation({operation, integer, integer, integer}));
  problem.add_clause({}, add({x, y, x + y}));
  problem.add_clause({at_most(n, zero)}, iter({f, s, n, s}));
  problem.add_clause({less(zero, n), iter({f, s, n - one, y}), f({n, y, x})}, iter({f, s, n, x}));
  problem.add_goal({at_most(one, n), iter({add, n, n, x}), is_strict ? at_most(x, n + n) : less(x, n + n)});
  return problem;
}

}  // namespace

int main() {
  for (const bool is_strict : {true, false}) {
    const hochc::Problem problem = iter_add(is_strict);
    const std::optional<hochc::Witness> witness = hochc::solve(problem);
    if (!witness) return 1;
    if (witness->is_refutation()) {
      std::cout << "unsatisfiable\n" << hochc::write_refutation(problem, witness->derivations);
      continue;
    }
    std::cout << "satisfiable\n";
    for (const hochc::Invariant& invariant : hochc::explain(problem, *witness)) {
      std::cout << problem.relations[invariant.relation].name() << ": " << invariant.formula << '\n';
    }
  }
  return 0;
}
