"""Files as people save them."""

import os

from command import CommandTest, span
from samples import SAFE, SMT_SAT, SMT_UNSAT, UNSAFE, UNSATISFIABLE

WAYS_TO_SAVE = {
    "UTF-8": lambda text: text.encode(),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16 LE": lambda text: ("\ufeff" + text.replace("\n", "\r\n")).encode("utf-16-le"),
    "UTF-16 BE": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "Latin-1": lambda text: text.encode("latin-1"),
    "other scripts": lambda text: text.replace("é", "日本語 עברית 😀").encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "no final newline": lambda text: text.rstrip().encode(),
}


class SavedFiles(CommandTest):
    def test_programs(self):
        program = '(* café *)\nlet s = "café";;\nlet main n =\n  assert (n <> 7);;\n'
        for way, save in WAYS_TO_SAVE.items():
            with self.subTest(way):
                self.assert_has(self.counterexample(save(program)), arguments=["7"], span=span(4, 2, 17))
                self.assertEqual(self.cause(save(program.replace("n <>", "m <>")))["span"], span(4, 10, 11))

    def test_clauses(self):
        clauses = "# café\nenvironment\nR : int -> bool\nprogram\nx > 0\n  => R x\ngoal\nR 1\n"
        for way, save in WAYS_TO_SAVE.items():
            with self.subTest(way):
                self.expect("unsafe", save(clauses), name="a.hochc")
                self.expect("unsafe", save("; café\n" + SMT_UNSAT), name="a.smt2")
                self.assertEqual(self.cause(save(clauses.replace("R 1", "R R")), name="a.hochc")["span"], span(8, 2, 3))

    def test_columns_are_bytes_of_the_line(self):
        for prefix, width in {"(*é*)".encode(): 6, "(*é*)".encode("latin-1"): 5, "\ufeff".encode(): 0}.items():
            with self.subTest(prefix):
                self.assertEqual(self.counterexample(prefix + UNSAFE.encode())["span"]["column"], 13 + width)

    def test_latin1_string_keeps_its_length(self):
        self.expect("safe", 'let () = assert (String.length "é" = 1)'.encode("latin-1"))

    def test_interpreter_line(self):
        self.assertEqual(self.counterexample("#!/usr/bin/env ocaml\n" + UNSAFE)["span"]["line"], 2)
        self.expect("unsafe", "#!/usr/bin/env verify\n" + UNSATISFIABLE, name="a.hochc")
        self.expect("safe", SMT_SAT + "(exit)\n", name="a.smt2")

    def test_awkward_paths(self):
        for name in ("my files/a b.ml", 'quo"te.ml', "日本.ml", os.fsdecode(b"caf\xe9.ml")):
            with self.subTest(ascii(name)):
                self.expect("unsafe", UNSAFE, name=name)

    def test_read_only_folder(self):
        self.write("a.ml", SAFE)
        self.folder.chmod(0o555)
        self.verify("a.ml", code=0)
        self.assertEqual(self.files(), ["a.ml"])

    def test_unreadable_input_names_the_cause(self):
        self.write("folder.ml/inside", "")
        self.write("binary.ml", b"\x7fELF\x02\x01\x01" + bytes(range(256)))
        for name, cause in {"missing.ml": "No such file", "folder.ml": "no dune file and no .ml file", "binary.ml": "binary file"}.items():
            self.assertIn(cause, self.verify(name, code=2).stdout)

    def test_nothing_to_check_is_said(self):
        for program in ("", "(* only a comment *)", "let double n = 2 * n"):
            self.assertIn("nothing to check", self.expect("safe", program)["diagnostics"][0]["message"])
        self.assertIn("empty", self.cause("", name="a.hochc")["message"])
