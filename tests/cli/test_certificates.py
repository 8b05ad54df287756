"""--certificate and `verify check`."""

import json
import zlib

import samples
from command import EXIT_CODES, CommandTest

EXACT = ("--engine", "exact")
RESOLUTION = ("--engine", "resolution")
SQUARES = "let rec f n = if n = 0 then 0 else n * n + f (n - 1)\n"

# File, verdict, kind of witness, options, and a twin with the opposite verdict.
WITNESSES = [
    ("a.ml", "safe", "invariants", EXACT, samples.ITER_SAFE, samples.ITER_UNSAFE),
    ("a.ml", "safe", "facts", ("--engine", "summaries"), samples.ITER_SAFE, samples.ITER_UNSAFE),
    ("a.ml", "safe", "exhaustion", RESOLUTION, samples.SAFE, samples.UNSAFE),
    ("a.ml", "safe", "run", ("--engine", "runs"), SQUARES + "let () = assert (f 100 = 338350)\n", "let () = assert false\n"),
    ("a.ml", "unsafe", "run", (), samples.ITER_UNSAFE, samples.ITER_SAFE),
    ("a.hochc", "safe", "invariants", (), samples.SATISFIABLE, samples.UNSATISFIABLE),
    ("a.hochc", "safe", "exhaustion", RESOLUTION, samples.LAMBDA_SATISFIABLE, samples.LAMBDA_UNSATISFIABLE),
    ("a.hochc", "safe", "finite-model", (), samples.DATALOG_SATISFIABLE, samples.DATALOG_UNSATISFIABLE),
    ("a.hochc", "unsafe", "refutation", (), samples.UNSATISFIABLE, samples.SATISFIABLE),
    ("a.smt2", "safe", "invariants", (), samples.SMT_SAT, samples.SMT_UNSAT),
    ("a.smt2", "unsafe", "refutation", (), samples.SMT_UNSAT, samples.SMT_SAT),
]


def checksum(text):
    return f"{zlib.crc32(text.encode()):08x}"


def sealed(certificate):
    """With a checksum that fits, so that only the checker can refuse it."""
    contents = {key: value for key, value in certificate.items() if key != "checksum"}
    canonical = json.dumps(contents, sort_keys=True, separators=(",", ":"), ensure_ascii=False)
    return contents | {"checksum": checksum(canonical)}


class Certificates(CommandTest):
    def certify(self, verdict, contents, *options, name="a.ml"):
        self.expect(verdict, contents, "--certificate", "saved.json", *options, name=name)
        return json.loads(self.read("saved.json"))

    def check(self, name, certificate, *options, code):
        return self.verify("check", name, self.write("given.json", json.dumps(certificate)), *options, code=code).stdout

    def assert_forgery_refused(self, name, certificate):
        self.assertNotIn("has been changed", self.check(name, sealed(certificate), code=2))

    def test_each_kind_of_witness_holds_of_its_own_file_only(self):
        for name, verdict, kind, options, contents, twin in WITNESSES:
            with self.subTest(name=name, verdict=verdict, kind=kind):
                saved = self.certify(verdict, contents, *options, name=name)
                self.assertEqual("run" if "run" in saved else "facts" if "facts" in saved else saved["proofs"][0]["kind"], kind)
                self.verify("check", name, "saved.json", code=EXIT_CODES[verdict])
                self.assert_forgery_refused(name, saved | {"verdict": "unsafe" if verdict == "safe" else "safe"})
                self.write(name, twin)
                self.check(name, saved, code=2)
                self.assert_forgery_refused(name, saved | {"source": checksum(twin)})

    def test_layout_does_not_matter(self):
        saved = self.certify("safe", samples.SAFE)
        self.assertEqual(sealed(saved), saved)
        self.check("a.ml", dict(reversed(saved.items())), code=0)

    def test_any_edit_is_noticed(self):
        saved = self.certify("unsafe", samples.UNSAFE)
        self.assertIn("has been changed", self.check("a.ml", saved | {"run": [8]}, code=2))

    def test_forged_proofs(self):
        saved = self.certify("safe", samples.ITER_SAFE, *EXACT)
        [proof] = saved["proofs"]
        count = len(proof["invariants"])
        for change in [
            {"invariants": ["true"] * count},
            {"invariants": ["false"] * count},
            {"invariants": ["(("] * count},
            {"invariants": ["x99 > 0"] * count},
            {"invariants": []},
            {"reduction": "magic"},
            {"checks": []},
            {"checks": [99]},
            {"kind": "exhaustion", "steps": []},
            {"kind": "finite-model"},
            {"kind": "faith"},
        ]:
            with self.subTest(change):
                self.assert_forgery_refused("a.ml", saved | {"proofs": [proof | change]})
        self.assert_forgery_refused("a.ml", saved | {"proofs": []})
        self.assert_forgery_refused("a.ml", saved | {"proofs": [], "run": []})

    def test_forged_facts(self):
        saved = self.certify("safe", samples.ITER_SAFE, "--engine", "summaries")
        for formula in ("true", "false", "(("):
            with self.subTest(formula):
                facts = [fact | {"holds": formula} for fact in saved["facts"]]
                self.assert_forgery_refused("a.ml", saved | {"facts": facts})

    def test_an_earlier_translation_is_only_a_hint(self):
        old = sealed(self.certify("safe", samples.ITER_SAFE) | {"translation": 1, "proofs": [], "facts": []})
        self.check("a.ml", old, "--certificate", "new.json", code=0)
        self.verify("check", "a.ml", "new.json", code=0)
        self.write("a.ml", samples.ITER_UNSAFE)
        self.assertIn("refused", self.check("a.ml", old, code=2))

    def test_forged_runs(self):
        saved = self.certify("unsafe", samples.UNSAFE)
        for run in ([], [8], [7, 7], [7.5], [2**63 + 7], "7"):
            with self.subTest(run):
                self.assert_forgery_refused("a.ml", saved | {"run": run})

    def test_forged_derivations(self):
        saved = self.certify("unsafe", samples.UNSATISFIABLE, name="a.hochc")
        for derivations in ([], [[]], [[3]], [[0]], [[-1]], [[3, 99]], [[3, 3]]):
            with self.subTest(derivations):
                proof = saved["proofs"][0] | {"derivations": derivations}
                self.assert_forgery_refused("a.hochc", saved | {"proofs": [proof]})

    def test_other_version_is_named(self):
        self.assertIn("version 99", self.check("a.ml", self.certify("safe", samples.SAFE) | {"version": 99}, code=2))

    def test_entry_must_be_the_same(self):
        saved = self.certify("safe", "let other n = assert (n = n)\n" + samples.UNSAFE, "--entry", "other")
        self.assertIn("--entry", self.check("a.ml", saved, code=2))
        self.check("a.ml", saved, "--entry", "other", code=0)

    def test_files_that_are_no_certificates(self):
        self.write("a.ml", samples.SAFE)
        for contents in (b"", b"{", b"[]", b"\xff\x00", b"[" * 100_000):
            with self.subTest(contents[:5]):
                self.assertIn("certificate", self.verify("check", "a.ml", self.write("c", contents), code=2).stdout)
        self.assertIn("No such file", self.verify("check", "a.ml", "missing", code=2).stdout)
