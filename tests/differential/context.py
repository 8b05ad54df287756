"""What the generator knows while it writes one program."""

import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from library_types import LIBRARY_TYPES
from ml_types import BOOL, CHAR, INT, STRING, Declarations, Type, arrow

T = TypeVar("T")

# A program draws on a few of these only, so that it stays small and they meet one another often.
BASIC_FEATURES = """closures polymorphism recursion tuples records variants lists options patterns comparison
    exceptions references arrays loops order division strings modules library choices""".split()
FURTHER_FEATURES = """signatures functors local_modules recursive_modules packages labels tags gadts higher_rank
    disambiguation inline_records extensions local_exceptions lazy recursive_values cycles recursive_entry floats
    widths bits buffers formats tables maps queues sequences""".split()
FEATURES = BASIC_FEATURES + FURTHER_FEATURES


@dataclass(frozen=True)
class Variable:
    spelling: str
    type: Type
    generic: bool = False  # Otherwise its type variables are those of the enclosing definition.


Scope = tuple[Variable, ...]


def extend(scope: Scope, *variables: Variable) -> Scope:
    hidden = {variable.spelling for variable in variables}
    return (*(variable for variable in scope if variable.spelling not in hidden), *variables)


class Context:
    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        further = self.random.sample(FURTHER_FEATURES, self.random.choice([0, 1, 1, 2, 2, 3]))
        features = {*further, *self.random.sample(BASIC_FEATURES, self.random.randint(3, 5) - len(further) // 2)}
        if self.chance(0.25):  # The reductions to first order are mostly about these.
            features.add("closures")
        self.features = tuple(sorted(features))
        self.reckless = self.chance(0.35)  # Whether partial operations may go unguarded.
        self.declarations = Declarations()
        self.own_types: list[Type] = []
        self.tracer: str | None = None  # The function that records when its argument was evaluated.
        self.inputs: list[str] = []  # The integer parameters of `main`, which are small in every sample.
        self._names = 9

    def has(self, *features: str) -> bool:
        return any(feature in self.features for feature in features)

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def takes_risk(self) -> bool:
        return self.reckless and self.chance(0.5)

    def fresh(self, letter: str = "v") -> str:
        self._names += 1
        return f"{letter}{self._names}"

    def weighted(self, options: Sequence[tuple[float, T]]) -> T:
        return self.random.choices([option for _, option in options], [weight for weight, _ in options])[0]

    def recent(self, options: Sequence[T]) -> T:
        """Favours the last ones, which are the innermost in a scope."""
        return options[max(self.random.randrange(len(options)), self.random.randrange(len(options)))]

    def pick_type(self, depth: int = 2) -> Type:
        def part() -> Type:
            return INT if depth == 1 or self.chance(0.55) else self.pick_type(depth - 1)

        def own() -> Type:
            declared = self.random.choice(self.own_types)
            return Type(declared.name, tuple(part() for _ in declared.parts))

        def of_library() -> Type:
            name = self.random.choice(from_library)
            return Type(name, (part(),) if LIBRARY_TYPES[name].has_parameter else ())

        from_library = [name for name, known in LIBRARY_TYPES.items() if self.has(known.feature)]
        options: list[tuple[float, Callable[[], Type]]] = [
            (3, lambda: INT),
            (0.5, lambda: BOOL),
            (3 * self.has("strings"), lambda: self.random.choice([STRING, STRING, CHAR])),
            (3 * self.has("closures"), lambda: arrow(*(part() for _ in range(self.random.randint(2, 3))))),
            (2 * self.has("tuples", "patterns"), lambda: Type("*", (part(), part()))),
            (0.5 * self.has("tuples"), lambda: Type("*", (part(), INT, part()))),
            (3 * self.has("lists") + self.has("library"), lambda: Type("list", (part(),))),
            (2 * self.has("options"), lambda: Type("option", (part(),))),
            (self.has("options"), lambda: Type("result", (part(), part()))),
            (3 * self.has("references"), lambda: Type("ref", (part(),))),
            (3 * self.has("arrays"), lambda: Type("array", (part(),))),
            (4 * bool(self.own_types), own),
            (5 * bool(from_library), of_library),
        ]
        return self.weighted(options)()

    def pick_comparable_type(self) -> Type:
        picked = (self.pick_type() for _ in range(5))
        return next(filter(self.declarations.is_comparable, picked), INT)
