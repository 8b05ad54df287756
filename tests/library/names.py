"""The values that our library has, and those that the installed OCaml has, with their types."""

import re
import subprocess
from functools import cache
from pathlib import Path

from layout import Item, items_of, modules_under_test
from toplevel import run_ocaml

DECLARATION = re.compile(r"\b(?=(?:val|external|type|exception|module) )")
VALUE = re.compile(r"(?:val|external) (?:\( (\S+) \)|([\w']+)) : ([^=]*?)(?: = \".*)?")
FORWARDING = re.compile(r"let (\w+)((?: \w+)*) = (\w+)\.\1\2(?: \[@@.*)?\n")
NESTED_SIGNATURE = re.compile(r"\bsig\b(?:(?!\bsig\b).)*?\bend\b")


def qualified(module: str, name: str) -> str:
    return name if module == "Stdlib" else f"{module}.{name}"


def _needs_a_case(module: str, item: Item) -> bool:
    """Not if it is only a type, or a labelled function that hands its parameters on to the plain one in order."""
    forwards = FORWARDING.match(item.text.replace("~", ""))
    return '"%unmodelled"' not in item.text and not (forwards and f"{forwards[3]}Labels" == module)


def our_values(module: str, needing_cases: bool = False) -> list[str]:
    items = [item for item in items_of(module) if item.keyword in ("let", "external")]
    items = [item for item in items if not needing_cases or _needs_a_case(module, item)]
    return [name for item in items for name in item.names if not name.startswith("_")]


def _values_in(shown: str) -> dict[str, str]:
    if " sig" not in shown:
        return {}
    signature = " ".join(shown.split()).partition(" sig ")[2].rpartition(" end")[0]
    while NESTED_SIGNATURE.search(signature):
        signature = NESTED_SIGNATURE.sub("", signature)
    found = (VALUE.fullmatch(declaration.strip()) for declaration in DECLARATION.split(signature))
    return {value[1] or value[2]: value[3] for value in found if value and not value[0].split()[1].startswith("__")}


@cache
def real_values(*paths: str) -> dict[str, dict[str, str]]:
    """For each module, the type of each value. A module that the installed OCaml lacks has none."""
    paths = paths or tuple(modules_under_test())
    folder = Path(subprocess.check_output(["ocamlc", "-where"], text=True).strip())
    script = ""
    for path in paths:
        if path == "Stdlib" or (folder / f"stdlib__{path.partition('.')[0]}.cmi").exists():
            script += f"module type Shown = module type of {path};;\n#show_module_type Shown;;\n"
        script += 'print_endline "=====";;\n'
    return {path: _values_in(shown) for path, shown in zip(paths, run_ocaml(script).split("====="))}
