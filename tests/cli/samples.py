"""Small inputs with known verdicts."""

SAFE = "let main n = if n > 0 then assert (n >= 1)\n"
UNSAFE = "let main n = assert (n <> 7)\n"
ILL_TYPED = "let main n = assert (n + true)\n"

_ITER = "let add x y = x + y\nlet rec iter f s n = if n <= 0 then s else f n (iter f s (n - 1))\n"
ITER_UNSAFE = _ITER + "let main n = if n >= 1 then assert (iter add n n > n + n)\n"
ITER_SAFE = _ITER + "let main n = if n >= 1 then assert (iter add n n >= n + n)\n"

# It fails only if the Collatz conjecture does, by a cycle: no engine will decide it.
UNDECIDED = """\
let step n = if n mod 2 = 0 then n / 2 else 3 * n + 1
let rec orbit start n = if n > 1 then (assert (n <> start); orbit start (step n))
let main n = if n > 4 then orbit n (step n)
"""
BRIEFLY = ("--timeout", "0.3")

_ITER_CLAUSES = """\
environment
Add : int -> int -> int -> bool
Iter : (int -> int -> int -> bool) -> int -> int -> int -> bool

program
z = x + y => Add x y z
n <= 0 && s = x => Iter f s n x
n > 0 && Iter f s (n - 1) y && f n y x => Iter f s n x

goal
"""
UNSATISFIABLE = _ITER_CLAUSES + "E n, x : int. n >= 1 && Iter Add n n x && x <= n + n\n"
SATISFIABLE = _ITER_CLAUSES + "E n, x : int. n >= 1 && Iter Add n n x && x < n + n\n"

_DATALOG = """\
sorts
node

environment
a : node
b : node
c : node
Edge : node -> node -> bool
Closure : (node -> node -> bool) -> node -> node -> bool

program
x = a && y = b || x = b && y = c => Edge x y
r x y => Closure r x y
Closure r x y && Closure r y z => Closure r x z

goal
"""
DATALOG_SATISFIABLE = _DATALOG + "Closure Edge c a\n"
DATALOG_UNSATISFIABLE = _DATALOG + "Closure Edge a c\n"

_LAMBDA = "environment\nHolds : (int -> bool) -> bool\n\nprogram\np 3 => Holds p\n\ngoal\n"
LAMBDA_SATISFIABLE = _LAMBDA + "Holds (\\y : int. y < 0)\n"
LAMBDA_UNSATISFIABLE = _LAMBDA + "Holds (\\y : int. y > 0)\n"

_COUNTER = """\
(set-logic HORN)
(declare-fun Reach (Int) Bool)
(assert (forall ((x Int)) (=> (= x 0) (Reach x))))
(assert (forall ((x Int)) (=> (Reach x) (Reach (+ x 2)))))
"""
SMT_SAT = _COUNTER + "(assert (forall ((x Int)) (=> (and (Reach x) (< x 0)) false)))\n(check-sat)\n"
SMT_UNSAT = _COUNTER + "(assert (forall ((x Int)) (=> (and (Reach x) (= x 6)) false)))\n(check-sat)\n"
