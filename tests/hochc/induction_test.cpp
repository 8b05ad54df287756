#include "hochc/induction/induction.hpp"

#include <catch2/catch.hpp>

#include "backend/vectors.hpp"
#include "hochc/induction/bounds.hpp"
#include "hochc/induction/proof.hpp"
#include "hochc/strategies.hpp"
#include "hochc/text/format.hpp"

namespace {

using namespace verify;
using namespace verify::hochc::induction;
using backend::boolean;
using backend::numeral;
using hochc::Problem;

constexpr std::size_t kPatience = 2'000'000;

Problem with_goal(const std::string& goal) {
  return hochc::read_clauses(hochc::Source("test.hochc", R"(sorts
list = Nil | Cons int list
environment
Append : list -> list -> list -> bool
Rev : list -> list -> bool
Length : list -> int -> bool
Take : int -> list -> list -> bool
Last : list -> int -> bool
Pick : list -> int -> bool
Climb : list -> int -> bool
Either : int -> int -> bool
program
Append Nil ys ys
Append xs ys zs => Append (Cons x xs) ys (Cons x zs)
Rev Nil Nil
Rev xs ys && Append ys (Cons x Nil) zs => Rev (Cons x xs) zs
Length Nil 0
Length xs n => Length (Cons x xs) (n + 1)
Take n Nil Nil
n <= 0 => Take n (Cons x xs) Nil
n > 0 && Take (n - 1) xs ys => Take n (Cons x xs) (Cons x ys)
Last (Cons x Nil) x
Last (Cons y xs) z => Last (Cons x (Cons y xs)) z
Pick (Cons x xs) x
Pick xs y => Pick (Cons x xs) y
Climb Nil 0
Climb (Cons x (Cons x xs)) n => Climb (Cons x xs) (n + 1)
x <= 1 => Either x 1
x > 0 && Either (x - 1) y => Either x 1
goal
)" + goal));
}

const char* const kInvolution = "Rev xs ys && Rev ys zs && xs /= zs";

bool is_proved(const std::string& goal) {
  const Problem problem = with_goal(goal);
  const auto proof = search(problem, kPatience);
  if (proof) REQUIRE(check(problem, *proof));
  return proof.has_value();
}

int relation_named(const Theory& theory, const std::string& name) {
  for (int i = 0; i < std::ssize(theory.relations()); ++i) {
    if (theory.predicate(i).name == name) return i;
  }
  throw std::logic_error("no relation " + name);
}

using Change = std::function<void(Theory&, Proof&)>;

/// Whether a proof of reversal's involution is still accepted after the change.
bool survives(const Change& change) {
  static const Problem kProblem = with_goal(kInvolution);
  static const std::vector<std::string> kText = search(kProblem, kPatience).value();
  Theory theory(kProblem);
  Proof proof = read_proof(theory, kText).value();
  change(theory, proof);
  return check(kProblem, write_proof(theory, proof));
}

/// Whether the checker takes the lemmas that `forge` makes, for a goal that can fire.
bool is_forgeable(const std::function<std::vector<Lemma>(Theory&, Term)>& forge) {
  const Problem problem = with_goal("Length xs n && Either n m && n > 30");
  Theory theory(problem);
  const std::vector<Lemma> lemmas = forge(theory, theory.goals()[0]);
  return check(problem, write_proof(theory, {{}, lemmas}));
}

Lemma claiming(Term claim, int group, std::vector<Step> steps, Term measure = numeral(0)) {
  return {backend::variables_of({claim}), claim, measure, group, std::move(steps)};
}

}  // namespace

TEST_CASE("induction proves properties of several calls") {
  CHECK(
      is_proved("Append a b ab && Append ab c left && Append b c bc && Append a bc right && left /= right"));
  CHECK(is_proved("Rev xs ys && Length xs n && Length ys m && n /= m"));
  CHECK(is_proved(kInvolution));
}

TEST_CASE("induction does not prove what holds only of small inputs") {
  CHECK_FALSE(is_proved("Take 40 xs ys && xs /= ys"));
  CHECK_FALSE(is_proved("Rev xs ys && Length ys n && n > 25"));
  CHECK_FALSE(is_proved("Rev xs ys && Take 30 ys zs && Rev zs ws && xs /= ws"));
}

TEST_CASE("induction takes a partial relation only where it has a derivation") {
  CHECK(is_proved("Append xs (Cons x Nil) ys && Last ys y && x /= y"));
  CHECK(is_proved("Last xs x && Length xs n && n < 1"));
  const Theory theory(with_goal("Last xs x"));
  const int last = relation_named(theory, "Last");
  const Terms empty{backend::construct(theory[last].inputs[0]->sort, 0, {})};
  CHECK_FALSE(theory.refutes({theory.unfolding(last, empty)}));
  CHECK(theory.refutes({theory.unfolding(last, empty), theory.call(last, 0, empty)}));
  // Were Climb total, its second rule would make everything provable.
  CHECK_FALSE(is_proved("Climb ys m && Length xs n && n > 25 + m"));
}

TEST_CASE("induction does not take a relation for a function") {
  CHECK_FALSE(is_proved("Pick xs a && Pick xs b && a > b + 5000"));
  CHECK(is_proved("Pick xs a && Length xs n && n < 1"));
  const Theory theory(with_goal("Pick xs a && Either a b && Length xs b"));
  CHECK(theory[relation_named(theory, "Pick")].outputs() == 0);
  CHECK(theory[relation_named(theory, "Either")].outputs() == 1);
  CHECK_FALSE(theory[relation_named(theory, "Either")].is_exclusive);
}

TEST_CASE("a relation is total only if its rules cover all inputs and lower a natural measure") {
  Theory theory(with_goal("Last xs a && Climb xs b && Take a xs ys && Rev xs ys"));
  const auto accepts = [&](const std::string& name, const std::function<Term(const Terms&)>& measure) {
    const int relation = relation_named(theory, name);
    return theory.accept({{relation, measure(theory[relation].inputs)}});
  };
  const auto size = [&](const Terms& inputs) { return theory.size(inputs.back()); };
  CHECK_FALSE(accepts("Last", size));
  CHECK_FALSE(accepts("Climb", size));
  CHECK_FALSE(accepts("Climb", [&](const Terms& inputs) { return -size(inputs); }));
  CHECK_FALSE(accepts("Take", [](const Terms&) { return numeral(1); }));
  CHECK_FALSE(accepts("Rev", size));
  CHECK(accepts("Append", [&](const Terms& inputs) { return theory.size(inputs[0]); }));
  CHECK(accepts("Rev", size));
  CHECK(accepts("Take", [](const Terms& inputs) { return inputs[0]; }));
}

TEST_CASE("the checker refuses a proof that has been tampered with") {
  CHECK(survives([](Theory&, Proof&) {}));
  const auto without = [](Step::Kind kind) {
    return [kind](Theory&, Proof& proof) {
      for (Lemma& lemma : proof.lemmas)
        std::erase_if(lemma.steps, [&](const Step& each) { return each.kind == kind; });
    };
  };
  CHECK_FALSE(survives(without(Step::Kind::Use)));
  CHECK_FALSE(survives(without(Step::Kind::Rule)));
  CHECK_FALSE(survives([](Theory&, Proof& proof) { proof.terminations.clear(); }));
  CHECK_FALSE(survives([](Theory&, Proof& proof) { proof.terminations[0][0].second = numeral(0); }));
  CHECK_FALSE(survives([](Theory&, Proof& proof) { proof.terminations.push_back({{0, numeral(-1)}}); }));
  CHECK_FALSE(survives([](Theory&, Proof& proof) { proof.lemmas.pop_back(); }));
  CHECK_FALSE(survives([](Theory&, Proof& proof) { proof.lemmas[0].claim = boolean(false); }));
  CHECK_FALSE(survives([](Theory&, Proof& proof) { proof.lemmas[0].measure = numeral(0); }));
  CHECK_FALSE(survives([](Theory&, Proof& proof) { proof.lemmas[0].group = 1000; }));
  CHECK_FALSE(survives([](Theory&, Proof& proof) { proof.lemmas[0].variables[0] = numeral(0); }));
  CHECK_FALSE(survives([](Theory&, Proof& proof) { proof.lemmas[0].steps[0].subject = 1000; }));
  CHECK_FALSE(survives([](Theory&, Proof& proof) { proof.lemmas[0].steps[0].terms.push_back(numeral(0)); }));
}

TEST_CASE("the checker refuses circular proofs") {
  const auto use = [](int lemma, Term claim) {
    return Step{Step::Kind::Use, lemma, backend::variables_of({claim})};
  };
  CHECK_FALSE(
      is_forgeable([&](Theory&, Term goal) { return std::vector{claiming(goal, 0, {use(0, goal)})}; }));
  for (const int group : {0, 1}) {
    CHECK_FALSE(is_forgeable([&](Theory&, Term goal) {
      return std::vector{claiming(goal, 0, {use(1, goal)}), claiming(goal, group, {use(0, goal)})};
    }));
  }
  // A measure that falls for ever.
  CHECK_FALSE(is_forgeable([&](Theory&, Term goal) {
    const Term n = backend::variable("n", Sort::integer());
    const Lemma absurd{{n}, boolean(false), n, 0, {{Step::Kind::Use, 0, {n - numeral(1)}}}};
    return std::vector{absurd, claiming(goal, 1, {{Step::Kind::Use, 0, {numeral(0)}}})};
  }));
}

TEST_CASE("the checker refuses cases that do not cover everything") {
  const Step assume{Step::Kind::Assume, 0, {boolean(false)}};
  const Step anything{Step::Kind::Assume, 0, {boolean(true)}};
  const Step close{Step::Kind::Close};
  for (const std::vector<Step>& steps :
       {std::vector{assume}, {assume, close}, {anything, close}, {close}, {}})
    CHECK_FALSE(is_forgeable([&](Theory&, Term goal) { return std::vector{claiming(goal, 0, steps)}; }));
}

TEST_CASE("a single rule may be used only if no other can apply") {
  const Theory theory(with_goal("Either a b && Length xs b"));
  const int length = relation_named(theory, "Length");
  CHECK_FALSE(theory.consequence(relation_named(theory, "Either"), 0, {numeral(0)}).exists());
  CHECK(theory.consequence(length, 1, theory[length].inputs).exists());
  CHECK_FALSE(theory.consequence(length, 2, theory[length].inputs).exists());
}

TEST_CASE("a proof holds only of its own clauses") {
  const auto proof = search(with_goal(kInvolution), kPatience).value();
  CHECK_FALSE(check(with_goal("Rev xs ys && Rev ys zs && xs = zs"), proof));
  CHECK_FALSE(check(with_goal(std::string(kInvolution) + "\nRev xs ys && xs /= ys"), proof));
}

TEST_CASE("the text of a proof must be well formed and well sorted") {
  const Theory theory(with_goal(kInvolution));
  CHECK(read_proof(theory, {"bool 1;sum 0;lemma 0 0 1;"}));
  for (const char* text :
       {"", "bool 1;", "bool 2;", "bool 1;lemma 0 0;", "bool 1;sum 0;lemma 0 0 2;",
        "bool 1;sum 0;lemma -1 0 1;", "bool 1;sum 0 1 0;lemma 0 0 1;", "bool 1;sum 0;eq 0 1;lemma 0 2 1;",
        "bool 1;sum x;lemma 0 0 1;", "sum 0;is 0 0;lemma 0 1 0;", "sum 0;make 1 0;lemma 0 1 0;",
        "sum 0;apply 0 0;lemma 0 1 0;", "sum 0;select 0 0;lemma 0 1 0;", "sum 0;use 0 0;", "given 9999;",
        "bool 1;total 0 0;", "what 0;"}) {
    INFO(text);
    CHECK_FALSE(read_proof(theory, {text}));
  }
}

TEST_CASE("a proof by induction is a witness, and explains its lemmas") {
  const Problem problem = with_goal("Rev xs ys && Length xs n && Length ys m && n /= m");
  const auto strategies = hochc::strategies_for(problem);
  const auto strategy = std::ranges::find(strategies, "induction", &hochc::Strategy::name);
  REQUIRE(strategy != strategies.end());
  std::optional<hochc::Witness> found;
  strategy->run(problem, [&](const hochc::Witness& witness) { return found.emplace(witness), true; }, {});
  REQUIRE(found);
  CHECK(hochc::is_valid(problem, *found));
  const auto formulas = mapped(hochc::explain(problem, *found), std::mem_fn(&hochc::Invariant::formula));
  CHECK_THAT(formulas, Catch::VectorContains(std::string("Length r = Length xs")));
  found->lemmas.pop_back();
  CHECK_FALSE(hochc::is_valid(problem, *found));
  CHECK_FALSE(is_relevant(hochc::read_clauses(hochc::Source(
      "test.hochc",
      "environment\nUp : int -> bool\nprogram\nUp 0\nUp n => Up (n + 1)\ngoal\nUp n && n < 0"))));
}

TEST_CASE("elimination refutes only inequalities with no integer solution") {
  const Term x = backend::variable("x", Sort::integer());
  const Term y = backend::variable("y", Sort::integer());
  CHECK(is_infeasible({x - y + numeral(1), y - x}));
  CHECK_FALSE(is_infeasible({x - y, y - x}));
  CHECK(is_infeasible({x - y, y + x - numeral(1), numeral(1) - x}));
  CHECK_FALSE(is_infeasible({x - y, y + x - numeral(2), numeral(1) - x}));
}
