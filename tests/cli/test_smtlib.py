"""SMT-LIB's datatypes, arrays and unspecified values."""

from command import CommandTest

CHAIN = "(declare-datatypes ((Chain 0)) (((last) (link (value Int) (rest Chain)))))"


def script(declarations: str, variables: str, *clauses: str) -> str:
    assertions = "".join(f"(assert (forall ({variables}) {clause}))\n" for clause in clauses)
    return f"(set-logic HORN)\n{declarations}\n{assertions}(check-sat)\n"


class SmtLibTest(CommandTest):
    def decide(self, verdict: str, text: str, name: str = "a.smt2") -> None:
        """The verdict, its certificate, and the clauses when they are written out and read back."""
        report = self.expect(verdict, text, "--certificate", "proof", "--proof", "--invariants", name=name)
        self.assertEqual(report["diagnostics"], [])
        self.verify("check", name, "proof", code=int(verdict == "unsafe"))
        self.expect(verdict, self.verify("emit", "--to", "hochc", name, code=0).stdout, name="again.hochc")


class DivisionByZero(SmtLibTest):
    def decide_for_each_operator(self, verdict: str, *clauses: str) -> None:
        for operator in ("div", "mod"):
            with self.subTest(operator):
                text = script("(declare-fun P (Int) Bool)", "(x Int) (y Int)", *clauses)
                self.decide(verdict, text.replace("OP", operator))

    def test_it_is_not_every_value(self) -> None:
        self.decide_for_each_operator("safe", "(P (OP 1 0))", "(not (P 0))", "(not (P 5))")

    def test_it_is_some_value(self) -> None:
        self.decide_for_each_operator("unsafe", "(P (OP 1 0))", "(not (and (P x) (> x 0)))", "(not (and (P x) (< x 1)))")

    def test_it_is_the_same_each_time(self) -> None:
        self.decide_for_each_operator("safe", "(P (OP 1 0))", "(not (and (P x) (P y) (< x y)))")

    def test_a_variable_divisor_that_is_zero(self) -> None:
        self.decide_for_each_operator("safe", "(P 0)", "(not (and (P y) (= (OP 7 y) 3)))")

    def test_a_variable_divisor_that_is_not(self) -> None:
        self.decide_for_each_operator("unsafe", "(P 0)", "(P 4)", "(not (and (P y) (= (OP 15 y) 3)))")

    def test_clause_files_agree(self) -> None:
        for operator in ("/", "//", "%"):
            with self.subTest(operator):
                text = f"environment\nP : int -> bool\nprogram\nP (1 {operator} 0)\ngoal\nP 5\n"
                self.decide("safe", text, "a.hochc")


class Datatypes(SmtLibTest):
    def chains(self, verdict: str, *clauses: str) -> None:
        self.decide(verdict, script(f"{CHAIN}(declare-fun P (Chain) Bool)", "(c Chain)", *clauses))

    def test_names_that_the_solver_has_too(self) -> None:
        for name in ("List", "Seq", "String", "Set", "|RegLan|"):
            constructors = f"(nil) (insert (head Int) (tail {name}))"
            for declaration in (
                f"(declare-datatypes (({name} 0)) (({constructors})))",
                f"(declare-datatype {name} ({constructors}))",
                f"(declare-datatypes () (({name} {constructors})))",
            ):
                with self.subTest(declaration):
                    clauses = "(P (insert 1 nil))", "(not (and (P l) (is-insert l) (= (head l) 1)))"
                    text = script(f"{declaration}(declare-fun P ({name}) Bool)", f"(l {name})", *clauses)
                    self.expect("unsafe", text, name="a.smt2")

    def test_an_error_has_the_files_own_names_and_place(self) -> None:
        text = f"{CHAIN}\n(declare-fun P (Chain Chain) Bool) (assert (P last 1))\n(check-sat)"
        cause = self.cause(text, name="a.smt2")
        self.assertIn("P (Chain Int)", cause["message"])
        self.assert_has(cause["span"], line=2, end_line=2, end_column=len(text.splitlines()[1]))

    def test_guarded_selectors(self) -> None:
        second = "(not (and (P c) ((_ is link) c) ((_ is link) (rest c)) (= (value (rest c)) {})))"
        self.chains("unsafe", "(P (link 1 (link 2 last)))", second.format(2))
        self.chains("safe", "(P (link 1 (link 2 last)))", second.format(1))

    def test_selector_under_a_conditional_needs_no_interpretation(self) -> None:
        clauses = "(P last)", "(P (link 1 last))", "(not (and (P c) (< (ite (is-link c) (value c) 0) 0)))"
        text = script(f"{CHAIN}(declare-fun P (Chain) Bool)", "(c Chain)", *clauses)
        self.assertNotIn("interpretation", self.expect("safe", text, name="a.smt2"))

    def test_selector_of_another_constructor_is_one_value(self) -> None:
        self.chains("safe", "(P last)", "(not (and (P c) (= (value c) 0)))")
        self.chains("safe", "(P last)", "(not (and (P c) (is-link (rest c))))")
        self.chains("unsafe", "(P last)", "(not (and (P c) (> (value c) 0)))", "(not (and (P c) (< (value c) 1)))")

    def test_selector_that_only_an_invariant_guards(self) -> None:
        self.chains("safe", "(P (link 1 last))", "(=> (P c) (P (link (value c) c)))", "(not (and (P c) (< (value c) 0)))")
        self.chains("unsafe", "(P (link 1 last))", "(=> (P c) (P (link (+ (value c) 1) c)))", "(not (and (P c) (= (value c) 3)))")


class Arrays(SmtLibTest):
    def arrays(self, verdict: str, sort: str, *clauses: str) -> None:
        self.decide(verdict, script(f"{CHAIN}(declare-fun P ({sort}) Bool)", f"(a {sort})", *clauses))

    def test_boolean_indices(self) -> None:
        self.arrays("safe", "(Array Bool Int)", "(P (store a true 1))", "(not (and (P a) (< (select a true) 0)))")
        self.arrays("unsafe", "(Array Bool Int)", "(P (store a true 1))", "(not (and (P a) (< (select a false) 0)))")

    def test_two_cells_are_all_of_an_array_over_booleans(self) -> None:
        zeros = "((as const (Array Bool Int)) 0)"
        clauses = "(P (store (store ((as const (Array Bool Int)) 1) true 0) false 0))", f"(not (P {zeros}))"
        self.arrays("unsafe", "(Array Bool Int)", *clauses)

    def test_datatypes_and_arrays_as_indices(self) -> None:
        for sort, index in {"Chain": "last", "(Array Int Int)": "((as const (Array Int Int)) 0)"}.items():
            with self.subTest(sort):
                clauses = f"(P (store a {index} 1))", f"(not (and (P a) (= (select a {index}) 1)))"
                self.arrays("unsafe", f"(Array {sort} Int)", *clauses)
                self.arrays("safe", f"(Array {sort} Int)", f"(not (= (select (store a {index} 1) {index}) 2))")
