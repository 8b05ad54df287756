"""Our library as a module that the real `ocaml` can load.

A primitive `%foo` becomes `Primitive.foo`, and `%foo:bar` becomes `Primitive.foo_bar`. The files in primitives/ define
them. A name that is a keyword takes a final underscore.
"""

import re
from functools import cache
from pathlib import Path

from layout import all_modules, file_of, items_of, modules_under_test

# The primitives of the compiler that do the same. They stay externals, so that `&&` stays lazy.
COMPILER_PRIMITIVES = {
    "%add": "%addint", "%sub": "%subint", "%mul": "%mulint", "%neg": "%negint",
    "%not": "%boolnot", "%and": "%sequand", "%or": "%sequor",
    "%equal": "%equal", "%not_equal": "%notequal", "%compare": "%compare", "%same": "%eq",
    "%less": "%lessthan", "%less_equal": "%lessequal",
    "%greater": "%greaterthan", "%greater_equal": "%greaterequal",
    "%apply": "%apply", "%revapply": "%revapply", "%raise": "%raise", "%identity": "%identity",
    "%array_length": "%array_length", "%char_code": "%identity", "%char_chr": "%identity",
}  # fmt: skip
KEYWORDS = {"mod", "land", "lor", "lxor", "lsl", "lsr", "asr"}

# Real code, and types that the compiler knows, must agree with ours on these.
SHARED_TYPES = {"'a ref": "'a Stdlib.ref", "('a, 'b) result": "('a, 'b) Stdlib.result"}

EXTERNAL = re.compile(r'\bexternal (\( \S+ \)|[\w\']+) :([^="]*)=\s+"(%[\w:]+)"')
REFERENCE = re.compile(r"\b([A-Z]\w*)\.(\w*)|^\s*(?:module \w+ =|include) ([A-Z]\w*)$", re.M)
COMMENT = re.compile(r"\(\* .*?\*\)", re.S)


def _implemented(external: re.Match[str]) -> str:
    name, signature, primitive = external.groups()
    if primitive in COMPILER_PRIMITIVES:
        return f'external {name} :{signature}= "{COMPILER_PRIMITIVES[primitive]}"'
    if primitive == "%unmodelled":
        return f"let {name} :{signature}= " + ("fun _ -> assert false" if "->" in signature else "Obj.magic 0")
    port = primitive[1:].replace(":", "_")
    return f"let {name} :{signature}= Primitive.{port}{'_' if port in KEYWORDS else ''}"


class _Port:
    """Files refer to each other in cycles, so a module is defined in stages, each of which includes the last."""

    def __init__(self) -> None:
        self.done = dict.fromkeys(all_modules(), 0)
        self.busy: set[str] = set()
        self.stages: list[tuple[str, list[str]]] = []

    def define(self, module: str, name: str = "") -> None:
        """Ports the module as far as `name`, or all of it. Where a cycle prevents that, OCaml's own stands in."""
        if module not in self.done or module in self.busy:
            return
        items = items_of(module)
        end = max((i + 1 for i, item in enumerate(items) if name in item.names), default=len(items))
        self.busy.add(module)
        for item in items[self.done[module] : end]:
            for other, member, whole in REFERENCE.findall(COMMENT.sub("", item.text)):
                self.define(other or whole, member)
            text = EXTERNAL.sub(_implemented, item.text)
            for ours, real in SHARED_TYPES.items():
                text = text.replace(f"type {ours} =", f"type {ours} = {real} =")
            if not self.stages or self.stages[-1][0] != module:
                self.stages.append((module, []))
            self.stages[-1][1].append(f'\n# {item.line} "{file_of(module).name}"\n{text}')
            self.done[module] += 1
        self.busy.remove(module)

    def text(self) -> str:
        latest: dict[str, str] = {}
        parts = []
        for number, (module, texts) in enumerate(self.stages):
            earlier = f"include {latest[module]}" if module in latest else ""
            stage = latest[module] = f"{module}_stage{number}"
            parts.append(f"module {stage} = struct {earlier}{''.join(texts)}end\n")
            visible = f"open {stage}" if module == "Stdlib" else f"open struct module {module} = {stage} end"
            parts.append(visible + "\n")
        names = "".join(f"module {name} = {stage}\n" for name, stage in latest.items() if name != "Stdlib")
        return (
            f"module Stages = struct {''.join(parts)} end\n"
            f"module Ours = struct open Stages include {latest['Stdlib']}\n{names}end\n"
        )


@cache
def ported_library(mode: str = "Running") -> str:
    """Defines `Ours`, which replaces Stdlib when opened. The mode is Running, Exact or Coarse."""
    port = _Port()
    for module in ["Stdlib", *modules_under_test()]:
        port.define(module)
    files = sorted(Path(__file__).with_name("primitives").glob("*.ml"), key=lambda path: (path.stem != "core", path))
    primitives = "".join(f'\n# 1 "{path.name}"\n{path.read_text()}' for path in files)
    return (
        f"module Primitive = struct type mode = Running | Exact | Coarse let mode = {mode}{primitives}end\n"
        f'{port.text()}# 1 "cases"\n'
    )
