"""The names that our library has, and those that the installed OCaml has.

Run as a script, it prints what frontend/library/unmodelled.txt should hold.
"""

import re
from pathlib import Path

from toplevel import run_ocaml

LIBRARY = Path(__file__).resolve().parents[2] / "frontend" / "library"

# Each module refers only to those before it.
MODULES = ["Stdlib", "List", "Array", "Option", "Result", "Fun", "Char", "String", "Int", "Bool", "Random"]

BUILT_IN = {
    *"Assert_failure Match_failure Not_found Failure Invalid_argument".split(),
    *"Division_by_zero End_of_file Stack_overflow Out_of_memory".split(),
    *"Printf Printf.printf Printf.eprintf Printf.sprintf".split(),
}

# These belong to the compiler or come beside Stdlib, so no interface that we read lists them.
OUTSIDE_STDLIB = {
    *(
        f"type {name}"
        for name in "float bytes int32 int64 nativeint lazy_t floatarray extension_constructor".split()
    ),
    *"Str Unix Thread Mutex Condition Event Semaphore".split(),
}

NAME = r"(?:\( (\S+) \)|([\w']+))"
TYPE = re.compile(r"^\s*type (?:'\w+ |\([^)]*\) )?(\w+)", re.M)
MEMBER = re.compile(r"^\s*(?:exception|module) (\w+)", re.M)
OUR_VALUE = re.compile(rf"^(?:let rec|let|and|external) {NAME}", re.M)
REAL_VALUE = re.compile(rf"^\s*(?:val|external) {NAME}", re.M)


def source_of(module: str) -> str:
    return (LIBRARY / f"{module.lower()}.ml").read_text()


def qualified(module: str, name: str) -> str:
    return name if module == "Stdlib" else f"{module}.{name}"


def our_values(module: str) -> list[str]:
    names = (operator or word for operator, word in OUR_VALUE.findall(source_of(module)))
    return [name for name in names if not name.startswith("_")]


def _types_and_members(module: str, text: str) -> set[str]:
    types = {f"type {qualified(module, name)}" for name in TYPE.findall(text)}
    return types | {qualified(module, name) for name in MEMBER.findall(text)}


def our_names() -> set[str]:
    names = BUILT_IN | set(MODULES[1:])
    for module in MODULES:
        names |= {qualified(module, name) for name in our_values(module)}
        names |= _types_and_members(module, source_of(module))
    return names


def real_names() -> set[str]:
    modules = [*MODULES, "Printf"]
    script = "".join(f'#show_module {module};;\nprint_endline "=====";;\n' for module in modules)
    names = set(OUTSIDE_STDLIB)
    for module, shown in zip(modules, run_ocaml(script).split("=====")):
        signature = re.split(r"\bsig\b", shown, maxsplit=1)[1]
        names |= {qualified(module, operator or word) for operator, word in REAL_VALUE.findall(signature)}
        names |= _types_and_members(module, signature)
    return names


def unmodelled() -> list[str]:
    return sorted(real_names() - our_names())


if __name__ == "__main__":
    print("\n".join(unmodelled()))
