#include "frontend/summaries/summaries.hpp"

#include <fmt/core.h>

#include <catch2/catch.hpp>

#include "backend/inference/houdini/quick_solver.hpp"
#include "backend/traversal.hpp"
#include "backend/vectors.hpp"
#include "frontend/load.hpp"

namespace verify::frontend::summaries {
namespace {

using Lines = std::set<int>;

struct Analysed {
  explicit Analysed(const std::string& text, const std::string& interface = "", const Facts& hints = {}) {
    LoadRequest request{.is_library = !interface.empty()};
    if (request.is_library) request.interface = std::make_shared<Source>("test.mli", interface);
    program = load_program(Source("test.ml", text), request);
    core = core::lower(*program, core::Model::Coarse);
    infer(*core, core->checks, hints, [&](const std::set<int>& checks, const Facts& found) {
      proved = checks;
      facts = found;
      ++reports;
    });
  }

  [[nodiscard]] Lines lines_without(const std::set<int>& checks) const {
    Lines lines;
    for (const int check : core->checks) {
      if (!checks.contains(check)) lines.insert(program->sites[check].span.line);
    }
    return lines;
  }

  std::unique_ptr<Program> program;
  std::unique_ptr<core::Core> core;
  std::set<int> proved;
  Facts facts;
  int reports = 0;
};

/// Each line with a check that can fail ends in `(*!*)`. Those, and only those, must stay open.
void expect_marked(const std::string& text, const std::string& interface = "") {
  Lines marked;
  for (std::size_t at = text.find("(*!*)"); at != std::string::npos; at = text.find("(*!*)", at + 1))
    marked.insert(1 + std::count(text.begin(), text.begin() + at, '\n'));
  const Analysed analysed(text, interface);
  INFO(text);
  REQUIRE_FALSE(analysed.core->checks.empty());
  CHECK(analysed.lines_without(analysed.proved) == marked);
  CHECK(analysed.lines_without(proved_by(*analysed.core, analysed.facts)) == marked);
}

const char* const kSum = R"(let rec sum n = if n <= 0 then 0 else n + sum (n - 1)
let main a b = assert (sum a + sum b >= a + b))";

TEST_CASE("summaries prove loops and recursion") {
  expect_marked(R"(let main a =
    let best = ref 0 in
    for i = 1 to Array.length a - 1 do if a.(i) > a.(!best) then best := i done;
    if Array.length a > 0 then print_int a.(!best);
    print_int a.(!best) (*!*))");
  expect_marked(R"(let rec append a b = match a with [] -> b | x :: rest -> x :: append rest b
    let main a b =
      assert (List.length (append a b) = List.length a + List.length b);
      assert (List.length (append b a) > 0) (*!*))");
  expect_marked(R"(let rec fold f a n = if n <= 0 then a else fold f (f a n) (n - 1)
    let main n = if n >= 0 then assert (fold (fun a i -> a + i + 7) 0 n >= 7 * n))");
  expect_marked(R"(let main a split = if 0 <= split && split <= Array.length a then
    let rec merge k i j = if i < split && j < Array.length a then begin
      a.(k) <- 0;
      if Random.bool () then merge (k + 1) (i + 1) j else merge (k + 1) i (j + 1)
    end in merge 0 0 split)");
  expect_marked(R"(let main w h x y =
    if 0 <= x && x < w && 0 <= y && y < h then (Array.make (w * h) 0).(y * w + x) else 0)");
}

TEST_CASE("summaries know what all elements satisfy") {
  expect_marked(R"(let main n m = if n > 0 && m > 0 then begin
    let t = Array.make_matrix n m 1 in
    for i = 0 to n - 1 do for j = 0 to m - 1 do t.(i).(j) <- 1 + 6 / t.(i).(j) mod 1 done done;
    t.(0).(m) <- 1 (*!*)
  end)");
  const std::string clear = R"(let rec below n = if n <= 0 then [] else n - 1 :: below (n - 1)
    let main a = List.iter (fun i -> a.(i) <- 0) )";
  expect_marked(clear + "(below (Array.length a))");
  expect_marked(clear + "(below (Array.length a + 1)) (*!*)");
  // The rows of one call are not those of another.
  expect_marked(R"(let keep = ref [||]
    let main () = while true do
      let n = 1 + Random.int 5 in
      if Array.length !keep > 0 then
        !keep.(0).(n - 1) <- 0; (*!*)
      keep := Array.make 1 (Array.make n 0)
    done)");
}

