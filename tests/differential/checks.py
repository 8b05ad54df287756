"""What must hold between the product and the real OCaml."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

from generator import SENSOR
from product import TARGET, Product, Report
from real_ocaml import Job, Run, run_all
from stability import VARIANTS
from subjects import Closed, Subject

T = TypeVar("T")

UNDECIDED = ("unknown", "gave-up", "inexact")
ENGINES = ("resolution", "invariants", "summaries")


@dataclass(frozen=True)
class Finding:
    check: str
    subject: Subject
    text: str
    answer: str
    complaint: str | None = None

    @property
    def status(self) -> str:
        return "failed" if self.complaint else "undecided" if self.answer in UNDECIDED else "decided"


def malfunction(report: Report) -> str | None:
    messages = [diagnostic["message"] for diagnostic in report.get("diagnostics", [])]
    if report["answer"] in ("error", "fault"):
        return f"{report['answer']}: {report.get('message') or '; '.join(messages)}"
    return next((message for message in messages if message.startswith("Internal fault")), None)


def _finding(check: str, subject: Subject, text: str, report: Report, complaint: str | None) -> Finding:
    complaint = None if report["answer"] in UNDECIDED else complaint
    return Finding(check, subject, text, report["answer"], malfunction(report) or complaint)


def _fails_alike(run: Run, text: str, exception: str, line: int | None) -> bool:
    # OCaml knows only where an exception was made, which is not where it was raised again.
    same_line = run.line in (None, line) or "raise caught" in text
    return run.fails and run.exception == exception.rpartition(".")[2] and same_line


def _targeted(closed: Closed) -> str:
    """Asks only about the line that fails, if OCaml says which, so that no other check hides a wrong proof."""
    lines = closed.text.split("\n")
    if closed.run.line:
        lines[closed.run.line - 1] += f" {TARGET}"
    return "\n".join(lines)


def _replay(text: str, counterexample: Report) -> Job:
    choices = "; ".join(str(int(choice)) for choice in counterexample["choices"])
    arguments = " ".join(f"({argument})" for argument in counterexample["arguments"])
    call = f"let _ = {counterexample['entry']} {arguments}" if counterexample["entry"] else ""
    prelude = f"open Harness.Replay let () = Harness.choices := [{choices}]"
    return Job(text.replace(SENSOR, "let sensor = read_int") + call, prelude=prelude)


@dataclass(frozen=True)
class Checker:
    product: Product
    provers: Sequence[str]
    exhaustive: bool  # Whether each program meets every prover and variant, and not just one in turn.

    def _in_turn(self, subject: Subject, options: Sequence[T]) -> Sequence[T]:
        return options if self.exhaustive else [options[subject.number % len(options)]]

    def interpreter(self, subjects: Sequence[Subject]) -> Iterator[Finding]:
        """The interpreter ends a closed program as OCaml does."""
        asked = [(subject, closed) for subject in subjects for closed in subject.closed]
        for (subject, closed), report in zip(
            asked, self.product.probe("run", [closed.text for _, closed in asked])
        ):
            if report["answer"] == "raises":
                agrees = _fails_alike(closed.run, closed.text, report["exception"], report["line"])
                ours = f"raises {report['exception']} at line {report['line']}"
            else:
                agrees, ours = not closed.run.fails, report["answer"]
            complaint = None if agrees else f"OCaml {closed.run}, but the interpreter {ours}"
            yield _finding("interpreter", subject, closed.text, report, complaint)

    def clauses(self, subjects: Sequence[Subject]) -> Iterator[Finding]:
        """The clauses of a closed program are refutable when it fails, and if they are exact only then."""
        asked = [
            (subject, closed) for subject in subjects for closed in self._in_turn(subject, subject.closed)
        ]
        for (subject, closed), report in zip(
            asked, self.product.probe("clauses", [closed.text for _, closed in asked])
        ):
            if report["answer"] == "refutable" and not report["exact"] and not closed.run.fails:
                report = {"answer": "inexact"}
            agrees = (report["answer"] == "refutable") == closed.run.fails
            complaint = None if agrees else f"OCaml {closed.run}, but the clauses are {report['answer']}"
            yield _finding("clauses", subject, closed.text, report, complaint)

    def soundness(self, subjects: Sequence[Subject]) -> Iterator[Finding]:
        """No prover or engine alone proves a program that was seen to fail."""
        assigned = defaultdict(list)
        for subject in (subject for subject in subjects if subject.seen_to_fail):
            for name in self._in_turn(subject, [*(f"prove:{prover}" for prover in self.provers), *ENGINES]):
                assigned[name].append(subject)
        for name, failing in assigned.items():
            if name in ENGINES:
                yield from self._verdicts(
                    f"engine {name}", name, [(subject, subject.text) for subject in failing]
                )
                continue
            for subject, report in zip(
                failing, self.product.probe(name, [s.text for s in failing])
            ):
                complaint = "proved, but OCaml was seen to fail" if report["answer"] == "proved" else None
                yield _finding(name.replace("prove:", "prover "), subject, subject.text, report, complaint)

    def summaries(self, subjects: Sequence[Subject]) -> Iterator[Finding]:
        """The coarse model allows the run of a closed program, whose values are all asserted."""
        asked = [(s, _targeted(closed)) for s in subjects for closed in s.closed if closed.run.fails]
        for (subject, text), report in zip(asked, self.product.probe("prove:summaries", [t for _, t in asked])):
            complaint = "proved, but OCaml fails" if report["answer"] == "proved" else None
            yield _finding("summaries", subject, text, report, complaint)

    def stability(self, subjects: Sequence[Subject]) -> Iterator[Finding]:
        """The verdict is right as far as OCaml can tell, and survives harmless changes."""
        originals = self._verdicts("verdict", "auto", [(subject, subject.text) for subject in subjects])
        yield from originals
        for name, change in VARIANTS.items():
            decided = [
                f
                for f in originals
                if f.status == "decided" and name in self._in_turn(f.subject, list(VARIANTS))
            ]
            asked = [(f.subject, change(f.subject.program, f.subject.render)) for f in decided]
            for before, after in zip(decided, self._verdicts(f"stability {name}", "auto", asked)):
                if after.status == "decided" and after.answer != before.answer:
                    complaint = f"{after.answer}, but {before.answer} before it was {name}"
                    after = Finding(after.check, after.subject, after.text, after.answer, complaint)
                yield after

    def _verdicts(self, check: str, engine: str, asked: Sequence[tuple[Subject, str]]) -> list[Finding]:
        reports = self.product.verify(engine, [text for _, text in asked])
        jobs = [
            _replay(text, c)
            for (_, text), report in zip(asked, reports)
            for c in report.get("counterexamples", [])
        ]
        replays = iter(run_all(jobs))
        findings = []
        for (subject, text), report in zip(asked, reports):
            complaint = None
            if report["answer"] == "safe" and subject.seen_to_fail:
                complaint = "safe, but OCaml was seen to fail"
            if report["answer"] == "unsafe" and not report["counterexamples"]:
                complaint = "unsafe, with no counterexample"
            for claim in report.get("counterexamples", []):
                runs, line = next(replays), claim["span"]["line"]
                if not (runs and _fails_alike(runs[0], text, claim["exception"], line)):
                    real = runs[0] if runs else "rejects the call"
                    complaint = (
                        f"{claim['exception']} at line {line} for {claim['arguments']} "
                        f"with choices {claim['choices']}, but OCaml {real}"
                    )
            findings.append(_finding(check, subject, text, report, complaint))
        return findings


Check = Callable[[Checker, Sequence[Subject]], Iterator[Finding]]

CHECKS: dict[str, Check] = {
    "interpreter": Checker.interpreter,
    "clauses": Checker.clauses,
    "soundness": Checker.soundness,
    "summaries": Checker.summaries,
    "stability": Checker.stability,
}
