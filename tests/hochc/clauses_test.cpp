#include <catch2/catch.hpp>

#include "backend/vectors.hpp"
#include "hochc/prover.hpp"
#include "hochc/search/search.hpp"
#include "hochc/solve.hpp"
#include "hochc/text/format.hpp"

using namespace verify::hochc;

namespace {

Problem read(const std::string& text) { return read_clauses(Source("test.hochc", text)); }

Problem iter_add(const std::string& comparison) {
  return read(R"(environment
Add : int -> int -> int -> bool
Iter : (int -> int -> int -> bool) -> int -> int -> int -> bool
program
Add x y (x + y)
n <= 0 => Iter f s n s
n > 0 && Iter f s (n - 1) y && f n y x => Iter f s n x
goal
n >= 1 && Iter Add n n x && x )" +
              comparison + " n + n");
}

bool is_satisfiable(const Problem& problem) {
  const std::optional<Witness> witness = solve(problem);
  if (!witness) throw std::runtime_error("not solved");
  return !witness->is_refutation();
}

}  // namespace

TEST_CASE("both searches refute the paper's example by its derivation") {
  const Problem problem = iter_add("<=");
  std::vector<Derivation> found;
  const OnDerivation keep = [&](const Derivation& derivation) {
    return !found.emplace_back(derivation).empty();
  };
  search_by_resolution(problem, keep);
  search_by_unfolding(problem, keep);
  CHECK(found == std::vector<Derivation>(2, {3, 2, 1, 0}));
  CHECK(is_refutation(problem, found));
  CHECK_FALSE(is_refutation(iter_add("<"), found));
  for (const Derivation& wrong :
       std::vector<Derivation>{{}, {3}, {3, 1}, {3, 2, 0, 0}, {3, 2, 1, 0, 0}, {2, 1, 0}, {9}})
    CHECK_FALSE(is_refutation(problem, {wrong}));
}

TEST_CASE("an exhausted search is checked branch by branch") {
  const std::string program =
      "environment\nR : int -> bool\nprogram\nx = 0 => R x\nx > 0 && R (x - 2) => R x\ngoal\n";
  const Problem odd = read(program + "R 5");
  const Exhaustion steps =
      search_by_resolution(odd, [](const Derivation&) { return true; }).value_or(Exhaustion());
  CHECK(is_exhaustion(odd, steps));
  CHECK_FALSE(is_exhaustion(read(program + "R 4"), steps));
  CHECK_FALSE(is_exhaustion(odd, {kInconsistent}));
  CHECK_FALSE(is_exhaustion(odd, {}));
}

TEST_CASE("every reduction proves the mended example, and none the broken one") {
  for (const char* name : {"specialise", "specialise+constants+loops+copies+contexts", "refine", "ghosts"}) {
    INFO(name);
    const Attempt attempt{Recipe::parse(name).value_or(Recipe()), {.cases = 6}, Spacer::Informed};
    REQUIRE(attempt.recipe.name() == name);
    const Problem mended = iter_add("<");
    const Problem broken = iter_add("<=");
    const Witness witness = Prover(mended).attempt(attempt).value_or(Witness());
    CHECK(is_valid(mended, witness));
    CHECK_FALSE(is_valid(broken, witness));
    CHECK_FALSE(Prover(broken).attempt(attempt));
  }
}

TEST_CASE("formulas are put in clause form with their meaning") {
  const std::string holds =
      "environment\nH : (int -> bool) -> bool\nP : int -> bool\nprogram\nk -1 => H k\nP 3\ngoal\n";
  CHECK_FALSE(is_satisfiable(read(holds + "H (\\x : int. E y : int. P y && (x = y - 4 || P x))")));
  CHECK(is_satisfiable(read(holds + "H (\\x : int. E y : int. P y && (x = y || P x))")));
  CHECK_FALSE(is_satisfiable(read(holds + "P x ∧ x -1 = 2 ∧ -7 / 2 = -x ∧ -7 // 2 = -4")));
  const std::string truth = "environment\nT : bool -> bool\nP : int -> bool\nprogram\nb => T b\nP 3\ngoal\n";
  CHECK_FALSE(is_satisfiable(read(truth + "T (P 3)")));
  CHECK(is_satisfiable(read(truth + "T (P 4)")));
  CHECK(is_satisfiable(read(truth + "T (1 > 2)")));
}

TEST_CASE("a line that starts with an operator continues the one above") {
  CHECK(read("environment\nP : int -> bool\nprogram\nP := \\x : int.\n(x = 0)\n||\n(P (x - 1));\ngoal\nP 2")
            .clauses.size() == 3);
}

TEST_CASE("printed clauses read back as the same clauses") {
  const Problem problem = read(R"(sorts
list = Nil | Cons int list
environment
goal : list -> array int -> bool
program
a[1 := 2][i] = (i > 0 ? i % 3 : -i) && l ~ Cons && a /= {0} => goal (Cons (-i) l) a
goal
goal l a && l /= Nil)");
  const std::string text = write_clauses(problem);
  CHECK_THAT(text, Catch::Contains("goal_2 : list -> array int -> bool"));
  CHECK(is_satisfiable(read(text)) == is_satisfiable(problem));
  CHECK(read(text).clauses.size() == 2);
}

TEST_CASE("the library refuses an ill-sorted clause") {
  Problem problem;
  const Term relation = problem.declare("R", Sort::relation({Sort::integer()}));
  CHECK_THROWS_AS(problem.add_goal({relation({relation})}), InputError);
  CHECK_THROWS_AS(problem.add_goal({relation}), InputError);
  CHECK_THROWS_AS(problem.add_clause({}, Term::variable("f", Sort::relation({}))), InputError);
}

TEST_CASE("an interpretation is found for background functions") {
  const Problem problem = read(
      "environment\nh : int -> int\nP : int -> bool\nprogram\nP (h 0)\nP (h 1 + 1)\ngoal\nP x && x /= 7");
  const Witness witness = solve(problem).value_or(Witness());
  REQUIRE(witness.interpretation.has_value());
  Witness other = witness;
  other.interpretation = Interpretation{{}, {"7"}};
  CHECK(is_valid(problem, witness));
  CHECK_FALSE(is_valid(problem, other));
}
