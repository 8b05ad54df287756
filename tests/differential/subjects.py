"""A program made ready for the checks: its texts, and what the real `ocaml` does with each."""

from collections.abc import Sequence
from dataclasses import dataclass

from generator import generate
from real_ocaml import Job, Run, run_all
from rendering import closed_text, on_samples, open_text, probing_text
from tree import Program

MAX_LINES, MAX_BYTES = 36, 2800
SEEDS_PER_PROGRAM = 100


@dataclass(frozen=True)
class Closed:
    text: str
    run: Run


@dataclass(frozen=True)
class Subject:
    program: Program
    observed: list[tuple[int, ...]]
    text: str
    seen_to_fail: bool
    closed: list[Closed]

    @property
    def number(self) -> int:
        return self.program.seed // SEEDS_PER_PROGRAM

    def render(self, changed: Program) -> str:
        """The same assertions, in a program whose definitions were rearranged."""
        return open_text(changed, self.observed)


class GeneratorFault(Exception):
    """The generator wrote something that `ocaml` rejects."""


def _closed_texts(program: Program, observed: list[tuple[int, ...]]) -> list[str]:
    """One asserts what its run does, and the other denies it."""
    return [closed_text(program, i, observed[i], deny_last=i == 1) for i in range(2)]


def _observe(programs: Sequence[Program]) -> list[list[Run]]:
    return run_all([Job(probing_text(program), len(program.samples)) for program in programs])


def _is_bounded(runs: list[Run]) -> bool:
    return bool(runs) and all(run.ending in ("returns", "raises") for run in runs)


def _complete(probed: Sequence[tuple[Program, list[Run]]]) -> list[Subject]:
    drafts, jobs = [], []
    for program, runs in probed:
        observed = [run.probes for run in runs]
        text, closed = open_text(program, observed), _closed_texts(program, observed)
        drafts.append((program, observed, text, closed))
        jobs += [
            Job(on_samples(program, text), len(program.samples)),
            *(Job(f"{c}let () = main ()") for c in closed),
        ]
    results = run_all(jobs)
    if [] in results:
        raise GeneratorFault(jobs[results.index([])].text)
    pending = iter(results)
    return [
        Subject(
            program,
            observed,
            text,
            any(run.fails for run in next(pending)),
            [Closed(c, next(pending)[0]) for c in closed],
        )
        for program, observed, text, closed in drafts
    ]


def prepare(programs: Sequence[Program]) -> list[Subject]:
    """Leaves out the programs that are ill typed, or that grow too large on a sample."""
    return _complete(
        [(program, runs) for program, runs in zip(programs, _observe(programs)) if _is_bounded(runs)]
    )


def _is_small(program: Program) -> bool:
    text = open_text(program, [()])
    return text.count("\n") <= MAX_LINES and len(text) <= MAX_BYTES


def subjects_for(numbers: Sequence[int]) -> list[Subject]:
    """For each number, the first of its programs that is small, stays bounded, and depends on its input."""
    seeds = {n: range(n * SEEDS_PER_PROGRAM, (n + 1) * SEEDS_PER_PROGRAM) for n in numbers}
    pending = {n: filter(_is_small, map(generate, seeds[n])) for n in numbers}
    accepted = {}
    while pending:
        programs = [next(candidates) for candidates in pending.values()]
        for number, program, runs in zip(list(pending), programs, _observe(programs)):
            if not runs:
                raise GeneratorFault(probing_text(program))
            if _is_bounded(runs) and len({run.probes for run in runs}) > 1:
                accepted[number] = (program, runs)
                del pending[number]
    return _complete([accepted[number] for number in numbers])
