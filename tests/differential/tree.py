"""A generated program: text with typed holes, which is all the structure that shrinking needs."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from ml_types import Declarations, Type

# Every name that the generator makes up is a letter and a number.
GENERATED_NAME = re.compile(r"\b[A-Za-z]\d+\b")


@dataclass(frozen=True)
class Node:
    """Each `$` of the template stands for a child. Any expression of the node's type may take its place;
    a node with no type must stay, as it is no expression, or bounds a loop or a size."""

    type: Type | None
    template: str
    children: tuple["Node", ...] = ()

    def __str__(self) -> str:
        first, *rest = self.template.split("$")
        return first + "".join(f"{child}{text}" for child, text in zip(self.children, rest, strict=True))

    def descendants(self) -> Iterator["Node"]:
        for child in self.children:
            yield child
            yield from child.descendants()


def node(of: Type | None, template: str, *children: Node) -> Node:
    return Node(of, template, children)


@dataclass(frozen=True)
class Part:
    """What shrinking may drop whole."""

    text: Node


@dataclass(frozen=True)
class Item(Part):
    """A top-level definition. A pure one can move past any other that shares no name with it."""

    pure: bool = True


@dataclass(frozen=True)
class Statement(Part):
    """A line of `main`. A probe is an integer to assert something of, once its values have been observed."""

    is_probe: bool = False


@dataclass(frozen=True)
class Sample:
    """The arguments of one run, and the numbers from which its choices are made."""

    arguments: tuple[str, ...]
    choices: tuple[int, ...]


@dataclass(frozen=True)
class Program:
    seed: int
    features: tuple[str, ...]
    declarations: Declarations
    items: tuple[Item, ...]
    parameters: tuple[tuple[str, Type], ...]
    statements: tuple[Statement, ...]
    samples: tuple[Sample, ...]
