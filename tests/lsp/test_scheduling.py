from fixtures import BUGGY, ENDLESS, ENDLESS_CHECK, SAFE, ServerTest
from lsp_client import DIAGNOSTICS, VERDICT, eventually


class Cancellation(ServerTest):
    def test_edit_ends_the_superseded_search(self):
        self.start()
        buffer = self.open(ENDLESS)
        self.assertTrue(eventually(self.client.descendants))
        buffer.replace((ENDLESS_CHECK, "assert (x > 0)"))
        self.assertEqual(buffer.verdict()["verdict"], "safe")
        self.assertEqual([each["version"] for each in self.client.all_of(VERDICT) if each["final"]], [2])
        self.assertTrue(eventually(lambda: not self.client.descendants()))

    def test_closing_ends_the_search(self):
        self.start()
        buffer = self.open(ENDLESS)
        self.assertTrue(eventually(self.client.descendants))
        self.client.notify("textDocument/didClose", {"textDocument": {"uri": buffer.uri}})
        self.assertTrue(eventually(lambda: not self.client.descendants()))

    def test_no_stale_result_in_a_burst_of_edits(self):
        self.start()
        buffer = self.open("let main n = assert (n <> 1)\n")
        for version in range(2, 31):
            buffer.replace((f"<> {version - 1}", f"<> {version}"))
            if version % 5 == 0:
                buffer.verdict()
            elif version % 2 == 0:
                buffer.diagnostics()
        published = self.client.all_of(DIAGNOSTICS)
        versions = [each["version"] for each in published]
        self.assertEqual(versions, sorted(versions))
        self.assertEqual(len(published[-1]["diagnostics"]), 1)
        for each in published:
            for diagnostic in each["diagnostics"]:
                self.assertIn(f"main {each['version']},", diagnostic["message"])


class Progress(ServerTest):
    def test_long_work_reports_progress_until_an_edit_ends_it(self):
        self.start({"window": {"workDoneProgress": True}})
        buffer = self.open(ENDLESS)
        begin = self.client.notification("$/progress", lambda _: True)
        self.assertEqual((begin["value"]["kind"], begin["value"]["title"]), ("begin", "Verifying"))
        self.assertEqual(self.client.all_of("window/workDoneProgress/create"), [{"token": begin["token"]}])
        buffer.replace((ENDLESS_CHECK, "()"))
        end = self.client.notification("$/progress", lambda each: each["value"]["kind"] == "end")
        self.assertEqual(end["token"], begin["token"])

    def test_client_without_the_capabilities_gets_no_progress_and_no_request(self):
        self.start(timeout=1)
        self.open(ENDLESS).verdict()
        methods = {each["method"] for each in self.client.received if "method" in each}
        self.assertEqual(methods, {DIAGNOSTICS, VERDICT})


class Reuse(ServerTest):
    def assert_remembered(self, buffer, verdict):
        self.assertEqual((buffer.verdict()["verdict"], buffer.verdict()["strategies"]), (verdict, []))

    def test_proof_is_kept_over_edits_that_cannot_affect_it(self):
        self.start()
        buffer = self.open(SAFE)
        self.assertTrue(buffer.verdict()["strategies"])
        buffer.replace(("let rec", "(* Gauss *)\nlet rec"))
        self.assert_remembered(buffer, "safe")
        buffer.replace(("let main", "let double x = x + x\nlet main"))
        self.assert_remembered(buffer, "safe")

    def test_proof_is_kept_over_a_passing_syntax_error(self):
        self.start()
        buffer = self.open(SAFE)
        buffer.verdict()
        buffer.replace(("let main", "let let main"))
        self.assertEqual(buffer.verdict()["verdict"], "error")
        buffer.replace(("let let", "let"))
        self.assert_remembered(buffer, "safe")

    def test_proof_is_kept_when_another_check_is_removed(self):
        self.start()
        other = "let other n = if n > 3 then assert (n > 2)\n"
        buffer = self.open(other + SAFE.replace("let main", "let first"))
        buffer.verdict()
        buffer.replace((other, ""))
        self.assert_remembered(buffer, "safe")

    def test_counterexample_is_kept_and_moves_with_its_check(self):
        self.start()
        buffer = self.open(BUGGY)
        buffer.verdict()
        buffer.replace(("let add", "\n\nlet add"))
        self.assertEqual([each["range"]["start"]["line"] for each in buffer.final_diagnostics()], [4])
        self.assert_remembered(buffer, "unsafe")

    def test_proof_is_dropped_when_a_callee_changes(self):
        self.start()
        buffer = self.open(SAFE)
        self.assertEqual(buffer.verdict()["verdict"], "safe")
        buffer.replace(("then 0", "then -1"))
        self.assertEqual(buffer.verdict()["verdict"], "unsafe")
