"""--baseline."""

import json

from command import CommandTest
from samples import UNDECIDED

OLD = "let first n = assert (n <> 7)\n"
NEW = "let second n = 10 / n\n"


class Baseline(CommandTest):
    def save(self, path: str, *options: str, code: int = 1) -> None:
        self.write("old.json", self.verify(path, "--all", "--format", "json", *options, code=code).stdout)

    def against(self, path: str, *options: str, code: int) -> str:
        return self.verify(path, "--baseline", "old.json", *options, code=code).stdout

    def test_a_failure_that_has_moved_does_not_count(self) -> None:
        self.save(self.write("a.ml", OLD))
        text = self.against(self.write("a.ml", "\n\nlet fine n = assert (n = n)\n" + OLD.replace(" (n", "\n  (n")), code=0)
        self.assertNotIn("Error:", text)
        self.assertIn("a.ml: unsafe, with nothing new since the baseline", text)

    def test_a_formatter_may_indent_the_reports(self) -> None:
        names = [self.write("a.ml", OLD), self.write("b.ml", OLD)]
        self.save(*names)
        reports = [json.dumps(json.loads(line), indent=2) for line in self.read("old.json").splitlines()]
        self.write("old.json", "\r\n".join(reports))
        self.against(*names, code=0)

    def test_a_new_failure_counts_wherever_the_old_one_is(self) -> None:
        self.save(self.write("a.ml", OLD))
        for program in (OLD + NEW, NEW + OLD):
            text = self.against(self.write("a.ml", program), code=1)
            self.assertEqual(text.count("Error:"), 1)
            self.assertIn("divides by zero", text)

    def test_an_unknown_check_does_not_count(self) -> None:
        self.save(self.write("a.ml", UNDECIDED), "--timeout", "1", code=3)
        self.against(self.write("a.ml", "\n" + UNDECIDED), "--timeout", "1", code=0)

    def test_json_and_sarif_keep_everything_and_say_what_is_old(self) -> None:
        self.save(self.write("a.ml", OLD))
        report = json.loads(self.against(self.write("a.ml", OLD + NEW), "--format", "json", code=1))
        self.assertEqual([each.get("in_baseline", False) for each in report["checks"]], [True, False])
        results = json.loads(self.against("a.ml", "--format", "sarif", code=1))["runs"][0]["results"]
        self.assertEqual({each["ruleId"]: each["baselineState"] for each in results}, {"assertion": "unchanged", "division": "new"})

    def test_a_project(self) -> None:
        self.write("p/a.ml", OLD)
        self.save("p")
        self.write("p/a.ml", "\n" + OLD)
        self.against("./p/", code=0)
        self.write("p/b.ml", OLD)
        self.assertIn('File "p/b.ml"', self.against("p", code=1))

    def test_a_report_of_the_first_release(self) -> None:
        span = {"line": 1, "column": 14, "end_line": 1, "end_column": 29}
        checks = [{"kind": "assertion", "status": "fails", "span": span}]
        self.write("old.json", json.dumps({"schema": 1, "file": "a.ml", "verdict": "unsafe", "checks": checks}))
        self.against(self.write("a.ml", "\n" + OLD), code=0)
        self.against(self.write("a.ml", NEW + OLD), code=1)

    def test_a_malformed_or_missing_baseline(self) -> None:
        self.assertIn("No such file", self.against(self.write("a.ml", OLD), code=2))
        self.write("old.json", "\na.ml: unsafe\n")
        self.assertIn('File "old.json", line 2, characters 0-12:', self.against("a.ml", code=2))
