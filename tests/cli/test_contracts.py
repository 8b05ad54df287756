"""Gospel contracts: each kind of clause, kept and broken, with counterexamples run under the real `ocaml`."""

import re

from command import CommandTest, Json, span

CHOICE = re.compile(r"\{\{(.*?)\?\?(.*?)\}\}")
FILE_NAME = re.compile(r"^-- (\S+)\n", re.MULTILINE)


class TableTest(CommandTest):
    """A program may be several files, each after a line `-- NAME`, and may hold one `{{safe??unsafe}}` choice."""

    OPTIONS = ["--contracts"]
    has_replayed = False

    def outcome(self, program: str, *options: str) -> Json:
        place = f"case{len(list(self.folder.iterdir()))}"
        parts = FILE_NAME.split(program if FILE_NAME.match(program) else f"-- a.ml\n{program}")
        names = [self.write(f"{place}/{name}", f"{text}\n") for name, text in zip(parts[1::2], parts[2::2])]
        path = place if names[0].endswith("/dune") else names[0]
        return self.report(path, *self.OPTIONS, "--jobs", "1", "--emit-test", place, *options)

    def assert_confirmed(self, report: Json) -> None:
        """A test replays only its first counterexample, since `ocaml` is slow to compile one."""
        self.assertEqual(report["verdict"], "unsafe", report)
        if self.has_replayed:
            return
        self.has_replayed = True
        found = report["counterexamples"][0]
        complaint = " ".join(self.execute("ocaml", "-w", "-a", found["test"]).stderr.split())
        place = rf' \("[^"]*", {found["span"]["line"]},' if found["exception"] == "Assert_failure" else ""
        self.assertRegex(complaint, rf"Exception: (\w+\.)*{found['exception'].split('.')[-1]}{place}")

    def assert_safe(self, programs: list[str]) -> None:
        for program in programs:
            with self.subTest(program):
                report = self.outcome(program)
                self.assertEqual((report["verdict"], report.get("skipped", [])), ("safe", []), report)

    def assert_unsafe(self, programs: list[str], *options: str) -> None:
        for program in programs:
            with self.subTest(program):
                self.assert_confirmed(self.outcome(program, *options))

    def assert_pairs(self, programs: list[str]) -> None:
        self.assert_safe([CHOICE.sub(r"\1", program) for program in programs])
        self.assert_unsafe([CHOICE.sub(r"\2", program) for program in programs])

    def assert_never_safe(self, programs: list[str], *options: str) -> None:
        """For a broken clause that may be skipped. The limit only shortens a search that cannot succeed."""
        for program in programs:
            with self.subTest(program):
                report = self.outcome(program, "--timeout", "1", *options)
                self.assertIn(report["verdict"], ["unsafe", "unknown"], report)
                if report["verdict"] == "unsafe":
                    self.assert_confirmed(report)


