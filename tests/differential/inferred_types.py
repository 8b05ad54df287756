#!/usr/bin/env python3
"""Compares the type that `verify` infers for each top-level value with that of `ocamlc -i`.

Exits with 1 on a disagreement, and with 3 if too many types cannot be compared.
"""

import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import budget
import corpus
from product import Product

MOST_OPEN = {"types": 0.05}
_VALUE = re.compile(r"^val (\( \S+ \)|\S+) :(.*(?:\n .*)*)", re.M)
# OCaml cannot judge a type that has a weak variable, a cycle, a part that is not modelled, or a package.
_UNWRITABLE = re.compile(r"'_weak|\.\.\.|(?<![\w'])_(?![\w'])|\(module ")
_OUT_OF_SCOPE = re.compile(r"Error: (Unbound (type|module)|The (module|type constructor))")


def _ocamlc(text: str) -> subprocess.CompletedProcess[str]:
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "subject.ml").write_text(text, encoding="latin-1")
        command = ["ocamlc", "-w", "-a", "-i", "subject.ml"]
        return subprocess.run(command, cwd=folder, capture_output=True, encoding="latin-1")


def _normal(printed: str) -> list[str]:
    """Without module prefixes, and with the variables numbered in order."""
    words = re.findall(r"['`]?\w[\w']*|\S", re.sub(r"\b[A-Z][\w']*(\([\w.()]*\))?\.", "", printed))
    variables = list(dict.fromkeys(word for word in words if word.startswith("'")))
    return [f"'{variables.index(word)}" if word in variables else word for word in words]


def _judged(text: str, doubtful: dict[str, str]) -> dict[str, str]:
    """Has OCaml check that each of these types is as general as the value's own, and no more so."""
    statuses, pending = dict.fromkeys(doubtful, "decided"), list(doubtful)
    while pending:
        judgements = "".join(
            f'\n# 1 "judgement_{i}"\n'
            f"module _ : sig val {name} : {doubtful[name]} end = struct let {name} = {name} end "
            f"module _ (Ours : sig val {name} : {doubtful[name]} end) : "
            f"module type of struct let {name} = {name} end = Ours"
            for i, name in enumerate(pending)
        )
        done = _ocamlc(f"{text}\n;;{judgements}\n")
        if done.returncode == 0:
            break
        if not (found := re.search(r'File "judgement_(\d+)"', done.stderr)):
            raise RuntimeError(done.stderr)
        statuses[pending.pop(int(found[1]))] = "undecided" if _OUT_OF_SCOPE.search(done.stderr) else "failed"
    return statuses


def compare(text: str, signature: str, ours: dict[str, str]) -> Iterator[tuple[str, str]]:
    """A status and a remark for each value of the signature."""
    theirs = {name.replace(" ", ""): " ".join(printed.split()) for name, printed in _VALUE.findall(signature)}
    spaced = {name: re.sub(r"^\((.*)\)$", r"( \1 )", name) for name in theirs}
    ours = {name.replace(" ", ""): printed for name, printed in ours.items()}
    differing = [name for name in theirs if name not in ours or _normal(ours[name]) != _normal(theirs[name])]
    writable = [name for name in differing if name in ours and not _UNWRITABLE.search(f"{ours[name]} {theirs[name]}")]
    judged = _judged(text, {spaced[name]: ours[name] for name in writable})
    for name, printed in theirs.items():
        status = judged.get(spaced[name], "undecided") if name in differing else "decided"
        yield status, f"{name} : {printed}, and for us {ours.get(name, 'nothing')}"


def main() -> int:
    parser = corpus.parser_for(__doc__, timeout=20)
    parser.add_argument("--show-open", action="store_true", help="list the types that were not compared")
    options = parser.parse_args()
    product, statuses = Product(options.verify, options.timeout), budget.Statuses()
    for path in corpus.programs_in(options.paths):
        text = corpus.read(path)
        real = _ocamlc(text)
        if real.returncode != 0:
            statuses["files that this OCaml accepts", "undecided"] += 1
            continue
        [report] = product.probe("types", [text])
        statuses["files that this OCaml accepts", "decided" if report["answer"] == "typed" else "failed"] += 1
        if report["answer"] != "typed":
            print(f"{path}: failed: {report['answer']} at line {report.get('line')}: {report.get('message')}")
            continue
        for status, remark in compare(text, real.stdout, report["values"]):
            statuses["types", status] += 1
            if status == "failed" or (status == "undecided" and options.show_open):
                print(f"{path}: {status}: {remark}", flush=True)
    budget.print_table(statuses)
    return budget.exit_code(statuses, {**MOST_OPEN, "files": 0.5})


if __name__ == "__main__":
    sys.exit(main())
