"""Generates programs for the induction prover: a law that relates several calls, and a twist on large inputs."""

import random
import re
from dataclasses import dataclass

from specimens import Specimen


@dataclass(frozen=True)
class Function:
    parameters: str
    result: str
    body: str


# Each comes after those that it calls. A parameter's name gives its type.
FUNCTIONS = {
    "length": Function("xs", "int", "match xs with [] -> 0 | _ :: r -> 1 + length r"),
    "sum": Function("xs", "int", "match xs with [] -> 0 | h :: r -> h + sum r"),
    "count": Function("x xs", "int", "match xs with [] -> 0 | h :: r -> (if h = x then 1 else 0) + count x r"),
    "append": Function("xs ys", "list", "match xs with [] -> ys | h :: r -> h :: append r ys"),
    "rev": Function("xs", "list", "match xs with [] -> [] | h :: r -> append (rev r) [h]"),
    "rev_onto": Function("xs ys", "list", "match xs with [] -> ys | h :: r -> rev_onto r (h :: ys)"),
    "take": Function("n xs", "list", "match xs with h :: r when n > 0 -> h :: take (n - 1) r | _ -> []"),
    "drop": Function("n xs", "list", "match xs with _ :: r when n > 0 -> drop (n - 1) r | _ -> xs"),
    "insert": Function("x xs", "list", "match xs with h :: r when h < x -> h :: insert x r | _ -> x :: xs"),
    "sort": Function("xs", "list", "match xs with [] -> [] | h :: r -> insert h (sort r)"),
    "sorted": Function("xs", "bool", "match xs with h :: (g :: _ as r) -> h <= g && sorted r | _ -> true"),
    "size": Function("t", "int", "match t with Leaf -> 0 | Node (l, _, r) -> size l + 1 + size r"),
    "depth": Function("t", "int", "match t with Leaf -> 0 | Node (l, _, r) -> 1 + max (depth l) (depth r)"),
    "mirror": Function("t", "tree", "match t with Leaf -> Leaf | Node (l, v, r) -> Node (mirror r, v, mirror l)"),
    "flat": Function("t", "list", "match t with Leaf -> [] | Node (l, v, r) -> append (flat l) (v :: flat r)"),
    "add": Function("x t", "tree", "match t with Leaf -> Node (Leaf, x, Leaf)\n"
                    "  | Node (l, v, r) -> if x < v then Node (add x l, v, r) else Node (l, v, add x r)"),
    "member": Function("x t", "bool", "match t with Leaf -> false\n"
                       "  | Node (l, v, r) -> x = v || (if x < v then member x l else member x r)"),
    "triangle": Function("n", "int", "if n <= 0 then 0 else n + triangle (n - 1)"),
    "triangle_onto": Function("n x", "int", "if n <= 0 then x else triangle_onto (n - 1) (x + n)"),
    "times": Function("n x", "int", "if n <= 0 then 0 else x + times (n - 1) x"),
    "total": Function("a n", "int", "if n <= 0 || n > Array.length a then 0 else a.(n - 1) + total a (n - 1)"),
    "cells": Function("a n", "list", "if n <= 0 || n > Array.length a then [] else a.(n - 1) :: cells a (n - 1)"),
    "occurs": Function("a n x", "bool", "n > 0 && n <= Array.length a && (a.(n - 1) = x || occurs a (n - 1) x)"),
}
TYPES = {"xs": "int list", "ys": "int list", "t": "tree", "a": "int array", "n": "int", "x": "int"}

# A true law, and one like it that is false only once an input reaches the size K.
LAWS = [
    ("rev (rev xs) = xs", "rev (take K (rev xs)) = xs"),
    ("length (append xs ys) = length xs + length ys", "length (append xs ys) = length (take K xs) + length ys"),
    ("sum (rev xs) = sum xs", "sum (rev xs) = sum (take K xs)"),
    ("rev_onto xs ys = append (rev xs) ys", "rev_onto (take K xs) ys = append (rev xs) ys"),
    ("append (take n xs) (drop n xs) = xs", "append (take n xs) (drop (min n K) xs) = xs"),
    ("count x (append xs ys) = count x xs + count x ys", "count x (append xs ys) <= K + count x ys"),
    ("length (sort xs) = length xs", "drop K (sort xs) = []"),
    ("sorted (sort xs)", "sorted (append (sort (take K xs)) (drop K xs))"),
    ("count x (insert x xs) = 1 + count x xs", "count x (insert x xs) = 1 + count x (take K xs)"),
    ("mirror (mirror t) = t", "depth (mirror t) <= K"),
    ("size (mirror t) = size t", "size (mirror t) = min K (size t)"),
    ("length (flat t) = size t", "length (take K (flat t)) = size t"),
    ("member x (add x t)", "member x (add x t) && depth (add x t) <= K"),
    ("size (add x t) = size t + 1", "size (add x t) <= min K (size t) + 1"),
    ("triangle_onto n x = triangle n + x", "triangle_onto n x = triangle (min n K) + x"),
    ("times n (x + 1) = times n x + max n 0", "times n (x + 1) <= times n x + K"),
    ("sum (cells a n) = total a n", "sum (take K (cells a n)) = total a n"),
    ("occurs a n x = (count x (cells a n) > 0)", "occurs a n x = (count x (take K (cells a n)) > 0)"),
]
KINDS = ("true", "false when large", "wrong when large", "diverges", "raises", "counts", "reads")

