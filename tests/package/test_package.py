"""An installed or packaged verify works away from the checkout."""
import os
import re
import subprocess
import tarfile
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("BUILD", ROOT / "build"))


def run(*command, check=True):
    return subprocess.run(command, capture_output=True, text=True, check=check, cwd="/")


class PackageTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def assert_works(self, prefix):
        binary = prefix / "bin/verify"
        self.assertEqual(run(binary, prefix / "share/doc/verify/examples/iter_add_fixed.ml").returncode, 0)
        self.assertNotIn(str(BUILD), run("ldd", binary).stdout)
        for name in ["share/doc/verify/licences/z3.txt", "share/man/man1/verify.1", "share/zsh/site-functions/_verify"]:
            self.assertTrue((prefix / name).is_file(), name)

    def test_a_moved_installation_runs_and_serves_find_package(self):
        run("cmake", "--install", BUILD, "--prefix", self.folder / "first")
        prefix = (self.folder / "first").rename(self.folder / "moved here")
        self.assert_works(prefix)
        client = self.folder / "client"
        run("cmake", "-G", "Ninja", "-S", ROOT / "examples/library", "-B", client, f"-DCMAKE_PREFIX_PATH={prefix}")
        run("cmake", "--build", client)
        self.assertRegex(run(client / "iter_add").stdout, r"(?s)^unsatisfiable\n.*Constraint refutation.*\nsatisfiable\nIter: ")

    def test_both_packages_run(self):
        run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.folder)
        with tarfile.open(next(self.folder.glob("*.tar.gz"))) as archive:
            archive.extractall(self.folder / "tar")
        self.assert_works(next((self.folder / "tar").iterdir()))
        run("dpkg-deb", "--extract", next(self.folder.glob("*.deb")), self.folder / "deb")
        self.assert_works(self.folder / "deb/usr")
        control = run("dpkg-deb", "--field", next(self.folder.glob("*.deb"))).stdout
        for field in (r"Maintainer: .+ <.+@.+>", "Section: devel", r"Depends: libc6 \(>=", r"Description: .+\n \w"):
            self.assertRegex(control, field)
        self.assertIn("the verify authors", (self.folder / "deb/usr/share/doc/verify/copyright").read_text())

    def test_a_tree_sitter_that_cannot_load_the_grammar_is_refused(self) -> None:
        (self.folder / "tree_sitter").mkdir()
        header = "#define TREE_SITTER_LANGUAGE_VERSION 13\n#define TREE_SITTER_MIN_COMPATIBLE_LANGUAGE_VERSION 9\n"
        (self.folder / "tree_sitter/api.h").write_text(header)
        result = run("cmake", "-S", ROOT, "-B", self.folder / "build", f"-DTREE_SITTER_INCLUDE_DIR={self.folder}", check=False)
        self.assertNotEqual(result.returncode, 0)
        self.assertIn("The grammar has ABI version", result.stderr)

    def test_the_manual_and_the_completions_know_every_option(self):
        commands = ["", "test", "emit", "lsp"]
        usage = "".join(run(BUILD / "verify", *command.split(), "--help").stdout for command in commands)
        options = set(re.findall(r"--[a-z-]+", usage))
        self.assertIn("--shard", options)
        for name in ["verify.1", "verify.bash", "verify.zsh"]:
            text = (ROOT / "packaging" / name).read_text().replace("\\-", "-")
            self.assertEqual(options - set(re.findall(r"--[a-z-]+", text)), set(), name)

    def test_bash_completes_an_engine(self):
        script = 'source "$0"; COMP_WORDS=(verify --engine res); COMP_CWORD=2; _verify; echo "${COMPREPLY[@]}"'
        self.assertEqual(run("bash", "-c", script, ROOT / "packaging/verify.bash").stdout, "resolution\n")
