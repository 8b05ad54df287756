"""Top-level definitions. Recursion always counts down or descends into data, and so ends."""

from dataclasses import dataclass, replace

import patterns
from context import Scope, Variable, extend
from expressions import Expressions
from ml_types import ALPHA, EXN, INT, UNIT, Constructor, Field, Type, arrow, parse_type
from tree import Item, Node, node

# Each takes a value of every type variable, so that a body can always be written.
POLYMORPHIC_SHAPES = [
    [parse_type(part) for part in shape.split(", ")]
    for shape in [
        "'p -> 'p, 'p, 'p",
        "int, 'p, 'p, 'p",
        "'p, 'q, 'q * 'p",
        "int, 'p -> 'q, 'p, 'q, 'q",
        "'p -> int, 'p, 'p, int",
        "'p, 'p option, 'p",
        "'p, 'p list, 'p list",
        "'p, int -> 'p",
        "'p, 'p ref",
    ]
]


@dataclass(frozen=True)
class Definition:
    item: Item
    variable: Variable


class Definitions:
    def __init__(self, expressions: Expressions) -> None:
        self.expressions = expressions
        self.context = expressions.context
        self.random = self.context.random

    def variant(self) -> Item:
        context = self.context
        declared = Type(context.fresh("t"), (ALPHA,) if context.has("polymorphism") else ())
        payloads = [
            [context.pick_type(1) for _ in range(self.random.randint(0, 2))]
            for _ in range(self.random.randint(2, 3))
        ]
        self.random.choice(payloads).extend(declared.parts)
        if context.chance(0.45):
            payloads[-1] = payloads[-1][-1:] + [declared] * self.random.randint(1, 2)
        constructors = [Constructor(context.fresh("C"), tuple(payload)) for payload in payloads]
        form = f"type {declared} = %s"
        if context.has("tags"):
            # A tag's name decides its order, so it is not one that a variant of the program renames.
            names = self.random.sample(["`A", "`Zed", "`b", "`Long_name"], len(constructors))
            constructors = [replace(c, name=name) for c, name in zip(constructors, names)]
            form = f"type {declared} = [ %s ]"
        elif context.has("inline_records"):
            constructors = [replace(c, labels=tuple(context.fresh("l") for _ in c.arguments)) for c in constructors]
        if context.has("extensions") and not context.has("tags"):
            context.declarations.extensible.add(declared.name)
            form = f"type {declared} = .. type {declared} += %s"
        context.declarations.variants[declared.name] = constructors
        context.own_types.append(declared)
        return Item(node(None, form % " | ".join(map(_declaration, constructors))))

    def record(self) -> Item:
        context = self.context
        declared = Type(context.fresh("t"))
        count = self.random.randint(2, 3)
        fields = [Field(context.fresh("l"), context.pick_type(1), context.chance(0.4)) for _ in range(count)]
        context.declarations.records[declared.name] = fields
        context.own_types.append(declared)
        text = "; ".join(f"{'mutable ' * f.mutable}{f.name} : {f.type}" for f in fields)
        return Item(node(None, f"type {declared} = {{ {text} }}"))

    def exception(self) -> Item:
        payload = self.random.choice([(), (INT,), (INT,), (INT, self.context.pick_comparable_type())])
        constructor = Constructor(self.context.fresh("E"), payload)
        self.context.declarations.variants[EXN.name].append(constructor)
        return Item(node(None, f"exception {_declaration(constructor)}"))

    def tracer(self) -> tuple[Item, Variable]:
        """Makes the order of evaluation show in the returned variable."""
        trail, self.context.tracer = self.context.fresh("g"), self.context.fresh("f")
        record = f"{trail} := 2 * !{trail} + step"
        text = f"let {trail} = ref 0\nlet {self.context.tracer} step value = {record}; value"
        return Item(node(None, text)), Variable(f"(!{trail})", INT)

    def value(self, of: Type, scope: Scope) -> Definition:
        name = self.context.fresh("g")
        text = node(None, f"let {name} : {of} = $", self.expressions.of_type(of, scope, 2))
        return Definition(Item(text, pure=False), Variable(name, of))

    def function(self, scope: Scope) -> Definition:
        has = self.context.has
        shapes = [
            (3, self._plain),
            (5 * has("polymorphism"), self._polymorphic),
            (2 * has("closures"), self._staged),
            (1.5 * has("closures"), self._nesting),
            (4 * has("recursion"), self._countdown),
            (has("recursion"), self._mutual),
            (2 * has("lists", "variants"), self._structural),
        ]
        name = self.context.fresh("f")
        text, of = self.context.weighted(shapes)(name, scope)
        return Definition(Item(text), Variable(name, of, generic=any(part.is_variable for part in of.walk())))

    def in_module(self, definition: Definition) -> Definition:
        module, other, name = self.context.fresh("M"), self.context.fresh("M"), definition.variable.spelling
        after, spelling = self.random.choice(
            [
                ("", f"{module}.{name}"),
                ("", f"{module}.({name})"),
                ("", f"(let open {module} in {name})"),
                (f"\nopen {module}", name),
                (f"\nmodule {other} = {module}", f"{other}.{name}"),
                (f"\nmodule {other} = struct include {module} end", f"{other}.{name}"),
            ]
        )
        sealing = f" : sig val {name} : {definition.variable.type} end" * self.context.has("signatures")
        text = node(None, f"module {module}{sealing} = struct\n$\nend{after}", definition.item.text)
        if self.context.has("functors"):
            functor = self.context.fresh("F")
            template = f"module {functor} () = struct\n$\nend module {module}{sealing} = {functor} (){after}"
            text = node(None, template, definition.item.text)
        variable = Variable(spelling, definition.variable.type, definition.variable.generic)
        return Definition(Item(text, definition.item.pure), variable)

    def _result_type(self) -> Type:
        has_state = self.context.has("references", "arrays")
        return UNIT if has_state and self.context.chance(0.2) else self.context.pick_type()

    def _with_signature(self, name: str, types: list[Type], scope: Scope) -> tuple[Node, Type]:
        parameters = [Variable(self.context.fresh(), of) for of in types[:-1]]
        body = self.expressions.using(parameters, types[-1], scope, self.random.randint(4, 8))
        return node(None, f"let {name} {' '.join(p.spelling for p in parameters)} =\n  $", body), arrow(
            *types
        )

    def _plain(self, name: str, scope: Scope) -> tuple[Node, Type]:
        parameters = self.random.sample([INT, self.context.pick_type()], self.random.choice([1, 2, 2]))
        return self._with_signature(name, [*parameters, self._result_type()], scope)

    def _polymorphic(self, name: str, scope: Scope) -> tuple[Node, Type]:
        return self._with_signature(name, self.random.choice(POLYMORPHIC_SHAPES), scope)

    def _staged(self, name: str, scope: Scope) -> tuple[Node, Type]:
        """Works between its arguments, and keeps the outcome in the closure."""
        first, kept, second = (
            Variable(self.context.fresh(), of) for of in (INT, self.context.pick_type(), INT)
        )
        work = self.expressions.using([first], kept.type, scope, 4)
        body = self.expressions.using([second, kept], INT, extend(scope, first), 5)
        template = (
            f"let {name} {first.spelling} =\n  let {kept.spelling} = $ in\n  fun {second.spelling} -> $"
        )
        return node(None, template, work, body), arrow(INT, INT, INT)

    def _nesting(self, name: str, scope: Scope) -> tuple[Node, Type]:
        """Wraps a closure once for each level of recursion."""
        n, inner, x = (self.context.fresh("n") for _ in range(3))
        numbers = extend(scope, Variable(n, INT), Variable(x, INT))
        wrapped = self.random.choice([f"{inner} $", f"{inner} {x} + $"])
        deeper = f"{name} ({n} - 1) (fun {x} -> {wrapped})"
        template = f"let rec {name} {n} {inner} =\n  if {n} <= 0 then {inner} else {deeper}"
        return node(None, template, self.expressions.of_type(INT, numbers, 3)), arrow(
            INT, arrow(INT, INT), INT, INT
        )

    def _step(self, call: str, carried: Type, scope: Scope) -> Node:
        """A recursive call with a new carried value, and maybe work on its result."""
        step = node(carried, f"({call} $)", self.expressions.of_type(carried, scope, 3))
        if self.context.chance(0.4):
            return step
        result = Variable(self.context.fresh(), carried)
        after = self.expressions.using([result], carried, scope, 3)
        return node(carried, f"(let {result.spelling} = $ in $)", step, after)

    def _counting(self, name: str, callee: str, carried: Type, scope: Scope) -> Node:
        n, state = self.context.fresh("n"), self.context.fresh()
        inner = extend(scope, Variable(n, INT), Variable(state, carried))
        base, step = (
            self.expressions.using(inner[-1:], carried, inner, 1),
            self._step(f"{callee} ({n} - 1)", carried, inner),
        )
        return node(None, f"{name} {n} {state} =\n  if {n} <= 0 then $ else $", base, step)

    def _countdown(self, name: str, scope: Scope) -> tuple[Node, Type]:
        carried = self.context.pick_type()
        return node(None, "let rec $", self._counting(name, name, carried, scope)), arrow(
            INT, carried, carried
        )

    def _mutual(self, name: str, scope: Scope) -> tuple[Node, Type]:
        twin = self.context.fresh("f")
        both = self._counting(name, twin, INT, scope), self._counting(twin, name, INT, scope)
        return node(None, "let rec $\nand $", *both), arrow(INT, INT, INT)

    def _structural(self, name: str, scope: Scope) -> tuple[Node, Type]:
        context = self.context
        variants = [of for of in context.own_types if of.name in context.declarations.variants]
        subject = (
            variants[0].substitute({ALPHA.name: INT}) if variants else Type("list", (context.pick_type(1),))
        )
        state = Variable(context.fresh(), context.pick_type(1))
        lines, bodies = [f"let rec {name} subject {state.spelling} = match subject with"], []
        for constructor in context.declarations.constructors(subject):
            pattern = patterns.of_constructor(context, constructor)
            inner = extend(scope, state, *pattern.binds)
            smaller = [variable.spelling for variable in pattern.binds if variable.type == subject]
            lines.append(f"  | {pattern.text} -> $")
            if smaller:
                bodies.append(self._step(f"{name} {self.random.choice(smaller)}", state.type, inner))
            else:
                bodies.append(self.expressions.of_type(state.type, inner, 2))
        return node(None, "\n".join(lines), *bodies), arrow(subject, state.type, state.type)


def _declaration(constructor: Constructor) -> str:
    arguments = " * ".join(map(str, constructor.arguments))
    if constructor.labels:
        fields = (f"{label} : {of}" for label, of in zip(constructor.labels, constructor.arguments))
        arguments = f"{{ {'; '.join(fields)} }}"
    return f"{constructor.name} of {arguments}" if arguments else constructor.name
