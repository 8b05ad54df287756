"""Generates programs with Gospel contracts: a function `f a x`, its clauses, and a `main` that calls it."""

import itertools
import random
from dataclasses import dataclass, field

from gospel import ORACLE, RANGES, Code, Formula, Writer, checks, comment
from specimens import Specimen

N = "Array.length a"
RARE = 37
_ROWS = [row for n in range(4) for row in itertools.product((0, 1, -2), repeat=n)]
_LONG_ROWS = [(1,) * 7, tuple(range(7)), tuple(range(7, 0, -1)), (0, RARE), (RARE, 1)]
INPUTS = [
    [f"[|{'; '.join(map(str, row))}|]" for row in _ROWS + _LONG_ROWS],
    [str(x) for x in (0, 1, 2, 3, -1, -2, 6, RARE)],
]


@dataclass(frozen=True)
class Routine:
    code: Code
    ensures: list[Formula]
    requires: list[Formula] = field(default_factory=list)
    raises: Formula | None = None  # Of `Stop k`.
    writes: bool = False
    variant: str | None = None


def _counting(w: Writer) -> Routine:
    body = f"if a.(i) = x then c := !c + {w.slip('1', '2', f'(if x = {RARE} then 2 else 1)')}"
    code = w.loop("let c = ref 0 in", "0", body, [w.compare("0", "<=", "!c"), w.compare("!c", "<=", "i")], "!c")
    absent = w.forall("0", N, w.compare("a.(j)", "<>", "x"))
    return Routine(code, [w.compare("r", "<=", N), *w.some_of(w.compare("r", "=", "0").implies(absent))])


def _least(w: Writer) -> Routine:
    def is_least(place: str, end: str) -> Formula:
        return w.forall("0", end, w.compare(f"a.({place})", "<=", "a.(j)"))

    body = f"if a.(i) {w.slip('<', '>', '<=')} a.(!best) then best := i"
    invariants = [w.compare("0", "<=", "!best") & w.compare("!best", "<", "i"), is_least("!best", "i")]
    code = w.loop("let best = ref 0 in", "1", body, invariants, "!best")
    return Routine(code, [w.compare("r", "<", N), is_least("r", N)], [w.compare(N, ">", "0")])


def _shifting(w: Writer) -> Routine:
    body = f"a.(i) <- a.(i) + {w.slip('x', '1', f'(if a.(i) = {RARE} then 0 else x)')}"
    code = w.loop("", "0", body, [w.compare("i", "<=", N)], "0")
    return Routine(code, [w.forall("0", N, w.compare("a.(j)", "=", "(old a.(j)) + x"))], writes=True)


def _swapping(w: Writer) -> Routine:
    text = f"let first = a.(0) in a.(0) <- a.(x); a.(x) <- {w.slip('first', 'a.(0)')}; first"
    is_other = w.compare("j", "<>", "x")
    ensures = w.some_of(
        w.compare("a.(0)", "=", "(old a.(x))"),
        w.compare("r", "=", w.slip("(old a.(0))", "a.(0)")),
        w.forall("1", N, is_other.implies(w.compare("a.(j)", "=", "(old a.(j))"))),
    )
    requires = [w.compare("0", "<=", "x"), w.compare("x", "<", N)]
    return Routine(Code(text, text), [w.compare("a.(x)", "=", "r"), *ensures], requires, writes=True)


def _searching(w: Writer) -> Routine:
    def is_absent(end: str) -> Formula:
        if w.draw.random() < 0.3:
            return w.exists("0", end, w.compare("a.(j)", "=", "x")).negated()
        return w.forall("0", end, w.compare("a.(j)", "<>", "x"))

    leave = w.slip("raise (Stop i)", "raise (Stop 0)", "raise Not_found", f"raise (if x = {RARE} then Exit else Stop i)")
    code = w.loop("", "0", f"if a.(i) = x then {leave}", [is_absent("i")], "0")
    return Routine(code, [is_absent(N)], raises=w.compare("a.(k)", "=", "x") & w.compare("k", "<", N))


