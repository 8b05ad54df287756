// Each pass changes what it should, and a model of its result is carried back to one of its input.
#include "backend/horn/passes.hpp"

#include <catch2/catch.hpp>

#include "backend/fields.hpp"
#include "backend/horn/checker.hpp"
#include "backend/horn/spacer.hpp"
#include "backend/horn/way_back.hpp"
#include "backend/smtlib.hpp"

using namespace verify::backend;

namespace {

/// P, Q and R relate two integers. A rule is a premise and a conclusion over x, y, z and w.
System clauses(const std::vector<std::string>& rules, const std::string& declarations = "") {
  std::string text = declarations;
  for (const char* name : {"P", "Q", "R"})
    text.append("(declare-fun ").append(name).append(" (Int Int) Bool)");
  for (const std::string& rule : rules)
    text.append("(assert (forall ((x Int) (y Int) (z Int) (w Int)) (=> ").append(rule).append(")))");
  return read_smtlib(text).system;
}

/// P x y: counting x down to zero gives y.
std::vector<std::string> with_countdown(std::vector<std::string> rules) {
  rules.insert(rules.end(), {"(<= x 0) (P x x)", "(and (> x 0) (P (- x 1) y)) (P x y)"});
  return rules;
}

std::optional<Model> model_of(const System& system) {
  const SpacerResult result =
      solve_with_spacer(system, system.rules, Model(system.predicates.size(), boolean(true)), 0);
  return result.answer == Answer::Satisfiable ? std::optional(result.model) : std::nullopt;
}

System carried_through(const System& system, const std::function<System(const System&, WayBack*)>& pass) {
  WayBack back;
  back.end_at(system);
  System result = pass(system, &back);
  const std::optional<Model> model = model_of(result);
  REQUIRE(model);
  const std::optional<Model> carried = back.carry(*model);
  REQUIRE(carried);
  CHECK(is_model(system, *carried));
  return result;
}

}  // namespace

TEST_CASE("pruning drops what nothing derives and what no goal needs") {
  const System system = clauses(with_countdown(
      {"(and (P x y) (> y 0)) false", "(Q x y) (Q y x)", "(Q x y) (P x y)", "(P x y) (R y x)"}));
  const System pruned = carried_through(system, prune);
  CHECK(pruned.predicates.size() == 1);
  CHECK(pruned.rules.size() == 3);
}

TEST_CASE("inlining leaves only the recursive predicate") {
  const System system =
      clauses(with_countdown({"(and (P x z) (< y z)) (Q x y)", "(and (Q x z) (Q z w) (< y (* 2 w))) (R x y)",
                              "(and (R x y) (>= y 0)) false"}));
  CHECK(carried_through(system, inline_predicates).predicates.size() == 1);
}

TEST_CASE("a parameter that no rule reads is dropped") {
  const System system =
      clauses({"true (P 0 0)", "(P x y) (P (+ x 1) (+ y 2))", "(and (P x y) (< x 0)) false"});
  const System dropped = carried_through(
      system, [](const System& each, WayBack* back) { return drop_idle_parameters(prune(each, back)); });
  CHECK(dropped.predicates.at(0).parameters.size() == 1);
}

TEST_CASE("a rule that says less than another is dropped") {
  const System system =
      clauses({"(< x y) (P x y)", "(and (< x y) (P x y) (> y 3)) (P x y)", "(P x x) false"});
  CHECK(carried_through(system, drop_subsumed_rules).rules.size() == 2);
}

TEST_CASE("specialising removes a datatype whose shapes are known") {
  const System system =
      clauses({"true (Do (Add x) y (+ x y))", "true (Do Negate y (- y))",
               "(and (> x 0) (Do (Add x) x y) (Do Negate y z) (>= z 0)) false"},
              "(declare-datatypes ((F 0)) (((Add (amount Int)) (Negate))))(declare-fun Do (F Int Int) Bool)");
  const System special =
      carried_through(system, [](const System& each, WayBack* back) { return specialise(each, 0, back); });
  CHECK(special.predicates.size() == 2);
  CHECK_FALSE(special.mentions(Sort::Kind::Datatype));
}

TEST_CASE("each use of a recursive predicate gets a copy") {
  const System system = clauses(with_countdown({"(and (P x y) (P (+ x 1) z) (> (+ y z) 0)) false"}));
  CHECK(carried_through(system, copy_per_use).predicates.size() == 2);
}

