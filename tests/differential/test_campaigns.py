"""The campaigns on given programs, and that each campaign can fail. VERIFY names the binary."""

import contextlib
import io
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import budget
import inferred_types
import planted_failures
from product import TARGET, Product

HERE = Path(__file__).parent


class Judges(unittest.TestCase):
    def test_the_exit_code_shows_what_is_wrong_or_open(self) -> None:
        def code(**counts: int) -> int:
            statuses = budget.Statuses({("prover a", status): n for status, n in counts.items()})
            with contextlib.redirect_stderr(io.StringIO()):
                return budget.exit_code(statuses, {"prover": 0.5})

        self.assertEqual(code(decided=2, undecided=2, failed=0), 0)
        self.assertEqual(code(decided=2, undecided=3), budget.TOO_MUCH_OPEN)
        self.assertEqual(code(), budget.TOO_MUCH_OPEN)
        self.assertEqual(code(undecided=3, failed=1), budget.DISAGREEMENT)

    def test_a_type_must_be_neither_more_general_nor_less(self) -> None:
        text, signature = "type n = int let ( * ) (x : n) y = (x, y)", "val ( * ) : n -> 'a -> n * 'a"
        for ours, expected in {
            "M.n -> 'b -> M.n * 'b": "decided",
            "int -> 'b -> int * 'b": "decided",
            "int -> int -> int * int": "failed",
            "'b -> 'a -> 'b * 'a": "failed",
            "other -> 'a -> other * 'a": "undecided",
        }.items():
            with self.subTest(ours):
                [(status, _)] = inferred_types.compare(text, signature, {"( * )": ours})
                self.assertEqual(status, expected)

    def test_visits_are_counted_at_each_point(self) -> None:
        text = "let () = for i = 1 to 3 do if i > 5 then exit 1 else if i > 1 then print_int i done"
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder) / "loop.ml").write_text(text)
            points = planted_failures.points_of(planted_failures.build_finder(Path(folder)), path)
        visits = planted_failures.visits_of(text, points)
        self.assertEqual([visits[point] for point in points], [3, 0, 3, 2])


@unittest.skipUnless("VERIFY" in os.environ, "VERIFY does not name the binary")
class Campaigns(unittest.TestCase):
    def passes(self, script: str, *arguments: str, subject: str = str(HERE / "programs")) -> None:
        command = [sys.executable, "-B", str(HERE / script), "--verify", os.environ["VERIFY"], *arguments]
        done = subprocess.run([*command, subject], capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)

    def test_inferred_types_are_ocamls(self) -> None:
        self.passes("inferred_types.py")

    def test_no_planted_failure_is_proved(self) -> None:
        self.passes("planted_failures.py", "--count", "3", "--timeout", "2")

    def test_induction_proves_no_false_law(self) -> None:
        self.passes("families.py", "--count", "12", "--timeout", "0.5", subject="induction")

    def test_contracts_agree_with_their_oracles(self) -> None:
        self.passes("families.py", "--count", "15", subject="contracts")

    def test_a_prover_is_asked_about_the_target_alone(self) -> None:
        product = Product(Path(os.environ["VERIFY"]), timeout=30)
        program = "let main n =\n  assert (n + 1 > n); %s\n  assert (n > 0) %s\n"
        texts = [program % (TARGET, ""), program % ("", TARGET)]
        for prover in ("summaries", "specialise"):
            answers = [report["answer"] for report in product.probe(f"prove:{prover}", texts)]
            self.assertEqual(answers, ["proved", "unproved"], prover)

    def test_the_probe_says_whether_clauses_are_exact(self) -> None:
        product = Product(Path(os.environ["VERIFY"]), timeout=30)
        texts = ["let main n = assert (n > 0)", "let main n = assert (float_of_int n +. 1. > 0.)"]
        self.assertEqual([report["exact"] for report in product.probe("clauses", texts)], [True, False])
