"""What is skipped, the world, the order of evaluation, libraries and the cache."""

import json

from command import CommandTest


class Skipping(CommandTest):
    def test_each_definition_is_named_with_its_reason(self):
        for definition, name, reason in [
            ("let p () = object method x = 1 end", "p", "object"),
            ("class c = object end", "c", "class"),
            ("let f x = Obj.magic x", "f", "Obj"),
            ("let f l = Lsit.length l", "f", "Lsit"),
            ("let f x = [%lwt x]", "f", "extension"),
            ('external f : int -> string = "stub"', "f", "stub"),
        ]:
            with self.subTest(definition):
                [skipped] = self.expect("safe", f"\n{definition}\nlet main n = assert (n + 1 > n)\n")["skipped"]
                self.assertEqual(skipped["name"], name)
                self.assertIn(reason, skipped["reason"])
                self.assert_has(skipped["span"], line=2, column=0, end_column=len(definition))

    def test_reaching_it_is_unknown_and_costs_only_what_it_can_touch(self):
        report = self.expect(
            "unknown",
            "let r = ref 0\nlet poke () = Other.run r\n"
            "let main n = if n > 0 then poke ();\n  assert (n + 1 > n);\n  assert (!r = 0)\n",
            "--timeout", "3",
        )
        self.assertEqual([check["status"] for check in report["checks"]], ["proved", "unknown"])
        self.assertIn("poke", report["reason"])

    def test_it_may_call_what_it_names(self):
        report = self.expect(
            "unknown", "let half n = assert (n > 0)\nlet go () = Other.run half\nlet main () = half 1; go ()\n",
            "--timeout", "3",
        )
        self.assertEqual([check["status"] for check in report["checks"]], ["unknown"])

    def test_a_failure_elsewhere_is_still_found(self):
        self.expect("unsafe", "let log s = Other.log s\nlet main n = if n > 0 then log \"\" else assert (n <> -7)\n")

    def test_no_proof_after_opening_a_missing_module(self):
        self.expect("unknown", "open Other\nlet () = assert (1 + 1 = 2)\n", "--timeout", "3")


class World(CommandTest):
    def test_what_it_held_is_shown_and_input_comes_last(self):
        program = "let () =\n  let word = Sys.argv.(1) in\n  assert (word <> \"stop\")\n"
        report = self.expect("unsafe", program, "--all")
        self.assertEqual([check["kind"] for check in report["checks"]], ["assertion", "input"])
        self.assertIn("stop", [event["value"] for event in report["counterexamples"][0]["world"]])

    def test_no_real_file_is_touched(self):
        self.write("kept", "contents")
        self.report(self.write("a.ml", 'let () = close_out (open_out "kept"); Sys.remove "kept"\n'), "--timeout", "2")
        self.assertEqual(self.read("kept"), b"contents")


class Order(CommandTest):
    def test_parts_that_interfere_get_a_warning(self):
        report = self.expect("safe", "let main () =\n  let c = ref 0 in\n  assert ((incr c; 0) + !c = 0)\n")
        [warning] = report["diagnostics"]
        self.assert_has(warning["span"], line=3)
        self.assertIn("order", report["assumes"])

    def test_parts_that_only_read_get_none(self):
        report = self.expect("safe", "let main () =\n  let c = ref 0 in\n  incr c; assert (!c + !c = 2)\n")
        self.assertEqual(report["diagnostics"], [])
        self.assertNotIn("order", report["assumes"])

    def test_an_annotated_conjunction_still_skips_its_operand(self):
        self.expect("safe", "let main n = ((&&) : bool -> bool -> bool) (n <> 0) (7 / n > 0)\n")


class Models(CommandTest):
    def test_buffers_of_equal_contents_may_differ(self):
        program = "let main (_ : int) = assert (Buffer.create 1 = Buffer.create 9)\n"
        self.expect("unknown", program, "--engine", "invariants", "--timeout", "2")


class Libraries(CommandTest):
    STACK = "type t = int list\nlet empty = []\nlet push x s = x :: s\nlet top s = List.hd s\n"
    INTERFACE = "type t\nval empty : t\nval push : int -> t -> t\n\nval top : t -> int\n"

    def library(self, interface, *options, code):
        self.write("pile.ml", self.STACK)
        return json.loads(self.verify("--format", "json", *options, self.write("pile.mli", interface), code=code).stdout)

    def test_a_client_is_the_counterexample(self):
        [failure] = self.library(self.INTERFACE, code=1)["counterexamples"]
        self.assertEqual(failure["client"], "Pile.top Pile.empty")
        self.assertEqual(failure["span"]["file"], "pile.ml")

    def test_a_documented_exception_is_no_failure(self):
        report = self.library(self.INTERFACE + "(** @raise Failure if it is empty. *)\n", "--raises", code=0)
        [escape] = report["raises"]
        self.assert_has(escape, value="Pile.top", exception="Failure", documented=True, seen=True)

    def test_abstract_values_are_not_forged(self):
        self.write("pile.ml", "type t = int list\nlet one x = [x]\nlet top s = List.hd s\n")
        self.verify(self.write("pile.mli", "type t\nval one : int -> t\nval top : t -> int\n"), code=0)


class Cache(CommandTest):
    def test_a_stale_entry_proves_nothing(self):
        program = "let rec sum n = if n <= 0 then 0 else n + sum (n - 1)\nlet main n = assert (sum n {} n)\n"
        self.expect("safe", program.format(">="), "--cache", "kept")
        self.expect("safe", program.format(">="), "--cache", "kept")
        self.expect("unsafe", program.format(">"), "--cache", "kept")

    def test_evidence_is_used_in_place_of_a_search(self):
        program = "let rec sum n = if n <= 0 then 0 else n + sum (n - 1)\nlet main n = assert (sum n >= n)\n"
        self.expect("safe", program, "--cache", "kept", "--engine", "exact")
        self.expect("safe", program, "--cache", "kept", "--engine", "runs")
