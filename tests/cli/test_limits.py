"""Huge inputs get an answer or a clear refusal, within a cap on address space."""

import resource

from command import VERIFY, CommandTest, limited
from samples import ITER_SAFE

CAP = limited(resource.RLIMIT_AS, 4 << 30)


def parenthesised(text, depth):
    return "(" * depth + text + ")" * depth


class Limits(CommandTest):
    def assert_verdict(self, verdict, contents, name="a.ml"):
        report = self.report(self.write(name, contents), preexec_fn=CAP)
        self.assertEqual(report["verdict"], verdict, report.get("reason", report["diagnostics"]))
        return report

    def assert_refused(self, words, contents, name="a.ml"):
        self.assertRegex(self.assert_verdict("error", contents, name)["diagnostics"][0]["message"], words)

    def test_nesting_past_the_limit(self):
        deep = parenthesised("1", 200_000)
        self.assert_refused("nest", f"let x = {deep}\n")
        self.assert_refused("nest", f"environment\nR : int -> bool\nprogram\ngoal\nR {deep}\n", "a.hochc")

    def test_nesting_below_the_limit(self):
        self.assert_verdict("unsafe", f"let main n = assert ({parenthesised('n', 10_000)} <> 7)\n")

    def test_long_list_literal(self):
        numbers = "; ".join(map(str, range(10_000)))
        self.assert_verdict("safe", f"let () = assert (List.length [{numbers}] = 10000)\n")
        self.assert_verdict("unsafe", f"let main n = assert (not (List.mem n [{numbers}]))\n")

    def test_a_thousand_ifs(self):
        steps = "".join(f"  let x = if n > {i} then x + 1 else x in\n" for i in range(1000))
        self.assert_verdict("unsafe", f"let main n =\n  let x = 0 in\n{steps}  assert (x <> 3)\n")
        cases = "".join(f"  if n = {i} then {i} else\n" for i in range(1000))
        self.assert_verdict("safe", f"let f n =\n{cases}  0\nlet main n = assert (f n >= 0)\n")

    def test_tower_of_types_that_double(self):
        tower = "".join(f"let f{i + 1} x = f{i} (f{i} x)\n" for i in range(30))
        self.assert_refused("type", f"let f0 x = (x, x)\n{tower}let main n = assert (f30 n = f30 n)\n")

    def test_file_size(self):
        self.assert_refused("larger|limit", " " * (9 << 20))

    def test_a_tight_cap_on_address_space_is_no_fault(self) -> None:
        self.write("a.ml", ITER_SAFE)
        self.write("deep.ml", f"let main n = assert ({'- (' * 10_000}n{')' * 10_000} = n)\n")
        codes = set()
        for megabytes in (60, 75, 90, 120, 200, 300, 330):
            for names in (["a.ml"], ["a.ml", "deep.ml"]):
                with self.subTest(megabytes=megabytes, names=names):
                    result = self.execute(VERIFY, *names, preexec_fn=limited(resource.RLIMIT_AS, megabytes << 20))
                    self.assertIn(result.returncode, (0, 3), result.stdout + result.stderr)
                    if result.returncode == 3:
                        self.assertIn("memory", (result.stdout + result.stderr).lower())
                    codes.add(result.returncode)
        self.assertEqual(codes, {0, 3})
