// Each trap of the semantics, met by the interpreter and by the clauses on their own.
#include <catch2/catch.hpp>

#include "backend/vectors.hpp"
#include "frontend/clauses/translate.hpp"
#include "frontend/load.hpp"
#include "frontend/run/sampler.hpp"
#include "hochc/search/search.hpp"
#include "hochc/solve.hpp"
#include "hochc/text/format.hpp"

using namespace verify;
using namespace verify::frontend;

namespace {

hochc::Problem clauses_of(const Program& program) {
  const auto core = core::lower(program);
  return translate(*core, {Question::Kind::Fails, core->checks}).problem;
}

std::unique_ptr<Program> load(const std::string& text) { return load_program(Source("test.ml", text)); }

/// Each is true under OCaml 4.13.
constexpr const char* kTruths[] = {
    "(-7) / 2 = -3 && (-7) mod 2 = -1 && 7 mod (-2) = 1",
    "let r = ref 0 in let f () = incr r; !r in (f (), f ()) = (2, 1)",
    "let r = ref 0 in let f () = incr r; !r in (match f (), f () with a, b -> a - b) = -1",
    "let r = ref 0 in let f () = incr r; Some !r in let Some a, Some b = f (), f () in a = 1 && b = 2",
    "let f (Some x) y = x + y in (try ignore (f None); false with Match_failure _ -> true)",
    "let make () = ref 0 in let l = [make (); make ()] in List.hd l := 1; !(List.nth l 1) = 0",
    "let a = Array.make 2 (ref 0) in a.(0) := 5; !(a.(1)) = 5",
    "let m = Array.make_matrix 2 2 0 in m.(0).(1) <- 3; m.(1).(1) = 0 && m.(0).(1) = 3",
    "(match (1, 2) with (x, _ | _, x) when x = 2 -> false | _ -> true)",
    "let r = ref 0 in (try (try r := 1; raise Exit with Not_found -> r := 2) with Exit -> incr r); !r = 2",
    "compare [1; 2] [1] = 1 && None < Some 0 && [|2|] < [|1; 1|] && \"ab\" < \"b\"",
    "let rec nest n f = if n = 0 then f else nest (n - 1) (fun x -> f (x * 2)) in nest 3 succ 1 = 9",
    "let pick b = if b then succ else fun x -> x - 1 in List.map (fun b -> pick b 0) [true; false] = [1; -1]",
    "Printf.sprintf \"%d%%%s\" (-12) \"x\" = \"-12%x\"",
    R"(Printf.sprintf "%03d|%3s|%-2d|%1d" (-1) "a" 7 42 = "-01|  a|7 |42")",
    "let r = ref 0 in let[@warning \"-8\"] a, Some b = ((r := 1), Some (r := 2)) in !r = 1",
    "let r = ref 0 in let a, Some b = ((r := 1), Some (r := 2)) [@@warning \"-8\"] in !r = 1",
    "let r = ref 0 in (match List.((r := 1), (r := 2)) with _, _ -> !r = 1)",
    "let r = ref 0 in (match ((r := 1), (r := 2) : unit * unit) with _, _ -> !r = 2)",
    R"(let r = ref 0 in let t k = r := 10 * !r + k in let f () = t 3; fun () () -> () in
       (|>) (t 2) (f (t 1)) (t 4); !r = 4213)",
    R"(let bind r f = match r with Ok x -> f x | Error _ as e -> e in
       bind (Error 1) (fun x -> Ok (x > 0)) = Error 1)",
    R"(let f = function (None | Some []) as n, _ | _, (None as n) -> n | _ -> Some [true] in
       f (Some [], Some 'a') = Some [])",
    "let ((k, []) as p) = (1, List.tl ['a']) in p = (k, List.tl [true])",
    "let (let*) = Option.bind in (let* x : int = Option.Some 1 in Some (x > 0)) = Some true",
    "let r = ref 1 in (match r with {contents = x} when max x 0 = 2 -> false | {contents = x} -> x = 1)",
};

}  // namespace

TEST_CASE("the interpreter and the clauses agree with OCaml") {
  const std::string truth = GENERATE(from_range(std::begin(kTruths), std::end(kTruths)));
  INFO(truth);
  const auto denied = load("let () = assert (not (" + truth + "))");
  const auto claimed = load("let () = assert (" + truth + ")");
  CHECK(Interpreter(*denied).run({}).kind == Outcome::Kind::Raises);
  CHECK(Interpreter(*claimed).run({}).kind == Outcome::Kind::Returns);
  std::vector<bool> refuted;
  for (const Program* program : {denied.get(), claimed.get()}) {
    const hochc::Problem problem = clauses_of(*program);
    for (const hochc::Clause& clause : problem.clauses) {
      CHECK(clause.span.known());
      CHECK_NOTHROW(hochc::check_sorts(problem, clause));
    }
    refuted.push_back(false);
    hochc::search_by_unfolding(problem, [&](const hochc::Derivation&) { return refuted.back() = true; });
  }
  CHECK(refuted == std::vector{true, false});
}

