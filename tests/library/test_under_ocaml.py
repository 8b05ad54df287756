"""Our library's source against the real Stdlib, both run by `ocaml`. MODULES may list the modules to test."""

import re
import unittest

from cases import all_cases, as_expression, load_cases, module_of
from layout import modules_under_test
from names import our_values, qualified, real_values
from observations import HARNESS, PHRASE, observe_all
from port import ported_library
from test_programs import PROGRAMS, enumerating
from toplevel import run_ocaml

INSTANCES = [
    "Map.Make (Int)",
    "Set.Make (Int)",
    "Hashtbl.Make (struct include Int let hash n = n end)",
    "Hashtbl.MakeSeeded (struct include Int let hash = ( + ) let seeded_hash = ( + ) end)",
]
INSTANCES += [f"MoreLabels.{instance}" for instance in INSTANCES]
INSTANCES += ["MoreLabels.Hashtbl", "Array.Floatarray", "Ephemeron.K1", "Ephemeron.K2", "Ephemeron.Kn"]


def same_types(path: str, types: dict[str, str]) -> str:
    """Compiles only if each value's type is as given, read among our own types."""
    wanted = "\n".join(f"val {as_expression(name)} : {text}" for name, text in types.items())
    values = "\n".join(f"let {as_expression(name)} = Tested.{as_expression(name)}" for name in types)
    return f"""
# 1 "{path}"
        module _ = struct
          open Ours
          module Tested = {"Ours" if path == "Stdlib" else path}
          open Tested
          module type Wanted = sig {wanted} end
          module Found = struct {values} end
          module _ : Wanted = Found
          module Back (Values : Wanted) : module type of Found = Values
        end;;"""


class Names(unittest.TestCase):
    def test_every_modelled_value_has_a_case(self) -> None:
        names = {qualified(m, name) for m in modules_under_test() for name in our_values(m, needing_cases=True)}
        words = {word for path in PROGRAMS.glob("*.ml") for word in re.findall(r"\w+|\^\^", path.read_text())}
        names = {name for name in names if name.rpartition(".")[2] not in words}
        # These two would end or upset the run of the other cases, so they have tests of their own.
        self.assertEqual(sorted(names - {*load_cases(), "exit", "Hashtbl.randomize"}), [])

    def test_we_have_every_value_of_ocaml(self) -> None:
        for module, types in real_values().items():
            with self.subTest(module):
                self.assertEqual(sorted(set(types) - set(our_values(module))), [])

    def test_types_are_neither_wider_nor_narrower(self) -> None:
        instances = [path for path in INSTANCES if module_of(path) in modules_under_test()]
        real = real_values(*modules_under_test(), *instances)
        checks = "".join(same_types(path, types).replace("Stdlib.", "Ours.") for path, types in real.items())
        self.assertTrue(any(real.values()))
        self.assertEqual(run_ocaml(f'{ported_library()};;{checks} Stdlib.print_string "same"'), "same")

    def test_functors_match_their_signatures(self) -> None:
        checks = ""
        for instance in INSTANCES:
            functor = instance.split()[0]
            if "Make" in functor and module_of(functor) in modules_under_test():
                signature = functor.replace("MakeSeeded", "SeededS").replace("Make", "S")
                checks += f"module _ : {signature} = {instance}\n"
        self.assertEqual(run_ocaml(f'{ported_library()}open Ours {checks};; Stdlib.print_string "fit"'), "fit")


class Behaviour(unittest.TestCase):
    def test_results_exceptions_and_callbacks(self) -> None:
        real, ours = observe_all(), observe_all(ported_library() + "open Ours\n")
        for name, cases in load_cases().items():
            with self.subTest(name):
                for case in cases:
                    self.assertEqual(ours[case.expression], real[case.expression], case.expression)

    def test_models_for_proofs_allow_what_ocaml_does(self) -> None:
        expressions = [case.expression for case in all_cases() if case.for_proofs]
        checks = "".join(
            f"{';;' if i % PHRASE == 0 else ';'} "
            f"check {i} (fun () -> compare (observe (fun () -> {e})) {observe_all()[e]} = 0)\n"
            for i, e in enumerate(expressions)
        )
        check = 'let check i test = if Primitive.allows test then () else Stdlib.Printf.printf "%d " i\n'
        for mode, wraps in ("Exact", False), ("Coarse", False), ("Coarse", True):
            with self.subTest(mode, wraps=wraps):
                refused = run_ocaml(f"{enumerating(ported_library(mode, wraps))}{check}open Ours\n{HARNESS}{checks}")
                self.assertEqual("\n".join(expressions[int(i)] for i in refused.split()), "")

    def test_exit_passes_every_handler(self) -> None:
        program = 'let () = print_string "before"; (try Ours.exit 0 with _ -> ()); print_string "after"'
        self.assertEqual(run_ocaml(ported_library() + program), "before")

    def test_the_order_of_a_random_table_decides_nothing(self) -> None:
        program = """let table = Ours.Hashtbl.(randomize (); create 1)
            let () = Ours.Hashtbl.(add table 1 2; add table 3 4; print_int (find table 3); assert (is_randomized ()))
            let () = try Ours.Hashtbl.iter (fun _ -> print_int) table with Primitive.Dropped -> print_string "!" """
        self.assertEqual(run_ocaml(ported_library() + program), "4!")
