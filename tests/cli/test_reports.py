"""The text and JSON reports."""

import json

from command import CommandTest, span
from samples import BRIEFLY, ILL_TYPED, ITER_UNSAFE, SAFE, UNDECIDED, UNSAFE

ITER_REPORT = """\
File "a.ml", line 3, characters 28-57:
3 | let main n = if n >= 1 then assert (iter add n n > n + n)
                                ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^
Error: This assertion fails for main 1, where 2 > 2 is false

  main 1                  line 3
    iter add 1 1 = 2      line 3
      iter add 1 0 = 1    line 2
      add 1 1 = 2         line 2

a.ml: unsafe
"""


class Text(CommandTest):
    def test_counterexample_is_shown_on_the_source(self):
        result = self.verify(self.write("a.ml", ITER_UNSAFE), code=1)
        self.assertEqual((result.stdout, result.stderr), (ITER_REPORT, ""))

    def test_safe_states_its_assumption(self):
        self.assertRegex(self.verify(self.write("a.ml", SAFE), code=0).stdout, r"overflows 63 bits.*\na.ml: safe\n\Z")

    def test_nothing_to_check_is_not_followed_by_a_count_of_checks(self):
        text = self.verify(self.write("a.ml", "let f n = assert (n > 0)\nlet main () = ()\n"), code=0).stdout
        self.assertNotRegex(text, r"(?s)nothing to check.*the one check")

    def test_span_over_several_lines(self):
        text = self.verify(self.write("a.ml", "let main n =\n  assert (n\n    > 0)\n"), code=1).stdout
        self.assertRegex(text, r'\AFile "a.ml", lines 2-3, characters 2-8:\n')

    def test_long_trace_folds_its_middle(self):
        program = "let rec down n = if n = 0 then assert false else down (n - 1)\nlet main () = down 500\n"
        text = self.verify(self.write("a.ml", program), code=1).stdout
        self.assertRegex(text, r"(?s)down 500.*\.\.\. \d+ more calls.*down 0")
        self.assertLess(text.count("\n"), 50)

    def test_the_program_prints_nothing(self):
        program = 'let () = print_string ("he" ^ "llo")\n' + SAFE
        self.assertNotIn("hello", self.verify(self.write("a.ml", program), code=0).stdout)

    def test_escape_sequences_in_the_source_do_not_reach_the_terminal(self):
        self.assertNotIn("\x1b", self.verify(self.write("a.ml", "(* \x1b[2J *) " + UNSAFE), code=1).stdout)


class Json(CommandTest):
    def test_every_promised_field(self):
        report = self.expect("unsafe", ITER_UNSAFE)
        place = span(3, 28, 57)
        self.assert_has(report, schema=1, file="a.ml", diagnostics=[])
        self.assertIsInstance(report["seconds"], float)
        key = "main: assertion: assert (iter add n n > n + n)"
        self.assertEqual(report["checks"], [{"kind": "assertion", "status": "fails", "span": place, "key": key}])
        [found] = report["counterexamples"]
        self.assert_has(found, entry="main", arguments=["1"], choices=[], exception="Assert_failure", span=place)
        self.assert_has(found["trace"][0], depth=1, call="iter add 1 1", result="2", span=span(3, 36, 48))

    def test_one_line_a_file_in_the_order_given(self):
        names = [self.write("c.ml", UNSAFE), self.write("a.ml", ILL_TYPED), "missing.ml", self.write("b.ml", SAFE)]
        reports = [json.loads(line) for line in self.verify("--format", "json", *names, code=2).stdout.splitlines()]
        self.assertEqual([each["file"] for each in reports], names)
        self.assertEqual([each["verdict"] for each in reports], ["unsafe", "error", "error", "safe"])

    def test_library_failure_is_at_the_users_call(self):
        self.assert_has(self.counterexample("let main l = 1 + List.hd l\n"), span=span(1, 17, 26), arguments=["[]"])

    def test_choices_are_in_the_order_drawn(self):
        program = "let main () = assert ((Random.bool (), read_int ()) <> (true, 5))\n"
        self.assertEqual(json.dumps(self.counterexample(program)["choices"]), "[5, true]")

    def test_unknown_has_a_reason_to_act_on(self):
        report = self.expect("unknown", UNDECIDED, *BRIEFLY)
        self.assertIn("--timeout", report["reason"])
        self.assertIn("unknown", [check["status"] for check in report["checks"]])
