from fixtures import BUGGY, BUGGY_CHECK, ENDLESS, ENDLESS_CHECK, MEND, SAFE, ServerTest
from lsp_client import DIAGNOSTICS, ERROR, INFORMATION, VERDICT, WARNING


class InputErrors(ServerTest):
    def test_type_error_comes_and_goes_without_waiting_for_the_debounce(self):
        self.start(debounceMs=60_000)
        buffer = self.open(SAFE)
        buffer.replace(("then 0", "then 0 + true"))
        self.assert_marks(buffer, buffer.diagnostics(), (ERROR, "true"))
        self.assertIn("bool", buffer.diagnostics()[0]["message"])
        buffer.replace((" + true", ""))
        self.assertEqual(buffer.diagnostics(), [])

    def test_syntax_error_comes_and_goes_without_waiting_for_the_debounce(self):
        self.start(debounceMs=60_000)
        buffer = self.open(SAFE)
        buffer.replace((">= n)", ">= n))"))
        [error] = buffer.diagnostics()
        self.assertEqual((error["severity"], error["range"]["start"]["line"]), (ERROR, 1))
        buffer.replace((">= n))", ">= n)"))
        self.assertEqual(buffer.diagnostics(), [])

    def test_changes_of_one_version_apply_in_order(self):
        self.start()
        buffer = self.open(SAFE)
        buffer.replace(("let rec", "let a = 1\nlet b = 2\nlet rec"), ("sum n >=", "sum missing >="), ("1\nlet b = ", ""))
        self.assert_marks(buffer, buffer.diagnostics(), (ERROR, "missing"))

    def test_change_without_a_range_replaces_the_text(self):
        self.start()
        buffer = self.open(SAFE)
        buffer.change([{"text": BUGGY}])
        self.assertEqual(buffer.verdict()["verdict"], "unsafe")

    def test_skipped_definition_gets_a_quiet_note_and_the_rest_is_verified(self) -> None:
        self.start()
        buffer = self.open("let a () = object method x = 1 end\n" + BUGGY)
        marks = (INFORMATION, "let a () = object method x = 1 end"), (ERROR, BUGGY_CHECK)
        self.assert_marks(buffer, buffer.final_diagnostics(), *marks)

    def test_file_that_uses_another_module_gets_one_quiet_note(self):
        self.start()
        buffer = self.open("let main n = assert (Neighbour.size n >= 0)\n")
        self.assertEqual([each["severity"] for each in buffer.final_diagnostics()], [INFORMATION])


