"""What clients differ in: their text, their settings, their capabilities and their lives."""

import json
import subprocess
from pathlib import Path

from fixtures import BUGGY, BUGGY_CHECK, SAFE, ServerTest
from lsp_client import PATIENCE_SECONDS, Buffer, Client, Json, framed, verify_binary


class Surrogates(ServerTest):
    def send(self, buffer: Buffer, *changes: Json, escaped: bool = True) -> None:
        buffer.version += 1
        parameters = {"textDocument": {"uri": buffer.uri, "version": buffer.version}, "contentChanges": changes}
        message = json.dumps({"jsonrpc": "2.0", "method": "textDocument/didChange", "params": parameters}, ensure_ascii=escaped)
        self.client.write(framed(message.encode(errors="surrogatepass")))

    @staticmethod
    def change(start: int, end: int, text: str) -> Json:
        return {"range": {"start": {"line": 0, "character": start}, "end": {"line": 0, "character": end}}, "text": text}

    def test_an_edit_with_a_lone_one_is_applied(self) -> None:
        self.start()
        for escaped in (True, False):
            buffer = self.open(SAFE, f"{escaped}.ml")
            self.assertEqual(buffer.verdict()["verdict"], "safe")
            self.send(buffer, {"text": "(* \ud83d \\ud83d \ude00 *)" + BUGGY}, escaped=escaped)
            self.assertEqual(buffer.verdict()["verdict"], "unsafe")
            self.assertEqual(buffer.ask("codeLens"), [])

    def test_positions_hold_after_half_a_pair_is_deleted(self) -> None:
        self.start()
        buffer = self.open("(*😀*) let () = assert (1 = 1)")
        self.send(buffer, self.change(3, 4, ""), self.change(23, 24, "2"))
        self.assertEqual(buffer.verdict()["verdict"], "unsafe")


class Settings(ServerTest):
    def test_null_leaves_the_default(self) -> None:
        self.client.initialize({"timeout": None, "debounceMs": None})
        self.assertEqual(self.open(SAFE).verdict()["verdict"], "safe")

    def test_the_editor_starts_for_each_language_that_it_adds(self) -> None:
        manifest = json.loads((Path(__file__).parents[2] / "editors/vscode/package.json").read_text())
        languages = [each["id"] for each in manifest["contributes"]["languages"]]
        self.assertIn("hochc", languages)
        self.assertCountEqual(manifest["activationEvents"], [f"onLanguage:{each}" for each in languages])


class Capabilities(ServerTest):
    def test_a_client_gets_only_the_parts_that_it_lists(self) -> None:
        self.start({"textDocument": {"publishDiagnostics": {}, "codeAction": {}, "hover": {"contentFormat": ["plaintext"]}}})
        buffer = self.open(BUGGY)
        self.assertNotIn("relatedInformation", buffer.final_diagnostics()[0])
        [action] = buffer.ask("codeAction", range=buffer.range_of(BUGGY_CHECK))
        self.assertEqual(action["command"], "verify.saveTest")
        contents = buffer.ask("hover", position=buffer.range_of("add")["start"])["contents"]
        self.assertEqual(contents, {"kind": "plaintext", "value": "add : int -> int -> int"})

    def test_a_request_needs_its_own_capability(self) -> None:
        self.start({"workspace": {"codeLens": {"refreshSupport": True}, "inlayHint": {"refreshSupport": False}}})
        self.open(SAFE).verdict()
        requests = {each["method"] for each in self.client.received if "id" in each and "method" in each}
        self.assertEqual(requests, {"workspace/codeLens/refresh"})


class ClientProcess(ServerTest):
    def assert_ends_with_editor(self, is_on_command_line: bool) -> None:
        editor = self.enterContext(subprocess.Popen(["cat"], stdin=subprocess.PIPE))
        client = Client(verify_binary(), *[f"--clientProcessId={editor.pid}"] * is_on_command_line)
        self.addCleanup(client.close)
        client.request("initialize", {"processId": None if is_on_command_line else editor.pid, "capabilities": {}})
        editor.communicate()
        self.assertEqual(client.process.wait(PATIENCE_SECONDS), 1)

    def test_named_in_initialize(self) -> None:
        self.assert_ends_with_editor(False)

    def test_named_on_the_command_line(self) -> None:
        self.assert_ends_with_editor(True)
