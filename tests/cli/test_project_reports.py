"""Reports that span several files, and regression runs over libraries and projects."""

import json

from command import CommandTest

EVEN = "type t = int\nlet zero = 0\nlet next n = n + 2\nlet half n = assert (n >= 0); n / 2\n"
EVEN_INTERFACE = "type t\nval zero : t\nval next : t -> t\nval half : t -> int\n"


class ProjectTest(CommandTest):
    def write_project(self, divisor: int, folder: str = "p") -> str:
        self.write(f"{folder}/dune-project", "")
        self.write(f"{folder}/lib/dune", "(library (name sums))")
        self.write(f"{folder}/lib/share.ml", "(* é *)\nlet each n = (* 😀 *) 100 / n\n")
        self.write(f"{folder}/lib/names.ml", 'let first = "a"\n')
        self.write(f"{folder}/bin/dune", "(executable (name main) (libraries sums))")
        self.write(f"{folder}/bin/main.ml", f"let () = assert (Sums.Names.first <> \"\")\nlet _ = Sums.Share.each {divisor}\n")
        return folder


class Reports(ProjectTest):
    def test_text_quotes_the_file_at_fault_and_ends_in_a_table(self) -> None:
        text = self.verify(self.write_project(0), "--all", code=1).stdout
        self.assertIn('File "p/lib/share.ml", line 2, characters 24-31:\n2 | let each n =', text)
        self.assertRegex(text, r"each 0 +p/bin/main.ml:2")
        self.assertEqual(
            [line.split() for line in text.splitlines()[-5:]],
            [
                ["File", "Proved", "Fails", "Unknown", "Skipped", "Verdict"],
                ["p/bin/main.ml", "1", "0", "0", "0", "safe"],
                ["p/lib/names.ml", "0", "0", "0", "0", "-"],
                ["p/lib/share.ml", "0", "1", "0", "0", "unsafe"],
                ["p:", "unsafe"],
            ],
        )

    def test_a_broken_dune_file_is_quoted_beside_the_other_results(self) -> None:
        self.write("p/other/dune", "(library\n (nmae x)")
        text = self.verify(self.write_project(0), code=2).stdout
        self.assertIn('File "p/other/dune", line 1, characters 0-1:\n1 | (library\n', text)
        self.assertIn("divides by zero", text)

    def test_sarif_locates_each_step_in_its_own_file(self) -> None:
        log = json.loads(self.verify(self.write_project(0), "--all", "--format", "sarif", code=1).stdout)
        [result] = log["runs"][0]["results"]
        place = result["locations"][0]["physicalLocation"]
        self.assertEqual((place["artifactLocation"]["uri"], place["region"]["startColumn"]), ("p/lib/share.ml", 23))
        steps = [each["location"]["physicalLocation"] for each in result["codeFlows"][0]["threadFlows"][0]["locations"]]
        self.assertEqual([each["artifactLocation"]["uri"] for each in steps], ["p/bin/main.ml", "p/lib/share.ml"])

    def test_an_interface_is_reported_in_whichever_file_is_at_fault(self) -> None:
        self.write("even.ml", EVEN.replace("+ 2", "- 2"))
        self.assertIn('File "even.ml", line 4', self.verify(self.write("even.mli", EVEN_INTERFACE), code=1).stdout)
        self.write("even.mli", "val zero : ->\n")
        self.assertRegex(self.verify("even.ml", "--api", code=2).stdout, r'File "even.mli", line 1.*\n1 \| val zero')

    def test_a_long_client_stands_apart_from_the_headline(self) -> None:
        self.write("even.ml", EVEN.replace("n >= 0", "n < 8"))
        client = self.report(self.write("even.mli", EVEN_INTERFACE))["counterexamples"][0]["client"]
        text = self.verify("even.mli", code=1).stdout
        self.assertIn(f"Error: This assertion fails, where 8 < 8 is false\n\nClient:\n  {client}\n", text)

    def test_raises(self) -> None:
        self.write("a.ml", "let get n = if n < 0 then raise Not_found else n\n")
        self.write("a.mli", "val get : int -> int\n(** @raise Not_found if negative *)\n")
        text = self.verify("a.mli", "--raises", code=0).stdout
        self.assertIn("Raises:\n  A.get\n    Not_found when n < 0 (documented), from line 1\n", text)

    def test_no_output_overwrites_a_file_of_the_project(self) -> None:
        self.verify(self.write_project(0), "--emit-test", "p/lib/names.ml", code=2)
        self.assertEqual(self.read("p/lib/names.ml"), b'let first = "a"\n')