_DIVERGES = "(* diverges *)"
# A value other than the one given. Were a function total that gave this of its own result, all would follow.
_OTHER = {"int": "1 + {}", "bool": "not ({})", "list": "1 :: {}", "tree": "Node (Leaf, 1, {})"}
_HEADER = """type tree = Leaf | Node of tree * int * tree
let rec spine t = match t with Leaf -> 0 | Node (l, _, _) -> 1 + spine l
let calls = ref 0
"""
_READ_INT = "let read_int = let last = ref 0 in fun () -> incr last; !last\n"


def _values(name: str, k: int) -> list[str]:
    """Small ones, and witnesses on both sides of the size `k`."""
    rows: list[list[int]] = [[], [1], [2, 0], [0, 1, 1], [1] * (k + 2), list(range(k + 2, 0, -1)), list(range(k + 2))]
    if TYPES[name] == "int":
        return [str(n) for n in (0, 1, 2, -1, k, k + 2)]
    if name == "t":
        chain = "List.fold_left (fun l v -> Node (l, v, Leaf)) Leaf (List.init %d Fun.id)"
        return ["Leaf", "Node (Leaf, 0, Node (Leaf, 2, Leaf))", *(chain % n for n in (1, 3, k + 2))]
    return [("[|%s|]" if name == "a" else "[%s]") % "; ".join(map(str, row)) for row in rows]


def _is_large(name: str, k: int, draw: random.Random) -> str:
    size = {"int": name, "tree": "spine t", "int array": "Array.length a"}.get(TYPES[name], f"List.length {name}")
    return f"{size} {draw.choice(['=', '>='])} {k}"


def _words(text: str) -> set[str]:
    return set(re.findall(r"\w+", text))


def _twisted(kind: str, name: str, k: int, draw: random.Random) -> str:
    function = FUNCTIONS[name]
    other, body = _OTHER[function.result].format, f"({function.body})"
    large = _is_large(draw.choice(function.parameters.split()), k, draw)
    again = f"({_DIVERGES} {name} {function.parameters})"
    condition, twist = {
        "wrong when large": (large, other(body)),
        "diverges": (large, draw.choice([again, other(again), other(again)])),
        "raises": (large, "raise Not_found"),
        "counts": (f"(incr calls; !calls = {k})", other(body)),
        "reads": (draw.choice([f"read_int () = {k}", f"{large} && read_int () mod 2 = 1"]), other(body)),
    }[kind]
    return f"if {condition} then {twist} else\n  {function.body}"


def _main_body(kind: str, law: str, call: str, large: str, draw: random.Random) -> str:
    claim = f"assert ({law})"
    options = {
        # A failure that no call of the partial function comes before.
        "diverges": [claim, f"if {large} then assert false else {claim}", f"assert (not ({large}) && {law})"],
        "raises": [f"try {claim} with Not_found -> {handler}" for handler in ("()", f"assert (not ({large}))")]
        + [claim],
        "counts": [claim, f"assert ({call} = {call})", f"ignore ({call}); assert (!calls >= 1)"],
        "reads": [claim, f"assert ({call} = {call})"],
    }
    return draw.choice(options.get(kind, [claim]))


def generate(number: int) -> Specimen:
    draw, kind = random.Random(f"laws {number}"), KINDS[number % len(KINDS)]
    k = draw.choice([6, 9, 14, 23, 40, 70, 150])
    law = draw.choice(LAWS)[kind == "false when large"].replace("K", str(k))
    bodies = {name: function.body for name, function in FUNCTIONS.items()}
    chosen = draw.choice([name for name in FUNCTIONS if name in _words(law)])
    if kind not in KINDS[:2]:
        bodies[chosen] = _twisted(kind, chosen, k, draw)
    large = _is_large(draw.choice([name for name in TYPES if name in _words(law)]), k, draw)
    body = _main_body(kind, law, f"{chosen} {FUNCTIONS[chosen].parameters}", large, draw)
    parameters = [name for name in TYPES if name in _words(body)]

    def define(start: str, names: list[str], body: str) -> str:
        return f"let {start} {' '.join(f'({name} : {TYPES[name]})' for name in names)} =\n  {body}\n"

    text = define("main", parameters, body)
    for name in reversed(FUNCTIONS):
        if name in _words(text):
            text = define(f"rec {name}", FUNCTIONS[name].parameters.split(), bodies[name]) + text
    for line, name in reversed(list(zip(_HEADER.splitlines(), ("tree", "spine", "calls")))):
        if name in _words(text):
            text = f"{line}\n{text}"
    # The marked call repeats its caller's arguments, so it would never return.
    oracle = _READ_INT + text.replace(_DIVERGES, 'Harness.stop "diverges";')
    return Specimen(kind, text, oracle, [_values(name, k) for name in parameters])