TEST_CASE("iter and add give the paper's four clauses") {
  const auto program = load(R"(let add x y = x + y
let rec iter f s n = if n <= 0 then s else f n (iter f s (n - 1))
let main n = if n >= 1 then assert (iter add n n > n + n))");
  CHECK_THAT(hochc::write_clauses(clauses_of(*program)), Catch::EndsWith(R"(program
r = x + y => Add x y r
n <= 0 && r = s => Iter f s n r
n > 0 && Iter f s (n - 1) r_2 && f n r_2 r => Iter f s n r

goal
E n, r : int. n > 0 && r <= 2 * n && Iter Add n n r
)"));
}

TEST_CASE("a refutation gives a tape that fails, with inputs and choices in order") {
  const auto program = load(R"(type t = A | B of int * bool
let main (t : t list) (a : int array) = match t with
  | [A; B (n, true)] when Array.length a = 2 -> assert (read_int () - read_int () <> 1000 || a.(1) <> 777 || n <> -5)
  | _ -> ())");
  const hochc::Problem problem = clauses_of(*program);
  const hochc::Witness witness = hochc::solve(problem).value_or(hochc::Witness());
  Interpreter interpreter(*program);
  const Tape tape =
      shrink(interpreter, interpreter.run(read_tape(problem, witness.derivations.at(0)).value_or(Tape())));
  const Counterexample run = interpreter.confirm(tape).value_or(Counterexample());
  CHECK(run.arguments == std::vector<std::string>{"[A; B (-5, true)]", "[|0; 777|]"});
  CHECK(run.choices == decltype(run.choices){0, 1000});
}

TEST_CASE("guided runs close in on a deep bug, and shrinking makes it least") {
  const auto program = load(
      "let rec count n = if n <= 0 then 0 else 7 + count (n - 1)\nlet main n m = assert (count n <> 4361 || "
      "m < 90)");
  Interpreter interpreter(*program);
  const Outcome failure = Sampler(*program, interpreter).search(30'000'000).value_or(Outcome());
  REQUIRE(failure.kind == Outcome::Kind::Raises);
  CHECK(shrink(interpreter, failure) == Tape{623, 90});
}

TEST_CASE("guided runs find a long sequence of choices") {
  const auto program =
      load(R"(let code = [|3; 14; 15; 9; 26; 5; 35; 8; 9; 7; 9; 32; 38; 4; 6; 26; 43; 3; 8; 32|]
let rec lock at = assert (at < 20); if read_int () = code.(at) then lock (at + 1)
let main () = lock 0)");
  Interpreter interpreter(*program);
  CHECK(Sampler(*program, interpreter).search(3'000'000).value_or(Outcome()).tape.size() == 20);
}

TEST_CASE("a record is told by its set of fields") {
  CHECK_NOTHROW(
      load("type a = {x : int} type b = {x : int; y : int} let f n = {x = n} let g (r : a) = r = f 1"));
}

TEST_CASE("functions that only use each other are entries") {
  const auto entries = [](const std::string& text) {
    return mapped(load(text)->entries, std::mem_fn(&Entry::name));
  };
  using Names = std::vector<std::string>;
  CHECK(entries("let rec even n = n = 0 || odd (n - 1) and odd n = even (n - 1)") == Names{"even", "odd"});
  CHECK(entries("let rec f n = g n and g n = g n") == Names{"f"});
  CHECK(entries("let rec f n = g n and g n = f n let h n = f n") == Names{"h"});
}

TEST_CASE("a run that overflows is no counterexample") {
  CHECK(Interpreter(*load("let () = assert (max_int + 1 < 0)")).run({}).kind == Outcome::Kind::GivesUp);
}

TEST_CASE("a chain of conditionals gives clauses of linear size") {
  const auto size_for = [](int length) {
    std::string text = "let rec f n = if n <= 0 then 0 else f (n - 1)\nlet main n =\n";
    for (int i = 0; i < length; ++i) text += "if n > " + std::to_string(i) + " then assert (f n = 0);\n";
    return hochc::write_clauses(clauses_of(*load(text + "()"))).size();
  };
  CHECK(size_for(200) < 12 * size_for(20));
}

TEST_CASE("polymorphism stops at mutable values") {
  CHECK_NOTHROW(load("let id x = x let a = id 1 let b = id true"));
  CHECK_THROWS_WITH(load("let r = ref [] let () = r := [1]; r := [true]"),
                    Catch::Contains("has type bool, but type int"));
  CHECK_THROWS_WITH(load("let f g = (g 1, g true)"), Catch::Contains("has type bool, but type int"));
}