class Functions(TableTest):
    def test_parameters_and_results(self):
        self.assert_pairs([
            "let f x = x + 1\n(*@ r = f x ensures r > x{{?? + 1}} *)",
            "let f x = x + 1\n(*@ ensures result > x{{?? + 1}} *)",
            "let f x = 10 / x\n(*@ r = f x requires x > 0 *)\n"
            "let main n = if n > {{0??-3}} && n <> 0 then ignore (f n)",
            "let f ~a ~b = a - b\n(*@ r = f ~a ~b ensures r = {{a - b??b - a}} *)",
            "type p = { a : int; b : int }\nlet f ~(x : int) ~y:(u, v) { a; _ } ?z () = x + u + a\n"
            "(*@ r = f ~x ~y p ?z () ensures r = x + {{fst??snd}} y + p.a *)",
            "let f (a, b) () = (b, a)\n(*@ x, y = f (a, b) () ensures x = b && y = {{a??b}} *)",
            "let f = function [] -> 0 | _ :: _ -> 1\n(*@ r = f param ensures r = 0 <-> param {{=??<>}} [] *)",
            "let main n =\n  let g x = x + n\n  (*@ r = g x ensures r {{>=??>}} x + n *) in\n  ignore (g 1)",
            "let k = 5\n(*@ ensures k = {{5??6}} *)",
            "let f a b = a - b\n(*@ r = f b a ensures r = {{b - a??a - b}} *)",
            "let f x = let x = x + 1 in x\n(*@ r = f x ensures r {{>??=}} x *)",
        ])

    def test_old_and_modifies(self):
        self.assert_pairs([
            "let f r = incr r\n(*@ f r modifies r ensures !r = old !r + {{1??2}} *)",
            "let f (a : int array) = a.(0) <- a.(0) + 1\n"
            "(*@ f a requires Array.length a > 0 modifies a ensures a.(0) = {{old a.(0) + 1??(old a).(0)}} *)",
            "let c = ref 0\nlet f () = incr c\n(*@ f () modifies c ensures !c {{>??=}} old !c *)",
            "let size r = !r\nlet f r = incr r\n(*@ f r ensures size r = old (size r) + {{1??0}} *)",
            "let f (a : int ref) (b : int ref) = {{a??b}} := 1\n(*@ f a b modifies a *)",
            "type t = { mutable a : int; mutable b : int }\nlet f t = t.{{a??b}} <- 1\n(*@ f t modifies t.a *)",
        ])

    def test_old_of_a_call_that_needs_the_result_sees_the_old_state(self):
        program = "let c = ref 0\nlet get i = !c + i\nlet f () = incr c; 0\n"
        program += "(*@ r = f () ensures get r {} old (get r) *)"
        self.assert_never_safe([program.format("=")])
        self.assertIn(self.outcome(program.format(">"), "--timeout", "1")["verdict"], ["safe", "unknown"])

    def test_a_parameter_may_be_a_part_of_what_is_modified(self):
        self.assert_safe([
            "type t = { r : int ref; mutable n : int }\nlet f t (r : int ref) = t.r := 1\n"
            "(*@ f t r modifies t.r *)\nlet main () = let r = ref 0 in f { r; n = 0 } r",
        ])

    def test_layouts(self):
        self.assert_pairs([
            "let f x = x + 1;;\n(*@ r = f x ensures r > x{{??+1}} *)",
            'let[@inline] f x = begin x + 1 end [@@ocaml.warning "-32"]\n(** Doc. *)\n'
            "(*@ r = f x (* why *) ensures r > x{{??+1}} *)\n;;",
            "let (f : int -> int) = (fun x -> x + 1)\n(*@ r = f x ensures r > x{{??+1}} *)",
            "let f y = begin function 0 -> 1 | _ -> y end\n(*@ r = f y x ensures r > 0 {{|| y <= 0??}} *)",
            "let f n = (for i = (1) to (n) do (*@ invariant i > {{0??1}} *) () done);\n"
            "begin while false do (*@ invariant true *) (); done end",
            "let ( + ) a b = a - b let not x = x let ( && ) a b = a || b\nlet raise _ = ()\nlet f x = x\n"
            "(*@ r = f x ensures {{r = x??r = x -> r <> x}} *)",
            "type 'a t = Z | S of ('a * 'a) t\nlet rec d : 'a. 'a t -> int = function Z -> 0 | S t -> 1 + d t\n"
            "(*@ r = d t ensures r {{>=??>}} 0 *)\nlet main () = ignore (d (S Z))",
        ])

    def test_an_operator_has_a_header(self):
        self.assert_pairs([
            "let ( +! ) a b : int = a + b\n(*@ r = (+!) a b ensures r = a {{+??-}} b *)",
        ])

    def test_the_type_of_the_result_still_reaches_the_body(self):
        self.assert_safe([
            "type _ t = I : int t | B : bool t\nlet f (type a) (t : a t) : a = match t with I -> 1 | B -> true\n"
            "(*@ r = f t ensures true *)\nlet main () = ignore (f B)",
            "type _ t = I : int t | B : bool t\nlet f : type a. a t -> a = function I -> 1 | B -> true\n"
            "(*@ r = f t ensures true *)\nlet main () = ignore (f B)",
            "type a = A | B type b = A | C\nlet f x : a = if x then A else B\n(*@ r = f x ensures true *)\n"
            "let g x : a = A\n(*@ r = g x ensures r = A *)",
            "type a = { x : int } type b = { x : int }\nlet f () : a = { x = 1 }\n(*@ r = f () ensures true *)",
            "let g () : (int -> 'a, unit, 'a) format = \"%d\"\n(*@ r = g () ensures true *)",
        ])


