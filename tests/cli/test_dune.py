"""The dune rule in the manual, as it is printed there."""

import os
import shutil
import unittest

from command import ROOT, VERIFY, CommandTest
from samples import SAFE, UNSAFE


@unittest.skipUnless(shutil.which("dune"), "dune is not installed")
class Dune(CommandTest):
    def runtest(self, program):
        self.write("src/a.ml", program)
        path = f"{self.folder / 'bin'}{os.pathsep}{os.environ['PATH']}"
        return self.execute("dune", "runtest", "--root", ".", env=os.environ | {"PATH": path})

    def test_rule_follows_the_source(self):
        manual = (ROOT / "docs" / "testing.md").read_text()
        self.write("src/dune", manual.partition("```dune\n")[2].partition("```")[0])
        self.write("dune-project", "(lang dune 2.0)\n")
        (self.folder / "bin").mkdir()
        (self.folder / "bin" / "verify").symlink_to(VERIFY)
        passing = self.runtest(SAFE)
        self.assertEqual(passing.returncode, 0, passing.stderr)
        failing = self.runtest(UNSAFE)
        self.assertEqual(failing.returncode, 1)
        self.assertIn('File "src/a.ml", line 1, characters 13-28:', failing.stderr)
