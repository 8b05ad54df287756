#!/usr/bin/env python3
"""Shows that the tests have teeth: plants one fault at a time, and expects the campaign or a unit test to fail.

Needs a finished Ninja build. The checkout is not changed: one file is compiled again, elsewhere.
"""
import argparse
import json
import re
import shlex
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import budget

ROOT = Path(__file__).resolve().parents[2]
BATCH = 25


@dataclass(frozen=True)
class Fault:
    name: str
    file: str
    right: str
    wrong: str
    check: str  # Of the campaign, or the name of a unit test.


CAMPAIGN_FAULTS = [
    Fault("division rounds down", "frontend/core/builder.cpp",
          "backend::truncated_quotient(a, b)", "backend::quotient(a, b)", "clauses"),
    Fault("arguments run left to right", "frontend/core/lower.cpp",
          "is_forward ? done : parts.size() - 1 - done", "done", "clauses"),
    Fault("a local exception is made once", "frontend/core/lower.cpp",
          "if (!builder_.runs_once())", "if (false)", "clauses"),
    Fault("a float constant is zero", "frontend/core/lower.cpp",
          "float_constant(builder_, constant.real)", "float_constant(builder_, 0)", "summaries"),
    Fault("aliases share no heap", "frontend/clauses/analysis.cpp",
          "use.allocations > 1", "use.allocations > 2", "clauses"),
    Fault("a context has the wrong constraint", "backend/horn/contexts.cpp",
          "rule.constraint = all_of(kept);", "rule.constraint = !all_of(kept);", "soundness"),
    Fault("unequal parameters are merged", "backend/horn/equal_parameters.cpp",
          "values[finer[i]] != values[i] ||", "values[finer[i]]->sort != values[i]->sort ||", "soundness"),
    Fault("specialisation drops an answer", "backend/horn/specialise.cpp",
          "pending_.insert(entry.readers.begin(), entry.readers.end());", "", "soundness"),
    Fault("a count is off by one", "backend/horn/measures.cpp",
          "facts_.push_back(at_most(zero(), value));", "facts_.push_back(less(zero(), value));", "soundness"),
]

CHECKER, THEORY = "hochc/induction/checker.cpp", "hochc/induction/theory.cpp"
CIRCULAR = "the checker refuses circular proofs"
CASES = "the checker refuses cases that do not cover everything"
TOTAL = "a relation is total only if its rules cover all inputs and lower a natural measure"
# The search offers no bad proof, so it takes a forged one to show a fault in the checker.
INDUCTION_FAULTS = [
    Fault("the hypothesis has no guard", CHECKER,
          "if (used.group < lemma.group) return at(used.claim);", "return at(used.claim);", CIRCULAR),
    Fault("the hypothesis holds at an equal measure", CHECKER,
          "backend::less(lower, lemma.measure)", "backend::at_most(lower, lemma.measure)", CIRCULAR),
    Fault("the hypothesis holds at a negative measure", CHECKER,
          "backend::at_most(backend::numeral(0), lower) &&", "", CIRCULAR),
    Fault("a lemma of a higher group is known", CHECKER,
          "if (used.group > lemma.group) return {};",
          "if (used.group > lemma.group) return theory.substitution(variables, step.terms)(used.claim);", CIRCULAR),
    Fault("a case is closed unchecked", CHECKER,
          "assumed.empty() || solver.check() != backend::Answer::Unsatisfiable", "assumed.empty()", CASES),
    Fault("a case may stay open", CHECKER, "return assumed.empty() &&", "return", CASES),
    Fault("any lemma passes for the goal", CHECKER,
          "lemma.claim == goal ||", "true ||", "the checker refuses a proof that has been tampered with"),
    Fault("a partial function is total", THEORY,
          "if (!refutes(mapped(relations_[relation].cases, is_blocked))) return false;", "", TOTAL),
    Fault("a recursion ends if its measure stays", THEORY,
          "backend::less(lower, measure)", "backend::at_most(lower, measure)", TOTAL),
    Fault("a recursion ends if its measure falls for ever", THEORY,
          "backend::at_most(backend::numeral(0), measure) &&", "", TOTAL),
    Fault("every call has a derivation", THEORY, "Terms ways{!call(relation, 0, inputs)};", "Terms ways;",
          "induction takes a partial relation only where it has a derivation"),
    Fault("every relation is a function", THEORY, "(!has_choices && cases_agree(relation, true))", "true",
          "induction does not take a relation for a function"),
    Fault("one of two overlapping rules is used", THEORY, "!relations_[relation].is_exclusive ||", "",
          "a single rule may be used only if no other can apply"),
]


