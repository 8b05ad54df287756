"""Changes to a program that must leave its verdict alone."""

import random
import re
from collections.abc import Callable
from dataclasses import replace

from library_types import MAP_MODULE, SET_MODULE
from tree import GENERATED_NAME, Item, Program, node

# Legal in OCaml, and likely to collide with a word of SMT-LIB, of the clause format, or of the translation.
AWKWARD_NAMES = """select store ite forall exists div distinct xor par goal program environment sorts
    result r x x' _x main' k a_b a__b nil cons head tail is_some""".split()
AWKWARD_CAPITALS = "Int Bool Real Nil Cons Main Goal Unit Tuple Closure Raise Return A A' A_b".split()

UNUSED_CODE = [
    "let unused_check n = assert (n > 0)",
    "let rec unused_loop n = unused_loop (n + 1)",
    "let unused_cell = ref 0\nlet unused_write n = unused_cell := 10 / n",
    "exception Unused of int\nlet unused_raise f = try f 0 with Unused n -> raise (Unused (n + 1))",
    "type unused = Unused_leaf | Unused_node of unused * (int -> int)",
    "let unused_table = Array.make 2 (fun n -> n + 1)",
    "module Unused_module = struct let main n = List.hd [] + n end",
]

Render = Callable[[Program], str]


def renamed(program: Program, render: Render) -> str:
    draw, text = random.Random(program.seed), render(program)
    lower, upper = (draw.sample(names, len(names)) for names in (AWKWARD_NAMES, AWKWARD_CAPITALS))
    upper = [name for name in upper if not re.search(rf"\b{name}\b", text)]
    new_names = {}
    for name in dict.fromkeys(GENERATED_NAME.findall(text)):
        unused = upper if name[0].isupper() else lower
        # A type named `result` would hide the predefined one.
        new_names[name] = unused.pop() if unused and name[0] != "t" else f"{name}_renamed"
    return GENERATED_NAME.sub(lambda found: new_names[found[0]], text)


def reordered(program: Program, render: Render) -> str:
    """Places each definition as early as what it depends on allows."""

    def names(item: Item) -> set[str]:
        text = str(item.text)
        return {*GENERATED_NAME.findall(text), *(n for n in ("sensor", MAP_MODULE, SET_MODULE) if n in text)}

    placed: list[tuple[Item, set[str]]] = []
    known: set[str] = set()
    for item in program.items:
        blockers = [
            i
            for i, (other, defined) in enumerate(placed)
            if defined & names(item) or not (item.pure or other.pure)
        ]
        placed.insert(max(blockers, default=-1) + 1, (item, names(item) - known))
        known |= names(item)
    return render(replace(program, items=tuple(item for item, _ in placed)))


def padded(program: Program, render: Render) -> str:
    draw, items = random.Random(program.seed), list(program.items)
    for text in draw.sample(UNUSED_CODE, 3):
        items.insert(draw.randint(0, len(items)), Item(node(None, text)))
    return render(replace(program, items=tuple(items)))


VARIANTS = {"renamed": renamed, "reordered": reordered, "padded": padded}
