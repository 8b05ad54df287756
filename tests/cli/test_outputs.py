"""Every option that writes, on devices, pipes and links."""

import os
import subprocess
import unittest
from collections.abc import Iterator

from command import CommandTest
from samples import UNSAFE

# With what the written text holds.
WRITERS = {"test --junit": "<testsuite", "--certificate": '"format"', "--emit-test": "assert (n <> 7)"}


class Outputs(CommandTest):
    def writers(self) -> Iterator[tuple[list[str], str]]:
        for option, mark in WRITERS.items():
            for name in self.files() + ["link", "pipe"]:
                (self.folder / name).unlink(missing_ok=True)
            self.write("a.ml", UNSAFE)
            yield option.split(), mark

    def test_a_log_that_is_appended_to_keeps_its_start_and_the_report(self) -> None:
        for name in ("/dev/stdout", "/dev/fd/1", "log", "link"):
            for option, mark in self.writers():
                (self.folder / "link").symlink_to("/dev/stdout")
                with self.subTest(option=option, name=name), open(self.folder / self.write("log", "earlier\n"), "a") as log:
                    self.verify(*option, name, "a.ml", code=1, stdout=log)
                    text = self.read("log").decode()
                    self.assertRegex(text, r"(?s)\Aearlier\n.*a\.ml.*unsafe")
                    self.assertIn(mark, text)

    def test_another_descriptor(self) -> None:
        for option, mark in self.writers():
            with self.subTest(option), open(self.folder / self.write("log", "earlier\n"), "a") as log:
                self.verify(*option, f"/dev/fd/{log.fileno()}", "a.ml", code=1, pass_fds=[log.fileno()])
                self.assertRegex(self.read("log").decode(), r"\Aearlier\n")
                self.assertIn(mark, self.read("log").decode())

    def test_a_named_pipe(self) -> None:
        for option, mark in self.writers():
            os.mkfifo(self.folder / "pipe")
            with self.subTest(option), subprocess.Popen(["cat", "pipe"], cwd=self.folder, stdout=subprocess.PIPE) as reader:
                self.verify(*option, "pipe", "a.ml", code=1)
                self.assertIn(mark, reader.communicate()[0].decode())
                self.assertTrue((self.folder / "pipe").is_fifo())

    def test_a_link_to_a_file_that_is_not_there_yet(self) -> None:
        for option, mark in self.writers():
            (self.folder / "link").symlink_to("target")
            self.verify(*option, "link", "a.ml", code=1)
            self.assertIn(mark, self.read("target").decode())
            self.assertTrue((self.folder / "link").is_symlink())

    def test_a_hard_link(self) -> None:
        for option, mark in self.writers():
            (self.folder / "second").hardlink_to(self.folder / self.write("first", "stale " * 9000))
            self.verify(*option, "first", "a.ml", code=1)
            self.assertIn(mark, self.read("second").decode())
            self.assertNotIn(b"stale", self.read("second"))

    @unittest.skipIf(os.geteuid() == 0, "root may write to anything")
    def test_a_protected_file(self) -> None:
        for option, _ in self.writers():
            (self.folder / self.write("kept", "as it was")).chmod(0o444)
            self.assertIn("Permission denied", self.verify(*option, "kept", "a.ml", code=2).stderr)
            self.assertEqual(self.read("kept"), b"as it was")

    def test_two_outputs_that_a_link_makes_one(self) -> None:
        (self.folder / "link").symlink_to("out")
        self.verify(self.write("a.ml", UNSAFE), "--certificate", "out", "--emit-test", "link", code=2)
        self.assertEqual(self.files(), ["a.ml"])
