"""The library's files, cut into items by the rules of docs/library.md."""

import os
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

LIBRARY = Path(__file__).resolve().parents[2] / "frontend" / "library"

START = re.compile(r"^(?=(?:let|external|type|exception|module) )", re.M)
HEAD = re.compile(
    r"^(?:let rec|let|external|exception|module type|module rec|module|type nonrec|type|and) "
    r"(?:[-+!]*(?:'\w+|_) (?=[a-z_])|\([-+!]*['_][^)]*\) )?(?:\( (\S+) \)|([\w']+))",
    re.M,
)


@dataclass(frozen=True)
class Item:
    keyword: str
    names: tuple[str, ...]
    text: str
    line: int


def file_of(module: str) -> Path:
    return LIBRARY / f"{module[0].lower()}{module[1:]}.ml"


def all_modules() -> list[str]:
    return sorted(path.stem[0].upper() + path.stem[1:] for path in LIBRARY.glob("*.ml"))


def modules_under_test() -> list[str]:
    """Every module that a user can name, or those that the variable MODULES lists."""
    public = [name for name in all_modules() if not name.startswith(("Primitives", "Camlinternal", "Verify_"))]
    return os.environ.get("MODULES", "").split() or public


@cache
def items_of(module: str) -> list[Item]:
    heading, *texts = START.split(file_of(module).read_text())
    items, line = [], heading.count("\n") + 1
    for text in texts:
        names = tuple(operator or word for operator, word in HEAD.findall(text))
        items.append(Item(text.split()[0], names, text, line))
        line += text.count("\n")
    return items
