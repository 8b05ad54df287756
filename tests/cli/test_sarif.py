"""--format sarif."""

import json

from command import CommandTest
from samples import BRIEFLY, ILL_TYPED, ITER_UNSAFE, SAFE, UNDECIDED, UNSAFE, UNSATISFIABLE


def beside_notes(run):
    """A search may or may not come to a run that overflows, and note it."""
    return [each for each in run["results"] if each["level"] != "note"]


class Sarif(CommandTest):
    def only_run(self, *arguments, code):
        log = json.loads(self.verify("--format", "sarif", *arguments, code=code).stdout)
        self.assertEqual(log["version"], "2.1.0")
        [run] = log["runs"]
        rules = {rule["id"] for rule in run["tool"]["driver"]["rules"]}
        for result in run["results"]:
            self.assertIn(result["ruleId"], rules)
            self.assertIn(result["level"], ("error", "warning", "note"))
        return run

    def test_trace_is_a_code_flow(self):
        [result] = self.only_run(self.write("a.ml", ITER_UNSAFE), code=1)["results"]
        steps = result["codeFlows"][0]["threadFlows"][0]["locations"]
        calls = [(step["nestingLevel"], step["location"]["message"]["text"]) for step in steps]
        self.assertEqual(calls[:3], [(0, "main 1"), (1, "iter add 1 1 = 2"), (2, "iter add 1 0 = 1")])

    def test_location_is_a_uri_with_utf16_columns_from_one(self):
        [result] = self.only_run(self.write("my dir/a.ml", "(*😀*)" + UNSAFE), code=1)["results"]
        place = result["locations"][0]["physicalLocation"]
        self.assertEqual(place["artifactLocation"]["uri"], "my%20dir/a.ml")
        self.assert_has(place["region"], startLine=1, startColumn=20, endLine=1, endColumn=35)

    def test_several_files_make_one_run(self):
        names = [self.write("a.ml", "let main n = 1 / n"), self.write("b.ml", SAFE), self.write("c.inp", UNSATISFIABLE)]
        run = self.only_run(*names, code=1)
        self.assertEqual([result["ruleId"] for result in run["results"]], ["division", "unsatisfiable"])
        self.assertTrue(run["invocations"][0]["executionSuccessful"])

    def test_bad_input_is_an_unsuccessful_invocation(self):
        run = self.only_run(self.write("a.ml", ILL_TYPED), "missing.ml", code=2)
        self.assertEqual(len(run["results"]), 2)
        self.assertFalse(run["invocations"][0]["executionSuccessful"])

    def test_undecided_check_is_a_warning(self):
        run = self.only_run(self.write("a.ml", UNDECIDED), *BRIEFLY, code=3)
        self.assertEqual({(each["ruleId"], each["level"]) for each in beside_notes(run)}, {("undecided", "warning")})

    def test_undecided_check_stays_beside_a_failure(self) -> None:
        program = UNDECIDED.replace("if n > 4", "assert (n <> 3); if n > 4")
        run = self.only_run(self.write("a.ml", program), "--all", "--timeout", "2", code=1)
        self.assertEqual([each["ruleId"] for each in beside_notes(run)], ["assertion", "undecided"])
        self.assertRegex(beside_notes(run)[1]["message"]["text"], "^This check")

    def test_fields_that_code_scanning_requires(self) -> None:
        run = self.only_run(self.write("a.ml", UNSAFE), "missing.ml", code=2)
        for rule in run["tool"]["driver"]["rules"]:
            for field in ("shortDescription", "fullDescription", "help"):
                self.assertTrue(rule[field]["text"], rule)
        for result in run["results"]:
            region = result["locations"][0]["physicalLocation"]["region"]
            self.assertEqual(set(region), {"startLine", "startColumn", "endLine", "endColumn"})
            self.assertIn("primaryLocationLineHash", result["partialFingerprints"])

    def test_fingerprint_follows_the_line_and_not_its_number(self) -> None:
        first, moved, changed = (
            self.only_run(self.write("a.ml", text), code=1)["results"][0]["partialFingerprints"]
            for text in (UNSAFE, "\n\n  " + UNSAFE, UNSAFE.replace("7", "8"))
        )
        self.assertEqual(first, moved)
        self.assertNotEqual(first, changed)
