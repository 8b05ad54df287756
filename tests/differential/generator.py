"""Whole programs, each determined by its seed."""

import patterns
from context import FURTHER_FEATURES, Context, Scope, Variable, extend
from definitions import Definitions
from expressions import Expressions
from idioms import IDIOMS
from library_types import LIBRARY_TYPES, MAP_MODULE, SET_MODULE
from ml_types import INT, UNIT, Type
from tree import Item, Node, Program, Sample, Statement, node
from values import constant, digest

SAMPLES = 4
SENSOR = 'external sensor : unit -> int = "sensor"'


class _Generator:
    def __init__(self, seed: int) -> None:
        self.seed = seed
        self.context = Context(seed)
        self.expressions = Expressions(self.context)
        self.definitions = Definitions(self.expressions)
        self.items: list[Item] = []
        self.statements: list[Statement] = []
        self.scope: Scope = ()
        self.observed: list[Variable] = []  # What the last probe digests, so that no work is without effect.

    def program(self) -> Program:
        context = self.context
        self._declare_types()
        self._define_state()
        self._declare_idioms()
        count = context.random.randint(2, 3) - context.has(*FURTHER_FEATURES)
        functions = [self._define_function() for _ in range(count)]
        parameters = self._parameters()
        self._fill_main(functions)
        samples = tuple(self._sample(x, parameters) for x in context.random.sample(range(-3, 5), SAMPLES))
        return Program(
            seed=self.seed,
            features=context.features,
            declarations=context.declarations,
            items=tuple(self.items),
            parameters=tuple((parameter.spelling, parameter.type) for parameter in parameters),
            statements=tuple(self.statements),
            samples=samples,
        )

    def _declare_types(self) -> None:
        if self.context.has("maps"):
            modules = f"module {MAP_MODULE} = Map.Make (Int) module {SET_MODULE} = Set.Make (Int)"
            self.items.append(Item(node(None, modules)))
        kinds = [
            ("variants tags inline_records extensions", self.definitions.variant),
            ("records", self.definitions.record),
        ]
        self.context.random.shuffle(kinds)
        for features, declare in [*kinds, ("exceptions", self.definitions.exception)]:
            if self.context.has(*features.split()):
                self.items.append(declare())
        if self.context.has("choices"):
            self.items.append(Item(node(None, SENSOR)))

    def _define_state(self) -> None:
        context = self.context
        if context.has("order"):
            item, trail = self.definitions.tracer()
            self.items.append(item)
            self.observed.append(trail)
        if context.has("loops") or (context.has("references", "arrays") and context.chance(0.5)):
            of = Type("array" if context.has("arrays") else "ref", (INT,))
            definition = self.definitions.value(of, self.scope)
            self.items.append(definition.item)
            self._bind(definition.variable)

    def _declare_idioms(self) -> None:
        for feature in self.context.features:
            if options := [idiom for idiom in IDIOMS if idiom.feature == feature]:
                idiom = self.context.random.choice(options).declared(self.context)
                if idiom.declarations:
                    text = self.expressions.fill_holes(None, idiom.declarations, {}, self.scope)
                    self.items.append(Item(text, pure=False))
                self.expressions.idioms.append(idiom)

    def _define_function(self) -> Variable:
        definition = self.definitions.function(self.scope)
        if self.context.has("modules", "signatures", "functors") and self.context.chance(0.6):
            definition = self.definitions.in_module(definition)
        self.items.append(definition.item)
        self.scope = extend(self.scope, definition.variable)
        return definition.variable

    def _parameters(self) -> list[Variable]:
        context = self.context
        parameters = [Variable(context.fresh("x"), INT)]
        if context.chance(0.5):
            of = context.pick_comparable_type() if context.chance(0.75) else context.pick_type(1)
            parameters.append(Variable(context.fresh("x"), of))
        context.inputs = [parameter.spelling for parameter in parameters if parameter.type == INT]
        self.scope = extend(self.scope, *reversed(parameters))
        return parameters

    def _sample(self, first: int, parameters: list[Variable]) -> Sample:
        others = (str(constant(self.context, parameter.type)) for parameter in parameters[1:])
        choices = tuple(self.context.random.randint(-3, 4) for _ in range(5))
        return Sample((f"({first})", *others), choices)

    def _fill_main(self, functions: list[Variable]) -> None:
        context = self.context
        if context.has("references", "arrays", "records"):
            self._alias()
        for function in functions:
            for _ in range(1 + function.generic):
                self._call(function)
        for idiom in self.expressions.idioms:
            solution: dict[str, Type] = {}
            [of] = self.expressions.instantiate([idiom.type], solution, self.scope)
            self._let(of, self.expressions.fill_holes(of, idiom.used(context), solution, self.scope))
        self._use_library()
        if context.has("loops"):
            self._let(UNIT, self.expressions.loop(UNIT, self.scope, 5))
        if context.has("references", "arrays", "records") and (
            write := self.expressions.write(UNIT, self.scope, 4)
        ):
            self._let(UNIT, write)
        self._probe(self.expressions.of_type(INT, self.scope, 6))
        digests = [digest(context, variable.type, variable.spelling) for variable in reversed(self.observed)]
        for some in (digests[i : i + 3] for i in range(0, len(digests), 3)):
            terms = ["$", "2 * $", "3 * $"][: len(some)]
            self._probe(node(INT, f"({' + '.join(terms)})", *some))

    def _use_library(self) -> None:
        """Binds a value of one of the library's types, and makes some calls that can work on it."""
        context = self.context
        names = [name for name, known in LIBRARY_TYPES.items() if context.has(known.feature)]
        calls = [s for s in self.expressions.library if s.feature in FURTHER_FEATURES]
        if names:
            name = context.random.choice(names)
            held = Type(name, (INT,) * LIBRARY_TYPES[name].has_parameter)
            self._let(held, self.expressions.of_type(held, self.scope, 3))
            calls = [s for s in calls if any(part.name == name for part in s.function.type.walk())]
        for signature in context.random.sample(calls, min(3, len(calls))):
            arguments, result = list(signature.function.type.applications())[-1]
            *arguments, result = self.expressions.instantiate([*arguments, result], {"'a": INT}, self.scope)
            self._let(result, self.expressions.call_library(signature, arguments, result, self.scope, 2))

    def _alias(self) -> None:
        """Two names that may or may not be for one piece of mutable state."""
        picked = (self.context.pick_type() for _ in range(8))
        if of := next(filter(self.context.declarations.is_mutable, picked), None):
            self._let(of, self.expressions.of_type(of, self.scope, 3))
            self._let(of, self.expressions.of_type(of, self.scope, self.context.random.randint(1, 3)))

    def _call(self, function: Variable) -> None:
        applications = list(function.type.applications())
        is_partial = self.context.has("closures") and self.context.chance(0.4)
        arguments, result = self.context.random.choice(applications) if is_partial else applications[-1]
        if function.generic:
            *arguments, result = self.expressions.instantiate([*arguments, result], {}, self.scope)
        self._let(result, self.expressions.apply(function, arguments, result, self.scope, 4))

    def _guarded(self, of: Type, value: Node) -> Node:
        if self.context.has("exceptions") and self.context.chance(0.6):
            return self.expressions.protect(value, of, self.scope, catch_all=not self.context.takes_risk())
        return value

    def _let(self, of: Type, value: Node) -> None:
        pattern = patterns.irrefutable(self.context, of)
        self.statements.append(Statement(node(None, f"let {pattern.text} = $ in", self._guarded(of, value))))
        for variable in pattern.binds:
            self._bind(variable)

    def _bind(self, variable: Variable) -> None:
        self.scope = extend(self.scope, variable)
        self.observed.append(variable)

    def _probe(self, value: Node) -> None:
        self.statements.append(Statement(self._guarded(INT, value), is_probe=True))


def generate(seed: int) -> Program:
    return _Generator(seed).program()
