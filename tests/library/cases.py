"""Expands the templates of cases.txt into OCaml expressions."""

import itertools
import random
import re
import string
from collections import defaultdict
from pathlib import Path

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
    module, dot, last = name.rpartition(".")
    is_word = last.isidentifier() and last not in "mod or land lor lxor lsl lsr asr".split()
    return name if is_word else f"{module}{dot}( {last} )"


def _instances(template: str) -> list[str]:
    samples = {found[0][1:]: SAMPLES[found[1]] for found in PLACEHOLDER.finditer(template)}
    draws = (dict(zip(samples, values)) for values in itertools.product(*samples.values()))
    return [string.Template(template).substitute(draw) for draw in draws]


def load_cases() -> dict[str, list[str]]:
    """The expressions that exercise each name."""
    cases: dict[str, list[str]] = defaultdict(list)
    for line in Path(__file__).with_name("cases.txt").read_text().splitlines():
        if line and not line.startswith("#"):
            names, template = line.split(" => ", 1)
            for name in names.split():
                cases[name] += _instances(template.replace("$f", as_expression(name)))
    return dict(cases)
