"""Well-typed expressions. Each is parenthesised, on one line, and ends when run."""

from collections.abc import Callable, Sequence

import patterns
from context import FURTHER_FEATURES, Context, Scope, Variable, extend
from idioms import Idiom, split_holes
from ml_types import BOOL, EXN, INT, STRING, UNIT, Type, arrow
from patterns import Pattern
from signatures import SIGNATURES, Signature
from tree import GENERATED_NAME, Node, node
from values import constant, construct, digest, has_literals

# Writes an expression of a type, in a scope, of about a size; or None if it has none to offer.
Form = Callable[[Type, Scope, int], Node | None]

ATTEMPTS = 4


class Expressions:
    def __init__(self, context: Context) -> None:
        self.context = context
        self.random = context.random
        self.declarations = context.declarations
        self.library = [signature for signature in SIGNATURES if context.has(signature.feature)]
        self.idioms: list[Idiom] = []  # Those whose declarations have been made.

    def of_type(self, of: Type, scope: Scope, size: int) -> Node:
        result = None
        if size > 1:
            forms = self._forms(of)
            result = next(
                filter(None, (self.context.weighted(forms)(of, scope, size) for _ in range(6))), None
            )
        result = result or self._leaf(of, scope)
        if self.context.tracer and self.context.chance(0.15):
            return node(of, f"({self.context.tracer} {self.random.randint(1, 9)} $)", result)
        return result

    def using(self, wanted: Sequence[Variable], of: Type, scope: Scope, size: int) -> Node:
        """Makes a few attempts to mention these variables: code that ignores its inputs tests little."""
        best, unused = None, len(wanted) + 1
        for _ in range(ATTEMPTS):
            attempt = self.of_type(of, extend(scope, *wanted), size)
            missed = len(
                {variable.spelling for variable in wanted} - set(GENERATED_NAME.findall(str(attempt)))
            )
            if missed < unused:
                best, unused = attempt, missed
            if not unused:
                break
        assert best is not None
        return best

    def several(self, types: list[Type], scope: Scope, size: int) -> list[Node]:
        """Shares out the size, less one for the enclosing form."""
        sizes = [0] * len(types)
        for _ in range(size - 1 if types else 0):
            sizes[self.random.randrange(len(types))] += 1
        return [self.of_type(of, scope, share) for of, share in zip(types, sizes)]

    def fill(self, of: Type, template: str, types: list[Type], scope: Scope, size: int) -> Node:
        return node(of, template, *self.several(types, scope, size))

    def small(self, scope: Scope) -> Node:
        """A count that is safe to loop over or to allocate. It may be negative."""
        inputs = [variable.spelling for variable in scope if variable.spelling in self.context.inputs]
        if inputs and self.context.chance(0.4):
            return node(None, self.random.choice(inputs))
        if self.context.chance(0.6):
            return node(None, str(self.random.randint(1, 3)))
        return node(None, "($ mod 4)", self._leaf(INT, scope))

    def type_at_hand(self, scope: Scope, probability: float = 0.6) -> Type:
        held = [variable.type for variable in scope if not variable.generic and variable.type.name != "->"]
        return (
            self.context.recent(held)
            if held and self.context.chance(probability)
            else self.context.pick_type()
        )

    def _forms(self, of: Type) -> list[tuple[float, Form]]:
        has = self.context.has
        is_data = not has_literals(of) and not of.is_variable and of.name != "->"
        return [
            (1.5, self._conditional),
            (0.8, self._let),
            (0.7 + 2 * has("patterns", "variants"), self._match),
            (4, self._call),
            (0.6 * has("closures"), self._apply_computed),
            (1 + 4 * has("library", *FURTHER_FEATURES), self._library_call),
            (1.2 * bool(self.idioms), self._any_idiom),
            (3, self._read),
            (1.2 * has("references", "arrays", "records", "loops"), self._sequence),
            (1.2 * has("exceptions"), self._handle),
            (0.8 * has("exceptions") + 0.1 * self.context.reckless, self._maybe_raise),
            (1.5 * has("choices") * (of in (INT, BOOL)), self._choice),
            (6 * (of == INT), self._arithmetic),
            (3 * has("division") * (of == INT), self._division),
            (12 * (of == BOOL), self._condition),
            (2 * has("comparison") * self.declarations.is_comparable(of), self._order),
            (12 * (of == UNIT), self.write),
            (5 * has("loops") * (of == UNIT), self.loop),
            (0.4 * (of == UNIT), self._other_effect),
            (8 * (of.name == "->"), self._function),
            (6 * is_data, self._construct),
            (
                3 * (of.name in ("array", "list", "string") or of.name in self.declarations.records),
                self._derive,
            ),
        ]

    def _leaf(self, of: Type, scope: Scope) -> Node:
        named = [variable for variable in scope if variable.type == of and not variable.generic]
        if named and (of.is_variable or self.context.chance(0.8)):
            return node(of, self.context.recent(named).spelling)
        if of == INT and not named and (held := self._digestible(scope)) and self.context.chance(0.7):
            chosen = self.context.recent(held)
            return digest(self.context, chosen.type, chosen.spelling)
        if of.name == "->":
            pattern = patterns.irrefutable(self.context, of.parts[0])
            inner, result = extend(scope, *pattern.binds), of.parts[1]
            body = self._arithmetic(INT, inner, 1) if result == INT else self._leaf(result, inner)
            return node(of, f"(fun {pattern.text} -> $)", body)
        return construct(self.context, of, lambda part: self._leaf(part, scope), recursive=False)

    def _digestible(self, scope: Scope) -> list[Variable]:
        """The variables whose digest is short."""
        unwieldy = {"unit", "list", "array", "->"}
        reachable = ((variable, self.declarations.reachable(variable.type)) for variable in scope)
        return [v for v, types in reachable if not any(t.is_variable or t.name in unwieldy for t in types)]

    # Idioms

    def fill_holes(self, of: Type | None, text: str, solution: dict[str, Type], scope: Scope) -> Node:
        template, holes = split_holes(text)
        types = self.instantiate([hole.type for hole in holes], solution, scope)
        sizes = (self.random.choice([1, 1, 2]) + bool(hole.uses) for hole in holes)
        return node(of, template, *(self.using(h.uses, t, scope, n) for h, t, n in zip(holes, types, sizes)))

    def _any_idiom(self, of: Type, scope: Scope, size: int) -> Node | None:
        idiom = self.random.choice(self.idioms)
        solution: dict[str, Type] = {}
        if size < 3 or not idiom.type.matches(of, solution):
            return None
        return self.fill_holes(of, idiom.used(self.context), solution, scope)

    # Control

    def _conditional(self, of: Type, scope: Scope, size: int) -> Node:
        condition = self.of_type(BOOL, scope, max(2, size // 3))
        if of == UNIT and self.context.chance(0.5):
            return node(of, "(if $ then $)", condition, self.of_type(of, scope, size - 1))
        return node(of, "(if $ then $ else $)", condition, *self.several([of, of], scope, size))

    def _let(self, of: Type, scope: Scope, size: int) -> Node:
        types = [self.context.pick_type() for _ in range(1 + self.context.chance(0.2))]
        bound = [patterns.irrefutable(self.context, each) for each in types]
        shadowable = [v.spelling for v in scope if v.spelling[0] == "v" and v.spelling.isalnum() and v.type == INT]
        if shadowable and self.context.chance(0.25):
            name = self.random.choice(shadowable)
            bound[0] = Pattern(name, (Variable(name, types[0]),))
        elif self.context.has("patterns") and self._may_miss_a_case():
            bound[0] = patterns.refutable(self.context, types[0])
        values = self.several(types, scope, (size + 1) // 2)
        body = self.using([v for pattern in bound for v in pattern.binds], of, scope, (size + 1) // 2)
        return node(
            of, f"(let {' and '.join(f'{pattern.text} = $' for pattern in bound)} in $)", *values, body
        )

    def _may_miss_a_case(self) -> bool:
        """To leave a tag out would change the type."""
        return not self.context.has("tags") and self.context.takes_risk()

    def _cases(self, subject: Type, of: Type, scope: Scope, size: int) -> Node:
        constructors = self.declarations.constructors(subject)
        is_plain = bool(constructors) and self.context.chance(0.3 if self.context.has("patterns") else 0.7)
        if is_plain:
            rows = [patterns.of_constructor(self.context, constructor) for constructor in constructors]
        else:
            rows = [patterns.refutable(self.context, subject) for _ in range(self.random.randint(1, 2))]
            rows.append(patterns.WILDCARD)
        guarded = 0 if is_plain else len(rows) - 1
        if self._may_miss_a_case():
            rows.pop()
        cases = [self._case(row, of, scope, size // len(rows), i < guarded) for i, row in enumerate(rows)]
        return node(None, " | ".join("$" * len(cases)), *cases)

    def _case(self, pattern: Pattern, of: Type, scope: Scope, size: int, may_guard: bool) -> Node:
        inner = extend(scope, *pattern.binds)
        body = self.of_type(of, inner, size)
        if may_guard and self.context.chance(0.35):
            # Guards have no effects: OCaml leaves it undefined what a match sees of a write in one.
            guard = f"{self._leaf(INT, inner)} < {constant(self.context, INT)}"
            return node(None, f"{pattern.text} when {guard} -> $", body)
        return node(None, f"{pattern.text} -> $", body)

    def _match(self, of: Type, scope: Scope, size: int) -> Node | None:
        subject = self.type_at_hand(scope, probability=0.9)
        if subject.is_variable or subject.name == "->":
            return None
        value, cases = self.of_type(subject, scope, size // 3), self._cases(subject, of, scope, size)
        if self.context.has("exceptions") and self.context.chance(0.3):
            handler = self._case(patterns.refutable(self.context, EXN, 1), of, scope, 2, may_guard=False)
            return node(of, "(match $ with $ | exception $)", value, cases, handler)
        return node(of, "(match $ with $)", value, cases)

    def _sequence(self, of: Type, scope: Scope, size: int) -> Node | None:
        effect = self.write(UNIT, scope, size // 2) if size < 5 else self.of_type(UNIT, scope, size // 2)
        return effect and node(of, "($; $)", effect, self.of_type(of, scope, size // 2))

    def loop(self, of: Type, scope: Scope, size: int) -> Node:
        counter, bound = self.context.fresh("i"), self.small(scope)
        is_while = self.context.chance(0.35)
        inner = extend(scope, Variable(f"(!{counter})" if is_while else counter, INT))
        body = self.write(UNIT, inner, size - 1) if self.context.chance(0.6) else None
        body = body or self.of_type(UNIT, inner, size - 1)
        if is_while:
            template = (
                f"(let {counter} = ref $ in while !{counter} > 0 do $; {counter} := !{counter} - 1 done)"
            )
        else:
            template = f"(for {counter} = {self.random.choice(['0 to $', '1 to $', '$ downto 0'])} do $ done)"
        return node(of, template, bound, body)

    # Exceptions

    def _maybe_raise(self, of: Type, scope: Scope, size: int) -> Node:
        exception = construct(self.context, EXN, lambda part: self._leaf(part, scope), recursive=False)
        options = [(8, node(of, "(raise $)", exception)), (1, node(of, '(failwith "a")'))]
        failure = self.context.weighted(
            [*options, (0.7, node(of, "(assert false)")), (0.2, node(of, "(exit 0)"))]
        )
        condition, otherwise = self.of_type(BOOL, scope, 2), self.of_type(of, scope, size - 2)
        return node(of, "(if $ then $ else $)", condition, failure, otherwise)

    def _handle(self, of: Type, scope: Scope, size: int) -> Node:
        body = (self._maybe_raise if self.context.chance(0.5) else self.of_type)(of, scope, size - 2)
        return self.protect(body, of, scope, catch_all=self.context.chance(0.3))

    def protect(self, body: Node, of: Type, scope: Scope, catch_all: bool) -> Node:
        cases = [self._case(patterns.refutable(self.context, EXN, 1), of, scope, 2, may_guard=True)]
        if catch_all:
            cases.append(node(None, "_ -> $", self._leaf(of, scope)))
        elif self.context.chance(0.4):
            cases.append(node(None, "caught -> $; raise caught", self.of_type(UNIT, scope, 2)))
        return node(of, f"(try $ with {' | '.join('$' * len(cases))})", body, *cases)

    def _partial(self, attempt: Node, raises: str, of: Type, scope: Scope) -> Node:
        if self.context.takes_risk():
            return attempt
        return node(of, f"(try $ with {raises} -> $)", attempt, self._leaf(of, scope))

    # Functions

    def _function(self, of: Type, scope: Scope, size: int) -> Node:
        parameter, result = of.parts
        if not parameter.is_variable and parameter.name != "->" and self.context.chance(0.25):
            return node(of, "(function $)", self._cases(parameter, result, scope, size - 1))
        pattern = patterns.irrefutable(self.context, parameter)
        body = self.using(pattern.binds, result, scope, size - 1)
        return node(of, f"(fun {pattern.text} -> $)", body)

    def _arguments_for(self, function: Variable, of: Type, scope: Scope) -> list[Type] | None:
        """The types of the arguments that make the function return the given type."""
        for arguments, result in function.type.applications():
            solution: dict[str, Type] = {}
            if not function.generic and result == of:
                return arguments
            if function.generic and result.matches(of, solution):
                return self.instantiate(arguments, solution, scope)
        return None

    def instantiate(self, types: list[Type], solution: dict[str, Type], scope: Scope) -> list[Type]:
        for part in (part for each in types for part in each.walk()):
            if part.is_variable and part.name not in solution:
                solution[part.name] = INT if self.context.chance(0.5) else self.type_at_hand(scope)
        return [each.substitute(solution) for each in types]

    def apply(self, function: Variable, arguments: list[Type], of: Type, scope: Scope, size: int) -> Node:
        plain = f"({function.spelling}{' $' * len(arguments)})"
        leading = f"{function.spelling}{' $' * (len(arguments) - 1)}"
        values = self.several(arguments, scope, size)
        if self.context.chance(0.06):
            return node(of, f"($ |> {leading})", values[-1], *values[:-1])
        return node(of, f"({leading} @@ $)" if self.context.chance(0.04) else plain, *values)

    def _call(self, of: Type, scope: Scope, size: int) -> Node | None:
        functions = [variable for variable in scope if variable.type.name == "->"]
        for function in self.random.sample(functions, len(functions)):
            if arguments := self._arguments_for(function, of, scope):
                return self.apply(function, arguments, of, scope, size)
        return None

    def _library_call(self, of: Type, scope: Scope, size: int) -> Node | None:
        for signature in self.random.sample(self.library, min(8, len(self.library))):
            if arguments := self._arguments_for(signature.function, of, scope):
                return self.call_library(signature, arguments, of, scope, size)
        return None

    def call_library(self, signature: Signature, arguments: list[Type], of: Type, scope: Scope, size: int) -> Node:
        call = self.apply(signature.function, arguments, of, scope, size)
        return self._partial(call, signature.raises, of, scope) if signature.raises else call

    def _apply_computed(self, of: Type, scope: Scope, size: int) -> Node:
        function = self._conditional(arrow(INT, of), scope, size - 1)
        return node(of, "($ $)", function, self._leaf(INT, scope))

    # Numbers and conditions

    def _arithmetic(self, of: Type, scope: Scope, size: int) -> Node:
        template = self.context.weighted(
            [
                (5, "($ + $)"),
                (4, "($ - $)"),
                (1, "(2 * $)"),
                (1, "($ * (-3))"),
                (0.5, "(- $)"),
                (0.15, "($ * $)"),
            ]
        )
        return self.fill(of, template, [INT] * template.count("$"), scope, size)

    def _division(self, of: Type, scope: Scope, size: int) -> Node:
        operator = self.random.choice(["/", "mod"])
        if self.context.chance(0.7):
            return self.fill(
                of, f"($ {operator} {self.random.choice(['2', '3', '(-2)', '(-3)'])})", [INT], scope, size
            )
        return self._partial(
            self.fill(of, f"($ {operator} $)", [INT, INT], scope, size), "Division_by_zero", of, scope
        )

    def _condition(self, of: Type, scope: Scope, size: int) -> Node:
        if size > 3 and self.context.chance(0.4):
            template = self.random.choice(["($ && $)", "($ || $)", "(not $)"])
            return self.fill(of, template, [BOOL] * template.count("$"), scope, size + 1)
        cells = [variable.type for variable in scope if variable.type.name == "ref"]
        if cells and self.context.chance(0.2):
            return self.fill(of, self.random.choice(["($ == $)", "($ != $)"]), [cells[-1]] * 2, scope, size)
        compared = self._comparable_type(scope) if self.context.has("comparison", "strings") else INT
        operator = self.random.choice(["=", "<>", "<", "<=", ">", ">="])
        left, right = self.several([compared] * 2, scope, size)
        return node(
            of, f"($ {operator} $)", left, constant(self.context, compared) if left == right else right
        )

    def _comparable_type(self, scope: Scope) -> Type:
        held = self.type_at_hand(scope)
        return held if self.declarations.is_comparable(held) else self.context.pick_comparable_type()

    def _order(self, of: Type, scope: Scope, size: int) -> Node:
        if of == INT:
            return self.fill(of, "(compare $ $)", [self._comparable_type(scope)] * 2, scope, size)
        return self.fill(of, self.random.choice(["(min $ $)", "(max $ $)"]), [of, of], scope, size)

    def _choice(self, of: Type, scope: Scope, size: int) -> Node:
        if of == BOOL:
            return node(of, "(Random.bool ())")
        return node(
            of, self.random.choice(["(read_int ())", "(sensor ())", "(Random.int 2)", "(Random.int 4)"])
        )

    # Data and state

    def _construct(self, of: Type, scope: Scope, size: int) -> Node:
        return construct(self.context, of, lambda part: self.of_type(part, scope, size // 2), recursive=True)

    def _derive(self, of: Type, scope: Scope, size: int) -> Node | None:
        if of.name in ("list", "string"):
            if of == STRING and self.context.chance(0.2):
                return self.fill(of, '(Printf.sprintf "%d:%s" $ $)', [INT, STRING], scope, size)
            return self.fill(of, "($ ^ $)" if of == STRING else "($ @ $)", [of, of], scope, size)
        if of.name == "array":
            count = self.small(scope)
            count = (
                count
                if self.context.takes_risk() or count.template.isdigit()
                else node(None, "(abs $)", count)
            )
            if self.context.chance(0.6):
                return node(of, "(Array.make $ $)", count, self.of_type(of.parts[0], scope, size - 1))
            return node(
                of, "(Array.init $ $)", count, self._function(arrow(INT, of.parts[0]), scope, size - 1)
            )
        if of.name == "ref":
            return None
        changed = self.random.choice(self.declarations.fields(of))
        return self.fill(of, f"{{ $ with {changed.name} = $ }}", [of, changed.type], scope, size)

    def _places(self, holder: Node, scope: Scope, depth: int = 2) -> list[tuple[Node, bool]]:
        """The fields and elements within a value, each with whether it can be written."""
        assert holder.type is not None
        fields = self.declarations.fields(holder.type)
        places = [(node(f.type, f"$.{f.name}", holder), f.mutable) for f in fields]
        if holder.type.name == "array":
            index = (
                self._leaf(INT, scope) if self.context.chance(0.4) else node(INT, self.random.choice("001"))
            )
            places.append((node(holder.type.parts[0], "$.($)", holder, index), True))
        deeper = [
            found for place, _ in places if depth > 1 for found in self._places(place, scope, depth - 1)
        ]
        return places + deeper

    def _all_places(self, scope: Scope) -> list[tuple[Node, bool]]:
        holders = (node(variable.type, variable.spelling) for variable in scope if not variable.generic)
        return [found for holder in holders for found in self._places(holder, scope)]

    def _accessing(self, place: Node, access: Node, of: Type, scope: Scope) -> Node:
        is_indexed = any(part.template == "$.($)" for part in (place, *place.descendants()))
        return self._partial(access, "Invalid_argument _", of, scope) if is_indexed else access

    def _read(self, of: Type, scope: Scope, size: int) -> Node | None:
        places = [place for place, _ in self._all_places(scope) if place.type == of]
        if not places:
            return None
        place = self.context.recent(places)
        read = node(of, "(!($))", *place.children) if place.template == "$.contents" else place
        return self._accessing(place, read, of, scope)

    def write(self, of: Type, scope: Scope, size: int) -> Node | None:
        places = [
            (place, place.type) for place, writable in self._all_places(scope) if writable and place.type
        ]
        places = [
            (place, held) for place, held in places if not any(part.is_variable for part in held.walk())
        ]
        if not places:
            return None
        place, held = self.context.recent(places)
        visible = scope
        if self.declarations.may_hold_function(held):
            # A stored function that could reach the cell again might never end.
            visible = tuple(v for v in scope if not self.declarations.may_hold_function(v.type))
        value = self.of_type(held, visible, size - 1)
        if held == INT and self.context.chance(0.5):
            value = node(INT, "($ + $)", place, value)
        template = "($ := $)" if place.template == "$.contents" else f"({place.template} <- $)"
        return self._accessing(place, node(of, template, *place.children, value), of, scope)

    def _other_effect(self, of: Type, scope: Scope, size: int) -> Node:
        if self.context.takes_risk():
            return node(of, "(assert ($ <> $))", self.of_type(INT, scope, size), constant(self.context, INT))
        template = self.random.choice(["(ignore $)", "(print_int $)", '(Printf.printf "%d\\n" $)'])
        return self.fill(of, template, [INT], scope, size)