class Exceptions(TableTest):
    def test_raises_and_checks(self):
        self.assert_pairs([
            "exception E of int\nlet f x = if x < 0 then raise (E x) else x\n"
            "(*@ r = f x raises E n -> n < {{0??-1}} *)",
            "let f x = if x < 0 then raise Not_found else if x = 0 then raise Exit else x\n"
            "(*@ r = f x raises Not_found -> x < 0 {{| Exit -> x = 0??}} *)",
            "exception E of int\nlet f x = if x < 0 then raise (E 1) else raise (E 2)\n"
            "(*@ f x raises E 1 -> x < 0 | E 2 -> x {{>=??>}} 0 *)",
            "let f (q : int Queue.t) = Queue.pop q\n(*@ r = f q {{raises Queue.Empty??ensures true}} *)",
            'let f x = if x {{<??<=}} 0 then invalid_arg "f" else x\n(*@ r = f x checks x >= 0 ensures r = x *)',
        ])

    def test_no_handler_takes_a_broken_clause(self):
        self.assert_unsafe([
            "let f x = x\n(*@ r = f x requires x > 0 *)\nlet main n = try ignore (f n) with _ -> ()",
            "let f x = x\n(*@ r = f x ensures r > 0 *)\n"
            "let main n = match f n with _ -> () | exception Assert_failure _ -> ()",
            "let f x = x\n(*@ r = f x ensures r > 0 *)\n"
            "let main n = Fun.protect ~finally:(fun () -> exit 0) (fun () -> ignore (f n))",
            "let f x = if x < 0 then raise Exit\n(*@ f x ensures true *)\nlet main n = try f n with Exit -> ()",
        ])

    def test_a_payload_that_no_pattern_matches_is_not_listed(self):
        self.assert_unsafe([
            "exception E of int\nlet f x = if x < 0 then raise (E 2)\n(*@ f x raises E 1 -> true *)",
            'let f x = if x < 0 then failwith "b"\n(*@ f x raises Failure "a" *)',
        ])

    def test_an_unlisted_exception_is_blamed_wherever_it_goes(self):
        self.assert_unsafe([
            "let rec f x = if x < 0 then raise Exit else if x > 0 then try f (-1) with Exit -> ()\n"
            "(*@ f x ensures true *)\nlet main n = if n > 0 then f n",
            "let f x = if x < 0 then raise Exit\n(*@ f x ensures true *)\n"
            "let main n = Fun.protect ~finally:(fun () -> exit 0) (fun () -> f n)",
        ])
        self.assert_unsafe([
            "let f (q : int Stack.t) = Stack.pop q\n(*@ r = f q ensures true *)",
            "let f (g : int -> int) x = if x < 0 then raise Exit else g x\n(*@ r = f g x ensures true *)",
        ], "--api")

    def test_a_false_checks_allows_no_other_exception(self):
        self.assert_unsafe([
            "let f x = if x < 0 then raise Exit else x\n(*@ r = f x checks x >= 0 raises Exit *)",
        ])


