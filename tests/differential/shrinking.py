"""Makes a program smaller for as long as it keeps showing the same problem."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from ml_types import Declarations
from tree import Node, Part, Program, node
from values import simplest

Line = TypeVar("Line", bound=Part)

BATCH = 16


@dataclass(frozen=True)
class Edit:
    before: str
    after: str

    @property
    def gain(self) -> int:
        return len(self.before) - len(self.after)


def _simpler_nodes(tree: Node, declarations: Declarations) -> Iterator[tuple[Edit, Node]]:
    """Replaces one expression by a constant, or by a part of itself. OCaml rejects what is out of scope."""
    if tree.type:
        replacements = [part for part in tree.descendants() if part.type == tree.type]
        if plain := simplest(declarations, tree.type):
            replacements.append(node(tree.type, plain))
        yield from ((Edit(str(tree), str(replacement)), replacement) for replacement in replacements)
    for i, child in enumerate(tree.children):
        for edit, simpler in _simpler_nodes(child, declarations):
            yield edit, replace(tree, children=(*tree.children[:i], simpler, *tree.children[i + 1 :]))


def _simpler_lines(
    lines: tuple[Line, ...], declarations: Declarations
) -> Iterator[tuple[Edit, tuple[Line, ...]]]:
    for i, line in enumerate(lines):
        yield Edit(str(line.text), ""), (*lines[:i], *lines[i + 1 :])
        for edit, simpler in _simpler_nodes(line.text, declarations):
            yield edit, (*lines[:i], replace(line, text=simpler), *lines[i + 1 :])


def _simpler_programs(program: Program) -> Iterator[tuple[Edit, Program]]:
    for edit, items in _simpler_lines(program.items, program.declarations):
        yield edit, replace(program, items=items)
    for edit, statements in _simpler_lines(program.statements, program.declarations):
        yield edit, replace(program, statements=statements)


def shrink(
    program: Program, still_failing: Callable[[Sequence[Program]], list[Program]], seconds: float
) -> Program:
    """Tries the largest cuts first. One that did not work waits for the next pass, when it may."""
    deadline = time.monotonic() + seconds
    refused: set[Edit] = set()
    progressed = False
    while time.monotonic() < deadline:
        untried = [
            (edit, simpler)
            for edit, simpler in _simpler_programs(program)
            if edit.gain > 0 and edit not in refused
        ]
        batch = sorted(untried, key=lambda candidate: -candidate[0].gain)[:BATCH]
        if not batch and not progressed:
            break
        if not batch:
            refused, progressed = set(), False
            continue
        failing = still_failing([simpler for _, simpler in batch])
        refused |= {edit for edit, simpler in batch if simpler not in failing}
        if failing:
            program, progressed = next(simpler for _, simpler in batch if simpler in failing), True
    return program
