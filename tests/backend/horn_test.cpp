#include <catch2/catch.hpp>

#include "backend/horn/checker.hpp"
#include "backend/horn/passes.hpp"
#include "backend/horn/spacer.hpp"
#include "backend/inference/inference.hpp"
#include "backend/smtlib.hpp"

using namespace verify::backend;

namespace {

/// A loop from `start` by `step`, over x and y, that must never meet `bad`.
System loop(const std::string& start, const std::string& step, const std::string& bad) {
  return read_smtlib(
             "(declare-fun P (Int Int) Bool)"
             "(assert (forall ((x Int) (y Int)) (=> " +
             start +
             " (P x y))))"
             "(assert (forall ((x Int) (y Int)) (=> (P x y) (P " +
             step +
             "))))"
             "(assert (forall ((x Int) (y Int)) (=> (and (P x y) " +
             bad + ") false)))")
      .system;
}

constexpr const char* kZero = "(and (= x 0) (= y 0))";

bool is_inferred(const System& system, const InferenceOptions& options) {
  return is_model(system, infer_invariants(system, options));
}

Answer by_spacer(const System& system) {
  const SpacerResult result =
      solve_with_spacer(system, system.rules, Model(system.predicates.size(), boolean(true)), 0);
  if (result.answer == Answer::Satisfiable) CHECK(is_model(system, result.model));
  return result.answer;
}

}  // namespace

TEST_CASE("the checker accepts a model and nothing else") {
  const System system = loop(kZero, "(+ x 1) (+ y 2)", "(< y x)");
  const Term x = system.predicates[0].parameters[0];
  const Term y = system.predicates[0].parameters[1];
  CHECK(is_model(system, {at_most(x, y)}));
  CHECK_FALSE(is_model(system, {boolean(true)}));
  CHECK_FALSE(is_model(system, {less(x, y)}));
  CHECK_FALSE(is_model(system, {equal(x, y)}));
  CHECK_FALSE(is_model(system, {at_most(x, y) && equal(x, renamed(x))}));
  CHECK_FALSE(is_model(system, {}));
}

TEST_CASE("each family of invariants is inferred when it is asked for") {
  CHECK(is_inferred(loop(kZero, "(+ x 3) (+ y 5)", "(distinct (* 5 x) (* 3 y))"), {}));
  const System parity = loop(kZero, "(+ x (* 2 y)) (+ y 1)", "(= (mod x 2) 1)");
  CHECK(is_inferred(parity, {.width = 1, .congruences = true}));
  const System phases =
      loop(kZero, "(+ x 1) (ite (< x 50) (+ y 1) (- y 1))", "(and (= x 100) (distinct y 0))");
  CHECK_FALSE(is_inferred(phases, {}));
  CHECK(is_inferred(phases, {.cases = 6}));
  const System squares = loop(kZero, "(+ x 1) (+ y x x 1)", "(and (= x 1000) (distinct y 1000000))");
  CHECK_FALSE(is_inferred(squares, {.cases = 6}));
  CHECK(is_inferred(squares, {.cases = 6, .polynomials = true}));
}

TEST_CASE("exact passes keep both answers") {
  for (const auto& [bad, answer] :
       {std::pair("(< y x)", Answer::Satisfiable), std::pair("(= y 6)", Answer::Unsatisfiable)}) {
    const System system = loop(kZero, "(+ x 1) (+ y 2)", bad);
    CHECK(by_spacer(system) == answer);
    for (const System& changed : {simplify(system), specialise(system, 4), copy_per_use(system),
                                  make_loops(system), add_contexts(system), merge_equal_parameters(system),
                                  read_smtlib(system_to_smtlib(system)).system}) {
      CHECK(by_spacer(simplify(changed)) == answer);
    }
  }
}

TEST_CASE("parameters are merged only if they are always equal") {
  const auto parameters_left = [](const std::string& start, const std::string& step) {
    return merge_equal_parameters(loop(start, step, "(< (+ x y) 0)")).predicates.at(0).parameters.size();
  };
  CHECK(parameters_left(kZero, "(+ x 1) (+ y 1)") == 1);
  CHECK(parameters_left(kZero, "(+ x 1) (+ y 2)") == 2);
  CHECK(parameters_left("(and (= x 0) (= y 1))", "(+ x 1) (+ y 1)") == 2);
}

TEST_CASE("tidying finds contradictory bounds, and solves equations") {
  const Term x = variable("x", Sort::integer());
  const Term y = variable("y", Sort::integer());
  Rule empty{{0, {x}}, {}, less(numeral(0), x) && less(x, numeral(2)) && !equal(x, numeral(1))};
  CHECK_FALSE(tidy(empty));
  Rule solved{{0, {y}}, {}, at_most(numeral(3), x) && at_most(x, numeral(3)) && equal(y, x + x)};
  REQUIRE(tidy(solved));
  CHECK(solved.head.arguments == Terms{numeral(6)});
  CHECK(solved.constraint.is_true());
}

TEST_CASE("SMT-LIB that is not Horn, or that would touch files, is refused") {
  CHECK_THROWS_WITH(read_smtlib("(declare-fun P () Bool)(declare-fun Q () Bool)(assert (or P Q))"),
                    Catch::Contains("not a Horn clause"));
  CHECK_THROWS_WITH(read_smtlib("(include \"other.smt2\")"), Catch::Contains("include is not supported"));
  CHECK_THROWS_WITH(read_smtlib("(assert (forall ((x Real)) (> x 0.0)))"),
                    Catch::Contains("Real is not supported"));
}
