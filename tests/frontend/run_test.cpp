// The interpreter, its clients, and the search for failing runs.
#include <catch2/catch.hpp>

#include "backend/vectors.hpp"
#include "frontend/load.hpp"
#include "frontend/run/reader.hpp"
#include "frontend/run/sampler.hpp"

using namespace verify;
using namespace verify::frontend;

namespace {

using Cause = Outcome::Cause;
using Texts = std::vector<std::string>;

std::unique_ptr<Program> load(const std::string& text, bool is_library = false) {
  return load_program(Source("m.ml", text), {.is_library = is_library});
}

Outcome only_run(const std::string& text) { return Interpreter(*load(text)).run({}, RunOptions::patient()); }

/// The first failure that the search finds, shrunk. Its check is 0 if there is none.
Counterexample found(const std::string& text, bool is_library = false, std::size_t steps = 50'000'000) {
  const auto program = load(text, is_library);
  Interpreter interpreter(*program);
  const std::optional<Outcome> failure = Sampler(*program, interpreter).search(steps);
  return failure ? interpreter.confirm(shrink(interpreter, *failure)).value_or(Counterexample())
                 : Counterexample();
}

/// The library is the module `M.L`.
std::string library(const std::string& signature, const std::string& body) {
  return "module L : sig " + signature + " end = struct " + body + " end";
}

std::string client_of(const std::string& signature, const std::string& body) {
  return found(library(signature, body), true).client;
}

/// Each is true under OCaml 4.13.
constexpr const char* kTruths[] = {
    "let f a = let k = a + 1 in fun b c -> k * b - c in let g = f 1 2 in f 1 2 3 = 1 && g 4 = 0",
    "let rec even n = n = 0 || odd (n - 1) and odd n = n <> 0 && even (n - 1) in even 3_000_000",
    "let rec ones = 1 :: twos and twos = 2 :: ones in List.nth ones 5 = 2 && compare ones ones = 0",
    "let rec f = let seen = ref 0 in fun n -> incr seen; if n = 0 then !seen else f (n - 1) in f 3 = 4",
    "match (Some 1, None) with (None, Some x) | (Some x, None) -> x = 1 | _ -> false",
    "let fs = ref [] in for i = 1 to 3 do fs := (fun () -> i) :: !fs done; List.map (fun f -> f ()) !fs = "
    "[3; 2; 1]",
    "let n = ref 0 in for _ = max_int - 1 to max_int do incr n done; !n = 2",
    "let make () = let exception E in (E, function E -> true | _ -> false) in "
    "let a, is_a = make () and b, _ = make () in is_a a && not (is_a b)",
    "nan <> nan && not (nan < 1.) && not ([nan] = [nan]) && compare nan nan = 0 && compare nan 0. = -1",
    "compare [|2|] [|1; 1|] = -1 && compare \"b\" \"aa\" = 1 && None < Some 0 && `B > `A && `Z < `A 0",
    "let f x = x in compare f f = 0 && (try f = f with Invalid_argument m -> m = \"compare: functional "
    "value\")",
    "let b = Bytes.create 1 in Bytes.unsafe_blit b 5 b 0 0; Bytes.length b = 1",
    "let f () = [1; 2] and g x = [x] in f () == f () && g 1 != g 1 && [||] == [||]",
    "Hashtbl.hash 1 = 883721435 && Hashtbl.hash \"abcde\" = 335633756 && Hashtbl.hash (1.5, [Some 'a'], `T "
    "2L) = 263561795",
    "-1 lsr 1 = max_int && Int32.add Int32.max_int 1l = Int32.min_int && Int64.div Int64.min_int (-1L) < 0L",
    "Printf.sprintf \"%x %5.2f %h\" (-1) 1.005 1.5 = \"7fffffffffffffff  1.00 0x1.8p+0\"",
};

}  // namespace

TEST_CASE("the machine agrees with OCaml") {
  for (const std::string truth : kTruths) {
    CAPTURE(truth);
    CHECK(only_run("let () = assert (" + truth + ")").kind == Outcome::Kind::Returns);
    CHECK(only_run("let () = assert (not (" + truth + "))").kind == Outcome::Kind::Raises);
  }
}

