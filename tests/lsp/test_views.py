import subprocess

from fixtures import BUGGY, BUGGY_CHECK, MEND, SAFE, SAFE_CHECK, ServerTest

EVERYTHING = {"start": {"line": 0, "character": 0}, "end": {"line": 1000, "character": 0}}
CONTENT_MODIFIED = -32801


def hover_text(buffer, fragment):
    return buffer.ask("hover", position=buffer.range_of(fragment)["start"])["contents"]["value"]


class Hover(ServerTest):
    def assert_type_and_invariant(self, text):
        signature, _, invariant = text.partition("\n\n")
        self.assertIn("sum : int -> int", signature)
        self.assertRegex(invariant, r"\bn\b.*[<>]|[<>].*\bn\b")

    def test_type_and_invariant_at_the_definition_and_at_a_use(self):
        self.start()
        buffer = self.open(SAFE)
        buffer.verdict()
        self.assert_type_and_invariant(hover_text(buffer, "sum n ="))
        self.assert_type_and_invariant(hover_text(buffer, "sum n >="))

    def test_invariant_survives_an_unrelated_edit(self):
        self.start()
        buffer = self.open(SAFE)
        buffer.verdict()
        before = hover_text(buffer, "sum n =")
        buffer.replace(("let rec", "(* Gauss *)\nlet unused x = x\n  let rec"))
        buffer.verdict()
        self.assert_type_and_invariant(before)
        self.assertEqual(hover_text(buffer, "sum n ="), before)
        self.assertEqual(hover_text(buffer, "unused"), "```ocaml\nunused : 'a -> 'a\n```")

    def test_nothing_on_a_keyword(self):
        self.start()
        buffer = self.open(SAFE)
        self.assertIsNone(buffer.ask("hover", position={"line": 0, "character": 1}))


class ProofMarks(ServerTest):
    def test_only_proved_checks_are_marked(self):
        self.start()
        buffer = self.open(SAFE.replace("let main", "let right") + "let wrong n = assert (n <> 7)\n")
        buffer.verdict()
        check = buffer.range_of(SAFE_CHECK)
        [lens] = buffer.ask("codeLens")
        self.assertEqual(lens["range"]["start"], check["start"])
        self.assertIn("proved", lens["command"]["title"])
        [hint] = buffer.ask("inlayHint", range=EVERYTHING)
        self.assertEqual((hint["position"], hint["label"]), (check["end"], "✓"))
        self.assertEqual(buffer.ask("inlayHint", range=buffer.range_of("let rec sum")), [])

    def test_edit_withdraws_the_marks_and_asks_for_a_refresh(self):
        refresh = {"refreshSupport": True}
        self.start({"workspace": {"codeLens": refresh, "inlayHint": refresh}})
        buffer = self.open(SAFE)
        buffer.verdict()
        self.assertTrue(self.client.all_of("workspace/codeLens/refresh"))
        self.assertTrue(self.client.all_of("workspace/inlayHint/refresh"))
        buffer.replace((">= n", "> n"))
        self.assertEqual(buffer.ask("codeLens"), [])
        self.assertEqual(buffer.ask("inlayHint", range=EVERYTHING), [])


class SaveTest(ServerTest):
    def command_for(self, buffer, fragment):
        buffer.verdict()
        [action] = buffer.ask("codeAction", range=buffer.range_of(fragment), context={"diagnostics": []})
        return {key: action["command"][key] for key in ("command", "arguments")}

    def assert_fails_under_ocaml(self, path):
        run = subprocess.run(["ocaml", path], stdin=subprocess.DEVNULL, capture_output=True, text=True)
        self.assertEqual(run.returncode, 2)
        self.assertIn("Assert_failure", run.stderr)

    def test_saved_test_fails_under_ocaml(self):
        self.start()
        command = self.command_for(self.open(BUGGY, "é #1.ml"), BUGGY_CHECK)
        saved = self.folder / "é #1_counterexample.ml"
        self.assertEqual(self.client.request("workspace/executeCommand", command), saved.as_uri())
        self.assert_fails_under_ocaml(saved)

    def test_saved_test_replays_choices_and_overwrites_nothing(self):
        self.start()
        existing = self.folder / "program_counterexample.ml"
        existing.write_text("precious")
        command = self.command_for(self.open("let main () = assert (read_int () <> 42)\n"), "assert")
        self.client.request("workspace/executeCommand", command)
        self.assertEqual(existing.read_text(), "precious")
        self.assert_fails_under_ocaml(self.folder / "program_counterexample_2.ml")

    def test_an_inferred_contract_is_offered_and_then_proved(self):
        self.start()
        buffer = self.open(SAFE)
        buffer.verdict()
        [action] = buffer.ask("codeAction", range=buffer.range_of("rec sum"), context={"diagnostics": []})
        [[edit]] = action["edit"]["changes"].values()
        self.assertEqual(edit["range"]["start"], buffer.range_of("n + sum (n - 1)")["end"])
        self.assertIn("ensures", edit["newText"])
        with_contract = self.open(SAFE.replace("(n - 1)", "(n - 1)" + edit["newText"]), "other.ml")
        self.assertEqual(with_contract.verdict()["verdict"], "safe")

    def test_a_broken_clause_is_marked(self):
        self.start()
        buffer = self.open("let next n = n + 1\n(*@ r = next n\n      ensures r < n *)\n")
        self.assertEqual(buffer.verdict()["verdict"], "unsafe")
        self.assertEqual([each["range"]["start"]["line"] for each in buffer.final_diagnostics()], [2])

    def test_no_action_away_from_a_failure(self):
        self.start()
        buffer = self.open(BUGGY)
        buffer.verdict()
        self.assertEqual(buffer.ask("codeAction", range=buffer.range_of("x + y"), context={"diagnostics": []}), [])

    def test_action_of_an_older_version_is_refused(self):
        self.start()
        buffer = self.open(BUGGY)
        command = self.command_for(buffer, BUGGY_CHECK)
        buffer.replace(MEND)
        self.assertEqual(self.client.exchange("workspace/executeCommand", command)["error"]["code"], CONTENT_MODIFIED)
        self.assertEqual(list(self.folder.iterdir()), [])
