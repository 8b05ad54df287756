"""The values that our library has, and those that the installed OCaml has, with their types."""

import re
from functools import cache

from layout import items_of, modules_under_test
from toplevel import run_ocaml

DECLARATION = re.compile(r"\b(?=(?:val|external|type|exception|module) )")
VALUE = re.compile(r"(?:val|external) (?:\( (\S+) \)|([\w']+)) : ([^=]*?)(?: = \".*)?")
NESTED_SIGNATURE = re.compile(r"\bsig\b(?:(?!\bsig\b).)*?\bend\b")


def qualified(module: str, name: str) -> str:
    return name if module == "Stdlib" else f"{module}.{name}"


def our_values(module: str, modelled_only: bool = False) -> list[str]:
    items = [item for item in items_of(module) if item.keyword in ("let", "external")]
    items = [item for item in items if not (modelled_only and '"%unmodelled"' in item.text)]
    return [name for item in items for name in item.names if not name.startswith("_")]


def _values_in(shown: str) -> dict[str, str]:
    if " sig" not in shown:
        return {}
    signature = " ".join(shown.split()).partition(" sig ")[2].rpartition(" end")[0]
    while NESTED_SIGNATURE.search(signature):
        signature = NESTED_SIGNATURE.sub("", signature)
    found = (VALUE.fullmatch(declaration.strip()) for declaration in DECLARATION.split(signature))
    return {value[1] or value[2]: value[3] for value in found if value}


@cache
def real_values(*paths: str) -> dict[str, dict[str, str]]:
    """For each module, the type of each value. A module that the installed OCaml lacks has none."""
    paths = paths or tuple(modules_under_test())
    known = run_ocaml("".join(f'#show_module {path.split(".")[0]};;\nprint_endline "=====";;\n' for path in paths))
    script = ""
    for path, shown in zip(paths, known.split("=====")):
        if "module" in shown.split()[:1]:
            script += f"module type Shown = module type of {path};;\n#show_module_type Shown;;\n"
        script += 'print_endline "=====";;\n'
    return {path: _values_in(shown) for path, shown in zip(paths, run_ocaml(script).split("====="))}
