from fixtures import BUGGY, ENDLESS, SAFE, ServerTest
from lsp_client import PATIENCE_SECONDS, encoded, eventually, framed

PARSE_ERROR = -32700
INVALID_REQUEST = -32600
METHOD_NOT_FOUND = -32601
INVALID_PARAMS = -32602
NOT_INITIALIZED = -32002


class MalformedMessages(ServerTest):
    def test_each_gets_an_error_reply_and_the_server_goes_on(self):
        self.start()
        cases = [
            (framed(b"{not json"), None, PARSE_ERROR),
            (framed(b""), None, PARSE_ERROR),
            (framed(b'"\xff"'), None, PARSE_ERROR),
            (b"Content-Length: many\r\n\r\n{}", None, PARSE_ERROR),
            (framed(b"[]"), None, INVALID_REQUEST),
            (b"Content-Type: text/plain\r\n\r\n", None, PARSE_ERROR),
            (encoded({"id": 1}), 1, INVALID_REQUEST),
            (encoded({"id": 2, "method": 5}), 2, INVALID_REQUEST),
            (encoded({"id": [], "method": "shutdown"}), None, INVALID_REQUEST),
            (encoded({"id": "three", "method": "no/such"}), "three", METHOD_NOT_FOUND),
            (encoded({"id": 4, "method": "textDocument/hover", "params": {}}), 4, INVALID_PARAMS),
            (encoded({"id": 5, "method": "workspace/executeCommand", "params": {"command": "x"}}), 5, INVALID_PARAMS),
        ]
        for data, identifier, code in cases:
            with self.subTest(data):
                reply = self.client.reply_to(data)
                self.assertEqual((reply["id"], reply["error"]["code"]), (identifier, code))
        self.assertEqual(self.open(SAFE).verdict()["verdict"], "safe")

    def test_unknown_notifications_get_no_reply(self):
        self.start()
        self.client.notify("no/such")
        self.client.notify("$/cancelRequest", {"id": 99})
        self.assertIsNone(self.client.request("shutdown"))
        self.assertEqual(len(self.client.received), 2)

    def test_malformed_change_is_ignored_whole_and_withdraws_the_results(self):
        self.start()
        buffer = self.open(SAFE)
        buffer.verdict()
        buffer.change([{"text": BUGGY}, {"range": "nowhere", "text": ""}])
        self.assertIn("didChange", self.client.notification("window/logMessage", lambda _: True)["message"])
        self.assertEqual(buffer.ask("codeLens"), [])
        buffer.change([])
        self.assertEqual(buffer.verdict()["verdict"], "safe")

    def test_message_may_arrive_in_pieces_with_other_headers(self):
        self.start()
        data = b"Content-Type: application/vscode-jsonrpc; charset=utf-8\r\n"
        data += encoded({"id": "é", "method": "shutdown"})
        for byte in data[:-1]:
            self.client.write(bytes([byte]))
        self.assertEqual(self.client.reply_to(data[-1:]), {"jsonrpc": "2.0", "id": "é", "result": None})


class Lifecycle(ServerTest):
    def exit_code(self):
        return self.client.process.wait(PATIENCE_SECONDS)

    def start_endless_search(self):
        self.start()
        self.open(ENDLESS)
        self.assertTrue(eventually(lambda: len(self.client.descendants()) >= 2), "no solver was started")

    def assert_nothing_is_left(self):
        self.assertTrue(eventually(lambda: not self.client.descendants()), self.client.descendants())

    def test_request_before_initialize_is_refused(self):
        self.assertEqual(self.client.exchange("shutdown")["error"]["code"], NOT_INITIALIZED)
        self.assertEqual(self.start()["capabilities"]["textDocumentSync"], {"openClose": True, "change": 2})

    def test_second_initialize_is_refused(self):
        self.start()
        self.assertEqual(self.client.exchange("initialize", {"capabilities": {}})["error"]["code"], INVALID_REQUEST)

    def test_request_after_shutdown_is_refused(self):
        self.start()
        self.client.request("shutdown")
        self.assertEqual(self.client.exchange("textDocument/hover", {})["error"]["code"], INVALID_REQUEST)

    def test_exit_after_shutdown(self):
        self.start_endless_search()
        self.client.request("shutdown")
        self.client.notify("exit")
        self.assertEqual(self.exit_code(), 0)
        self.assert_nothing_is_left()

    def test_exit_without_shutdown(self):
        self.start_endless_search()
        self.client.notify("exit")
        self.assertEqual(self.exit_code(), 1)
        self.assert_nothing_is_left()

    def test_end_of_input(self):
        self.start_endless_search()
        self.client.input.close()
        self.assertEqual(self.exit_code(), 1)
        self.assert_nothing_is_left()

    def test_terminated_server_leaves_nothing(self):
        self.start_endless_search()
        self.client.process.terminate()
        self.assertNotEqual(self.exit_code(), 0)
        self.assert_nothing_is_left()

    def test_killed_server_leaves_nothing(self):
        self.start_endless_search()
        self.client.process.kill()
        self.assert_nothing_is_left()
