"""Programs, and a test case that owns a server and a folder."""

import tempfile
import unittest
from pathlib import Path

from lsp_client import Buffer, Client, Json, verify_binary

# So long that the wait for a message would fail first.
FOREVER_SECONDS = 3600

BUGGY = """\
let add x y = x + y
let rec iter f s n = if n <= 0 then s else f n (iter f s (n - 1))
let main n = if n >= 1 then assert (iter add n n > n + n)
"""
BUGGY_CHECK = "assert (iter add n n > n + n)"
MEND = ("n > n + n", "n >= n + n")

SAFE = """\
let rec sum n = if n <= 0 then 0 else n + sum (n - 1)
let main n = assert (sum n >= n)
"""
SAFE_CHECK = "assert (sum n >= n)"

# Fermat's theorem for cubes has no counterexample, and no solver proves it.
ENDLESS_CHECK = "assert (x * x * x + y * y * y <> z * z * z)"
ENDLESS = f"let cubes x y z = if x > 0 && y > 0 && z > 0 then {ENDLESS_CHECK}\n"


class ServerTest(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.client = Client(verify_binary())
        self.addCleanup(self.client.close)

    def start(self, capabilities: Json | None = None, **options: float) -> Json:
        return self.client.initialize({"debounceMs": 0, "timeout": FOREVER_SECONDS, **options}, capabilities)

    def open(self, text: str, name: str = "program.ml") -> Buffer:
        return Buffer(self.client, self.folder / name, text)

    def assert_marks(self, buffer: Buffer, diagnostics: list[Json], *marks: tuple[int, str]) -> None:
        """The diagnostics are exactly these severities, on these fragments of the text."""
        self.assertCountEqual(
            [(each["severity"], each["range"]) for each in diagnostics],
            [(severity, buffer.range_of(fragment)) for severity, fragment in marks],
            diagnostics,
        )
