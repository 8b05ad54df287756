#!/usr/bin/env python3
"""Tests the induction prover, or contracts, against the real OCaml on a family of generated programs.

Exits with 1 on a disagreement or a fault, and with 3 if too much is left open.
"""

import argparse
import re
import sys
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import budget
import contracts
import laws
from campaign import BATCH, NUMBERS_PER_SEED
from checks import malfunction
from planted_failures import errors_of
from product import Product, Report
from real_ocaml import run_all
from specimens import Specimen
from subjects import GeneratorFault


@dataclass(frozen=True)
class Family:
    generate: Callable[[int], Specimen]
    flags: Sequence[str]
    most_open: dict[str, float]


# A prover alone rightly leaves a failing program open, so only the contracts have a limit on those.
FAMILIES = {
    "induction": Family(laws.generate, ["--engine", "invariants"], {"holds: true": 0.4, "holds": 0.7}),
    "contracts": Family(contracts.generate, ["--contracts"], {"holds": 0.75, "fails": 0.3}),
}


def witnesses(specimens: Sequence[Specimen]) -> Iterator[str | None]:
    for specimen, runs in zip(specimens, run_all([each.on_all_inputs() for each in specimens])):
        if not runs:
            raise GeneratorFault(specimen.oracle)
        yield specimen.witness(runs)


def complaint_about(specimen: Specimen, witness: str | None, report: Report, test: str) -> str | None:
    if fault := malfunction(report):
        return fault
    if report["answer"] == "safe" and report.get("skipped"):
        return f"safe, but it skipped {report['skipped']}"
    if report["answer"] == "safe" and witness:
        return f"safe, but OCaml fails on {witness}"
    if report["answer"] != "unsafe":
        return None
    if not report["counterexamples"]:
        return "unsafe, with no counterexample"
    claim = report["counterexamples"][0]
    errors, exception = errors_of(test), re.escape(claim["exception"].rpartition(".")[2])
    if not re.search(rf"^Exception:\s+(\S+\.)?{exception}", errors, re.M):
        return f"{claim['exception']} for {claim['arguments']}, but its test ends with {errors[-300:] or 'nothing'}"
    # The test evaluates the product's own reading of a clause, so the oracle must agree too.
    if not claim["choices"] and not any(run.fails for run in run_all([specimen.on(claim["arguments"])])[0]):
        return f"{claim['exception']} for {claim['arguments']}, on which the oracle does not fail"
    return None


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("family", choices=list(FAMILIES))
    add("--verify", type=Path, required=True, metavar="BIN", help="the binary")
    add("--seed", type=int, default=0, help="chooses the series of programs (%(default)s)")
    add("--count", type=int, default=100, help="how many programs (%(default)s)")
    add("--first", type=int, default=0, help="the first program's place in the series (%(default)s)")
    add("--timeout", type=float, default=2, help="seconds for a program that was seen to fail (%(default)s)")
    add("--proof-timeout", type=float, default=5, help="seconds for any other (%(default)s)")
    add("--keep", type=Path, metavar="DIR", help="save the programs that show a fault, or stay unproved, here")
    options = parser.parse_args()
    if options.count < 1:
        parser.error("--count must be positive")
    if not options.verify.is_file():
        parser.error(f"{options.verify} does not exist")
    return options


def main() -> int:
    options = parse_arguments()
    family, statuses, answers = FAMILIES[options.family], budget.Statuses(), Counter[str]()
    places = range(options.first, options.first + options.count)
    for batch in (places[start : start + BATCH] for start in range(0, options.count, BATCH)):
        specimens = [family.generate(options.seed * NUMBERS_PER_SEED + place) for place in batch]
        for place, specimen, witness in zip(batch, specimens, witnesses(specimens)):
            product = Product(options.verify.absolute(), options.timeout if witness else options.proof_timeout)
            report, test = product.verify_with(family.flags, specimen.text)
            complaint = complaint_about(specimen, witness, report, test)
            status = "failed" if complaint else "undecided" if report["answer"] == "unknown" else "decided"
            group = "fails" if witness or report["answer"] == "unsafe" else "holds"
            statuses[f"{group}: {specimen.kind}", status] += 1
            answers[report["answer"]] += 1
            if complaint:
                print(f"--seed {options.seed} --first {place} --count 1: {complaint}\n{specimen.text}", flush=True)
            if options.keep and (complaint or (group, status) == ("holds", "undecided")):
                options.keep.mkdir(parents=True, exist_ok=True)
                (options.keep / f"{options.family}_{status}_{options.seed}_{place}.ml").write_text(specimen.text)
    print(f"Verdicts: {', '.join(f'{answer} {count}' for answer, count in sorted(answers.items()))}")
    budget.print_table(statuses)
    return budget.exit_code(statuses, family.most_open)


if __name__ == "__main__":
    sys.exit(main())
