"""Writes each clause of a contract twice: as Gospel, and as plain OCaml that shares nothing with `verify`."""

import random
import re
from dataclasses import dataclass

RANGES = """let rec every low high holds = low >= high || (holds low && every (low + 1) high holds)
let rec some low high holds = low < high && (holds low || some (low + 1) high holds)
"""
# The harness keeps a run's first ending, so no handler can hide this one.
ORACLE = RANGES + """let check holds = if not (try holds () with _ -> false) then Harness.stop "raises Assert_failure 0"
"""
_NEAR = {"<": ["<=", ">"], "<=": ["<", "="], "=": ["<>", "<=", "<"], "<>": ["=", "<"], ">=": [">", "="], ">": [">="]}


@dataclass(frozen=True)
class Formula:
    gospel: str
    ocaml: str

    def __and__(self, other: "Formula") -> "Formula":
        return Formula(f"({self.gospel}) /\\ ({other.gospel})", f"({self.ocaml}) && ({other.ocaml})")

    def __or__(self, other: "Formula") -> "Formula":
        return Formula(f"({self.gospel}) \\/ ({other.gospel})", f"({self.ocaml}) || ({other.ocaml})")

    def implies(self, other: "Formula") -> "Formula":
        return Formula(f"({self.gospel}) -> ({other.gospel})", f"not ({self.ocaml}) || ({other.ocaml})")

    def negated(self) -> "Formula":
        return Formula(f"not ({self.gospel})", f"not ({self.ocaml})")


@dataclass(frozen=True)
class Code:
    annotated: str
    checked: str


def checks(formulas: list[Formula]) -> str:
    return "".join(f"check (fun () -> {formula.ocaml}); " for formula in formulas)


def comment(clauses: list[str]) -> str:
    return "(*@ " + "\n    ".join(clauses) + " *)" if clauses else ""


@dataclass(frozen=True)
class Writer:
    """Makes a small slip at each place with the given chance. Only `ocaml` says whether that does harm."""

    draw: random.Random
    chance: float

    def slip(self, right: str, *wrong: str) -> str:
        return self.draw.choice(wrong) if self.draw.random() < self.chance else right

    def some_of(self, *formulas: Formula) -> list[Formula]:
        return [formula for formula in formulas if self.draw.random() < 0.75]

    def compare(self, left: str, relation: str, right: str) -> Formula:
        text = f"{left} {self.slip(relation, *_NEAR[relation])} {right}"
        return Formula(text, re.sub(r"\bold a\b", "old_a", text))

    def forall(self, low: str, high: str, body: Formula, name: str = "j") -> Formula:
        low, high = self.slip(low, f"{low} + 1", f"{low} - 1"), self.slip(high, f"{high} + 1", f"{high} - 1")
        bounds = self.draw.choice(
            [f"{low} <= {name} < {high}", f"{low} <= {name} && {name} <= {high} - 1", f"{high} > {name} >= {low}"]
        )
        return Formula(
            f"forall {name}. {bounds} -> ({body.gospel})", f"every ({low}) ({high}) (fun {name} -> {body.ocaml})"
        )

    def exists(self, low: str, high: str, body: Formula) -> Formula:
        # The range only shrinks, since an index out of bounds would make the order of the search matter.
        low, high = self.slip(low, f"{low} + 1"), self.slip(high, f"{high} - 1")
        return Formula(
            f"exists j. {low} <= j < {high} /\\ ({body.gospel})", f"some ({low}) ({high}) (fun j -> {body.ocaml})"
        )

    def loop(self, before: str, first: str, body: str, invariants: list[Formula], after: str) -> Code:
        """Takes `i` from `first` through the indices of `a`, by `for` or by `while`."""
        end = self.slip("Array.length a", "Array.length a - 1", "min 5 (Array.length a)")
        invariants = self.some_of(*invariants)
        clauses, holds = [f"invariant {each.gospel}" for each in invariants], checks(invariants)
        if self.draw.random() < 0.5:
            start = f"for i = {first} to {end} - 1 do"
            turn = f"if i = {first} then ({holds}()); ({body}); let i = i + 1 in {holds}()"
            return Code(
                f"{before}\n  {start}\n    {comment(clauses)}\n    {body}\n  done;\n  {after}",
                f"{before} {start} {turn} done; {after}",
            )
        variant = self.slip("Array.length a - !next", "Array.length a - !next - 2", "!next", "Array.length a")
        clauses = [f"variant {variant}", *(re.sub(r"\bi\b", "!next", each) for each in clauses)]
        before, start = f"{before} let next = ref {first} in", f"while !next < {end} do"
        body, holds = f"let i = !next in ({body}); incr next", f"(let i = !next in {holds}())"
        turn = f"let was = {variant} in ({body}); check (fun () -> 0 <= was && {variant} < was); {holds}"
        return Code(
            f"{before}\n  {start}\n    {comment(clauses)}\n    {body}\n  done;\n  {after}",
            f"{before} {holds}; {start} {turn} done; {after}",
        )
