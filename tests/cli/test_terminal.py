"""Colour and progress, which only a terminal gets."""

import contextlib
import os
import pty
import re
import subprocess

from command import VERIFY, CommandTest
from samples import UNDECIDED, UNSAFE

COLOUR = re.compile(r"\x1b\[[\d;]*m")


class Terminal(CommandTest):
    def screen(self, *arguments, **variables):
        controller, terminal = pty.openpty()
        self.addCleanup(os.close, controller)
        inherited = {name: value for name, value in os.environ.items() if name != "NO_COLOR"}
        environment = inherited | {"TERM": "xterm"} | variables
        shown = b""
        with subprocess.Popen([VERIFY, *arguments], cwd=self.folder, env=environment, stdout=terminal, stderr=terminal):
            os.close(terminal)
            with contextlib.suppress(OSError):  # Linux ends a terminal's output with EIO
                while chunk := os.read(controller, 4096):
                    shown += chunk
        return shown.decode()

    def test_colour_is_all_that_no_color_removes(self):
        name = self.write("a.ml", UNSAFE)
        for command in ([name], ["test", name]):
            with self.subTest(command):
                coloured = self.screen(*command)
                self.assertRegex(coloured, COLOUR)
                plain = self.screen(*command, NO_COLOR="1")
                self.assertNotRegex(plain, COLOUR)
                self.assertIn("Error: This assertion fails for main 7", plain)
                self.assertIn("Error: This assertion fails for main 7", COLOUR.sub("", coloured))

    def test_empty_no_color_is_ignored(self):
        self.assertRegex(self.screen(self.write("a.ml", UNSAFE), NO_COLOR=""), COLOUR)

    def test_dumb_terminal_gets_plain_text(self):
        self.assertNotIn("\x1b", self.screen(self.write("a.ml", UNSAFE), TERM="dumb"))

    def test_json_is_never_coloured(self):
        self.assertNotRegex(self.screen("--format", "json", self.write("a.ml", UNSAFE)), COLOUR)

    def test_progress_is_erased_before_the_report(self):
        shown = self.screen("--timeout", "2", "--jobs", "1", self.write("a.ml", UNDECIDED))
        progress, _, report = shown.rpartition("\r\x1b[K")
        self.assertIn("checks decided", progress)
        self.assertNotIn("checks decided", report)
        self.assertIn("unknown", report)

    def test_a_pipe_gets_no_progress(self):
        result = self.verify("--timeout", "1.3", "--jobs", "1", self.write("a.ml", UNDECIDED), code=3)
        self.assertEqual(result.stderr, "")
        self.assertNotIn("\x1b", result.stdout)
