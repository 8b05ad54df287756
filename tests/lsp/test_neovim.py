import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

from fixtures import BUGGY, BUGGY_CHECK
from lsp_client import ERROR, PATIENCE_SECONDS, verify_binary

HERE = Path(__file__).resolve().parent


class Neovim(unittest.TestCase):
    def test_diagnostic_appears_and_goes_when_the_line_is_mended(self):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        # The emoji makes Neovim's byte columns differ from the protocol's.
        (folder / "program.ml").write_text(BUGGY.replace("then assert", "then (* 😀 *) assert"), encoding="utf-8")
        environment = {
            **os.environ,
            **{f"XDG_{kind}_HOME": str(folder) for kind in ("CACHE", "CONFIG", "DATA", "STATE")},
            "VERIFY": verify_binary(),
            "SETUP": str(HERE.parents[1] / "editors/neovim/verify.lua"),
            "PATIENCE_MS": str(int(PATIENCE_SECONDS * 1000)),
        }
        run = subprocess.run(
            ["nvim", "--headless", "--clean", "-n", "-S", HERE / "mend_in_neovim.lua"],
            cwd=folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=3 * PATIENCE_SECONDS,
        )
        self.assertEqual(run.returncode, 0, run.stderr)
        shown = json.loads((folder / "shown.json").read_text(encoding="utf-8"))
        [diagnostic] = shown["before"]
        self.assertEqual((diagnostic["severity"], diagnostic["text"]), (ERROR, BUGGY_CHECK))
        self.assertIn("main 1", diagnostic["message"])
        self.assertEqual(shown["after"], [])