class Verdicts(ServerTest):
    def test_failure_has_its_input_and_its_trace(self):
        self.start()
        buffer = self.open(BUGGY)
        diagnostics = buffer.final_diagnostics()
        self.assert_marks(buffer, diagnostics, (ERROR, BUGGY_CHECK))
        self.assertIn("main 1", diagnostics[0]["message"])
        related = diagnostics[0]["relatedInformation"]
        self.assertEqual(
            [(each["message"], each["location"]["range"]["start"]["line"]) for each in related],
            [("main 1", 2), ("iter add 1 1 = 2", 2), ("iter add 1 0 = 1", 1), ("add 1 1 = 2", 1)],
        )
        self.assertEqual({each["location"]["uri"] for each in related}, {buffer.uri})

    def test_mending_clears_the_failure(self):
        self.start()
        buffer = self.open(BUGGY)
        self.assertEqual(buffer.verdict()["verdict"], "unsafe")
        buffer.replace(MEND)
        self.assertEqual(buffer.final_diagnostics(), [])
        self.assertEqual(buffer.verdict()["verdict"], "safe")

    def test_failure_streams_while_another_check_is_open(self):
        self.start()
        buffer = self.open(ENDLESS + "let wrong n = assert (n <> 7)\n")
        self.assert_marks(buffer, buffer.diagnostics(bool), (ERROR, "assert (n <> 7)"))
        self.assertEqual(self.client.all_of(VERDICT), [])

    def test_proof_streams_while_another_check_is_open(self):
        self.start({"workspace": {"codeLens": {"refreshSupport": True}}})
        buffer = self.open(ENDLESS + "let right n = assert (n + 1 > n)\n")
        self.client.wait(lambda each: each.get("method") == "workspace/codeLens/refresh")
        self.assertEqual([lens["range"]["start"]["line"] for lens in buffer.ask("codeLens")], [1])
        self.assertEqual(self.client.all_of(VERDICT), [])

    def test_undecided_check_is_a_warning(self):
        self.start(timeout=2)
        buffer = self.open(ENDLESS)
        self.assert_marks(buffer, buffer.final_diagnostics(), (WARNING, ENDLESS_CHECK))
        self.assertEqual(buffer.verdict()["verdict"], "unknown")

    def test_timeout_before_any_check_is_listed_is_not_silent(self):
        self.start(timeout=0.01)
        chain = "".join(f"let f{i + 1} x = f{i} (f{i} x)\n" for i in range(12_000))
        buffer = self.open("let f0 x = x + 1\n" + chain + ENDLESS)
        self.assertEqual(buffer.verdict()["verdict"], "unknown")
        self.assertEqual([each["severity"] for each in buffer.final_diagnostics()], [WARNING])

    def test_unreachable_check_is_information(self):
        self.start()
        buffer = self.open("let main n = if n > 0 && n < 0 then assert (n = 3)\n")
        self.assert_marks(buffer, buffer.final_diagnostics(), (INFORMATION, "assert (n = 3)"))

    def test_refuted_goal_of_a_clause_file_is_an_error(self):
        self.start()
        text = "environment\nR : int -> bool\n\nprogram\nx > 0 => R x\n\ngoal\nE x : int. R x && x = 1\n"
        buffer = self.open(text, "clauses.hochc")
        [error] = buffer.final_diagnostics()
        self.assertEqual((error["severity"], error["range"]["start"]["line"]), (ERROR, 7))
        buffer.replace(("x = 1", "x = 0"))
        self.assertEqual(buffer.final_diagnostics(), [])

    def test_documents_are_independent_and_closing_clears_one(self):
        self.start()
        buggy, safe = self.open(BUGGY, "buggy.ml"), self.open(SAFE, "safe.ml")
        self.assertEqual((buggy.verdict()["verdict"], safe.verdict()["verdict"]), ("unsafe", "safe"))
        since = len(self.client.received)
        self.client.notify("textDocument/didClose", {"textDocument": {"uri": buggy.uri}})
        cleared = self.client.notification(DIAGNOSTICS, lambda _: True, since)
        self.assertEqual((cleared["uri"], cleared["diagnostics"]), (buggy.uri, []))


class Positions(ServerTest):
    def check_ranges_in_both_directions(self, text):
        self.start()
        buffer = self.open(text)
        self.assert_marks(buffer, buffer.final_diagnostics(), (ERROR, "assert (n <> 7)"))
        buffer.replace(("7", "0 + true"))
        self.assert_marks(buffer, buffer.final_diagnostics(), (ERROR, "true"))
        buffer.replace(("true", "n + 1"))
        self.assertEqual(buffer.verdict()["verdict"], "safe")

    def test_columns_count_utf16_units(self):
        self.check_ranges_in_both_directions('let main n = print_string "😀é→😀"; assert (n <> 7)\n')

    def test_crlf(self):
        self.check_ranges_in_both_directions("(* one *)\r\n\r\nlet main n =\r\n  assert (n <> 7)\r\n")

    def test_column_past_the_end_of_a_line_means_its_end(self):
        self.start()
        buffer = self.open("let limit = 1\r\nlet main () = assert (limit = 10)\r\n")
        beyond = {"line": 0, "character": 999}
        buffer.change([{"range": {"start": beyond, "end": beyond}, "text": "0"}])
        self.assertEqual(buffer.verdict()["verdict"], "safe")