TEST_CASE("a loop describes the states that one call reaches") {
  System system = prune(clauses(with_countdown({"(and (>= x 5) (P x y) (distinct y 0)) false"})));
  system.predicates.at(0).outputs = 1;
  for (Rule& rule : system.rules) tidy(rule);
  const System loops = carried_through(system, make_loops);
  REQUIRE(loops.predicates.size() == 1);
  CHECK(loops.predicates[0].name == "P_loop");
}

TEST_CASE("a context holds of the inputs that a goal needs") {
  System system = prune(clauses(with_countdown({"(and (>= x 5) (P x y) (distinct y 0)) false"})));
  system.predicates.at(0).outputs = 1;
  const System guarded = carried_through(system, add_contexts);
  const Terms summary = guarded.predicates.at(0).parameters;
  CHECK(is_model(guarded, {is_zero(summary[1]), at_most(numeral(0), summary[0])}));
}

TEST_CASE("merged parameters are equal on the way back") {
  const System system =
      clauses({"true (P 0 0)", "(P x y) (P (+ x 1) (+ y 1))", "(and (P x y) (< x y)) false"});
  const System merged = carried_through(system, merge_equal_parameters);
  CHECK(std::ranges::all_of(merged.predicates,
                            [](const Predicate& each) { return each.parameters.size() == 1; }));
}

TEST_CASE("measures keep the length of a list") {
  const auto measured = [](const std::string& bad) {
    return measure_datatypes(
               read_smtlib("(declare-datatypes ((L 0)) (((Nil) (Cons (head Int) (tail L)))))(declare-fun N "
                           "(L Int) Bool)"
                           "(assert (N Nil 0))"
                           "(assert (forall ((l L) (n Int)) (=> (N l n) (N (Cons 7 l) (+ n 1)))))"
                           "(assert (forall ((l L) (n Int)) (=> (and (N (Cons 7 l) n) " +
                           bad + ") false)))")
                   .system,
               {})
        .system;
  };
  CHECK_FALSE(measured("(< n 1)").mentions(Sort::Kind::Datatype));
  CHECK(model_of(measured("(< n 1)")));
  CHECK_FALSE(model_of(measured("(= n 2)")));
}

TEST_CASE("a tracked cell keeps what holds of every element") {
  const System system =
      read_smtlib(
          "(declare-fun A ((Array Int Int)) Bool)(assert (A ((as const (Array Int Int)) 0)))"
          "(assert (forall ((a (Array Int Int)) (i Int)) (=> (A a) (A (store a i (+ (select a i) 1))))))"
          "(assert (forall ((a (Array Int Int)) (i Int)) (=> (and (A a) (< (select a i) 0)) false)))")
          .system;
  CHECK_FALSE(track_cells(system, 1).system.mentions(Sort::Kind::Array));
  CHECK(model_of(track_cells(system, 1).system));
  CHECK_FALSE(model_of(track_cells(system, 0).system));
}

TEST_CASE("a pass that loses a rule makes no proof") {
  const System unsafe = clauses(with_countdown({"(= y 1) (P x y)", "(and (P x y) (> y 0)) false"}));
  WayBack back;
  back.end_at(unsafe);
  System faulty = unsafe;
  faulty.rules.erase(faulty.rules.begin());
  faulty = simplify(std::move(faulty), &back);
  const std::optional<Model> model = model_of(faulty);
  REQUIRE(model);
  CHECK(is_model(faulty, *model));
  CHECK_FALSE(is_model(faulty, *model, back));
}

TEST_CASE("projection is exact in linear arithmetic, and gives up outside it") {
  const Term x = variable("x", Sort::integer());
  const Term y = variable("y", Sort::integer());
  Projector projector;
  const Term even = projector.project(equal(x, y + y) && less(numeral(0), y), {x});
  CHECK(variables_of({even}) == Terms{x});
  for (int n = -3; n < 6; ++n) CHECK(substitute(even, {x}, {numeral(n)}) == boolean(n > 0 && n % 2 == 0));
  CHECK_THROWS_AS(projector.project(equal(x, y * y), {x}), Projector::TooHard);
}

TEST_CASE("a field is defined only on its own constructor") {
  const Sort box = Sort::datatype("box");
  const int full = box.add_constructor({"Full", {Sort::integer()}});
  const int empty = box.add_constructor({"Empty", {}});
  const Term value = variable("value", box);
  const auto can_differ = [&](Term built) {
    return Solver().check_with(
        with_fields_defined(equal(value, built) && !equal(field_of(value, full, 0), numeral(1))));
  };
  CHECK(can_differ(construct(box, full, {numeral(1)})) == Answer::Unsatisfiable);
  CHECK(can_differ(construct(box, empty, {})) == Answer::Satisfiable);
}
