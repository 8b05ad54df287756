"""Killed processes, exhausted memory and output that cannot be written."""

import contextlib
import json
import os
import resource
import signal
import subprocess
from pathlib import Path

from command import PATIENCE_SECONDS, VERIFY, CommandTest, limited
from samples import SAFE, UNDECIDED, UNSAFE


def descendants(pid):
    """Each comes before its own descendants."""
    children: list[int] = []
    with contextlib.suppress(OSError):
        for listing in Path(f"/proc/{pid}/task").glob("*/children"):
            children += map(int, listing.read_text().split())
    return children + [each for child in children for each in descendants(child)]


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] not in "ZX"
    except OSError:
        return False


class Signals(CommandTest):
    def start(self, *arguments):
        """Returns once a supervisor and a worker are running."""
        process = self.enterContext(
            subprocess.Popen(
                [VERIFY, *arguments, "--format", "json", self.write("a.ml", UNDECIDED)],
                cwd=self.folder,
                stdout=subprocess.PIPE,
                preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # background jobs ignore it
            )
        )
        self.addCleanup(process.kill)
        self.wait_until(lambda: len(descendants(process.pid)) >= 2, "workers start")
        return process, descendants(process.pid)

    def assert_all_end(self, workers):
        self.wait_until(lambda: not any(map(is_running, workers)), "every worker has ended")

    def test_no_process_or_file_outlives_a_signal(self):
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGKILL):
            for command in (["--certificate", "out"], ["test", "--junit", "out"]):
                with self.subTest(signal=number.name, command=command):
                    process, workers = self.start(*command, "--timeout", "600")
                    process.send_signal(number)
                    self.assertIn(process.wait(PATIENCE_SECONDS), (-number, 128 + number))
                    self.assert_all_end(workers)
                    self.assertEqual(self.files(), ["a.ml"])

    def test_no_solver_takes_over_the_interrupt(self) -> None:
        process, _ = self.start("--timeout", "2", "--engine", "invariants", "--jobs", "8")
        caught = set()
        while process.poll() is None:
            for worker in descendants(process.pid):
                with contextlib.suppress(OSError):
                    mask = Path(f"/proc/{worker}/status").read_text().partition("SigCgt:")[2].split()[0]
                    caught.add(int(mask, 16) >> (signal.SIGINT - 1) & 1)
        self.assertEqual(caught, {0})

    def test_killed_worker_costs_only_its_strategy(self):
        process, workers = self.start("--timeout", "2")
        with contextlib.suppress(ProcessLookupError):
            os.kill(workers[-1], signal.SIGKILL)
        report = json.loads(process.communicate(timeout=PATIENCE_SECONDS)[0])
        self.assertEqual((process.returncode, report["verdict"]), (3, "unknown"))
        self.assertIn("time limit", report["reason"])
        self.assert_all_end(workers)

    def test_killed_supervisor_ends_in_a_message(self):
        process, workers = self.start("--timeout", "600")
        os.kill(workers[0], signal.SIGKILL)
        output = process.communicate(timeout=PATIENCE_SECONDS)[0].decode()
        self.assertIn(process.returncode, (3, 4))
        self.assertRegex(output, "(?i)killed|signal|memory")
        self.assert_all_end(workers)


class Exhaustion(CommandTest):
    def test_too_little_memory(self):
        self.assertIn("--memory", self.expect("unknown", UNDECIDED, "--memory", "1")["reason"])

    def test_full_standard_output(self):
        self.write("a.ml", SAFE)
        for command in ("a.ml", "test a.ml", "emit --to hochc a.ml", "--format sarif a.ml"):
            with self.subTest(command), open("/dev/full", "w") as full:
                self.assertIn("No space left", self.verify(*command.split(), code=2, stdout=full).stderr)

    def test_closed_pipe(self):
        reader, writer = os.pipe()
        os.close(reader)
        self.addCleanup(os.close, writer)
        self.assertIn("Broken pipe", self.verify(self.write("a.ml", SAFE), code=2, stdout=writer).stderr)

    def test_failed_write_keeps_the_old_file(self):
        self.write("a.ml", UNSAFE)
        self.write("old", "as it was")
        for command in ("--certificate old", "--emit-test old", "test --junit old", "test --promote"):
            with self.subTest(command):
                result = self.verify(*command.split(), "a.ml", code=2, preexec_fn=limited(resource.RLIMIT_FSIZE, 16))
                self.assertIn("Cannot write", result.stdout + result.stderr)
                self.assertEqual((self.read("old"), self.read("a.ml")), (b"as it was", UNSAFE.encode()))
                self.assertEqual(self.files(), ["a.ml", "old"])
