// Seeded random problems in the two decidable fragments, on which three methods must agree.
#include <catch2/catch.hpp>
#include <random>

#include "app/jobs/process.hpp"
#include "hochc/finite/finite.hpp"
#include "hochc/reduce/reduce.hpp"
#include "hochc/strategies.hpp"
#include "hochc/text/format.hpp"

using namespace verify;
using hochc::Fragment;

namespace {

class Generator {
 public:
  Generator(Fragment fragment, unsigned seed) : is_datalog_(fragment == Fragment::Datalog), random_(seed) {}

  std::string problem() {
    std::string text =
        "environment\nc : S\nd : S\nP : S -> bool\nQ : S -> S -> bool\nF : (S -> bool) -> S -> bool\nG : ((S "
        "-> bool) -> S -> bool) -> S -> bool\nprogram\n";
    for (std::size_t at = 0; (at = text.find('S')) != std::string::npos;)
      text.replace(at, 1, is_datalog_ ? "node" : "int");
    for (const std::string head : {"P x", "Q x y", "F f x", "G g x"}) {
      text += body(head, head[0] == 'P' || head[0] == 'Q' ? 0 : 1) + " => " + head + "\n";
      text += body(head, 1 + below(2)) + " => " + head + "\n";
    }
    // The first goal keeps the constants apart, or a single element would settle most problems.
    text += "goal\n" + std::string(is_datalog_ ? "c = d" : "c <= d") + "\n" + body("", 2);
    for (int i = 0; i < 3; ++i) text += " && " + constraint();
    return (is_datalog_ ? "sorts\nnode\n" : "") + text;
  }

 private:
  unsigned below(std::size_t bound) { return random_() % bound; }
  std::string pick(const std::vector<std::string>& options) { return options[below(options.size())]; }
  std::string variable() { return pick({"x", "y", "z"}); }

  std::string constraint() {
    std::string text = variable();
    // The first conjunct is always true, and gives the variable its sort.
    if (is_datalog_)
      return ("(" + text + " = c || " + text + " /= c) && ")
          .append(text)
          .append(pick({" = ", " = ", " /= "}))
          .append(pick({"c", "d", "x", "y"}));
    if (below(4) == 0) return text.append(pick({" <= ", " = "})).append(variable());
    return text.append(pick({" <= ", " >= ", " < ", " = ", " /= "}))
        .append(pick({"c", "d", "0", "3", "c + 2"}));
  }

  std::string relation(const std::string& head, int depth) {
    switch (below(depth == 0 ? 3 : 6)) {
      case 0: return head[0] == 'F' ? "f" : "P";
      case 1: return "(Q " + variable() + ")";
      case 2: return "(\\y. " + constraint() + " && y = y && Q y y)";
      case 3: return "(G F)";
      default: return (head[0] == 'G' ? "(g " : "(F ") + relation(head, depth - 1) + ")";
    }
  }

  std::string body(const std::string& head, unsigned atoms) {
    std::string text = constraint();
    for (unsigned i = 0; i < atoms; ++i)
      text.append(" && ").append(relation(head, 2)).append(" ").append(variable());
    return text;
  }

  bool is_datalog_;
  std::mt19937 random_;
};

/// "sat" or "unsat", or "" if the method has not answered in a while. The wait only bounds the test.
std::string within_patience(const std::function<void(const app::Send&)>& method) {
  app::Process process(method);
  app::wait_for_input({process.descriptor()}, 0.15);
  return process.receive().value_or("");
}

std::string by_resolution(const hochc::Problem& problem) {
  return within_patience([&](const app::Send& send) {
    hochc::strategies_for(problem).back().run(
        problem,
        [&](const hochc::Witness& witness) {
          send(!hochc::is_valid(problem, witness) ? "invalid" : witness.is_refutation() ? "unsat" : "sat");
          return true;
        },
        [](hochc::Sign) {});
  });
}

std::string by_translation(const hochc::Problem& problem) {
  return within_patience([&](const app::Send& send) {
    backend::Solver solver;
    for (const backend::Term formula : hochc::translate_to_first_order(problem))
      solver.add_universal(formula);
    const backend::Answer answer = solver.check();
    send(answer == backend::Answer::Unknown ? "" : answer == backend::Answer::Satisfiable ? "sat" : "unsat");
  });
}

}  // namespace

TEST_CASE(
    "a decidable problem is always decided, and neither resolution nor the first-order translation "
    "disagrees") {
  const Fragment fragment = GENERATE(Fragment::Datalog, Fragment::SimpleArithmetic);
  std::map<std::string, int> counts;
  for (unsigned seed = 0; seed < 40; ++seed) {
    const std::string text = Generator(fragment, seed).problem();
    INFO(text);
    const hochc::Problem problem = hochc::read_clauses(hochc::Source("random.hochc", text));
    REQUIRE(hochc::recognise_fragment(problem) == fragment);
    const std::optional<hochc::Witness> witness = hochc::solve(problem);
    REQUIRE(witness.has_value());
    const std::string decided = witness && witness->is_refutation() ? "unsat" : "sat";
    ++counts[decided];
    for (const std::string& other : {by_resolution(problem), by_translation(problem)}) {
      if (!other.empty()) REQUIRE(other == decided);
    }
  }
  CHECK(counts["sat"] >= 5);
  CHECK(counts["unsat"] >= 5);
}

TEST_CASE("clauses just outside the fragments are not taken for them") {
  for (const std::string goal :
       {"P (x + 1)", "x < y && P x", "x /= y && P x", "2 * x <= c && P x", "x + y <= 0 && P x"}) {
    INFO(goal);
    CHECK_FALSE(hochc::recognise_fragment(hochc::read_clauses(
        hochc::Source("t.hochc", "environment\nc : int\nP : int -> bool\ngoal\n" + goal))));
  }
}
