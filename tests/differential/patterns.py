"""Patterns, with the variables that they bind."""

from dataclasses import dataclass

from context import Context, Variable
from ml_types import CHAR, INT, UNIT, Constructor, Type
from values import constant, has_literals


@dataclass(frozen=True)
class Pattern:
    text: str
    binds: tuple[Variable, ...] = ()


WILDCARD = Pattern("_")


def _joined(text: str, parts: list[Pattern]) -> Pattern:
    return Pattern(text, tuple(variable for part in parts for variable in part.binds))


def _tuple(parts: list[Pattern]) -> Pattern:
    return _joined(f"({', '.join(part.text for part in parts)})", parts)


def variable(context: Context, of: Type) -> Pattern:
    name = context.fresh()
    return Pattern(name, (Variable(name, of),))


def irrefutable(context: Context, of: Type) -> Pattern:
    if of == UNIT:
        return Pattern("()")
    if of.name == "*" and context.chance(0.5):
        return _tuple([irrefutable(context, part) for part in of.parts])
    return variable(context, of)


def of_constructor(context: Context, constructor: Constructor) -> Pattern:
    parts = [variable(context, argument) for argument in constructor.arguments]
    return _joined(constructor.applied([part.text for part in parts]), parts)


def refutable(context: Context, of: Type, depth: int = 2, binding: bool = True) -> Pattern:
    if depth > 0 and context.chance(0.3 if context.has("patterns") else 0.05):
        return _alternatives_or_alias(context, of, depth, binding)

    def part(part_type: Type) -> Pattern:
        if depth > 0 and context.chance(0.4):
            return refutable(context, part_type, depth - 1, binding)
        return variable(context, part_type) if binding and context.chance(0.8) else WILDCARD

    if of == CHAR and context.chance(0.4):
        return Pattern("('a' .. 'z')")
    if has_literals(of):
        return Pattern(str(constant(context, of)))
    if of.name == "*":
        return _tuple([part(part_type) for part_type in of.parts])
    if of.name in ("array", "list") and (of.name == "array" or context.chance(0.3)):
        parts = [part(of.parts[0]) for _ in range(context.random.randint(1, 2))]
        elements = "; ".join(p.text for p in parts)
        return _joined(f"[{elements}]" if of.name == "list" else f"[| {elements} |]", parts)
    if fields := context.declarations.fields(of):
        fields = context.random.sample(fields, context.random.randint(1, len(fields)))
        parts = [part(f.type) for f in fields]
        return _joined("{ " + "".join(f"{f.name} = {p.text}; " for f, p in zip(fields, parts)) + "_ }", parts)
    if constructors := context.declarations.constructors(of):
        chosen = context.recent(constructors)
        parts = [part(argument) for argument in chosen.arguments]
        return _joined(chosen.applied([p.text for p in parts]), parts)
    return WILDCARD


def _alternatives_or_alias(context: Context, of: Type, depth: int, binding: bool) -> Pattern:
    if binding and context.chance(0.4):
        parts = [refutable(context, of, depth - 1), variable(context, of)]
        return _joined(f"({parts[0].text} as {parts[1].text})", parts)
    if binding and of == Type("*", (INT, INT)):
        shared, left, right = variable(context, INT), constant(context, INT), constant(context, INT)
        return Pattern(f"(({shared.text}, {left}) | ({right}, {shared.text}))", shared.binds)
    sides = [refutable(context, of, depth - 1, binding=False).text for _ in range(2)]
    return Pattern(f"({sides[0]} | {sides[1]})")
