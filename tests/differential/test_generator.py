"""The generator and the shrinker, with no product."""

import unittest
from collections.abc import Sequence
from functools import partial

from context import FEATURES, Context
from expressions import Expressions
from generator import SAMPLES, generate
from idioms import IDIOMS
from real_ocaml import Job, run_all, run_all_in_toplevel
from rendering import on_samples, probing_text
from shrinking import shrink
from stability import VARIANTS
from subjects import Subject, prepare, subjects_for
from tree import Program


class Programs(unittest.TestCase):
    subjects: list[Subject]

    @classmethod
    def setUpClass(cls) -> None:
        cls.subjects = subjects_for(range(60))

    def test_a_seed_fixes_the_program(self) -> None:
        for subject in self.subjects:
            self.assertEqual(generate(subject.program.seed), subject.program)

    def test_the_mix_has_every_feature_and_both_outcomes(self) -> None:
        self.assertEqual({feature for seed in range(200) for feature in Context(seed).features}, set(FEATURES))
        self.assertIn(sum(subject.seen_to_fail for subject in self.subjects), range(20, 41))
        self.assertIn(sum(closed.run.fails for s in self.subjects for closed in s.closed), range(40, 81))

    def test_every_idiom_is_well_typed(self) -> None:
        jobs = []
        for seed, idiom in enumerate(IDIOMS):
            self.assertIn(idiom.feature, FEATURES)
            context = Context(seed)
            context.features, declared = (), idiom.declared(context)
            text = f"{declared.declarations}\nlet unused () = {declared.used(context)}"
            jobs.append(Job(str(Expressions(context).fill_holes(None, text, {}, ()))))
        self.assertEqual([job.text for job, runs in zip(jobs, run_all(jobs)) if not runs], [])

    def test_compiled_runs_are_the_toplevels(self) -> None:
        jobs = [Job(probing_text(s.program), len(s.program.samples)) for s in self.subjects]
        self.assertEqual(run_all(jobs), run_all_in_toplevel(jobs))

    def test_variants_behave_as_the_original(self) -> None:
        def runnable(subject: Subject, program: Program) -> str:
            return on_samples(program, subject.render(program))

        def endings(texts: list[str]) -> list[list[str]]:
            return [[run.ending for run in runs] for runs in run_all([Job(text, SAMPLES) for text in texts])]

        original = [runnable(subject, subject.program) for subject in self.subjects]
        for name, change in VARIANTS.items():
            with self.subTest(name):
                changed = [change(subject.program, partial(runnable, subject)) for subject in self.subjects]
                self.assertNotEqual(changed, original)
                self.assertEqual(endings(changed), endings(original))

    def test_a_rejected_text_costs_no_other(self) -> None:
        texts = ["let x = y", "let x = 1", "let x = 1 + true", "let x = 1 / 0", "let x = )"]
        endings = [[str(run) for run in runs] for runs in run_all([Job(text) for text in texts])]
        self.assertEqual(endings, [[], ["returns"], [], ["raises Division_by_zero"], []])

    def test_a_crash_of_the_compiler_costs_no_other(self) -> None:
        crashing = """type t = { a : int; b : int list }
            let f x = match x with { a; b } -> 0 | { b = ([_] | (_ :: _)); a = _ } when 2 < 2 -> 1"""
        first, _, last = run_all([Job("let x = 1"), Job(crashing), Job("let x = 1 / 0")])
        self.assertEqual([str(run) for run in first + last], ["returns", "raises Division_by_zero"])

    def test_shrinking_keeps_the_problem_and_little_else(self) -> None:
        def with_loop(programs: Sequence[Program]) -> list[Program]:
            return [subject.program for subject in prepare(programs) if " done" in subject.text]

        subject = next(subject for subject in self.subjects if " done" in subject.text)
        [smallest] = prepare([shrink(subject.program, with_loop, seconds=60)])
        self.assertIn(" done", smallest.text)
        self.assertLess(len(smallest.text), len(subject.text) / 3)
