"""The library as the product runs it, against what `ocaml` was just seen to do. VERIFY names the binary."""

import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any

from cases import load_cases
from observations import HARNESS, observe_all

CASES_PER_NAME = 24
NAMES_PER_PROGRAM = 16
MARKER = "  assert false"

# For each abstract type that an entry can be given, a use of `x` that returns.
USES = [
    "Atomic.set x (Atomic.get x + 1)",
    "Buffer.add_char x 'a'",
    "Dynarray.add_last x 1",
    'Format.fprintf x "%d@." 1',
    "Hashtbl.replace x 1 1",
    "Table.replace x 1 1",
    "Lazy.force x + 1",
    "Bindings.cardinal (Bindings.add 1 1 x)",
    "Elements.cardinal (Elements.add 1 x)",
    "Queue.add 1 x",
    "Stack.push 1 x",
    "Random.State.bool x",
    "output_char x 'a'",
    "close_in x",
    "Uchar.to_int x",
]
MODULES = "module Table = Hashtbl.Make (Int) module Bindings = Map.Make (Int) module Elements = Set.Make (Int)"


def spread(expressions: list[str], seen: dict[str, str]) -> list[str]:
    """A sample over the whole range of the cases, with each exception that they raise."""
    step = -(-len(expressions) // CASES_PER_NAME)
    raising = {seen[e].partition("),")[0]: e for e in expressions if seen[e].startswith("(Raised")}
    return list(dict.fromkeys([*expressions[::step], *raising.values()]))


def program_for(groups: list[list[str]], seen: dict[str, str]) -> str:
    """Reaches the marker on its last line only if every case behaves as it did under `ocaml`."""
    assertions = "".join(
        f"  assert (Stdlib.compare (observe (fun () -> {e})) {seen[e]} = 0);\n"  # Under `=`, a nan differs from itself.
        for group in groups
        for e in spread(group, seen)
    )
    return f"{HARNESS}\nlet main () : unit =\n{assertions}{MARKER}\n"


def verify(programs: list[str], engine: str = "auto", seconds: int = 10) -> list[dict[str, Any]]:
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder) / f"case_{i}.ml" for i in range(len(programs))]
        for path, program in zip(paths, programs):
            path.write_text(program)
        options = ["--format", "json", "--engine", engine, "--timeout", str(seconds)]
        command = [os.environ["VERIFY"], *options, *map(str, paths)]
        run = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    reports = {report["file"]: report for report in map(json.loads, run.stdout.splitlines())}
    missing = {"verdict": "no report", "diagnostics": [f"exit code {run.returncode}", run.stderr]}
    return [reports.get(str(path), missing) for path in paths]


@unittest.skipUnless("VERIFY" in os.environ, "VERIFY does not name the binary")
class Behaviour(unittest.TestCase):
    def test_results_exceptions_and_callbacks(self) -> None:
        expressions = {name: [case.expression for case in cases] for name, cases in load_cases().items()}
        names = list(expressions)
        batches = [names[start : start + NAMES_PER_PROGRAM] for start in range(0, len(names), NAMES_PER_PROGRAM)]
        programs = {" ".join(b): program_for([expressions[name] for name in b], observe_all()) for b in batches}
        for (name, program), report in zip(programs.items(), verify(list(programs.values()), "runs", seconds=30)):
            with self.subTest(name):
                self.assertEqual(report["verdict"], "unsafe", report["diagnostics"])
                self.assertEqual(
                    [d for d in report["diagnostics"] if d["message"].startswith("Internal fault")], []
                )
                lines = program.splitlines()
                failed = [lines[found["span"]["line"] - 1] for found in report["counterexamples"]]
                self.assertEqual(failed, [MARKER])

    def test_proofs_allow_the_abstract_values_that_an_entry_is_given(self) -> None:
        programs = [f"{MODULES}\nlet main x : unit = ignore ({use});\n{MARKER}\n" for use in USES]
        for engine in ("invariants", "summaries"):
            for use, report in zip(USES, verify(programs, engine, seconds=1)):
                with self.subTest(engine=engine, use=use):
                    self.assertIn(report["verdict"], ("unsafe", "unknown"), report["diagnostics"])

    def test_exit_passes_every_handler(self) -> None:
        [report] = verify(["let main () : unit = (try exit 0 with _ -> ()); assert false\n"])
        self.assertEqual(report["verdict"], "safe", report["diagnostics"])