TEST_CASE("summaries mind aliases") {
  expect_marked(R"(type t = { mutable n : int }
    let main c =
      let a = { n = 1 } and b = { n = 1 } in
      let other = if c then a else b in
      other.n <- 0;
      print_int (1 / a.n); (*!*)
      other.n <- 1)");
  expect_marked(R"(let main i j =
    let a = Array.make 2 1 in
    if i land 1 = i && j land 1 = j && i >= 0 && i < 2 && j >= 0 && j < 2 && a.(i) > 0 then begin
      a.(j) <- 0;
      print_int (1 / a.(i)) (*!*)
    end)");
  expect_marked(R"(let rec nest n =
      let r = ref n in
      if n > 0 then nest (n - 1);
      assert (!r = n)
    let rec chain (outer : int ref) n =
      let r = ref 1 in
      outer := 0;
      if n > 0 then chain r (n - 1);
      assert (!r = 1) (*!*)
    let main n = nest n; chain (ref 0) n)");
}

TEST_CASE("summaries follow an exception's blame") {
  expect_marked(R"(exception A exception B
    let f n = if n = 0 then raise A
      else if n = 1 then raise B (*!*)
    let main n = try f n with A -> ())");
  expect_marked(R"(let main n =
    try assert (n > 0) (*!*)
    with e -> List.iter (fun () -> raise e) [ () ])");
  expect_marked(R"(let main n = let r = ref 1 in
    (try r := 0; if n > 0 then raise Exit; r := 1 with Exit -> ());
    assert (!r >= 0);
    assert (!r = 1) (*!*))");
}

TEST_CASE("code that is not modelled costs only what it reaches") {
  const Analysed analysed(R"(let hidden = ref 1 let shown = ref 1 let written = ref 1
    let f x = written := 0; 10 / x
    let skipped () = Elsewhere.run shown f
    let main () = skipped ();
      print_int (1 / !hidden);
      print_int (1 / !shown);
      print_int (1 / !written))");
  CHECK(analysed.lines_without(analysed.proved) == Lines{2, 3, 6, 7});
}

TEST_CASE("summaries find the invariant of an abstract type") {
  const std::string interface =
      "type t val make : unit -> t val push : t -> (unit -> int) -> unit val top : t -> int";
  const auto stack = [](const char* push, const char* mark) {
    return fmt::format(R"(type t = {{ mutable data : int array; mutable size : int }}
      let make () = {{ data = [||]; size = 0 }}
      let push s f = {}
      let top s = if s.size = 0 then 0 else s.data.(s.size - 1) {})",
                       push, mark);
  };
  expect_marked(stack("let x = f () in s.size <- s.size + 1; s.data <- Array.append s.data [| x |]", ""),
                interface);
  // The callback may raise while the invariant is broken.
  expect_marked(stack("s.size <- s.size + 1; s.data <- Array.append s.data [| f () |]", "(*!*)"), interface);
}

TEST_CASE("each of many modules keeps its own invariant") {
  constexpr int kModules = 30;
  std::string text;
  std::string cases;
  for (int i = 0; i < kModules; ++i) {
    const bool is_wrong = i == 17;
    text += fmt::format(
        "let a{0} = Array.make 3 0 let n{0} = ref 0 let step{0} () = a{0}.(!n{0}) <- 1; if !n{0} < {1} then "
        "incr n{0} {2}\n",
        i, is_wrong ? 3 : 2, is_wrong ? "(*!*)" : "");
    cases += fmt::format("| {0} -> step{0} ()", i);
  }
  expect_marked(text + "let main () = while true do match read_int () with " + cases + " | _ -> () done");
}

TEST_CASE("large tables and matches are summarised by their bounds") {
  std::string elements;
  std::string cases;
  for (int i = 0; i < 500; ++i) {
    elements += fmt::format("{};", i * 7 % 100);
    cases += fmt::format("| {} -> {}", i, i * 3 % 50 + 1);
  }
  expect_marked(fmt::format(R"(let t = [| {} |] let f = function {} | _ -> 1
    let main n = let k = f n in
      print_int (Array.make 100 0).(t.(k));
      print_int (1 / t.(k - 1)) (*!*))",
                            elements, cases));
}

