"""Files that users may have kept from a released version. Add to tests/stored; never change what is there."""

import json

from command import EXIT_CODES, ROOT, CommandTest

STORED = ROOT / "tests/stored"


class StoredFiles(CommandTest):
    def test_certificates_still_hold(self):
        certificates = sorted(STORED.glob("*/*.json"))
        self.assertTrue(certificates)
        for certificate in certificates:
            with self.subTest(certificate=certificate.name):
                verdict = json.loads(certificate.read_text())["verdict"]
                self.verify("check", str(certificate.with_suffix("")), str(certificate), code=EXIT_CODES[verdict])

    def test_clause_files_and_expectations_still_open(self):
        self.verify("test", "--timeout", "100", str(STORED), code=0)