class LoopsAndVariants(TableTest):
    def test_invariants(self):
        self.assert_pairs([
            "let f n = let s = ref 0 in\n  for i = 1 to n do\n    (*@ invariant !s = 2 * (i{{-1??}}) *)\n"
            "    s := !s + 2 done; !s",
            "let f n = let s = ref 0 in\n  for i = n downto 1 do\n    (*@ invariant !s = n - i {{??&& i > 0}} *)\n"
            "    incr s done; !s",
            "let f n = let i = ref 0 in\n  while !i < n do\n    (*@ invariant !i >= 0 variant n {{-??+}} !i *)\n"
            "    incr i done",
        ])

    def test_variants(self):
        self.assert_pairs([
            "let rec ev n = if n = 0 then true else od (n - 1)\n(*@ r = ev n requires n >= 0 variant n *)\n"
            "and od n = if n = 0 then false else ev (n{{-1??+0}})\n(*@ r = od n requires n >= 0 variant n *)\n"
            "let main n = if n >= 0 then ignore (ev n)",
            "let rec f l = match l with [] -> 0 | x :: t -> if x = 3 then 1 + f {{t??l}} else 0\n"
            "(*@ r = f l variant l *)",
            "let rec f a b = if a <= 0 then 0 else if b <= 0 then f (a - 1) 5 else f a (b {{- 1??+ 1}})\n"
            "(*@ r = f a b requires a >= 0 && b >= 0 variant a, b *)",
        ])
        self.assert_unsafe([
            "let rec f n = if n = 0 then 0 else f (n - 1)\n(*@ r = f n variant n *)",
            "let app g x = g x\nlet rec f n = if n <= 0 then 0 else app f n\n(*@ r = f n variant n *)",
            "let f n = let i = ref n in\n  while !i <> 0 do (*@ variant !i *) decr i done",
            "(*@ function rec g (x : integer) : integer = g x + 1\n      variant x *)\nlet f x = x\n"
            "(*@ r = f x ensures g x = 0 *)",
        ])

    def test_structural_variants(self):
        program = "type t = L | N of t * t\nlet rec f t = match t with L -> 0 | N (a, b) -> f {}\n"
        program += "(*@ r = f t variant t *)"
        self.assert_safe([program.format("a + f b")])
        self.assert_never_safe([program.format("(N (b, a))")])


class Types(TableTest):
    def test_invariants(self):
        self.assert_pairs([
            "type t = { lo : int; hi : int }\n(*@ invariant lo <= hi *)\n"
            "let widen t = { t with hi = t.hi {{+??-}} 1 }",
            "type t = A of int | B\n(*@ with self invariant match self with A n -> n > 0 | B -> true *)\n"
            "let mk n = if n > {{0??-1}} then A n else B",
            "type t = { mutable n : int }\n(*@ invariant n >= 0 *)\n"
            "let dec t = if t.n > {{0??-1}} then t.n <- t.n - 1",
            "type 'a t = { l : 'a list; n : int }\n(*@ invariant n = List.length l *)\n"
            "let empty = { l = []; n = 0 }\nlet push x t = { l = x :: t.l; n = t.n + {{1??2}} }\n"
            'let main () = ignore (push 1 empty); ignore (push "a" empty)',
        ])
        self.assert_unsafe([
            "-- m.mli\ntype t = private { n : int }\n(*@ invariant n > 0 *)\nval make : int -> t\n-- m.ml\n"
            "type t = { n : int }\nlet make n = { n }",
            "type t = { mutable n : int }\n(*@ invariant n >= 0 *)\n"
            "let f (l : t list) = List.iter (fun t -> t.n <- -1) l",
            "-- m.mli\ntype t\nval g : t\nval break : unit -> unit\nval use : t -> unit\n-- m.ml\n"
            "type t = { mutable n : int }\n(*@ invariant n >= 0 *)\nlet g = { n = 0 }\nlet break () = g.n <- -1\n"
            "let use t = assert (t.n >= 0)",
        ])

    def test_an_invariant_holds_outside_its_module(self):
        self.assert_pairs([
            "module M = struct type t = { n : int }\n(*@ invariant n > 0 *) end\n"
            "let main x = ignore { M.n = {{1??x}} }",
            "module M = struct type t = { n : int }\n(*@ invariant n > 0 *) end\nopen M\n"
            "let f t = assert (t.n > {{0??1}})",
        ])
        self.assert_never_safe([
            "-- lib/dune\n(library (name m))\n-- lib/m.ml\ntype t = { n : int }\n(*@ invariant n > 0 *)\n"
            "let f t = 10 / t.n\n-- bin/dune\n(executable (name main) (libraries m))\n-- bin/main.ml\n"
            "let () = ignore { M.n = 0 }",
        ])

    def test_a_global_value_keeps_its_invariant(self):
        self.assert_never_safe([
            "type t = { mutable n : int }\n(*@ invariant n >= 0 *)\nlet g = { n = 0 }\nlet main () = g.n <- -1",
        ])
        self.assert_never_safe([
            "type t = { mutable n : int }\n(*@ invariant n >= 0 *)\nlet g = { n = 0 }\nlet break () = g.n <- -1\n"
            "let use (t : t) = assert (t.n >= 0)",
        ], "--api")


