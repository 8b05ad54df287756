"""Our library as a module that the real `ocaml` can load.

A primitive `%foo` becomes `Primitive.foo`, and `%foo:bar` becomes `Primitive.foo_bar`. The files in primitives/ define
them. A name that is a keyword takes a final underscore.
"""

import graphlib
import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from layout import all_modules, file_of, items_of, modules_under_test
from observations import HARNESS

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
INDEXING = re.compile(r"\b[a-z_]\w*\.\(")
WORD = re.compile(r"[A-Za-z_][\w']*|[-!$%&*+/:<=>@^|~][-!$%&*+./:<=>@^|~]*")
MEMBER = re.compile(r"\b(?:[A-Z]\w*\b(?!\.)|\w+(?= :))")
NOT_CODE = re.compile(r"""\(\* .*?\*\)|'\\?.'|"(?:[^"\\]|\\.)*\"""", re.S)


def _implemented(external: re.Match[str]) -> str:
    name, signature, primitive = external.groups()
    if primitive in COMPILER_PRIMITIVES:
        return f'external {name} :{signature}= "{COMPILER_PRIMITIVES[primitive]}"'
    if primitive == "%unmodelled":
        # Only its type matters, so any function of the runtime will do.
        stand_in = f'external {name} :{signature}= "caml_obj_dup" "caml_obj_dup"'
        return stand_in if "->" in signature else f"let {name} :{signature}= Obj.magic 0"
    port = primitive[1:].replace(":", "_")
    return f"let {name} :{signature}= Primitive.{port}{'_' if port in KEYWORDS else ''}"


@cache
def _providers(module: str) -> dict[str, list[int]]:
    """The items that define each name, field and constructor."""
    found: dict[str, list[int]] = defaultdict(list)
    for place, item in enumerate(items_of(module)):
        members = MEMBER.findall(NOT_CODE.sub("", item.text)) if item.keyword == "type" else []
        for name in {*item.names, *members}:
            found[name].append(place)
    return found


class _Port:
    """Files refer to each other in cycles, so each item is a module of its own, which opens those that it names."""

    def __init__(self) -> None:
        self.modules = all_modules()
        self.under_way: set[str] = set()
        self.finished: set[str] = set()
        self.text: list[str] = []

    def items(self, module: str, places: Iterable[int], guessed: bool = False) -> list[str]:
        """A guess that leads to a cycle is left out: a local name has only looked like one of Stdlib's."""
        names = []
        for place in sorted(set(places)):
            before = set(self.under_way)
            try:
                names.append(self.item(module, place))
            except graphlib.CycleError:
                if not guessed:
                    raise
                self.under_way = before
        return names

    def whole(self, module: str) -> str:
        return "".join(f"include {name} " for name in self.items(module, range(len(items_of(module)))))

    def item(self, module: str, place: int) -> str:
        name = f"{module}_item{place}"
        if name in self.finished:
            return name
        if name in self.under_way:
            raise graphlib.CycleError(f"{name} needs itself, by way of {sorted(self.under_way - self.finished)}")
        self.under_way.add(name)
        item = items_of(module)[place]
        code = INDEXING.sub(" Array.get Array.set ", NOT_CODE.sub("", item.text).replace(".[", " String.get "))
        words = {"~-", "~-.", "!", *WORD.findall(REFERENCE.sub(" ", code))}
        scope = []
        for opened in dict.fromkeys(["Stdlib", module]):
            end = place if opened == module else len(items_of(opened))
            places = (at for word in words for at in _providers(opened).get(word, []) if at < end)
            scope += [f"open {other} " for other in self.items(opened, places, guessed=opened != module)]
        members: dict[str, set[str]] = defaultdict(set)
        for other, member, whole in REFERENCE.findall(code):
            members[other or whole].add(member)
        for other in sorted(members.keys() & self.modules):
            if "" in members[other]:
                body = self.whole(other)
            else:
                places = (at for member in members[other] for at in _providers(other).get(member, []))
                body = "".join(f"include {found} " for found in self.items(other, places))
            scope.insert(0, f"open struct module {other} = struct {body}end end ")
        text = EXTERNAL.sub(_implemented, item.text)
        for ours, real in SHARED_TYPES.items():
            text = text.replace(f"type {ours} =", f"type {ours} = {real} =")
        origin = f'\n# {item.line} "{file_of(module).name}"\n'
        self.text.append(f"module {name} = struct {''.join(scope)}{origin}{text}end\n")
        self.finished.add(name)
        return name


@cache
def ported_library(mode: str = "Running", wraps: bool = False) -> str:
    """Defines `Ours`, which replaces Stdlib when opened. The mode is Running, Exact or Coarse; `wraps` is --overflow."""
    port = _Port()
    wanted = {*modules_under_test(), *(found[0] for found in REFERENCE.findall(HARNESS))} & set(all_modules())
    ours = port.whole("Stdlib")
    ours += "".join(f"module {module} = struct {port.whole(module)}end\n" for module in sorted(wanted - {"Stdlib"}))
    files = sorted(Path(__file__).with_name("primitives").glob("*.ml"), key=lambda path: (path.stem != "core", path))
    primitives = "".join(f'\n# 1 "{path.name}"\n{path.read_text()}' for path in files)
    return (
        f"module Primitive = struct type mode = Running | Exact | Coarse let mode = {mode}\n"
        f"let wraps () = {str(wraps).lower()}{primitives}end\n"
        f'{"".join(port.text)}module Ours = struct {ours}end\n# 1 "cases"\n'
    )
