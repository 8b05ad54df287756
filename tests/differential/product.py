"""Asks `verify` and `verify-probe` about many programs at a time."""

import json
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Report = dict[str, Any]

# Makes the probe ask only about the checks on its line.
TARGET = "(* target *)"


@dataclass(frozen=True)
class Product:
    binary: Path
    timeout: float

    @property
    def _probe(self) -> str:
        return str(self.binary.with_name("verify-probe"))

    def provers(self) -> list[str]:
        return subprocess.run(
            [self._probe, "list"], capture_output=True, text=True, check=True
        ).stdout.splitlines()

    def probe(self, mode: str, texts: Sequence[str]) -> list[Report]:
        return self._ask([self._probe, mode], texts)

    def verify(self, engine: str, texts: Sequence[str]) -> list[Report]:
        """The verdict is also under "answer", as the probe's is."""
        reports = self._ask([str(self.binary), "--format", "json", "--jobs", "1", "--engine", engine], texts)
        return [{"answer": report.get("verdict"), **report} for report in reports]

    def verify_all(self, text: str) -> tuple[Report, dict[str, str]]:
        """A report with a status for every check, and the text of each test that it names."""
        with tempfile.TemporaryDirectory() as folder:
            command = [str(self.binary), "--format", "json", "--jobs", "1", "--all", "--emit-test", folder]
            [report] = self._ask(command, [text])
            names = [found["test"] for found in report.get("counterexamples", [])]
            tests = {name: (Path(folder) / name).read_text(encoding="latin-1") for name in names}
        return {"answer": report.get("verdict"), **report}, tests

    def verify_with(self, flags: Sequence[str], text: str) -> tuple[Report, str]:
        """The report, and the text of its test if it has a counterexample."""
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "failing.ml"
            command = [str(self.binary), "--format", "json", "--jobs", "1", *flags, "--emit-test", str(path)]
            [report] = self._ask(command, [text])
            test = path.read_text(encoding="latin-1") if path.exists() else ""
        return {"answer": report.get("verdict"), **report}, test

    def _ask(self, command: list[str], texts: Sequence[str]) -> list[Report]:
        with tempfile.TemporaryDirectory() as folder:
            paths = [str(Path(folder) / f"program_{i}.ml") for i in range(len(texts))]
            for path, text in zip(paths, texts):
                Path(path).write_text(text, encoding="latin-1")
            reports, _ = self._call(command, paths) if paths else ({}, "")
            # A crash takes the later files with it, so those are asked about one by one.
            for path in (path for path in paths if path not in reports):
                alone, ending = self._call(command, [path])
                reports[path] = alone.get(path, {"answer": "fault", "message": ending})
            return [reports[path] for path in paths]

    def _call(self, command: list[str], paths: list[str]) -> tuple[dict[str, Report], str]:
        """The reports by file, and how the process ended."""
        arguments = [*command, "--timeout", str(self.timeout), *paths]
        patience = 5 + len(paths) * (self.timeout + 1)
        try:
            done = subprocess.run(arguments, stdin=subprocess.DEVNULL, capture_output=True, timeout=patience)
            printed, ending = (
                done.stdout,
                f"exit code {done.returncode} {done.stderr.decode(errors='replace')[-300:]}",
            )
        except subprocess.TimeoutExpired as expired:
            printed, ending = expired.stdout or b"", "ran far past its timeout"
        whole_lines = printed.split(b"\n")[:-1]
        return {report["file"]: report for report in map(json.loads, whole_lines)}, ending
