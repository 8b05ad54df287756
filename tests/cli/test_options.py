"""Options that choose what is verified, how, and what is shown of it."""

import time

from command import CommandTest
from samples import BRIEFLY, ITER_SAFE, ITER_UNSAFE, SAFE, UNDECIDED, UNSAFE


class Entry(CommandTest):
    HELPER = "let helper n = assert (n > 0)\nlet main () = helper 1\n"

    def test_main_is_the_default(self):
        self.expect("safe", self.HELPER)

    def test_entry_overrides_main(self):
        self.assert_has(self.counterexample(self.HELPER, "--entry", "helper"), entry="helper", arguments=["0"])

    def test_last_main_counts(self):
        self.expect("safe", UNSAFE + SAFE)
        self.expect("unsafe", SAFE + UNSAFE)

    def test_without_main_each_unused_function_is_an_entry(self):
        program = "let used n = assert (n > 0)\nlet first () = used 1\nlet second n = 1 / n\n"
        found = self.expect("unsafe", program, "--all")["counterexamples"]
        self.assertEqual([each["entry"] for each in found], ["second"])

    def test_main_that_is_no_function_does_not_hide_checks_silently(self):
        report = self.report(self.write("a.ml", "let f n = assert (n > 0)\nlet main = 3\n"))
        self.assertNotEqual((report["verdict"], report["diagnostics"]), ("safe", []))

    def test_misspelt_entry_is_an_error(self):
        self.assertRegex(self.cause(self.HELPER, "--entry", "helpr")["message"], "helpr.*helper")


class All(CommandTest):
    MIXED = """\
let main n =
  assert (n + 1 > n);
  assert (n <> 3);
  if n > 0 && n < 0 then assert (n = 1);
  if n > 5 && n < 5 then assert false;
  100 / n
"""

    def test_every_check_gets_a_status(self):
        report = self.expect("unsafe", self.MIXED, "--all")
        statuses = {check["span"]["line"]: check["status"] for check in report["checks"]}
        self.assertEqual(statuses, {2: "proved", 3: "fails", 4: "unreachable", 5: "proved", 6: "fails"})
        self.assertEqual([each["arguments"] for each in report["counterexamples"]], [["3"], ["0"]])

    def test_only_the_vacuous_assertion_is_warned_of(self):
        diagnostics = self.expect("unsafe", self.MIXED, "--all")["diagnostics"]
        self.assertEqual([(each["severity"], each["span"]["line"]) for each in diagnostics], [("warning", 4)])

    def test_without_it_the_first_counterexample_ends_the_run(self):
        self.assertEqual(len(self.expect("unsafe", self.MIXED)["counterexamples"]), 1)


class Evidence(CommandTest):
    def test_invariants_are_in_source_names(self):
        text = self.verify("--invariants", self.write("a.ml", ITER_SAFE), code=0).stdout
        self.assertRegex(text, r"iter add s n = r, where .*r >")

    def test_proof_goes_rule_by_rule(self):
        text = self.verify("--proof", self.write("a.ml", ITER_UNSAFE), code=1).stdout
        self.assertEqual(text.count("Resolution with"), 3)
        self.assertRegex(text, "Constraint refutation.*n = 1")

    def test_stats_name_the_winner(self):
        stats = self.expect("safe", ITER_SAFE, "--stats")["stats"]
        self.assertIn("read", stats["phases"])
        self.assertLessEqual(set(stats["winners"]), set(stats["strategies"]))
        self.assertNotEqual(stats["winners"], [])


class Engines(CommandTest):
    def test_engine_that_does_not_apply_blames_no_time_limit(self):
        self.assertIn("--engine auto", self.expect("unknown", ITER_SAFE, "--engine", "finite")["reason"])

    def test_each_refuter_finds_the_smallest_input(self):
        for engine in ("auto", "resolution", "unfolding", "runs"):
            with self.subTest(engine):
                self.assertEqual(self.counterexample(ITER_UNSAFE, "--engine", engine)["arguments"], ["1"])

    def test_resolution_proves_only_by_running_out_of_goals(self):
        self.expect("safe", SAFE, "--engine", "resolution")
        self.expect("unknown", ITER_SAFE, "--engine", "resolution", *BRIEFLY)

    def test_provers_alone(self):
        self.expect("safe", ITER_SAFE, "--engine", "invariants")
        report = self.report(self.write("a.ml", ITER_UNSAFE), "--engine", "invariants", *BRIEFLY)
        self.assertIn(report["verdict"], ("unsafe", "unknown"))

    def test_one_worker_is_enough(self):
        self.expect("safe", ITER_SAFE, "--jobs", "1")

    def test_timeout_is_honoured(self):
        start = time.monotonic()
        self.expect("unknown", UNDECIDED, *BRIEFLY)
        self.assertLess(time.monotonic() - start, 15)

    def test_failure_that_needs_overflow_is_no_counterexample(self):
        report = self.expect("unknown", "let main n = assert (n + 1 <= max_int)\n", *BRIEFLY)
        self.assertEqual(report["counterexamples"], [])
