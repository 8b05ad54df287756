"""Counterexamples, each saved with --emit-test and run under the real `ocaml`."""

from command import CommandTest
from samples import SAFE


class Counterexamples(CommandTest):
    def replayed(self, program, *arguments, exception="Assert_failure"):
        found = self.counterexample(program, "--emit-test", "failing.ml", *arguments)
        self.assertEqual(found["exception"], exception)
        run = self.execute("ocaml", "failing.ml")
        self.assertRegex(run.stderr, rf"Exception:\s+(\w+\.)*{exception}\b")
        if exception == "Assert_failure":
            self.assertRegex(run.stderr, rf'a\.ml",\s+{found["span"]["line"]},')
        return found

    def test_arguments_of_every_type(self):
        types = "type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree\ntype point = {x : int; mutable y : bool}\n"
        for value in [
            "true",
            "(1, (false, ()))",
            "[1; -2]",
            "'\\n'",
            '"a\\"b"',
            "[|3; 4|]",
            "(Some (Some (-1)))",
            "(Error 3)",
            "(Node (Leaf, 2, Leaf))",
            "(ref 5)",
            "{x = 1; y = true}",
            "(-123456789)",
        ]:
            with self.subTest(value):
                self.assertEqual(len(self.replayed(f"{types}let main v = assert (v <> {value})\n")["arguments"]), 1)

    def test_arguments_are_shrunk(self):
        self.assertEqual(self.replayed("let main l = assert (List.length l < 2)\n")["arguments"], ["[0; 0]"])
        self.assertEqual(self.replayed("let main n = assert (n < 1000)\n")["arguments"], ["1000"])

    def test_type_variable_stands_for_int(self):
        for argument in self.replayed("let main a b = assert (a = b)\n")["arguments"]:
            self.assertRegex(argument, r"\A\(?-?\d+\)?\Z")

    def test_choices(self):
        for program, choices in {
            "let main () = assert (read_int () <> 5 || Random.bool ())": [5, False],
            "let main () = assert (Random.int 0 <> -42)": [-42],
            "let main () = assert (Random.int 10 < 9)": [9],
            "let main () = assert (Stdlib.read_int () <> 4)": [4],
            'external pick : int -> int -> int = "pick"\nlet main () = assert (pick 1 2 <> 8)': [8],
            'external coin : unit -> bool = "coin"\nlet main () = assert (coin ())': [False],
            'external log : int -> unit = "log"\nlet main () = log 1; assert false': [],
            "let start = read_int ()\nlet main () = assert (start <> 2 || read_int () <> 3)": [2, 3],
        }.items():
            with self.subTest(program):
                self.assertEqual(self.replayed(program)["choices"], choices)

    def test_function_arguments(self):
        for program in [
            "let main f = assert (f 1 + 0 = f 1)",
            "let main f = assert (f 1 2 <> Some [3])",
            "let main (f, n) = assert (f (n + 1))",
            "let read_int () = 0\nlet main f = assert (f 1 + read_int () = f 2)",
        ]:
            with self.subTest(program):
                self.assertIn("fun", self.replayed(program)["arguments"][0])

    def test_entries(self):
        for program, entry in {
            "fun n -> assert (n <> 2)": "-",
            "let k = 2 in fun n -> assert (n <> k)": "-",
            "let () = assert (1 > 2)": None,
            "let ( +! ) a b = assert (a + b <> 2)": "+!",
            "#!/usr/bin/env ocaml\nlet main n = assert (n <> 2)": "main",
            "\ufefflet main n =\r\n assert (n <> 2)\r\n": "main",
            "module M = struct type t = A | B of int end\nlet main v = assert (v <> M.B 1)": "main",
            "type t = A | B\nlet main v = assert (v = A)\ntype u = B": "main",
        }.items():
            with self.subTest(program):
                name = self.replayed(program)["entry"]
                self.assertEqual(name and name.strip("( )"), entry)

    def test_entry_in_a_module(self):
        program = "module M = struct type t = {n : int} let f r = assert (r.n <> 2) end\n"
        self.assertEqual(self.replayed(program, "--entry", "M.f")["entry"], "M.f")

    def test_every_kind_of_failure(self):
        for program, exception in [
            ("let main n = 1 mod n", "Division_by_zero"),
            ("let main = function Some n -> n", "Match_failure"),
            ("let main a = a.(0)", "Invalid_argument"),
            ("let main n = Array.make n 0", "Invalid_argument"),
            ("let main n = Random.int n", "Invalid_argument"),
            ('let main n = if n = 3 then failwith "three"', "Failure"),
            ("let main l = List.assoc 1 l", "Not_found"),
            ("exception Odd of int\nlet main n = if n mod 2 = -1 then raise (Odd n)", "Odd"),
        ]:
            with self.subTest(program):
                self.replayed(program, exception=exception)

    def test_index_and_length_are_shown(self):
        text = self.verify(self.write("a.ml", "let main () = [|1; 2|].(5) <- 0\n"), code=1).stdout
        self.assertIn("the index is 5 and the length 2", text)

    def test_inputs_are_machine_integers(self):
        self.expect("safe", "let main n l = assert (min max_int n = n && List.for_all (fun x -> x >= min_int) l)\n")
        self.expect("safe", "let main n = assert (n lsr 1 >= 0)\n")
        self.assertEqual(self.replayed("let main n = assert (n < max_int)\n")["arguments"], ["4611686018427387903"])

    def test_safe_program_writes_no_test(self):
        result = self.verify(self.write("a.ml", SAFE), "--emit-test", "failing.ml", code=0)
        self.assertIn("failing.ml was not written", result.stderr)
        self.assertEqual(self.files(), ["a.ml"])
