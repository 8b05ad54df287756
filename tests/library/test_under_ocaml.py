"""Our library's source against the real Stdlib, both run by `ocaml`."""

import unittest

from cases import as_expression, load_cases
from names import LIBRARY, MODULES, our_names, our_values, qualified, real_names, unmodelled
from observations import observe_all
from port import ported_library
from toplevel import run_ocaml

PUBLIC_VALUES = [qualified(module, name) for module in MODULES for name in our_values(module)]


class Names(unittest.TestCase):
    def test_every_public_value_has_a_case(self) -> None:
        # `exit` would end the run of the other cases, so it has tests of its own.
        self.assertEqual(set(PUBLIC_VALUES), {*load_cases(), "exit"})

    def test_every_public_name_is_in_ocaml(self) -> None:
        self.assertEqual(our_names() - real_names(), set())

    def test_unmodelled_lists_exactly_what_we_lack(self) -> None:
        listed = (LIBRARY / "unmodelled.txt").read_text().splitlines()
        self.assertEqual(listed, unmodelled(), "to mend: python3 tests/library/names.py prints the list")


class Behaviour(unittest.TestCase):
    def test_types_are_neither_wider_nor_narrower(self) -> None:
        # Our out_channel is a type of its own.
        names = [as_expression(name) for name in PUBLIC_VALUES if name not in ("stdout", "stderr", "flush")]
        values = "\n".join(f"let value_{i} = {name}" for i, name in enumerate(names))
        script = f"""{ported_library()}
            module Real = struct {values} end
            module Modelled = struct open Ours {values} end
            module _ : module type of Real = Modelled
            module _ : module type of Modelled = Real
            let () = print_string "same" """
        self.assertEqual(run_ocaml(script), "same")

    def test_results_exceptions_and_callbacks(self) -> None:
        real, ours = observe_all(), observe_all(ported_library() + "open Ours\n")
        for name, expressions in load_cases().items():
            with self.subTest(name):
                for expression in expressions:
                    self.assertEqual(ours[expression], real[expression], expression)

    def test_exit_passes_every_handler(self) -> None:
        program = 'let () = print_string "before"; (try Ours.exit 0 with _ -> ()); print_string "after"'
        self.assertEqual(run_ocaml(ported_library() + program), "before")
