"""Building values of any type, and reducing them to integers."""

import re
from collections.abc import Callable

from context import Context
from library_types import LIBRARY_TYPES
from ml_types import BOOL, CHAR, INT, STRING, UNIT, Declarations, Type
from tree import Node, node

_LITERALS = {
    INT: ["0", "1", "1", "2", "2", "3", "4", "5", "7", "(-1)", "(-2)", "(-3)"],
    BOOL: ["false", "true"],
    UNIT: ["()"],
    CHAR: ["'a'", "'b'", "'Z'", "' '"],
    STRING: ['""', '"a"', '"b"', '"ab"', '"ba Z"'],
}


def has_literals(of: Type) -> bool:
    return of in _LITERALS


def simplest(declarations: Declarations, of: Type) -> str | None:
    """The plainest value of a type, unless that would need a value of a type variable."""
    if has_literals(of):
        return _LITERALS[of][0]
    if of.is_variable:
        return None
    if of.name == "array":
        return "[||]"
    if known := LIBRARY_TYPES.get(of.name):
        template, parts = known.values[0], of.parts * known.values[0].count("$")
    elif of.name == "->":
        template, parts = "(fun _ -> $)", of.parts[1:]
    elif of.name == "*":
        template, parts = f"({', '.join('$' * len(of.parts))})", of.parts
    elif fields := declarations.fields(of):
        template, parts = (
            "{ " + "; ".join(f"{f.name} = $" for f in fields) + " }",
            tuple(f.type for f in fields),
        )
    else:
        first = declarations.constructors(of)[0]
        template, parts = first.applied(["$"] * len(first.arguments)), first.arguments
    texts = [text for part in parts if (text := simplest(declarations, part))]
    return (
        str(node(of, template, *(node(None, text) for text in texts))) if len(texts) == len(parts) else None
    )


def construct(context: Context, of: Type, part: Callable[[Type], Node], recursive: bool) -> Node:
    """A literal, tuple, record, array or constructor, with its parts from `part`."""
    draw = context.random
    if has_literals(of):
        return node(of, draw.choice(_LITERALS[of]))
    if known := LIBRARY_TYPES.get(of.name):
        template = draw.choice(known.values)
        holes = [INT if hole == "#" else of.parts[0] for hole in re.findall("[#$]", template)]
        return node(of, template.replace("#", "$"), *map(part, holes))
    if of.name == "->":
        return node(of, "(fun _ -> $)", part(of.parts[1]))
    if of.name == "*":
        return node(of, f"({', '.join('$' * len(of.parts))})", *map(part, of.parts))
    if of.name == "ref":
        return node(of, "(ref $)", part(of.parts[0]))
    if of.name == "array" or (of.name == "list" and (not recursive or context.chance(0.6))):
        count = draw.choice([0, 1, 2, 2, 3] if of.name == "list" else [1, 2, 2, 3])
        elements = "; ".join("$" * count)
        template = f"[{elements}]" if of.name == "list" else f"[| {elements} |]"
        return node(of, template, *(part(of.parts[0]) for _ in range(count)))
    if fields := context.declarations.fields(of):
        draw.shuffle(fields)
        return node(
            of, "{ " + "; ".join(f"{f.name} = $" for f in fields) + " }", *(part(f.type) for f in fields)
        )
    allowed = [c for c in context.declarations.constructors(of) if recursive or of not in c.arguments]
    chosen = context.recent(allowed)
    return node(of, chosen.applied(["$"] * len(chosen.arguments)), *map(part, chosen.arguments))


def constant(context: Context, of: Type, depth: int = 2) -> Node:
    return construct(context, of, lambda part: constant(context, part, depth - 1), recursive=depth > 0)


def digest(context: Context, of: Type, value: str) -> Node:
    """An integer that depends on as much of the value as a short expression can reach."""

    def total(start: int, named: list[tuple[str, Type]]) -> Node:
        parts = [digest(context, part, name) for name, part in named if part != of]
        terms = [str(start)] * (start > 0 or not parts) + [
            f"{i + 1} * $" if i else "$" for i in range(len(parts))
        ]
        return node(INT, f"({' + '.join(terms)})", *parts)

    def name_all(types: tuple[Type, ...]) -> list[tuple[str, Type]]:
        return [(context.fresh(), part) for part in types]

    if of == INT:
        return node(INT, value)
    if of == BOOL:
        return node(INT, f"(if {value} then 1 else 0)")
    if of == UNIT:
        return node(INT, f"({value}; 0)")
    if of == CHAR:
        return node(INT, f"(Char.code {value})")
    if of == STRING:
        return node(INT, f'(2 * String.length {value} + compare {value} "ab")')
    if known := LIBRARY_TYPES.get(of.name):
        element = context.fresh()
        template = known.digest.replace("element", element).replace("total", context.fresh())
        return node(INT, template.replace("@", value), *(digest(context, part, element) for part in of.parts))
    if of.name == "->":
        result, argument = context.fresh(), constant(context, of.parts[0])
        return node(INT, f"(let {result} = {value} $ in $)", argument, digest(context, of.parts[1], result))
    if of.name in ("list", "array"):
        state, element = context.fresh(), context.fresh()
        fold = f"({of.name.capitalize()}.fold_left (fun {state} {element} -> 2 * {state} + $) 1 {value})"
        return node(INT, fold, digest(context, of.parts[0], element))
    if of.name == "*":
        named = name_all(of.parts)
        return node(INT, f"(let {', '.join(name for name, _ in named)} = {value} in $)", total(0, named))
    if of.name == "ref":
        return digest(context, of.parts[0], f"(!{value})")
    if fields := context.declarations.fields(of):
        return total(0, [(f"({value}.{f.name})", f.type) for f in fields])
    constructors = context.declarations.constructors(of)
    arguments = [name_all(c.arguments) for c in constructors]
    cases = " | ".join(
        f"{c.applied([name for name, _ in named])} -> $" for c, named in zip(constructors, arguments)
    )
    return node(INT, f"(match {value} with {cases})", *(total(i, named) for i, named in enumerate(arguments)))
