#!/usr/bin/env python3
"""Times a warm `verify lsp`, with no debounce, from an edit of examples/inventory.ml to its answer."""

import argparse
import statistics
import sys
import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests/lsp"))

from lsp_client import Buffer, Client  # noqa: E402

EXAMPLE = ROOT / "examples/inventory.ml"


@dataclass(frozen=True)
class Scenario:
    name: str
    old: str
    # A different text in each round, so that the server cannot answer from an earlier one.
    new: Callable[[int], str]
    verdict: str
    is_solved: bool


SCENARIOS = [
    Scenario("type error", "capacity = 500", lambda n: f"capacity = {n} + true", "error", False),
    Scenario("a check breaks", "available stock >= 0", lambda n: f"available stock <> {n}", "unsafe", True),
    Scenario("a check changes, still safe", "capacity = 500", lambda n: f"capacity = {500 + n}", "safe", True),
    Scenario("nothing is affected", "A warehouse", lambda n: f"Warehouse {n}", "safe", False),
]


def lengthened(text: str, lines: int) -> str:
    """Adds functions that `main` calls, each with an index and a division to check."""
    parts = range(max(0, lines - text.count("\n")) // 5)
    definitions = "".join(
        f"let shelf{i} (bins : int array) n =\n"
        f"  if n < {i} || n >= Array.length bins then 0\n"
        f"  else bins.(n - {i}) / (n + 1)\n\n" for i in parts)
    calls = "".join(f"  ignore (shelf{i} bins n);\n" for i in parts)
    return text.replace("let main orders =\n", f"{definitions}let main orders bins n =\n{calls}") if parts else text


def milliseconds(buffer: Buffer, scenario: Scenario, round_number: int) -> float:
    new = scenario.new(round_number)
    start = time.perf_counter()
    buffer.replace((scenario.old, new))
    # An error's verdict directly follows its diagnostic.
    answer = buffer.first_verdict()
    elapsed = time.perf_counter() - start
    if answer["verdict"] != scenario.verdict or (scenario.is_solved and not answer["strategies"]):
        sys.exit(f"The edit '{scenario.name}' did not measure what it should: {answer}")
    buffer.verdict()
    buffer.replace((new, scenario.old))
    buffer.verdict()
    return elapsed * 1000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--verify", metavar="BIN", default=str(ROOT / "build/verify"))
    parser.add_argument("--rounds", type=int, default=20, help="edits of each kind (%(default)s)")
    parser.add_argument("--lines", type=int, default=0, help="lengthen the file to about this many lines")
    arguments = parser.parse_args()
    if arguments.rounds < 1:
        parser.error("--rounds must be at least 1")
    with closing(Client(arguments.verify)) as client:
        client.initialize({"debounceMs": 0})
        buffer = Buffer(client, EXAMPLE, lengthened(EXAMPLE.read_text(encoding="utf-8"), arguments.lines))
        if buffer.verdict()["verdict"] != "safe":
            sys.exit(f"{EXAMPLE} was not proved safe")
        print(f"{'edit':<30}{'median ms':>10}{'worst ms':>10}")
        for scenario in SCENARIOS:
            times = [milliseconds(buffer, scenario, number + 1) for number in range(arguments.rounds)]
            print(f"{scenario.name:<30}{statistics.median(times):>10.1f}{max(times):>10.1f}", flush=True)


if __name__ == "__main__":
    main()
