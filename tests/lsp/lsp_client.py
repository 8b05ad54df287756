"""A small Language Server Protocol client, which keeps all that the server sends."""

import contextlib
import json
import os
import queue
import shutil
import signal
import subprocess
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any

Json = dict[str, Any]

# Only a failing test waits this long.
PATIENCE_SECONDS = 120.0
DIAGNOSTICS = "textDocument/publishDiagnostics"
VERDICT = "$/verify/verdict"
ERROR, WARNING, INFORMATION = 1, 2, 3


def verify_binary() -> str:
    name = os.environ.get("VERIFY", "build/verify")
    found = shutil.which(name)
    if found is None:
        raise FileNotFoundError(f"{name} is not a program: set VERIFY to the verify binary")
    return os.path.abspath(found)


def framed(body: bytes) -> bytes:
    return b"Content-Length: %d\r\n\r\n" % len(body) + body


def encoded(message: Json) -> bytes:
    return framed(json.dumps({"jsonrpc": "2.0", **message}, ensure_ascii=False).encode())


def position_at(text: str, offset: int) -> Json:
    lines = text[:offset].split("\n")
    return {"line": len(lines) - 1, "character": len(lines[-1].encode("utf-16-le")) // 2}


def eventually(condition: Callable[[], object]) -> bool:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while time.monotonic() < deadline:
        if condition():
            return True
        time.sleep(0.01)
    return False


class Client:
    def __init__(self, binary: str, *arguments: str) -> None:
        # Its own session identifies the server's descendants even after they are orphaned.
        self.process = subprocess.Popen(
            [binary, "lsp", *arguments], stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True
        )
        assert self.process.stdin is not None and self.process.stdout is not None
        self.input: IO[bytes] = self.process.stdin
        self.received: list[Json] = []
        self._inbox: queue.Queue[Json | None] = queue.Queue()
        self._last_id = 0
        threading.Thread(target=self._read, args=[self.process.stdout], daemon=True).start()

    def _read(self, output: IO[bytes]) -> None:
        try:
            while header := output.readline():
                name, length = header.split(b": ")
                assert name == b"Content-Length" and output.readline() == b"\r\n", header
                self._inbox.put(json.loads(output.read(int(length))))
        finally:
            output.close()
            self._inbox.put(None)

    def close(self) -> None:
        # The whole group: a leaked solver would hold the test runner's output open.
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()
        with contextlib.suppress(BrokenPipeError):
            self.input.close()

    def write(self, data: bytes) -> None:
        self.input.write(data)
        self.input.flush()

    def notify(self, method: str, parameters: Json | None = None) -> None:
        self.write(encoded({"method": method, "params": parameters or {}}))

    def wait(self, matches: Callable[[Json], object], since: int = 0) -> Json:
        """The first matching message from `received[since]` on. Grants the server's requests."""
        for earlier in self.received[since:]:
            if matches(earlier):
                return earlier
        deadline = time.monotonic() + PATIENCE_SECONDS
        while True:
            try:
                message = self._inbox.get(timeout=max(0, deadline - time.monotonic()))
            except queue.Empty:
                raise TimeoutError(f"No such message after {self.received[-3:]}") from None
            if message is None:
                raise EOFError(f"The server's output ended after {self.received[-3:]}")
            self.received.append(message)
            if "method" in message and "id" in message:
                self.write(encoded({"id": message["id"], "result": None}))
            if matches(message):
                return message

    def notification(self, method: str, matches: Callable[[Json], object], since: int = 0) -> Json:
        found = self.wait(lambda each: each.get("method") == method and matches(each["params"]), since)
        parameters: Json = found["params"]
        return parameters

    def all_of(self, method: str) -> list[Json]:
        return [each.get("params", {}) for each in self.received if each.get("method") == method]

    def reply_to(self, data: bytes) -> Json:
        since = len(self.received)
        self.write(data)
        return self.wait(lambda each: "method" not in each, since)

    def exchange(self, method: str, parameters: Json | None = None) -> Json:
        self._last_id += 1
        request: Json = {"id": self._last_id, "method": method}
        reply = self.reply_to(encoded(request if parameters is None else {**request, "params": parameters}))
        assert reply["id"] == self._last_id, reply
        return reply

    def request(self, method: str, parameters: Json | None = None) -> Any:
        reply = self.exchange(method, parameters)
        assert "error" not in reply, reply
        return reply["result"]

    def initialize(self, options: Json, capabilities: Json | None = None) -> Json:
        parameters = {
            "processId": os.getpid(),
            "rootUri": None,
            "capabilities": capabilities or {},
            "initializationOptions": options,
        }
        result: Json = self.request("initialize", parameters)
        self.notify("initialized")
        return result

    def descendants(self) -> set[int]:
        """The live processes that the server has started, directly or not."""
        found = set()
        for path in Path("/proc").glob("[0-9]*"):
            with contextlib.suppress(OSError):
                state, _parent, _group, session = (path / "stat").read_bytes().rpartition(b")")[2].split()[:4]
                if int(session) == self.process.pid and state != b"Z":
                    found.add(int(path.name))
        return found - {self.process.pid}


class Buffer:
    """An open document, which is never written to disk."""

    def __init__(self, client: Client, path: Path, text: str) -> None:
        self.client = client
        self.uri = path.as_uri()
        self.text = text
        self.version = 1
        self._version_start = len(client.received)
        document = {"uri": self.uri, "languageId": "ocaml", "version": self.version, "text": text}
        client.notify("textDocument/didOpen", {"textDocument": document})

    def range_of(self, fragment: str) -> Json:
        start = self.text.index(fragment)
        return {"start": position_at(self.text, start), "end": position_at(self.text, start + len(fragment))}

    def change(self, changes: list[Json]) -> None:
        self.version += 1
        self._version_start = len(self.client.received)
        document = {"uri": self.uri, "version": self.version}
        self.client.notify("textDocument/didChange", {"textDocument": document, "contentChanges": changes})

    def replace(self, *pairs: tuple[str, str]) -> None:
        """Sends one version, with an incremental change for the first occurrence of each old text."""
        changes = []
        for old, new in pairs:
            changes.append({"range": self.range_of(old), "text": new})
            self.text = self.text.replace(old, new, 1)
        self.change(changes)

    def _is_current(self, parameters: Json) -> bool:
        return bool(parameters["uri"] == self.uri and parameters.get("version") == self.version)

    def diagnostics(self, matches: Callable[[list[Json]], object] = lambda _: True) -> list[Json]:
        """The first matching diagnostics of this version."""
        published = self.client.notification(
            DIAGNOSTICS,
            lambda each: self._is_current(each) and matches(each["diagnostics"]),
            self._version_start,
        )
        return list(published["diagnostics"])

    def first_verdict(self) -> Json:
        return self.client.notification(VERDICT, self._is_current, self._version_start)

    def verdict(self) -> Json:
        return self.client.notification(
            VERDICT, lambda each: self._is_current(each) and each["final"], self._version_start
        )

    def final_diagnostics(self) -> list[Json]:
        self.verdict()
        published = [each for each in self.client.all_of(DIAGNOSTICS) if self._is_current(each)]
        return list(published[-1]["diagnostics"])

    def ask(self, method: str, **parameters: object) -> Any:
        return self.client.request(f"textDocument/{method}", {"textDocument": {"uri": self.uri}, **parameters})