class Signatures(TableTest):
    def test_interfaces_functors_and_projects(self):
        self.assert_pairs([
            "-- m.mli\nval f : int -> by:int -> int\n(*@ r = f x ~by requires by > 0 ensures r > x *)\n-- m.ml\n"
            "let f y ~by = y {{+??-}} by",
            "-- m.mli\nval f : int -> int\n(*@ r = f x ensures r > x *)\n-- m.ml\nlet add a b = a + b\n"
            "let f = add {{1??0}}",
            "-- m.mli\nval limit : int\nval f : int -> int\n(*@ r = f x ensures r <= limit *)\n-- m.ml\n"
            "let limit = 9\nlet f x = min x limit\nlet limit = {{9??3}}",
            "-- m.mli\nmodule A : sig val f : int -> int\n(*@ r = f x ensures r > x *) end\n-- m.ml\n"
            "module A = struct let f x = x + {{1??0}} end",
            "module type S = sig val f : int -> int\n(*@ r = f x ensures r > x *) end\n"
            "module M : S = struct let f x = x + {{1??0}} end\nlet main n = ignore (M.f n)",
            "module F (X : sig val f : int -> int\n(*@ r = f x ensures r > x *) end) = struct\n"
            "let g x = X.f (X.f x)\n(*@ r = g x ensures r > x + {{1??2}} *)\nend",
            'external e : int -> int = "e"\n(*@ r = e x requires x > 0 ensures r > x *)\n'
            "let main n = if n > 0 then assert (e n > {{1??2}})",
            "-- lib/dune\n(library (name m))\n-- lib/m.mli\nval f : int -> int\n"
            "(*@ r = f x requires x > 0 ensures r >= 0 *)\n-- lib/m.ml\nlet f x = x\n-- bin/dune\n"
            "(executable (name main) (libraries m))\n-- bin/main.ml\nlet () = ignore (M.f {{1??0}})",
        ])
        self.assert_unsafe([
            "module F (X : sig val f : int -> int\n(*@ r = f x ensures r > x *) end) = struct let g x = X.f x end\n"
            "module M = F (struct let f x = x end)\nlet main n = ignore (M.g n)",
            "module type S = sig val f : int -> int\n(*@ r = f x ensures r > x *) end\n"
            "module F (X : S) = struct let g x = X.f x end\nmodule B = struct let f x = x end\nmodule M = F (B)\n"
            "let main n = ignore (M.g n)",
            "module type S = sig val f : int -> int\n(*@ r = f x ensures r > x *) end\n"
            "let main n = let module M : S = struct let f x = x end in ignore (M.f n)",
            "-- m.mli\nval f : int -> int\n(*@ r = f x ensures r > x *)\n-- m.ml\n"
            "module A = struct let f x = x end\ninclude A",
        ])

    def test_each_module_that_has_the_signature_is_checked(self):
        self.assert_never_safe([
            "module type S = sig val f : int -> int\n(*@ r = f x ensures r > x *) end\n"
            "module A : S = struct let f x = x + 1 end\nmodule B = struct let f x = x end\nmodule C : S = B\n"
            "let main n = ignore (A.f n + C.f n)",
            "module type S = sig val f : int -> int\n(*@ r = f x ensures r > x *) end\n"
            "module B = struct let f x = x end\nmodule M = (B : S)\nlet main n = ignore (M.f n)",
            "module N = struct module type S = sig val f : int -> int\n(*@ r = f x ensures r > x *) end end\n"
            "module M : N.S = struct let f x = x end\nlet main n = ignore (M.f n)",
            "module type S = sig val f : int -> int\n(*@ r = f x ensures r > x *) end\n"
            "let m = (module struct let f x = x end : S)\nlet main n = let module M = (val m) in ignore (M.f n)",
            "-- m.mli\nmodule A : sig val f : int -> int\n(*@ r = f x ensures r > x *) end\n-- m.ml\n"
            "module B = struct let f x = x end\nmodule A = B",
            "-- m.mli\nmodule A : sig val f : int -> int\n(*@ r = f x ensures r > x *) end\n-- m.ml\n"
            "module F (X : sig end) = struct let f x = x end\nmodule A = F (struct end)",
        ])


