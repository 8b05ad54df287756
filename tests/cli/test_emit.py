"""`verify emit`, read back by `verify` and by `z3`."""

import samples
from command import Z3, CommandTest

# Each is safe with 0 in place of LIMIT, and unsafe with 1.
PROGRAMS = {
    "closures": "let twice f x = f (f x)\nlet main n = assert (twice (fun x -> x + 1) n >= n + 2 + LIMIT)",
    "data": "let rec len = function [] -> 0 | _ :: t -> 1 + len t\nlet main l = assert (len l >= LIMIT)",
    "records": "type p = {x : int; on : bool}\nlet main p = if p.on then assert (abs p.x >= LIMIT)",
    "state": "let main n = let r = ref 0 in let s = r in if n > 0 then incr s; assert (!r >= LIMIT)",
    "arrays": "let main n = if n > 0 then (Array.make n 0).(n - 1 + LIMIT) <- 1",
    "exceptions": "exception E of int\nlet main n = try if n >= 0 then raise (E n) with E k -> assert (k >= LIMIT)",
    "division": "let main n = if n < 0 then assert (n mod 2 + LIMIT <= 0 && n / 2 * 2 >= n)",
    "names": """\
let rec goal program = if program <= 0 then 0 else goal (program - 1)
let rec e int = if int <= 0 then 0 else e (int - 1)
let rec ( +! ) x' div = if x' <= 0 then 0 else (x' - 1) +! div
let main environment forall ite = assert (goal environment + e forall + (ite +! ite) >= LIMIT)""",
}


class Emit(CommandTest):
    def emit(self, form, name):
        return self.verify("emit", "--to", form, name, code=0).stdout

    def z3(self, script):
        """With bounded effort, since quantifiers may keep it busy for ever."""
        answer = self.execute(Z3, "rlimit=1000000", self.write("z3.smt2", script)).stdout.strip()
        self.assertIn(answer, ("sat", "unsat", "unknown"))
        return answer

    def for_each_program(self, check):
        for topic, program in PROGRAMS.items():
            for limit, verdict in enumerate(("safe", "unsafe")):
                with self.subTest(topic, verdict=verdict):
                    check(self.write("a.ml", program.replace("LIMIT", str(limit))), verdict)

    def test_iter_add_has_the_papers_clauses(self):
        text = self.emit("hochc", self.write("a.ml", samples.ITER_UNSAFE))
        self.assertEqual((text.count("=> Add "), text.count("=> Iter "), text.count("=>")), (1, 2, 3))
        self.assertEqual(len(text.partition("\ngoal\n")[2].splitlines()), 1)

    def test_hochc_reads_back(self):
        self.for_each_program(lambda name, verdict: self.expect(verdict, self.emit("hochc", name), name="b.hochc"))

    def test_smt2_reads_back_and_z3_does_not_contradict_it(self):
        def check(name, verdict):
            script = self.emit("smt2", name)
            self.assertIn("exact", script.splitlines()[0])
            self.assertNotEqual(self.z3(script), "unsat" if verdict == "safe" else "sat")
            self.expect(verdict, script, name="b.smt2")

        self.for_each_program(check)

    def test_z3_refutes_both_translations_of_unsatisfiable_clauses(self):
        for form in ("smt2", "first-order"):
            with self.subTest(form):
                self.assertEqual(self.z3(self.emit(form, self.write("a.hochc", samples.LAMBDA_UNSATISFIABLE))), "unsat")

    def test_z3_does_not_contradict_the_first_order_translation(self):
        for name, contents, wrong in [
            ("a.ml", samples.ITER_UNSAFE, "sat"),
            ("a.ml", PROGRAMS["names"].replace("LIMIT", "1"), "sat"),
            ("a.ml", PROGRAMS["data"].replace("LIMIT", "1"), "sat"),
            ("a.ml", samples.SAFE, "unsat"),
            ("a.hochc", samples.DATALOG_UNSATISFIABLE, "sat"),
            ("a.hochc", samples.LAMBDA_SATISFIABLE, "unsat"),
        ]:
            with self.subTest(contents):
                self.assertNotEqual(self.z3(self.emit("first-order", self.write(name, contents))), wrong)

    def test_lifting_removes_lambdas_and_keeps_the_verdict(self):
        for verdict, clauses in {"safe": samples.LAMBDA_SATISFIABLE, "unsafe": samples.LAMBDA_UNSATISFIABLE}.items():
            lifted = self.emit("lifted", self.write("a.hochc", clauses))
            self.assertNotIn("\\", lifted)
            self.expect(verdict, lifted, name="b.hochc")

    def test_program_without_checks_reads_back(self):
        self.expect("safe", self.emit("hochc", self.write("a.ml", "let x = 1\n")), name="b.hochc")

    def test_errors_stay_off_standard_output(self):
        result = self.verify("emit", "--to", "hochc", self.write("a.ml", samples.ILL_TYPED), code=2)
        self.assertEqual(result.stdout, "")
        self.assertIn('File "a.ml", line 1', result.stderr)
