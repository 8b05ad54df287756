"""Runs programs under the real OCaml, many to a process.

`ocamlc` makes the same bytecode as the toplevel in a fifth of the time, so it compiles and `ocaml` runs.
"""

import re
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

HARNESS = Path(__file__).with_name("harness.ml")
RUN = re.compile(r"^@run (\S+)(?: (?:\S+\.)?(\S+) (\d+))? \|(.*)$", re.M)
REJECTED_JOB = re.compile(r'^File "job_(\d+)"', re.M)


@dataclass(frozen=True)
class Job:
    text: str
    samples: int = 1
    prelude: str = ""  # Comes before line 1.


@dataclass(frozen=True)
class Run:
    ending: str  # "returns", "raises", or why there is no outcome.
    exception: str | None
    line: int | None  # Known for Assert_failure and Match_failure alone.
    probes: tuple[int, ...]

    @property
    def fails(self) -> bool:
        return self.ending == "raises"

    def __str__(self) -> str:
        return (
            f"raises {self.exception}{f' at line {self.line}' if self.line else ''}"
            if self.fails
            else self.ending
        )


class _CompilerCrash(Exception):
    """OCaml 4.13 crashes on a few matches with unreachable cases, and does not say where."""


def _script(jobs: Sequence[Job], numbers: Sequence[int]) -> str:
    return HARNESS.read_text() + "".join(
        f"let () = Harness.run {jobs[n].samples} (fun () -> let module Program = struct {jobs[n].prelude}\n"
        f'# 1 "job_{n}"\n{jobs[n].text}\nend in ())\n'
        for n in numbers
    )


def _first_rejected(path: Path, jobs: Sequence[Job], numbers: Sequence[int]) -> int | None:
    """Compiles these jobs, if it can."""
    path.write_text(_script(jobs, numbers))
    done = subprocess.run(
        ["ocamlc", "-w", "-a", "-c", path.name], cwd=path.parent, capture_output=True, text=True
    )
    if done.returncode == 0:
        return None
    if found := REJECTED_JOB.search(done.stderr):
        return int(found[1])
    if "Fatal error" in done.stderr:
        raise _CompilerCrash
    raise RuntimeError(f"ocamlc ended with code {done.returncode}: {done.stderr[-2000:]}")


def _compile_accepted(path: Path, jobs: Sequence[Job]) -> list[int]:
    """Goes on from each rejected job, so that many of them do not cost quadratic time."""
    accepted, start = list(range(len(jobs))), 0
    while (rejected := _first_rejected(path, jobs, [n for n in accepted if n >= start])) is not None:
        accepted.remove(rejected)
        start = rejected
    # A syntax error hides the type errors before it, so the last compilation may reject more.
    while start and (rejected := _first_rejected(path, jobs, accepted)) is not None:
        accepted.remove(rejected)
    return accepted


def _execute(arguments: list[Path], count: int) -> list[list[Run]]:
    command = ["ocaml", "-w", "-a", *map(str, arguments)]
    done = subprocess.run(
        command, stdin=subprocess.DEVNULL, capture_output=True, encoding="latin-1", timeout=60 + count
    )
    if done.returncode != 0:
        raise RuntimeError(f"ocaml ended with code {done.returncode}: {done.stderr[-2000:]}")
    return [
        [
            Run(ending, exception or None, int(line or 0) or None, tuple(map(int, probes.split())))
            for ending, exception, line, probes in RUN.findall(printed)
        ]
        for printed in done.stdout.split("\n@program\n")[1:]
    ]


def _compile_and_run(jobs: Sequence[Job]) -> list[list[Run]]:
    with tempfile.TemporaryDirectory() as folder:
        batch, empty = Path(folder) / "batch.ml", Path(folder) / "empty.ml"
        empty.touch()
        accepted = _compile_accepted(batch, jobs)
        runs = dict(zip(accepted, _execute([batch.with_suffix(".cmo"), empty], len(jobs)), strict=True))
    return [runs.get(n, []) for n in range(len(jobs))]


def run_all(jobs: Sequence[Job]) -> list[list[Run]]:
    """The runs of each job, one a sample; none if OCaml rejects the text."""
    try:
        return _compile_and_run(jobs) if jobs else []
    except _CompilerCrash:
        if len(jobs) == 1:
            return [[Run("fails to compile it", None, None, ())] * jobs[0].samples]
        return run_all(jobs[: len(jobs) // 2]) + run_all(jobs[len(jobs) // 2 :])


def run_all_in_toplevel(jobs: Sequence[Job]) -> list[list[Run]]:
    """The slow way, which defines the order of evaluation. Every job must be well typed."""
    with tempfile.TemporaryDirectory() as folder:
        batch = Path(folder) / "batch.ml"
        batch.write_text(_script(jobs, range(len(jobs))))
        return _execute([batch], len(jobs))