class Logic(TableTest):
    def test_quantifiers_and_lemmas(self):
        self.assert_pairs([
            "let f x = x + 1\n(*@ r = f x ensures exists i. 0 <= i <= {{1??0}} && r = x + i *)",
            "(*@ lemma l : forall x y. x < y -> x + {{1??2}} <= y *)",
            "(*@ function rec len (l : int list) : integer = match l with [] -> 0 | _ :: t -> 1 + len t *)\n"
            "(*@ lemma l : forall l : int list. len l {{>= 0??< 2}} *)",
            "-- m.mli\n(*@ predicate pos (x : integer) = x > 0 *)\nval f : int -> int\n"
            "(*@ r = f x ensures pos r *)\n-- m.ml\nlet f x = max x {{1??0}}",
        ])
        self.assert_unsafe([
            "let f x = x\n(*@ r = f x ensures (forall i. 0 <= i < 2 -> i < 1) || (forall j. 0 <= j < 2 -> j > 0) *)",
            "let f x = x\n(*@ r = f x ensures forall i. 0 <= i < 2 -> exists j. 0 <= j < 1 && j = i *)",
            "(*@ predicate p (n : integer) = forall i. 0 <= i < n -> i < 2 *)\nlet f x = x\n"
            "(*@ r = f x ensures not (p 1) || p 3 *)",
            "module M = struct (*@ lemma l : forall x. x * x > 0 *) end\nlet main () = ()",
        ])

    def test_what_is_trusted_is_listed(self):
        for program, trusted in [
            ("(*@ axiom order : forall x. x + 1 > x *)\nlet main n = assert (n = n)", "axiom order"),
            ('external e : int -> int = "e"\n(*@ r = e x ensures r > x *)\nlet main n = assert (e n > n)', "e keeps"),
        ]:
            with self.subTest(program):
                self.assertIn(trusted, self.outcome(program)["assumes"])

    def test_a_clause_that_cannot_be_checked_is_skipped(self):
        for before, clause, reason in [
            ("let c = ref 0 let g () = incr c; true", "g ()", "writes"),
            ("let g () : bool = exit 0", "g ()", "ends the program"),
            ("(*@ function rec g (x : integer) : integer = g x + 1 *)", "g x = 0", "may not end"),
            ("", "Random.bool ()", "reads input"),
            ("", "Set.mem x {}", "set"),
            ("type t = { n : int } (*@ model view : int sequence *)", "x.view = r.view", "model"),
        ]:
            with self.subTest(before + clause):
                report = self.outcome(f"{before}\nlet f x = x\n(*@ r = f x ensures {clause} *)")
                self.assertEqual(report["verdict"], "unknown")
                [skipped] = [each for each in report["skipped"] if each["span"]["line"] == 3]
                self.assertIn(reason, skipped["reason"])

    def test_a_clause_may_call_a_continuation_unless_that_could_loop(self):
        program = """let rec count l k = match l with [] -> k 0 | _ :: r -> count r (fun n -> k (n + 1))
            (*@ r = count l k ensures r = k (List.length l) *)
            let main l = count l (fun n -> n)"""
        self.assertEqual(self.outcome(program, "--timeout", "1").get("skipped", []), [])
        for knot in [
            "let r = ref succ let () = r := (fun n -> !r n)",
            "type t = T of (t -> int) let self (T f as t) = f t let loop = T self",
            "let self (`T f as t) = f t let loop = `T self",
            "let rec spin = let _ = 0 in fun n -> spin n",
            "module rec M : sig val f : int -> int end = struct let f n = M.f n end let spin = [fun n -> M.f n]",
        ]:
            with self.subTest(knot):
                skipped = self.outcome(f"{knot}\n{program}", "--timeout", "1")["skipped"]
                self.assertIn("ensures", [each["name"] for each in skipped])

    def test_a_function_that_a_clause_calls_cannot_change_the_run(self):
        self.assert_never_safe([
            "let c = ref 0\nlet f (p : int -> bool) = ()\n(*@ f p requires p 0 *)\n"
            "let main () = f (fun _ -> incr c; true); assert (!c > 0)",
            "type t = { run : unit -> bool }\nlet c = ref 0\nlet f t = ()\n(*@ f t requires t.run () *)\n"
            "let main () = f { run = fun () -> incr c; true }; assert (!c > 0)",
            "let rec g (x : int) : bool = g x\nlet f (p : int -> bool) = ()\n(*@ f p requires p 0 *)\n"
            "let main () = f g; assert false",
            "let k = ref (fun (x : int) -> true)\nlet () = k := fun x -> !k x\nlet g x = !k x\nlet f x = x\n"
            "(*@ r = f x requires g x *)\nlet main n = ignore (f n); assert false",
        ])