TEST_CASE("facts are checked, and survive an edit elsewhere") {
  const Analysed first(kSum);
  REQUIRE(first.proved == first.core->checks);
  REQUIRE_FALSE(first.facts.empty());
  CHECK(proved_by(*first.core, {}).empty());
  const std::string subject = first.facts[0].subject;
  for (const char* wrong :
       {"false", "{r} > {n} + 1", "{r} >=", "{r", "{missing} > 0", "{r}", "{r} >= {top: a} + {top: b}"})
    CHECK(proved_by(*first.core, {{subject, wrong}}).empty());

  const Analysed edited(
      std::string("let rec other n = if n > 0 then other (n - 1)\nlet () = other 3\n") + kSum, "",
      first.facts);
  CHECK(edited.proved == edited.core->checks);
  CHECK(edited.facts == first.facts);
  CHECK(edited.reports == 1);
}

TEST_CASE("facts and open checks are told in the source's names") {
  const Analysed proved(kSum);
  CHECK(mapped(describe(*proved.core, proved.facts), [](const Line& line) { return line.text; }) ==
        std::vector<std::string>{"sum n = r, where r >= n"});
  const Analysed open(R"(let rec twice n = if n <= 0 then 0 else 2 + twice (n - 1)
    let main a b = assert (twice a + twice b <> 4))");
  CHECK_THAT(explain(*open.core, open.core->checks).begin()->second,
             Catch::Contains("the result of `twice`"));
}

TEST_CASE("each entry has its own exceptions") {
  const Analysed analysed(R"(let first = function [] -> raise Not_found | x :: _ -> x + 0
    let safe l = try first l with Not_found -> 0)",
                          "val first : int list -> int val safe : int list -> int");
  const auto found = escapes(*analysed.core, analysed.facts);
  REQUIRE(found.size() == 2);
  REQUIRE(found[0].size() == 1);
  CHECK(found[0].begin()->exception == "Not_found");
  CHECK(found[1].empty());
}

TEST_CASE("the quick solver agrees with Z3") {
  using namespace backend;
  std::uint64_t seed = 1;
  const auto below = [&](unsigned bound) { return static_cast<int>(houdini::next_below(seed, bound)); };
  const Terms numbers{variable("x", Sort::integer()), variable("y", Sort::integer()),
                      variable("z", Sort::integer())};
  const Term flag = variable("b", Sort::boolean());
  const auto atom = [&] {
    Term sum = numbers[below(3)] * numeral(below(3) + 1) - numbers[below(3)] + numeral(below(9) - 4);
    if (below(8) == 0) sum = truncated_remainder(sum, numeral(3)) - numbers[below(3)];
    const Terms kinds{at_most(sum, numeral(0)), less(numeral(0), sum), is_zero(sum), !is_zero(sum),
                      equal(flag, is_zero(sum))};
    return kinds[below(kinds.size())];
  };
  std::map<Answer, int> counts;
  Solver z3;
  for (int i = 0; i < 300; ++i) {
    Terms formulas;
    // NOLINTNEXTLINE(misc-redundant-expression): each call draws a new atom
    for (int j = 0; j < 9; ++j) formulas.push_back(below(3) == 0 ? atom() : atom() || (atom() && atom()));
    houdini::QuickSolver quick(formulas, i);
    const Answer answer = quick.check();
    ++counts[answer];
    const Terms leaves = joined(numbers, {flag});
    if (answer == Answer::Satisfiable)
      CHECK(substitute(backend::all_of(formulas), leaves,
                       mapped(leaves, [&](Term each) { return quick.value(each); }))
                .is_true());
    if (answer == Answer::Unsatisfiable)
      CHECK(z3.check_with(backend::all_of(
                mapped(quick.core(), [&](std::size_t k) { return formulas[k]; }))) == Answer::Unsatisfiable);
  }
  CHECK(counts[Answer::Satisfiable] > 30);
  CHECK(counts[Answer::Unsatisfiable] > 30);
  CHECK(counts[Answer::Unknown] < 30);
}

}  // namespace
}  // namespace verify::frontend::summaries
