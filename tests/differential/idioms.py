"""Reads idioms.txt: OCaml with holes, for the constructs that come with declarations or names of their own.

An idiom is a paragraph: `[feature] type`, any top-level declarations indented, and an expression of that type.
A name that is a letter and a number is made fresh. `${t | v1 : u, v2}` is a hole of type t that should use
those variables. A type that is left out is `int`, and `$` is a hole for any integer.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from context import Context, Variable
from ml_types import INT, Type, parse_type
from tree import GENERATED_NAME

_HOLE = re.compile(r"\$(?:\{([^|}]*)\|?([^}]*)\})?")


@dataclass(frozen=True)
class Hole:
    type: Type
    uses: tuple[Variable, ...]


@dataclass(frozen=True)
class Idiom:
    feature: str
    type: Type
    declarations: str
    expression: str

    def declared(self, context: Context) -> "Idiom":
        """With fresh names for what it declares."""
        rename = _renaming(context, self.declarations)
        return replace(self, declarations=rename(self.declarations), expression=rename(self.expression))

    def used(self, context: Context) -> str:
        """The expression with fresh local names, so that one use can be within another."""
        return _renaming(context, self.expression, but=self.declarations)(self.expression)


def _renaming(context: Context, text: str, but: str = "") -> Callable[[str], str]:
    kept = GENERATED_NAME.findall(but)
    # Numbers below 10 are the file's own, and a context starts above them.
    fresh = {old: context.fresh(old[0]) for old in GENERATED_NAME.findall(text) if old not in kept}
    return lambda text: GENERATED_NAME.sub(lambda found: fresh.get(found[0], found[0]), text)


def _type(text: str) -> Type:
    return parse_type(text) if text.strip() else INT


def split_holes(text: str) -> tuple[str, list[Hole]]:
    """A node's template, and what each of its `$` wants."""

    def variable(binding: str) -> Variable:
        name, _, of = binding.partition(":")
        return Variable(name.strip(), _type(of))

    holes = [
        Hole(_type(of), tuple(map(variable, filter(None, uses.split(","))))) for of, uses in _HOLE.findall(text)
    ]
    return _HOLE.sub("$", text), holes


def _read(paragraph: str) -> Idiom:
    header, *lines = paragraph.splitlines()
    feature, _, of = header[1:].partition("]")
    declarations = "\n".join(line[2:] for line in lines if line.startswith(" "))
    return Idiom(feature, parse_type(of), declarations, " ".join(line for line in lines if line[0] != " "))


IDIOMS = [_read(text) for text in Path(__file__).with_name("idioms.txt").read_text().split("\n\n")[1:]]