def faulty_source(fault: Fault) -> str:
    """Finds the right text however its lines are broken."""
    right = r"\s+".join(map(re.escape, fault.right.split()))
    source, count = re.subn(right, lambda _: fault.wrong, (ROOT / fault.file).read_text())
    if count != 1:
        sys.exit(f"{fault.file} no longer has exactly one `{fault.right}`")
    return source


def build_with(fault: Fault, build: Path, folder: Path, targets: list[str]) -> None:
    (folder / "faulty.cpp").write_text(faulty_source(fault))
    entries = json.loads((build / "compile_commands.json").read_text())
    command = next(entry["command"] for entry in entries if entry["file"].endswith(fault.file))
    compiler = shlex.split(re.sub(r" -o .*", "", command))
    subprocess.run([*compiler, "-w", "-o", folder / "faulty.o", "-c", folder / "faulty.cpp"], cwd=build, check=True)
    for target in targets:
        steps = subprocess.run(["ninja", "-t", "commands", target], cwd=build, check=True, capture_output=True, text=True)
        link = [word for word in shlex.split(steps.stdout.splitlines()[-1]) if word not in (":", "&&")]
        output = link.index("-o") + 1
        # An object file comes before the libraries, so it takes the place of the sound one.
        link[output:output + 1] = [str(folder / target), str(folder / "faulty.o")]
        subprocess.run(link, cwd=build, check=True)


def programs_to_catch(fault: Fault, binary: Path, most: int) -> int | None:
    for first in range(0, most, BATCH):
        campaign = subprocess.run(
            [sys.executable, "-B", Path(__file__).with_name("campaign.py"), "--verify", binary, "--seed", "1", "--shrink", "0",
             "--first", str(first), "--count", str(BATCH), "--check", fault.check], capture_output=True, text=True)
        if campaign.returncode == budget.DISAGREEMENT and "Traceback" not in campaign.stderr:
            return first + BATCH
        if campaign.returncode != budget.TOO_MUCH_OPEN:
            campaign.check_returncode()
    return None


def by_campaign(fault: Fault, build: Path, folder: Path, most: int) -> str | None:
    build_with(fault, build, folder, ["verify", "verify-probe"])
    count = programs_to_catch(fault, folder / "verify", most)
    return f"caught within {count} programs" if count else None


def by_unit_test(fault: Fault, build: Path, folder: Path) -> str | None:
    def run(binary: Path) -> str:
        return subprocess.run([binary, fault.check], capture_output=True, text=True).stdout

    if "All tests passed" not in run(next(build.rglob("verify-tests"))):
        sys.exit(f"`{fault.check}` does not pass without the fault")
    build_with(fault, build, folder, ["verify-tests"])
    return f"caught by `{fault.check}`" if "FAILED" in run(folder / "verify-tests") else None


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--most", type=int, default=500, help="programs to try for each fault (500)")
    parser.add_argument("--only", choices=["campaign", "induction"], help="plant only this group of faults")
    options = parser.parse_args()
    build = options.build.resolve()
    groups = {"campaign": CAMPAIGN_FAULTS, "induction": INDUCTION_FAULTS}
    missed = 0
    for fault in groups.get(options.only, CAMPAIGN_FAULTS + INDUCTION_FAULTS):
        with tempfile.TemporaryDirectory() as folder:
            if fault in INDUCTION_FAULTS:
                outcome = by_unit_test(fault, build, Path(folder))
            else:
                outcome = by_campaign(fault, build, Path(folder), options.most)
        missed += outcome is None
        print(f"{fault.name}: {outcome or 'MISSED'}", flush=True)
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
