#!/usr/bin/env python3
"""Shows that the campaign has teeth: plants one fault at a time, and expects the campaign to fail.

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
    check: str


FAULTS = [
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


def faulty_source(fault: Fault) -> str:
    """Finds the right text however its lines are broken."""
    right = r"\s+".join(map(re.escape, fault.right.split()))
    source, count = re.subn(right, lambda _: fault.wrong, (ROOT / fault.file).read_text())
    if count != 1:
        sys.exit(f"{fault.file} no longer has exactly one `{fault.right}`")
    return source


def build_with(fault: Fault, build: Path, folder: Path) -> None:
    (folder / "faulty.cpp").write_text(faulty_source(fault))
    entries = json.loads((build / "compile_commands.json").read_text())
    command = next(entry["command"] for entry in entries if entry["file"].endswith(fault.file))
    compiler = shlex.split(re.sub(r" -o .*", "", command))
    subprocess.run([*compiler, "-w", "-o", folder / "faulty.o", "-c", folder / "faulty.cpp"], cwd=build, check=True)
    for target in ["verify", "verify-probe"]:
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


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--most", type=int, default=500, help="programs to try for each fault (500)")
    options = parser.parse_args()
    missed = 0
    for fault in FAULTS:
        with tempfile.TemporaryDirectory() as folder:
            build_with(fault, options.build.resolve(), Path(folder))
            count = programs_to_catch(fault, Path(folder) / "verify", options.most)
        missed += count is None
        print(f"{fault.name}: " + (f"caught within {count} programs" if count else "MISSED"), flush=True)
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
