"""OCaml's types, as far as the generator needs them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from library_types import LIBRARY_TYPES


@dataclass(frozen=True)
class Type:
    name: str  # A type constructor, "*", "->", or a variable with its quote.
    parts: tuple["Type", ...] = ()

    def __str__(self) -> str:
        if self.name in ("*", "->"):
            return "(" + f" {self.name} ".join(map(str, self.parts)) + ")"
        name = LIBRARY_TYPES[self.name].spelling if self.name in LIBRARY_TYPES else self.name
        return f"({', '.join(map(str, self.parts))}) {name}" if self.parts else name

    @property
    def is_variable(self) -> bool:
        return self.name.startswith("'")

    def walk(self) -> Iterator["Type"]:
        yield self
        for part in self.parts:
            yield from part.walk()

    def substitute(self, solution: dict[str, "Type"]) -> "Type":
        if self.is_variable:
            return solution.get(self.name, self)
        return Type(self.name, tuple(part.substitute(solution) for part in self.parts))

    def matches(self, target: "Type", solution: dict[str, "Type"]) -> bool:
        """Whether `target` is an instance of this type. Extends `solution` on the way."""
        if self.is_variable:
            return solution.setdefault(self.name, target) == target
        same_shape = self.name == target.name and len(self.parts) == len(target.parts)
        return same_shape and all(mine.matches(its, solution) for mine, its in zip(self.parts, target.parts))

    def applications(self) -> Iterator[tuple[list["Type"], "Type"]]:
        """The arguments and the result, for one argument, two, and so on."""
        arguments, result = list[Type](), self
        while result.name == "->":
            arguments, result = [*arguments, result.parts[0]], result.parts[1]
            yield arguments, result


INT, BOOL, UNIT, CHAR, STRING, EXN = (Type(name) for name in ("int", "bool", "unit", "char", "string", "exn"))
ALPHA, BETA = Type("'a"), Type("'b")


def arrow(*types: Type) -> Type:
    return types[0] if len(types) == 1 else Type("->", (types[0], arrow(*types[1:])))


def parse_type(text: str) -> Type:
    """Reads a type whose constructors take at most one parameter."""
    tokens = ["", *reversed(re.findall(r"->|[()*]|['\w]+", text))]

    def accept(token: str) -> bool:
        return tokens[-1] == token and bool(tokens.pop())

    def applied() -> Type:
        if accept("("):
            result = whole()
            accept(")")
        else:
            result = Type(tokens.pop())
        while tokens[-1].isalpha():
            result = Type(tokens.pop(), (result,))
        return result

    def whole() -> Type:
        parts = [applied()]
        while accept("*"):
            parts.append(applied())
        left = parts[0] if len(parts) == 1 else Type("*", tuple(parts))
        return arrow(left, whole()) if accept("->") else left

    return whole()


@dataclass(frozen=True)
class Constructor:
    name: str
    arguments: tuple[Type, ...] = ()
    labels: tuple[str, ...] = ()  # Of an inline record.

    def applied(self, arguments: list[str]) -> str:
        """As an expression or a pattern."""
        if self.name == "::":
            return f"({arguments[0]} :: {arguments[1]})"
        if self.labels:
            return f"({self.name} {{ {'; '.join(map(' = '.join, zip(self.labels, arguments)))} }})"
        return f"({self.name} ({', '.join(arguments)}))" if arguments else self.name


@dataclass(frozen=True)
class Field:
    name: str
    type: Type
    mutable: bool = False


def _predefined_variants() -> dict[str, list[Constructor]]:
    return {
        "list": [Constructor("[]"), Constructor("::", (ALPHA, Type("list", (ALPHA,))))],
        "option": [Constructor("None"), Constructor("Some", (ALPHA,))],
        "result": [Constructor("Ok", (ALPHA,)), Constructor("Error", (BETA,))],
        "exn": [Constructor("Not_found"), Constructor("Exit"), Constructor("Failure", (STRING,))],
    }


@dataclass
class Declarations:
    """A program's named types. Their parameters are 'a and 'b, and no first constructor is recursive."""

    variants: dict[str, list[Constructor]] = field(default_factory=_predefined_variants)
    records: dict[str, list[Field]] = field(default_factory=lambda: {"ref": [Field("contents", ALPHA, True)]})
    extensible: set[str] = field(default_factory=lambda: {EXN.name})

    def constructors(self, of: Type) -> list[Constructor]:
        solution = dict(zip((ALPHA.name, BETA.name), of.parts))
        declared = self.variants.get(of.name, [])
        return [replace(c, arguments=tuple(t.substitute(solution) for t in c.arguments)) for c in declared]

    def fields(self, of: Type) -> list[Field]:
        solution = dict(zip((ALPHA.name, BETA.name), of.parts))
        return [Field(f.name, f.type.substitute(solution), f.mutable) for f in self.records.get(of.name, [])]

    def reachable(self, root: Type) -> set[Type]:
        """The types of everything that a value of this type can hold, its own included."""
        found, pending = set[Type](), [root]
        while pending:
            if (current := pending.pop()) not in found:
                found.add(current)
                pending += [*current.parts, *(f.type for f in self.fields(current))]
                pending += [argument for c in self.constructors(current) for argument in c.arguments]
        return found

    def is_mutable(self, of: Type) -> bool:
        if of.name in LIBRARY_TYPES:
            return LIBRARY_TYPES[of.name].is_mutable
        return of.name == "array" or any(f.mutable for f in self.fields(of))

    def may_hold_function(self, of: Type) -> bool:
        delayed = [name for name, known in LIBRARY_TYPES.items() if known.is_delayed]
        return any(t.name in ("->", *delayed) or t.is_variable for t in self.reachable(of))

    def is_comparable(self, of: Type) -> bool:
        unordered = self.extensible | {name for name, known in LIBRARY_TYPES.items() if not known.is_comparable}
        parts = self.reachable(of)
        return not self.may_hold_function(of) and not any(t.name in unordered or self.is_mutable(t) for t in parts)
