#include <catch2/catch.hpp>
#include <random>

#include "backend/infix.hpp"
#include "backend/solver.hpp"
#include "backend/traversal.hpp"

using namespace verify::backend;

namespace {

/// A random term over x and y, beside its value at one point as plain C++ computes it.
struct Sample {
  Term term;
  std::int64_t value;
};

class Sampler {
 public:
  explicit Sampler(unsigned seed) : random_(seed) {}

  Sample number(int depth) {
    if (depth == 0) {
      const std::int64_t constant = small();
      return std::vector<Sample>{x, y, {numeral(constant), constant}}[random_() % 3];
    }
    const Sample a = number(depth - 1);
    const Sample b = number(static_cast<int>(random_() % depth));
    switch (random_() % (b.value == 0 ? 4 : 6)) {
      case 0: return {a.term + b.term, a.value + b.value};
      case 1: return {a.term - b.term, a.value - b.value};
      case 2: return {a.term * b.term, a.value * b.value};
      case 3: {
        const Sample condition = formula(depth - 1);
        return {ite(condition.term, a.term, b.term), condition.value != 0 ? a.value : b.value};
      }
      case 4: return {truncated_quotient(a.term, b.term), a.value / b.value};
      default: return {truncated_remainder(a.term, b.term), a.value % b.value};
    }
  }

  Sample formula(int depth) {
    const bool is_atom = depth == 0 || random_() % 2 == 0;
    const Sample a = is_atom ? number(depth) : formula(depth - 1);
    const Sample b = is_atom ? number(depth) : formula(depth - 1);
    const auto made = [](Term term, bool truth) { return Sample{term, truth ? 1 : 0}; };
    switch (random_() % 3) {
      case 0: return made(!equal(a.term, b.term), a.value != b.value);
      case 1:
        return is_atom ? made(less(a.term, b.term), a.value < b.value)
                       : made(a.term && b.term, a.value + b.value == 2);
      default:
        return is_atom ? made(!less(a.term, b.term), a.value >= b.value)
                       : made(implies(a.term, b.term), a.value <= b.value);
    }
  }

 private:
  std::int64_t small() { return static_cast<std::int64_t>(random_() % 13) - 6; }
  std::mt19937 random_;

 public:
  Sample x{variable("x", Sort::integer()), small()};
  Sample y{variable("y", Sort::integer()), small()};
};

}  // namespace

TEST_CASE("integers do not overflow, and divide as SMT-LIB's do") {
  const Integer large = Integer::parse("9223372036854775807");
  CHECK((large + 1).to_string() == "9223372036854775808");
  CHECK((large * large / large) == large);
  CHECK((large + 1 - 1).is_small());
  CHECK(((-large - 1) / -1).to_string() == "9223372036854775808");
  CHECK((Integer(-7) / 2 == -4 && Integer(-7) % 2 == 1 && Integer(-7) / -2 == 4 && Integer(7) / -2 == -3));
  CHECK(((-large * 4) % 10) == 2);
  CHECK(gcd(-12, 18) == 6);
}

TEST_CASE("simplification keeps the value of a term, for us and for Z3") {
  Solver solver;
  for (unsigned seed = 0; seed < 400; ++seed) {
    Sampler sampler(seed);
    const Sample sample = sampler.number(3);
    const Terms variables{sampler.x.term, sampler.y.term};
    const Terms values{numeral(sampler.x.value), numeral(sampler.y.value)};
    Names names;
    INFO(to_infix(sample.term, names));
    REQUIRE(substitute(sample.term, variables, values) == numeral(sample.value));
    if (seed % 8 != 0) continue;
    solver.push();
    solver.add(all_equal(variables, values));
    REQUIRE(solver.check() == Answer::Satisfiable);
    REQUIRE(solver.value(sample.term) == numeral(sample.value));
    solver.pop();
  }
}

TEST_CASE("a model gives large numerals whole, and values to what it never needed") {
  const Term x = variable("x", Sort::integer());
  const Term huge = numeral(Integer::parse("-123456789012345678901234567890"));
  Solver solver;
  solver.add(equal(x, huge));
  REQUIRE(solver.check() == Answer::Satisfiable);
  CHECK(solver.value(x) == huge);
  CHECK(solver.value(variable("unused", Sort::integer())).is_numeral());
}

TEST_CASE("a spent effort is unknown, and never an answer") {
  const Term x = variable("x", Sort::integer());
  const Term y = variable("y", Sort::integer());
  const Term z = variable("z", Sort::integer());
  CHECK(Solver(500).check_with(equal(x * x * x + y * y * y + z * z * z, numeral(33))) == Answer::Unknown);
}

TEST_CASE("mutually recursive datatypes reach Z3 and come back") {
  const Sort tree = Sort::datatype("tree");
  const Sort forest = Sort::datatype("forest");
  tree.add_constructor({"Node", {Sort::integer(), forest}});
  forest.add_constructor({"Trees", {tree, forest}});
  forest.add_constructor({"None", {}});
  const Term value = variable("t", tree);
  const Term leaf = construct(tree, 0, {numeral(4), construct(forest, 1, {})});
  Solver solver;
  solver.add(equal(value, leaf));
  REQUIRE(solver.check() == Answer::Satisfiable);
  CHECK(solver.value(value) == leaf);
  CHECK(default_value(forest) == construct(forest, 1, {}));
}