def _finding(w: Writer) -> Routine:
    is_seen = w.compare("!at", "<", "0") | w.compare("a.(!at)", ">", "x")
    code = w.loop("let at = ref (-1) in", "0", f"if a.(i) {w.slip('>', '>=')} x then at := i", [is_seen], "!at")
    return Routine(code, [w.compare("r", ">=", "0").implies(w.exists("0", N, w.compare("a.(j)", ">", "x")))])


def _spanning(w: Writer) -> Routine:
    text = f"a.({N} - 1) - a.({w.slip('0', f'{N} / 2')})"
    is_sorted = w.forall("0", N, w.forall("j", N, w.compare("a.(j)", "<=", "a.(m)"), "m"))
    ensures = [w.compare("r", ">=", "0"), *w.some_of(w.forall("0", N, w.compare("a.(j) - a.(0)", "<=", "r")))]
    return Routine(Code(text, text), ensures, [w.compare(N, ">", "0"), is_sorted])


def _recursing(w: Writer) -> Routine:
    step = w.slip("2", "1", f"(if x = {RARE} then 1 else 2)")
    call = f"f a (x - {w.slip('1', '2')})"
    call = w.draw.choice([call, f"(try {call} with Assert_failure _ -> 2 * x - 2)"])
    text = f"if x <= 0 then 0 else {step} + {call}"
    variant = w.slip("x", "x - 3", "10 - x", N)
    return Routine(Code(text, text), [w.compare("r", "=", "2 * x")], [w.compare("x", ">=", "0")], variant=variant)


ROUTINES = {
    "counting": _counting, "least": _least, "shifting": _shifting, "swapping": _swapping,
    "searching": _searching, "finding": _finding, "spanning": _spanning, "recursing": _recursing,
}


def _annotated(routine: Routine) -> str:
    clauses = ["r = f a x", *(f"requires {each.gospel}" for each in routine.requires)]
    clauses += [f"variant {routine.variant}"] if routine.variant else []
    clauses += ["modifies a"] if routine.writes else []
    clauses += [f"raises Stop k -> {routine.raises.gospel}"] if routine.raises else []
    clauses += [f"ensures {each.gospel}" for each in routine.ensures]
    start = "let rec" if routine.variant else "let"
    return f"{start} f (a : int array) (x : int) =\n  {routine.code.annotated}\n{comment(clauses)}\n"


def _checked(routine: Routine) -> str:
    listed = f"| exception Stop k -> {checks([routine.raises])}raise (Stop k)" if routine.raises else ""
    return f"""let rec checked callers_measure (a : int array) (x : int) =
  {checks(routine.requires)}
  let measure = {routine.variant or 0} and old_a = Array.copy a in
  Option.iter (fun was -> check (fun () -> 0 <= was && measure < was)) callers_measure;
  let f = checked (Some measure) in
  match ({routine.code.checked}) with
  | r -> {checks(routine.ensures)}r
  {listed}
  | exception _ -> check (fun () -> false); 0
let f = checked None
"""


def _main(w: Writer, routine: Routine) -> str:
    guard = " && ".join(f"({w.slip(each.ocaml, 'true')})" for each in routine.requires) or "true"
    # What the caller asserts follows from the contract, unless that has a slip.
    usable = [each.ocaml for each in routine.ensures if "old_a" not in each.ocaml]
    call = f"let r = f a x in {w.draw.choice(['ignore r', *(f'assert ({each})' for each in usable)])}"
    handlers = ["_ -> ()", "Stop _ | Assert_failure _ -> ()", f"Stop k -> assert (a.({w.slip('k', '0')}) = x)"]
    if w.slip("handled", "not") == "handled" and (routine.raises or w.draw.random() < 0.5):
        call = f"try {call} with {w.draw.choice(handlers)}"
    return f"let main (a : int array) (x : int) =\n  if {guard} then ({call})\n"


def generate(number: int) -> Specimen:
    draw, kind = random.Random(f"contracts {number}"), list(ROUTINES)[number % len(ROUTINES)]
    writer = Writer(draw, draw.choice([0, 0.08, 0.15]))
    routine = ROUTINES[kind](writer)
    main, header = _main(writer, routine), "exception Stop of int\n"
    ranges = RANGES if "(fun j" in main else ""
    return Specimen(
        kind, header + ranges + _annotated(routine) + main, header + ORACLE + _checked(routine) + main, INPUTS
    )
