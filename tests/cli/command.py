"""Runs `verify` as a user does, in a folder that each test has to itself."""

import json
import os
import resource
import shutil
import subprocess
import tempfile
import time
import unittest
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]


def find_program(variable: str, default: str) -> str:
    """An absolute path, since the tests run in other folders."""
    name = os.environ.get(variable, default)
    return os.path.abspath(shutil.which(name) or name)


VERIFY = find_program("VERIFY", str(ROOT / "build" / "verify"))
Z3 = find_program("Z3", "z3")

# Only a hang takes this long, even on a loaded machine.
PATIENCE_SECONDS = 120

EXIT_CODES = {"safe": 0, "unsafe": 1, "error": 2, "unknown": 3}

Json = dict[str, Any]
Result = subprocess.CompletedProcess[str]


def span(line: int, column: int, end_column: int) -> Json:
    return {"line": line, "column": column, "end_line": line, "end_column": end_column}


def limited(kind: int, most: int) -> Callable[[], None]:
    """Sets a resource limit when it is called in a child process."""
    return lambda: resource.setrlimit(kind, (most, most))


class CommandTest(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory())).resolve()

    def write(self, name: str, contents: str | bytes) -> str:
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(contents.encode() if isinstance(contents, str) else contents)
        return name

    def read(self, name: str) -> bytes:
        return (self.folder / name).read_bytes()

    def files(self) -> list[str]:
        return sorted(str(path.relative_to(self.folder)) for path in self.folder.rglob("*") if path.is_file())

    def execute(self, *command: str, **options: Any) -> Result:
        """Decoding is strict, so all output is also checked to be UTF-8."""
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "stdin": subprocess.DEVNULL} | options
        return subprocess.run(command, cwd=self.folder, encoding="utf-8", timeout=PATIENCE_SECONDS, **options)

    def verify(self, *arguments: str, code: int, **options: Any) -> Result:
        result = self.execute(VERIFY, *arguments, **options)
        self.assertEqual(result.returncode, code, f"verify {' '.join(arguments)}\n{result.stdout}{result.stderr}")
        return result

    def report(self, name: str, *arguments: str, **options: Any) -> Json:
        """The JSON report on one file, whose verdict the exit code must match."""
        result = self.execute(VERIFY, "--format", "json", name, *arguments, **options)
        self.assertIn(result.returncode, EXIT_CODES.values(), result.stdout + result.stderr)
        report: Json = json.loads(result.stdout)
        self.assertEqual(result.returncode, EXIT_CODES[report["verdict"]], report)
        return report

    def expect(self, verdict: str, contents: str | bytes, *arguments: str, name: str = "a.ml") -> Json:
        report = self.report(self.write(name, contents), *arguments)
        self.assertEqual(report["verdict"], verdict, report)
        return report

    def counterexample(self, program: str | bytes, *arguments: str) -> Json:
        found: Json = self.expect("unsafe", program, *arguments)["counterexamples"][0]
        return found

    def cause(self, contents: str | bytes, *arguments: str, name: str = "a.ml") -> Json:
        """The diagnostic that explains why the file is refused."""
        first: Json = self.expect("error", contents, *arguments, name=name)["diagnostics"][0]
        self.assertEqual(first["severity"], "error")
        return first

    def assert_has(self, found: Mapping[str, Any], **expected: Any) -> None:
        self.assertEqual({key: found.get(key) for key in expected}, expected)

    def wait_until(self, condition: Callable[[], object], what: str) -> None:
        deadline = time.monotonic() + PATIENCE_SECONDS / 4
        while not condition():
            self.assertLess(time.monotonic(), deadline, f"gave up waiting until {what}")
            time.sleep(0.01)
