#!/usr/bin/env python3
"""Plants a failure where a run of a given program is seen to come, and requires that no prover proves it.

The programs are run by `ocaml`, so give only ones that you trust. Exits with 1 on a disagreement or a fault,
and with 3 if too much is left open.
"""

import random
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import budget
import corpus
from checks import malfunction
from product import TARGET, Product, Report

MOST_OPEN = {"planting": 0.7, "prover summaries": 0.5, "prover": 0.8}
OCAML_SECONDS = 3
MOST_VISITS = 1000
_STOPPED = "\n@stopped"
# What could leave a trace outside the run's own folder.
_TOUCHES_THE_SYSTEM = re.compile(r"Sys\.(command|remove|rename|mkdir|rmdir|chdir)|open_out|Out_channel|Unix\b|#load")

_COUNTER = f"""let visit_ = let visits = Hashtbl.create 64 in fun point ->
  let count = 1 + Option.value (Hashtbl.find_opt visits point) ~default:0 in
  if count <= {MOST_VISITS} then (Hashtbl.replace visits point count; Printf.eprintf "\\n@visit %d\\n%!" point);;
"""

Point = tuple[int, int]


@dataclass(frozen=True)
class Plant:
    text: str
    line: int


def errors_of(text: str) -> str:
    """What the program writes to its standard error, for as long as it may run."""
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "subject.ml").write_text(text, encoding="latin-1")
        try:
            printed = subprocess.run(
                ["ocaml", "-w", "-a", "subject.ml"],
                cwd=folder,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.PIPE,
                timeout=OCAML_SECONDS,
            ).stderr
        except subprocess.TimeoutExpired as expired:
            printed = (expired.stderr or b"") + _STOPPED.encode()
    return printed.decode("latin-1")


def build_finder(folder: Path) -> Path:
    (folder / "points.ml").write_text(Path(__file__).with_name("points.ml").read_text())
    command = ["ocamlc", "-I", "+compiler-libs", "ocamlcommon.cma", "points.ml", "-o", "points"]
    subprocess.run(command, cwd=folder, check=True)
    return folder / "points"


def points_of(finder: Path, path: Path) -> list[Point]:
    printed = subprocess.run([finder, path], capture_output=True, text=True).stdout
    return sorted({(int(start), int(end)) for start, end in map(str.split, printed.splitlines())})


def _before_each(text: str, statements: dict[Point, str]) -> str:
    """At one offset, what ends comes first, and then the outer of those that start."""
    edits = [(start, -end, f"({statement}; ") for (start, end), statement in statements.items()]
    edits += [(end, -sys.maxsize, ")") for _, end in statements]
    for offset, _, inserted in sorted(edits, reverse=True):
        text = text[:offset] + inserted + text[offset:]
    return text


def visits_of(text: str, points: list[Point]) -> Counter[Point]:
    counting = _COUNTER + _before_each(text, {point: f"visit_ {i}" for i, point in enumerate(points)})
    return Counter(points[int(i)] for i in re.findall(r"^@visit (\d+)$", errors_of(counting), re.M))


def plant(text: str, point: Point, visit: int) -> Plant:
    """A failure at a later visit needs a counter, and so asks more of a prover than whether code is dead."""
    if visit == 1:
        planted = _before_each(text, {point: f"\nassert (1 = 0) {TARGET}\n"})
    else:
        check = f"Stdlib.incr visits_;\nassert Stdlib.(!visits_ <> {visit}) {TARGET}\n"
        planted = f"let visits_ = ref 0;; {_before_each(text, {point: check})}"
    return Plant(planted, planted[: planted.index(TARGET)].count("\n") + 1)


def _ends_at_target(text: str) -> bool:
    found = re.search(r'^Exception:\s+Assert_failure\s+\("[^"]*",\s+(\d+),', errors_of(text), re.M)
    return bool(found and TARGET in "".join(text.split("\n")[int(found[1]) - 1 :][:1]))


def _status(report: Report, line: int) -> str:
    """The best that the report claims for a check on the line."""
    claims = {check["status"] for check in report.get("checks", []) if check["span"]["line"] == line}
    return "proved" if claims & {"proved", "unreachable"} else "fails" if "fails" in claims else "unknown"


def _questions(product: Product, provers: list[str], planted: Plant) -> Iterator[tuple[str, str, str | None]]:
    """The check, its status and any complaint, for a failure that OCaml was seen to have."""
    for prover in provers:
        [report] = product.probe(prover if prover == "clauses" else f"prove:{prover}", [planted.text])
        complaint = "proved" if report["answer"] in ("proved", "satisfiable") else malfunction(report)
        yield f"prover {prover}", "undecided" if report["answer"] in ("unknown", "skipped") else "decided", complaint


def examine(
    product: Product, provers: list[str], planted: Plant, is_visited: bool
) -> Iterator[tuple[str, str, str | None]]:
    """If the top level does not come to the point, a counterexample of ours may, which OCaml must confirm."""
    is_seen = is_visited and _ends_at_target(planted.text)
    report, tests = product.verify_all(planted.text)
    status = _status(report, planted.line)
    if claimed := [tests[c["test"]] for c in report.get("counterexamples", []) if c["span"]["line"] == planted.line]:
        errors = errors_of(claimed[0])
        is_confirmed = bool(re.search(r"^Exception:\s+Assert_failure", errors, re.M))
        is_refuted = not is_confirmed and not errors.endswith(_STOPPED)
        complaint = f"OCaml ends its test with {errors[-300:] or 'no exception'}" if is_refuted else None
        yield "counterexample", "decided" if is_confirmed else "undecided", complaint
        is_seen |= is_confirmed
    yield "planting", "decided" if is_seen else "undecided", malfunction(report)
    if is_seen:
        is_wrong = status == "proved" or report["answer"] == "safe"
        yield "status", "undecided" if status == "unknown" else "decided", "proved" if is_wrong else None
        yield from _questions(product, provers, planted)


def main() -> int:
    parser = corpus.parser_for(__doc__, timeout=1)
    parser.add_argument("--seed", type=int, default=0, help="chooses the points (%(default)s)")
    parser.add_argument("--count", type=int, default=2, help="failures for each program (%(default)s)")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="save the programs that show a fault here")
    options = parser.parse_args()
    product, statuses = Product(options.verify, options.timeout), budget.Statuses()
    others = [*(prover for prover in product.provers() if prover != "summaries"), "clauses"]
    with tempfile.TemporaryDirectory() as folder:
        finder = build_finder(Path(folder))
        for path in corpus.programs_in(options.paths):
            text, points = corpus.read(path), points_of(finder, path)
            if _TOUCHES_THE_SYSTEM.search(text) or not points:
                continue
            draw, visits = random.Random(f"{options.seed} {path.name}"), visits_of(text, points)
            pool = sorted(visits) or points
            for point in draw.sample(pool, min(options.count, len(pool))):
                planted = plant(text, point, draw.choice([1, visits[point] or 2]))
                provers = ["summaries", draw.choice(others)]
                for check, status, complaint in examine(product, provers, planted, point in visits):
                    statuses[check, "failed" if complaint else status] += 1
                    if complaint:
                        print(f"{path}, offset {point[0]}: {check}: {complaint}", flush=True)
                    if complaint and options.keep:
                        options.keep.mkdir(parents=True, exist_ok=True)
                        (options.keep / f"{path.stem}_{point[0]}.ml").write_text(planted.text, encoding="latin-1")
    budget.print_table(statuses)
    return budget.exit_code(statuses, MOST_OPEN)


if __name__ == "__main__":
    sys.exit(main())
