"""`verify test`."""

import json
import re
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

from command import CommandTest
from samples import BRIEFLY, ILL_TYPED, ITER_SAFE, ITER_UNSAFE, SAFE, SMT_UNSAT, UNDECIDED, UNSAFE, UNSATISFIABLE


def passed(result):
    return re.findall(r"^ok +(.*?):", result.stdout, re.MULTILINE)


class Runs(CommandTest):
    def test_folders_are_walked_in_order(self):
        names = [
            self.write("a.ml", ITER_SAFE),
            self.write("b/c.hochc", "# expect: unsafe\n" + UNSATISFIABLE),
            self.write("b/d.smt2", "; expect: unsafe\n" + SMT_UNSAT),
            self.write("e.ml", "(* expect: unsafe at line 2 *)\n" + UNSAFE),
            self.write("f.ml", ILL_TYPED + "(* expect: error *)\n"),
        ]
        for ignored in ("_build/a.ml", ".git/a.ml", "notes.txt"):
            self.write(ignored, UNSAFE)
        result = self.verify("test", "--jobs", "4", "f.ml", ".", code=0)
        self.assertEqual(passed(result), names)
        self.assertIn("5 passed, 0 failed", result.stdout)

    def test_exit_codes(self):
        for program, code in [
            (UNSAFE, 1),
            (ILL_TYPED, 1),
            (SAFE + "(* expect: unsafe *)", 1),
            (UNSAFE + "(* expect: unsafe at line 2 *)", 1),
            (SAFE + "(* expect: fine *)", 2),
            ('let s = "(* expect: unsafe *)"\n' + SAFE, 0),
            ("let main n =\n assert (n <> 1);\n assert (n <> 99)\n(* expect: unsafe at line 3 *)", 0),
        ]:
            with self.subTest(program):
                self.verify("test", self.write("a.ml", program), code=code)

    def test_unknown_counts_only_as_the_sole_shortfall(self):
        self.verify("test", self.write("a.ml", UNDECIDED), *BRIEFLY, code=3)
        self.verify("test", "a.ml", self.write("b.ml", UNSAFE), "--timeout", "1", code=1)

    def test_finding_no_files_is_an_error(self):
        self.assertIn("no .ml", self.verify("test", ".", code=2).stderr)
        self.assertIn("missing", self.verify("test", "missing", code=2).stderr)

    def test_junit(self):
        self.write("a <&>.ml", SAFE)
        self.write("b.ml", b"(* \x0c \xe9 *) " + UNSAFE.encode())
        self.write("c.ml", "(* expect: fine *)")
        self.verify("test", ".", "--junit", "out.xml", code=2)
        [suite] = ElementTree.fromstring(self.read("out.xml"))
        self.assert_has(suite.attrib, tests="3", failures="1", errors="1")
        outcomes = [(case.get("name"), [child.tag for child in case]) for case in suite]
        self.assertEqual(outcomes, [("a <&>.ml", []), ("b.ml", ["failure"]), ("c.ml", ["error"])])

    def test_shards_partition_the_files(self):
        names = [self.write(f"{letter}.ml", SAFE) for letter in "abc"]
        for count in (2, 4):
            shards = [passed(self.verify("test", ".", "--shard", f"{i + 1}/{count}", code=0)) for i in range(count)]
            self.assertEqual(sorted(sum(shards, [])), names)


class Promote(CommandTest):
    def test_every_other_byte_is_left_alone(self):
        text = "(* café *)\t\n(*  expect: {}  *) \n" + UNSAFE.strip()
        for encoding, mark, newline in [
            ("utf-8", "", "\n"),
            ("utf-8", "\ufeff", "\r\n"),
            ("latin-1", "", "\n"),
            ("utf-16-le", "\ufeff", "\r\n"),
            ("utf-16-be", "\ufeff", "\n"),
        ]:
            with self.subTest(encoding=encoding, newline=newline):
                saved = mark + text.replace("\n", newline)
                self.verify("test", "--promote", self.write("a.ml", saved.format("safe").encode(encoding)), code=0)
                self.assertEqual(self.read("a.ml"), saved.format("unsafe at line 3").encode(encoding))
                self.assertEqual(self.files(), ["a.ml"])

    def test_added_expectation_then_holds(self):
        files = {"a.ml": UNSAFE.strip(), "b.ml": "(* open", "c.inp": UNSATISFIABLE, "d.smt2": SMT_UNSAT}
        for name, contents in files.items():
            with self.subTest(name):
                self.verify("test", "--promote", self.write(name, contents), code=0)
                self.assertIn(contents.encode(), self.read(name))
                self.verify("test", name, code=0)

    def test_links_and_permissions_survive(self):
        target = self.folder / self.write("target", UNSAFE)
        target.chmod(0o750)
        (self.folder / "a.ml").symlink_to(target)
        self.verify("test", "--promote", "a.ml", code=0)
        self.assertIn("expect: unsafe", target.read_text())
        self.assertEqual(target.stat().st_mode & 0o777, 0o750)

    def test_unknown_is_never_promoted(self):
        self.verify("test", "--promote", self.write("a.ml", UNDECIDED), *BRIEFLY, code=3)
        self.assertEqual(self.read("a.ml").decode(), UNDECIDED)


class Cache(CommandTest):
    def cached(self, *options, code):
        return self.verify("test", "a.ml", "--cache", "cache", *options, code=code)

    def fill(self):
        self.write("a.ml", ITER_SAFE)
        self.cached(code=0)
        [entry] = (self.folder / "cache").iterdir()
        return entry

    def test_entry_spares_the_search(self):
        self.fill()
        self.cached("--engine", "resolution", code=0)  # which alone never ends here

    def test_corrupt_entry_is_replaced(self):
        entry = self.fill()
        whole = entry.read_bytes()
        for damaged in (b"", b"\xff\x00", whole[: len(whole) // 2], whole.replace(b'"safe"', b'"unsafe"')):
            entry.write_bytes(damaged)
            self.cached(code=0)
            self.assertEqual(json.loads(entry.read_bytes())["verdict"], "safe")

    def test_stale_entry_changes_no_verdict(self):
        self.fill()
        self.write("a.ml", ITER_UNSAFE)
        self.cached(code=1)
        self.write("a.ml", ITER_SAFE)
        self.cached(code=0)

    def test_runs_at_once_leave_one_whole_entry(self):
        self.write("a.ml", ITER_SAFE)
        with ThreadPoolExecutor() as pool:
            list(pool.map(lambda _: self.cached(code=0), range(4)))
        [entry] = (self.folder / "cache").iterdir()
        self.verify("check", "a.ml", str(entry), code=0)

    def test_unwritable_cache_only_warns(self):
        self.write("a.ml", SAFE)
        self.write("cache", "a file in the way")
        self.assertIn("Cannot write", self.cached(code=0).stderr)
