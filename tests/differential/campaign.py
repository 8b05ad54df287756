#!/usr/bin/env python3
"""Tests `verify` against the real OCaml on generated programs.

Exits with 1 on a disagreement or a fault, and with 3 if too much is left open.
"""

import argparse
import os
import sys
import time
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import budget
from checks import CHECKS, Checker, Finding
from product import Product
from shrinking import shrink
from subjects import prepare, subjects_for
from tree import Program

BATCH = 50
NUMBERS_PER_SEED = 1_000_000
MOST_OPEN = {"interpreter": 0.1, "clauses": 0.8, "summaries": 0.7, "prover": 0.9, "verdict": 0.6}


@dataclass
class Tally:
    mix: Counter[str] = field(default_factory=Counter)
    features: Counter[str] = field(default_factory=Counter)
    statuses: budget.Statuses = field(default_factory=Counter)
    seconds: Counter[str] = field(default_factory=Counter)
    failures: list[tuple[str, Finding]] = field(default_factory=list)  # With the key in CHECKS.

    def add(self, other: "Tally") -> None:
        self.mix += other.mix
        self.features += other.features
        self.statuses += other.statuses
        self.seconds += other.seconds
        self.failures += other.failures


def run_batch(checker: Checker, names: Sequence[str], numbers: range) -> Tally:
    tally = Tally()
    subjects = subjects_for(numbers)
    for subject in subjects:
        tally.mix["seen to fail" if subject.seen_to_fail else "not seen to fail"] += 1
        tally.features.update(subject.program.features)
    for name in names:
        start = time.monotonic()
        for finding in CHECKS[name](checker, subjects):
            tally.statuses[finding.check, finding.status] += 1
            if finding.check == "verdict":
                tally.mix[f"verdict {finding.answer}"] += 1
            if finding.complaint:
                tally.failures.append((name, finding))
        tally.seconds[name] += round(time.monotonic() - start)
    return tally


def shrunk(checker: Checker, seconds: float, failure: tuple[str, Finding]) -> Finding:
    name, original = failure

    def alike(programs: Sequence[Program]) -> list[Finding]:
        findings = CHECKS[name](checker, prepare(programs))
        return [
            f for f in findings if f.complaint and (f.check, f.answer) == (original.check, original.answer)
        ]

    smallest = shrink(
        original.subject.program, lambda programs: [f.subject.program for f in alike(programs)], seconds
    )
    return next(iter(alike([smallest])), original)


def describe(finding: Finding) -> str:
    """Still a program. The comment comes last, so that the lines it names are right."""
    seed, index = divmod(finding.subject.number, NUMBERS_PER_SEED)
    complaint = str(finding.complaint).replace('"', "'").replace("*)", "* )").replace("(*", "( *")
    return (
        f"{finding.text}(* {finding.check}: {complaint}\n   From --seed {seed} --first {index} --count 1 *)\n"
    )


def keep(folder: Path | None, finding: Finding, suffix: str) -> None:
    if folder:
        folder.mkdir(parents=True, exist_ok=True)
        check = "".join(letter if letter.isalnum() else "_" for letter in finding.check)
        (folder / f"{check}_{finding.subject.number}{suffix}.ml").write_text(describe(finding))


def print_summary(tally: Tally) -> None:
    for title, counts in (("Mix", tally.mix), ("Features", tally.features), ("Seconds", tally.seconds)):
        print(f"{title}: {', '.join(f'{name} {count}' for name, count in sorted(counts.items()))}")
    budget.print_table(tally.statuses)


def worth_shrinking(failures: list[tuple[str, Finding]], limit: int) -> list[tuple[str, Finding]]:
    """The shortest of each kind, and then the next shortest of each, up to the limit."""
    seen: Counter[tuple[str, str]] = Counter()
    ranked = []
    for failure in sorted(failures, key=lambda failure: len(failure[1].text)):
        kind = (failure[1].check, failure[1].answer)
        seen[kind] += 1
        ranked.append((seen[kind], failure))
    return [failure for _, failure in sorted(ranked, key=lambda entry: entry[0])[:limit]]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--verify", type=Path, required=True, metavar="BIN", help="the binary, with verify-probe beside it")
    add("--seed", type=int, default=0, help="different seeds share no program (%(default)s)")
    add("--count", type=int, default=100, help="how many programs (%(default)s)")
    add("--first", type=int, default=0, help="the first program's place in the seed's series (%(default)s)")
    add("--jobs", type=int, default=os.cpu_count(), help="batches at a time (the number of cores)")
    add("--timeout", type=float, default=0.3, help="seconds for each question to the product (%(default)s)")
    add("--check", action="append", choices=list(CHECKS), help="only this check; may be repeated")
    add(
        "--all", action="store_true", help="every prover, input and variant for each program, not one in turn"
    )
    add("--keep", type=Path, metavar="DIR", help="save the failing programs here")
    add("--shrink", type=int, default=4, metavar="N", help="how many failures to shrink (%(default)s)")
    add("--shrink-seconds", type=float, default=30, metavar="S", help="time for each of them (%(default)s)")
    options = parser.parse_args()
    if options.count < 1 or options.jobs < 1:
        parser.error("--count and --jobs must be positive")
    for binary in (options.verify, options.verify.with_name("verify-probe")):
        if not binary.is_file():
            parser.error(f"{binary} does not exist")
    return options


def main() -> int:
    options = parse_arguments()
    product = Product(options.verify.absolute(), options.timeout)
    checker = Checker(product, product.provers(), options.all)
    first = options.seed * NUMBERS_PER_SEED + options.first
    numbers = range(first, first + options.count)
    size = min(BATCH, -(-options.count // options.jobs))
    batches = [numbers[start : start + size] for start in range(0, options.count, size)]
    tally = Tally()
    with ProcessPoolExecutor(options.jobs) as pool:
        for batch, result in zip(
            batches, pool.map(partial(run_batch, checker, options.check or list(CHECKS)), batches)
        ):
            tally.add(result)
            for _, finding in result.failures:
                keep(options.keep, finding, "")
            print(
                f"{batch.stop - first} of {options.count} programs, {len(tally.failures)} failures",
                file=sys.stderr,
            )
        print_summary(tally)
        chosen = worth_shrinking(tally.failures, options.shrink)
        for finding in pool.map(partial(shrunk, checker, options.shrink_seconds), chosen):
            keep(options.keep, finding, "_shrunk")
            print(f"\n{describe(finding)}", end="", flush=True)
    return budget.exit_code(tally.statuses, MOST_OPEN)


if __name__ == "__main__":
    sys.exit(main())