TEST_CASE("a run that gives up says why and where") {
  const Outcome overflow = only_run("let n = max_int\nlet m = 2 + n");
  CHECK(overflow.cause == Cause::Overflow);
  CHECK(overflow.span == Span(2, 8, 2, 13));
  CHECK(only_run("let n = 1 lsl 62").cause == Cause::Overflow);
  CHECK(only_run("let o = object end").cause == Cause::Unmodelled);
  CHECK(only_run("let a = Array.make (1 lsl 40) 0").cause == Cause::Memory);
  const auto cyclic = load("let rec a = 1 :: a and b = 1 :: b let same = a = b");
  CHECK(Interpreter(*cyclic).run({}, {.fuel = 100'000}).cause == Cause::Fuel);
}

TEST_CASE("a failure does not count if OCaml could overflow its stack first") {
  const std::string count = "let rec count n = if n = 0 then 0 else 1 + count (n - 1)\n";
  CHECK(only_run(count + "let () = assert (count 50_000 = 0)").kind == Outcome::Kind::Raises);
  CHECK(only_run(count + "let () = assert (count 1_000_000 = 0)").cause == Cause::Stack);
  CHECK(only_run(count + "let () = assert (count 1_000_000 > 0)").kind == Outcome::Kind::Returns);
}

TEST_CASE("a call with a tuple takes no memory, and still matches its pattern") {
  const auto program = load(
      "let rec go (n, Some k) = if n > 0 then go (n - 1, if n = 1 then None else Some 1)\nlet () = go "
      "(1_000_000, Some 1)");
  CHECK(Interpreter(*program).run({}, {.memory = 1 << 20}).kind == Outcome::Kind::Raises);
}

TEST_CASE("each run starts from the state that the top level left") {
  const auto program = load("let r = ref 0 let main (_ : int) = incr r; assert (!r = 1)");
  Interpreter interpreter(*program);
  for (int run = 0; run < 3; ++run) CHECK(interpreter.run({}).kind == Outcome::Kind::Returns);
}

TEST_CASE("the library's exception is blamed on its mention, even when a handler raises it again") {
  CHECK(found("let first = List.hd\nlet main (l : int list) = try first l with e -> raise e").span.line == 1);
  CHECK(found("let main (l : int list list) =\nList.map\nList.hd l").span.line == 3);
}

TEST_CASE("arguments are written as OCaml, small and printable") {
  CHECK(found("let main s = assert (String.length s < 3 || s.[0] = s.[2])").arguments == Texts{"\"aab\""});
  CHECK(found("let main s = assert (String.trim s <> \"key word\")").arguments == Texts{"\"key word\""});
  CHECK(found("let main x = assert (x <> 12.375)").arguments == Texts{"12.375"});
  CHECK(found("let main (x : float) = assert (x = x)").arguments == Texts{"nan"});
  CHECK(found("let main ?size ~n () = assert (size <> None || n < 3)").arguments ==
        Texts{"?size:(None)", "~n:(3)", "()"});
  CHECK(found("let main b = assert (Bytes.length b = 0)").arguments == Texts{"Stdlib.Bytes.of_string \"a\""});
}

TEST_CASE("a function argument is pure unless its answers must differ") {
  const Counterexample pure = found("let main f = assert (f 1 < 5)");
  CHECK(pure.arguments == Texts{"fun _ -> 5"});
  CHECK(pure.choices.empty());
  const Counterexample drawing = found("let main (f : unit -> int) = assert (f () = f ())");
  CHECK(drawing.arguments == Texts{"fun _ -> read_int ()"});
  CHECK(drawing.choices == decltype(drawing.choices){0, 1});
}

TEST_CASE("an abstract argument is built by the functions that give one") {
  const std::string counter = library("type t val zero : t val next : t -> t val value : t -> int",
                                      "type t = int let zero = 0 let next n = n + 1 let value n = n");
  CHECK(found(counter + " let main n = assert (L.value n < 2)").arguments == Texts{"L.next (L.next L.zero)"});
  CHECK(found(counter + " let main n = assert (L.value n >= 0)", false, 1'000'000).check == 0);
}

TEST_CASE("a message shows the value that broke the check") {
  CHECK(found("let main n = Char.chr (abs n + 256)").reason == "the call is Char.chr 256");
  CHECK(found("let main n = [|1|].(n + 1)").reason == "the index is 1 and the length 1");
  CHECK(found("let main n = match n + 7 with 1 -> ()").reason == "the value is 7");
  CHECK(found("let is_odd n = n mod 2 = 1 let main n = assert (is_odd (n + 2))").reason ==
        "is_odd 2 is false");
}

TEST_CASE("a long trace keeps the calls that were under way") {
  const Counterexample run = found(R"(let rec idle n = if n > 0 then idle (n - 1)
let check n = idle 500; assert (n > 0)
let main n = idle 500; check n)");
  const auto call = std::ranges::find(run.trace, "check 0", &Call::text);
  REQUIRE(call != run.trace.end());
  CHECK(call->leads_to_failure);
  CHECK(run.trace.size() < 300);
}

TEST_CASE("the world's text is an event, and failing to parse it is told apart") {
  const Counterexample malformed =
      found("let () = match read_line () with exception End_of_file -> () | s -> ignore (int_of_string s)");
  CHECK(malformed.is_malformed_input);
  REQUIRE(malformed.events.size() == 1);
  CHECK(malformed.events[0].what == "standard input");
  CHECK(malformed.choices.empty());
  const Counterexample literal =
      found("let () = (try ignore (read_line ()) with _ -> ()); ignore (int_of_string \"oops\")");
  CHECK(literal.exception == "Failure");
  CHECK_FALSE(literal.is_malformed_input);
}

TEST_CASE("a client is short, and names only what it uses twice") {
  CHECK(client_of("type t val parse : int -> t option val inverse : t -> int",
                  "type t = int let parse n = if n < 0 then None else Some n let inverse n = 1 / n") ==
        "M.L.inverse (Option.get (M.L.parse 0))");
  CHECK(client_of("type t val create : unit -> t val tick : t -> unit",
                  "type t = int ref let create () = ref 0 let tick r = incr r; assert (!r < 100)") ==
        "let v = M.L.create () in for _ = 1 to 100 do M.L.tick v done");
  CHECK(client_of("val same : int array -> int array -> unit",
                  "let same a b = assert (a = [||] || a != b)") == "let v = [|0|] in M.L.same v v");
}

TEST_CASE("a client catches what is raised on purpose, and its callbacks may raise") {
  CHECK(client_of("val add : unit -> unit val check : unit -> unit",
                  "let n = ref 0 let add () = incr n; failwith \"full\" let check () = assert (!n = 0)") ==
        "(try M.L.add () with Failure _ -> ()); M.L.check ()");
  CHECK(client_of(
            "val locked : (unit -> unit) -> unit",
            "let busy = ref false let locked f = assert (not !busy); busy := true; f (); busy := false") ==
        "let exception Callback_failed in (try M.L.locked (fun _ -> raise Callback_failed) with "
        "Callback_failed -> ()); "
        "M.L.locked (fun _ -> ())");
}

TEST_CASE("a client keeps what its callbacks are given, and calls the functions that it gets") {
  CHECK(client_of(
            "type t val borrow : (t -> unit) -> unit val use : t -> unit",
            "type t = bool ref let borrow f = let r = ref true in f r; r := false let use r = assert !r") ==
        "let kept = ref None in M.L.borrow (fun x -> (kept := Some x; ())); M.L.use (Option.get !kept)");
  CHECK(client_of("val counter : unit -> unit -> unit",
                  "let counter () = let r = ref 0 in fun () -> incr r; assert (!r < 2)") ==
        "let v = M.L.counter () in v (); v ()");
}

TEST_CASE("the exceptions that leave each entry are recorded") {
  const auto program = load("let safe n = n + 1 let strict n = if n < 0 then invalid_arg \"strict\"", true);
  Interpreter interpreter(*program);
  CHECK_FALSE(Sampler(*program, interpreter).search(200'000));
  CHECK(interpreter.escapes(0).empty());
  CHECK(mapped(interpreter.escapes(1), std::mem_fn(&Escape::exception)) == Texts{"Invalid_argument"});
}

TEST_CASE("a float's draw gives the float again") {
  for (const double real : {0.0, -1.0, 3.0, 0.3, -12.375, 1e-9, 2e6, 6.02e23})
    CHECK(float_of_draw(draw_of_float(real)) == real);
}
