"""Higher-order clauses, and first-order ones in SMT-LIB."""

import samples
from command import CommandTest

HEADER = "environment\nR : int -> bool\nprogram\n"


class Clauses(CommandTest):
    def test_text_speaks_of_satisfiability(self):
        self.assertIn("a.inp: satisfiable\n", self.verify(self.write("a.inp", samples.SATISFIABLE), code=0).stdout)
        self.assertIn("a.inp: unsatisfiable\n", self.verify(self.write("a.inp", samples.UNSATISFIABLE), code=1).stdout)

    def test_notations(self):
        for definition in ["x > 0\n  && x < 9 => R x # remark", "R := \\x : int. x > 0;", "x ≥ 1 ∧ x ≠ 9 ⇒ R x"]:
            with self.subTest(definition):
                self.expect("safe", f"{HEADER}{definition}\ngoal\nR 0\n", name="a.hochc")
                self.expect("unsafe", f"{HEADER}{definition}\ngoal\nR 0\nR 1\n", name="a.hochc")

    def test_decidable_fragment_and_interpretation_are_shown(self):
        text = self.verify(self.write("a.hochc", samples.DATALOG_SATISFIABLE), code=0).stdout
        self.assertRegex(text, r"(?s)Interpretation:.*  a = .*higher-order Datalog")

    def test_mistakes_are_located(self):
        for clause, words in {
            "R R => R x": "sort int -> bool",
            "x > 0 => R x x": "argument|sort",
            "x > 0 => R x || R 1": "Horn|head",
            "¬(R x) => R x": "Horn|negat",
            "x > => R x": "(?i)expected",
            "x > 0 => Missing x": "Missing",
        }.items():
            with self.subTest(clause):
                cause = self.cause(f"{HEADER}{clause}\ngoal\nR 0\n", name="a.hochc")
                self.assertRegex(cause["message"], words)
                self.assertEqual(cause["span"]["line"], 4)

    def test_undeclared_relation_is_never_silently_taken_for_a_variable(self):
        for name, clause in {"Rr": "Rr x => R x", "not": "not (x > 0) => R x"}.items():
            with self.subTest(clause):
                report = self.report(self.write("a.hochc", f"{HEADER}{clause}\ngoal\nR 1\n"))
                remarks = " ".join(each["message"] for each in report["diagnostics"])
                if name != "not" or report["verdict"] != "safe":  # reading it as negation is right too
                    self.assertRegex(remarks, rf"\b{name}\b")

    def test_extension_in_capitals(self):
        self.expect("unsafe", samples.UNSATISFIABLE, name="A.HOCHC")

    def test_lines_that_end_in_carriage_returns_are_read_or_named(self):
        report = self.report(self.write("a.hochc", ("# remark\n" + samples.UNSATISFIABLE).replace("\n", "\r")))
        self.assertRegex(report["verdict"] + str(report["diagnostics"]), r"\Aunsafe|carriage return")


class SmtLib(CommandTest):
    def test_first_line_is_the_answer(self):
        for script, options, code, answer in [
            (samples.SMT_SAT, ["--invariants"], 0, "sat"),
            (samples.SMT_UNSAT, ["--proof"], 1, "unsat"),
            (samples.SMT_SAT, ["--engine", "resolution", "--timeout", "0.000001"], 3, "unknown"),
        ]:
            text = self.verify(self.write("a.smt2", script), *options, code=code).stdout
            self.assertEqual(text.splitlines()[0], answer)

    def test_mistakes_are_located(self):
        for command in ["(assert (Missing 1))", "(assert (forall ((x Int)) (or (R x) (R (+ x 1)))))"]:
            with self.subTest(command):
                cause = self.cause(f"(set-logic HORN)\n(declare-fun R (Int) Bool)\n{command}\n", name="a.smt2")
                self.assertEqual(cause["span"]["line"], 3, cause)