class RegressionRuns(ProjectTest):
    def test_an_interface_beside_a_file_makes_it_a_library(self) -> None:
        self.verify("test", self.write("even.ml", EVEN), code=1)
        self.write("even.mli", EVEN_INTERFACE)
        for path in (".", "even.ml", "even.mli"):
            self.assertIn("ok       even.ml: safe\n\n1 passed", self.verify("test", path, code=0).stdout)

    def test_a_failure_expected_of_the_program_stays_expected(self) -> None:
        self.write("even.ml", EVEN + "(* expect: unsafe *)\n")
        self.write("even.mli", EVEN_INTERFACE)
        self.verify("test", "even.ml", code=0)
        self.verify("test", "even.ml", "--api", code=1)

    def test_a_generated_module_hides_the_standard_one(self) -> None:
        self.write("p/dune", "(executable (name main))\n(rule (with-stdout-to int.ml (run gen)))\n")
        self.write("p/main.ml", "let () = assert (Int.abs 3 = 3)\n")
        self.verify("p", "--timeout", "3", code=3)

    def test_a_test_compiles_whatever_a_generated_module_declares(self) -> None:
        self.write("p/dune", "(executable (name main))\n(rule (with-stdout-to made.ml (run gen)))\n")
        self.write("p/made.mli", """exception Error of int
            type t := int
            val version : t
            val ( * ) : 'a -> 'a list
            module Names : Map.S with type key = string
            module Alias = List
            module Print (_ : sig type t end) : sig type u val zero : u module Order : Map.OrderedType end""")
        self.write("p/main.ml", "let f () = try Made.version with Made.Error n -> n\nlet () = assert (1 = 2)\n")
        self.verify("p", "--emit-test", "test.ml", code=1)
        self.assertIn('Assert_failure ("p/main.ml", 2', self.execute("ocaml", "test.ml").stderr)

    def test_a_check_is_not_proved_while_a_program_that_reaches_it_is_unsearched(self) -> None:
        self.write_project(1)
        self.write("p/bin/main.ml", "let _ = Sums.Share.each 1\n")
        for folder, size, text in ("bad", 1, "let () = assert false"), ("last", 2, "let _ = Sums.Share.each 0"):
            self.write(f"p/{folder}/dune", "(executable (name main) (libraries sums))")
            self.write(f"p/{folder}/main.ml", text)
            for i in range(size):
                self.write(f"p/{folder}/other{i}.ml", "")
        [division] = [check for check in self.report("p")["checks"] if check["kind"] == "division"]
        self.assertEqual(division["status"], "unknown")

    def test_a_format_that_only_prints_has_no_check_on_input(self) -> None:
        program = 'let show out = Format.fprintf out "a"\nlet read s = Scanf.sscanf s "b" ()\n'
        checks = self.report(self.write("a.ml", program), "--api", "--all", "--timeout", "1")["checks"]
        self.assertEqual({check["span"]["line"] for check in checks}, {2})

    def test_an_empty_interface_exports_nothing(self) -> None:
        self.write("p/a.ml", "let f n = 1 / n\n")
        self.write("p/b.ml", "")
        for interface in "", "(* nothing *)\n":
            self.write("p/a.mli", interface)
            for path in "p", "p/a.mli":
                self.verify(path, code=0)

    def test_api_makes_any_file_a_library(self) -> None:
        self.write("a.ml", 'let get n = if n < 0 then invalid_arg "get" else n\n')
        self.verify("test", "a.ml", code=1)
        self.verify("test", "a.ml", "--api", code=0)

    def test_a_folder_with_an_expectation_is_one_test(self) -> None:
        self.write(self.write_project(1, "good") + "/expect", "safe\n")
        self.write(self.write_project(0, "bad") + "/expect", "unsafe at lib/share.ml line 2\n")
        self.assertIn("2 passed, 0 failed", self.verify("test", ".", code=0).stdout)
        self.write("bad/expect", "unsafe at bin/main.ml line 2\n")
        self.assertIn("got unsafe at lib/share.ml line 2", self.verify("test", "bad", code=1).stdout)
        self.verify("test", "bad", "--promote", code=0)
        self.assertEqual(self.read("bad/expect"), b"unsafe at lib/share.ml line 2\n")
        self.write("bad/expect", "fine\n")
        self.assertIn('File "bad/expect", line 1', self.verify("test", "bad", code=2).stdout)

    def test_a_module_is_judged_within_its_project(self) -> None:
        self.assertIn("3 passed", self.verify("test", self.write_project(1), code=0).stdout)
        text = self.verify("test", self.write_project(0), code=1).stdout
        self.assertIn("FAILED   p/lib/share.ml: expected safe, got unsafe at line 2", text)
        self.assertIn("2 passed, 1 failed", text)
