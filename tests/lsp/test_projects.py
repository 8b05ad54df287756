"""Buffers that depend on other files: interfaces, and the modules of a project."""

from fixtures import ServerTest
from lsp_client import DIAGNOSTICS, ERROR, INFORMATION, VERDICT, Buffer, Json

EVEN = "type t = int\nlet zero = 0\nlet next n = n + 2\nlet half n = assert (n >= 0); n / 2\n"
EVEN_INTERFACE = "type t\nval zero : t\nval next : t -> t\nval half : t -> int\n"
SHARE = "let each n = 100 / n\n"
MAIN = "(* 😀 *) let _ = Sums.Share.each 5\n"


class RelatedTest(ServerTest):
    def save(self, name: str, text: str) -> None:
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_text(text)

    def next_result(self, buffer: Buffer, verdict: str) -> list[Json]:
        """The diagnostics once another buffer's edit has led to this verdict."""
        self.client.notification(
            VERDICT,
            lambda each: each["uri"] == buffer.uri and each["final"] and each["verdict"] == verdict,
            len(self.client.received),
        )
        return list([each for each in self.client.all_of(DIAGNOSTICS) if each["uri"] == buffer.uri][-1]["diagnostics"])


class Interfaces(RelatedTest):
    def test_an_unsaved_interface_counts_until_it_is_closed(self) -> None:
        self.start()
        self.save("even.mli", EVEN_INTERFACE)
        implementation = self.open(EVEN, "even.ml")
        self.assertEqual(implementation.verdict()["verdict"], "safe")
        interface = self.open(EVEN_INTERFACE.replace("type t", "type t = int"), "even.mli")
        self.assert_marks(implementation, self.next_result(implementation, "unsafe"), (ERROR, "assert (n >= 0)"))
        self.client.notify("textDocument/didClose", {"textDocument": {"uri": interface.uri}})
        self.assertEqual(self.next_result(implementation, "safe"), [])

    def test_an_error_in_the_interface_is_shown_there(self) -> None:
        self.start()
        implementation = self.open(EVEN, "even.ml")
        implementation.verdict()
        interface = self.open(EVEN_INTERFACE + "val other : nothing\n", "even.mli")
        [note] = self.next_result(implementation, "error")
        self.assertEqual(note["severity"], INFORMATION)
        self.assertEqual(note["relatedInformation"][0]["location"]["uri"], interface.uri)
        [error] = interface.final_diagnostics()
        self.assertEqual((error["severity"], error["range"]["start"]["line"]), (ERROR, 4))

    def test_hover_says_what_can_escape(self) -> None:
        self.start()
        self.save("a.mli", "val get : int -> int\n")
        buffer = self.open("let get n = if n < 0 then raise Not_found else n\n", "a.ml")
        self.assertEqual(buffer.verdict()["verdict"], "safe")
        hover = buffer.ask("hover", position=buffer.range_of("get")["start"])
        self.assertIn("raises Not_found when n < 0 (not documented)", hover["contents"]["value"])


class Projects(RelatedTest):
    def setUp(self) -> None:
        super().setUp()
        self.save("dune-project", "")
        self.save("lib/dune", "(library (name sums))")
        self.save("lib/share.ml", SHARE)
        self.save("bin/dune", "(executable (name main) (libraries sums))")
        self.save("bin/main.ml", MAIN)
        self.start()

    def test_a_private_library_is_judged_by_its_unsaved_user(self) -> None:
        share = self.open(SHARE, "lib/share.ml")
        self.assertEqual(share.verdict()["verdict"], "safe")
        self.assertEqual(len(share.ask("codeLens")), 1)
        main = self.open(MAIN.replace("5", "0"), "bin/main.ml")
        [error] = self.next_result(share, "unsafe")
        self.assertEqual(error["range"], share.range_of("100 / n"))
        call = {"uri": main.uri, "range": main.range_of("Sums.Share.each 0")}
        self.assertIn(call, [each["location"] for each in error["relatedInformation"]])
        self.assertEqual(main.ask("codeLens"), [])

    def test_with_two_users_either_can_break_it(self) -> None:
        self.save("tool/dune", "(executable (name tool) (libraries sums))")
        self.save("tool/tool.ml", MAIN.replace("5", "0"))
        share = self.open(SHARE, "lib/share.ml")
        self.assert_marks(share, share.final_diagnostics(), (ERROR, "100 / n"))

    def test_types_come_from_the_other_modules(self) -> None:
        main = self.open(MAIN, "bin/main.ml")
        self.assertEqual(main.final_diagnostics(), [])
        hover = main.ask("hover", position=main.range_of("each")["start"])
        self.assertIn("int -> int", hover["contents"]["value"])
        main.replace(("5", '"five"'))
        self.assert_marks(main, main.final_diagnostics(), (ERROR, '"five"'))

    def test_a_saved_counterexample_is_no_module_of_the_project(self) -> None:
        self.save("lib/dune", "(library (name sums) (public_name sums))")
        share = self.open(SHARE, "lib/share.ml")
        share.verdict()
        [action] = share.ask("codeAction", range=share.range_of("100 / n"))
        saved = self.client.request("workspace/executeCommand", action["command"])
        self.assertEqual(saved, (self.folder / "lib/share.counterexample.ml").as_uri())