class Errors(TableTest):
    def test_each_is_at_its_place_in_the_comment(self):
        for contract, culprit, message in [
            ("r = f x ensures r > ;", ";", "Syntax error"),
            ('r = f x ensures r = "a"', '"a"', "type string"),
            ("r = f x ensures y > 0", "y", "Unbound value y"),
            ("r = f x requires r > 0", "r", "Unbound value r"),
            ("r = f x ensures r + 1", "r + 1", "type bool"),
            ("r = f x raises Nope", "Nope", "Unbound constructor"),
        ]:
            with self.subTest(contract):
                cause = self.cause(f"let f x = x + 1\n(*@ {contract} *)\n", "--contracts")
                column = len("(*@ ") + contract.rindex(culprit)
                self.assertEqual(cause["span"], span(2, column, column + len(culprit)))
                self.assertIn(message, cause["message"])

    def test_a_name_that_is_wrong_is_not_ignored(self):
        cause = self.cause("let f x = incr x\n(*@ f x modifies nope *)\n", "--contracts")
        self.assert_has(cause["span"], line=2)

    def test_a_program_cannot_call_what_contracts_call(self):
        report = self.expect("unknown", "let main n = Verify_contract.assume (n > 0); assert (n > 0)\n")
        self.assertIn("cannot be found", report["skipped"][0]["reason"])

    def test_without_the_option_a_contract_is_a_comment(self):
        self.expect("safe", "let f x = x\n(*@ garbage ( *)\n")


class Certificates(TableTest):
    def test_one_is_good_only_for_its_own_contract(self):
        program = "let f x = x + 1\n(*@ r = f x ensures r > x + {} *)\n"
        self.verify("--contracts", "--certificate", "proof", self.write("kept.ml", program.format(0)), code=0)
        self.verify("--contracts", "--certificate", "run", self.write("broken.ml", program.format(1)), code=1)
        self.verify("check", "--contracts", "kept.ml", "proof", code=0)
        self.verify("check", "--contracts", "broken.ml", "run", code=1)
        self.verify("check", "--contracts", "broken.ml", "proof", code=2)
        self.verify("check", "--contracts", "kept.ml", "run", code=2)
