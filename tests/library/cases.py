"""Expands the templates in cases/*.txt into OCaml expressions.

    NAMES => EXPRESSION               is tried with each of the names for $f, and must behave as under OCaml.
    NAMES => EXPRESSION ==> EXPECTED  is for names that the installed OCaml lacks: it runs EXPECTED instead.
    $word = SAMPLE | SAMPLE           gives a placeholder its samples for the rest of the file.
    # proofs                          asks that the models for proofs allow what the file's cases do, but for
                                      those that start with (* run *).

A digit after a placeholder ($xs2) makes an independent draw. An indented line continues the one before.
`see` and the other callbacks are in harness.ml, and cases/*.ml add to it.
"""

import itertools
import random
import re
import string
from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from layout import all_modules, modules_under_test

CASES = Path(__file__).with_name("cases")
PLACEHOLDER = re.compile(r"\$([a-z]+)\d?")


def _shuffled_lists() -> list[str]:
    """Every ordering of up to four keys, ties included, and longer ones at random. The key is the tens."""
    draw = random.Random(1)
    keys = [list(order) for size in range(5) for order in itertools.product(range(min(size, 3)), repeat=size)]
    keys += [[draw.randrange(size) for _ in range(size)] for size in range(4, 24) for _ in range(3)]
    return ["[" + "; ".join(str(10 * key + i % 10) for i, key in enumerate(order)) + "]" for order in keys]


SAMPLES = {
    "b": ["true", "false"],
    "n": ["(-1)", "0", "1", "2", "3"],
    "z": ["(-7)", "0", "2", "7"],
    "big": ["0", "9", "10", "(-1)", "(-10)", "1203", "max_int", "min_int"],
    "bits": ["0", "1", "(-1)", "6", "(-11)", "max_int", "min_int"],
    "shift": ["0", "1", "2", "62", "63"],
    "count": ["0", "1", "5", "59"],
    "bound": ["(-1)", "0", "1", "5", "1073741823", "1073741824"],
    "code": ["(-1)", "0", "97", "255", "256"],
    "c": ["'a'", "'b'", "' '"],
    "edge": ["'@'", "'A'", "'Z'", "'['", "'`'", "'a'", "'z'", "'{'", r"'\200'"],
    "s": ['""', '"a"', '"ab"', '"bab"'],
    "text": ['""', '" "', '"a b  Ca"', '"Ab "', r'" \t\n\r\012a b\012\r\n\t "', r'"\011a\011"'],
    "o": ["None", "(Some 1)", "(Some 2)"],
    "r": ["(Ok 1)", "(Ok 2)", "(Error 2)"],
    "xs": ["[]", "[2]", "[1; 3]", "[2; 4]", "[1; 2; 0]", "[3; 2; 2; 1]"],
    "a": ["[||]", "[|2|]", "[|1; 3|]", "[|2; 4|]", "[|1; 2; 0|]"],
    "pairs": ["[]", "[(1, 5)]", "[(1, 5); (2, 6); (1, 7)]"],
    "shuffled": _shuffled_lists(),
}


def as_expression(name: str) -> str:
    """Puts an operator in parentheses: `Bool.&&` is `Bool.( && )`."""
    module, dot, last = name.rpartition(".") if name[0].isupper() else ("", "", name)
    is_word = last.isidentifier() and last not in "mod or land lor lxor lsl lsr asr".split()
    return name if is_word else f"{module}{dot}( {last} )"


@dataclass(frozen=True)
class Case:
    expression: str
    reference: str  # What the real library runs.
    for_proofs: bool


def module_of(name: str) -> str:
    first = name.partition(".")[0]
    return first if first in all_modules() else "Stdlib"


def _instances(template: str, known: dict[str, list[str]]) -> list[str]:
    samples = {found[0][1:]: known[found[1]] for found in PLACEHOLDER.finditer(template)}
    draws = (dict(zip(samples, values)) for values in itertools.product(*samples.values()))
    return [string.Template(template).substitute(draw) for draw in draws]


@cache
def load_cases() -> dict[str, list[Case]]:
    """The cases that exercise each name of the modules under test."""
    cases: dict[str, list[Case]] = defaultdict(list)
    wanted = modules_under_test()
    for path in sorted(CASES.glob("*.txt")):
        lines = re.sub(r"\n +", " ", path.read_text()).splitlines()
        samples = dict(SAMPLES)
        for line in lines:
            if line.startswith("$"):
                word, values = line[1:].split(" = ", 1)
                samples[word] = values.split(" | ")
            elif line and not line.startswith("#"):
                names, template = line.split(" => ", 1)
                for_proofs = "# proofs" in lines and not template.startswith("(* run *)")
                for name in (name for name in names.split() if module_of(name) in wanted):
                    for instance in _instances(re.sub(r"\$f\b", lambda _: as_expression(name), template), samples):
                        expression, _, expected = instance.partition(" ==> ")
                        cases[name].append(Case(expression, expected or expression, for_proofs))
    return dict(cases)


def all_cases() -> list[Case]:
    return list(dict.fromkeys(case for cases in load_cases().values() for case in cases))
