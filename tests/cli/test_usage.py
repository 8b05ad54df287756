"""Exit codes, and mistakes on the command line."""

from command import CommandTest
from samples import BRIEFLY, ILL_TYPED, SAFE, UNDECIDED, UNSAFE


class Usage(CommandTest):
    def setUp(self):
        super().setUp()
        for name, program in {"safe": SAFE, "unsafe": UNSAFE, "error": ILL_TYPED, "unknown": UNDECIDED}.items():
            self.write(f"{name}.ml", program)

    def test_error_outranks_unsafe(self):
        self.verify("unsafe.ml", "error.ml", "safe.ml", code=2)
        self.verify("error.ml", "unsafe.ml", code=2)

    def test_unsafe_outranks_unknown(self):
        self.verify("--timeout", "1", "unsafe.ml", "unknown.ml", code=1)

    def test_unknown_outranks_safe(self):
        self.verify(*BRIEFLY, "unknown.ml", "safe.ml", code=3)

    def test_help_names_every_command_and_option(self):
        text = self.verify("--help", code=0).stdout
        words = "test emit check lsp --timeout --memory --jobs --format --all --engine --entry --invariants"
        for word in words.split() + ["--proof", "--stats", "--certificate", "--emit-test", "Exit codes"]:
            self.assertIn(word, text)

    def test_version(self):
        self.assertRegex(self.verify("--version", code=0).stdout, r"\Averify \d+\.\d+.*Z3 ")

    def test_mistakes_are_named_on_standard_error(self):
        for line, named in {
            "": "file",
            "--bogus safe.ml": "--bogus",
            "safe.ml --timeout": "--timeout",
            "--timeout 0 safe.ml": "--timeout",
            "--timeout nan safe.ml": "--timeout",
            "--timeout soon safe.ml": "--timeout",
            "--jobs 0 safe.ml": "--jobs",
            "--memory -1 safe.ml": "--memory",
            "--format xml safe.ml": "json",
            "--engine magic safe.ml": "resolution",
            "--certificate c.json safe.ml unsafe.ml": "one file",
            "emit safe.ml": "--to",
            "emit --to latex safe.ml": "hochc",
            "check safe.ml": "CERTIFICATE",
            "test": "PATH",
            "test --shard 0/2 .": "--shard",
            "test --shard 3/2 .": "--shard",
            "test --format sarif .": "--junit",
        }.items():
            with self.subTest(line):
                result = self.verify(*line.split(), code=2)
                self.assertIn(named, result.stderr)
                self.assertEqual(result.stdout, "")

    def test_output_never_overwrites_the_input(self):
        for option in ("--certificate", "--emit-test"):
            self.verify("unsafe.ml", option, "./unsafe.ml", code=2)
            self.assertEqual(self.read("unsafe.ml").decode(), UNSAFE)

    def test_one_output_never_overwrites_the_other(self):
        self.verify("unsafe.ml", "--certificate", "out", "--emit-test", "out", code=2)

    def test_junit_never_overwrites_a_file_under_test(self):
        self.verify("test", "suite", "--junit", self.write("suite/a.ml", SAFE), code=2)
        self.assertEqual(self.read("suite/a.ml").decode(), SAFE)

    def test_check_never_overwrites_its_certificate_with_a_test(self):
        self.verify("unsafe.ml", "--certificate", "saved", code=1)
        self.verify("check", "unsafe.ml", "saved", "--emit-test", "saved", code=2)

    def test_name_that_starts_with_a_dash(self):
        self.assertIn("-a.ml: safe", self.verify("--", self.write("-a.ml", SAFE), code=0).stdout)
