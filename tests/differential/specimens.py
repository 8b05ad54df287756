"""A program for `verify`, with a twin in plain OCaml by which `ocaml` finds the inputs that fail."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import prod

from real_ocaml import Job, Run


@dataclass(frozen=True)
class Specimen:
    kind: str
    text: str
    oracle: str  # Its `main` fails where that of `text` does, and always ends.
    inputs: Sequence[Sequence[str]]  # For each parameter of `main`, the values to try.

    def on_all_inputs(self) -> Job:
        arguments, stride = "", 1
        for values in self.inputs:
            arguments += f" [| {'; '.join(values)} |].(Harness.sample () / {stride} mod {len(values)})"
            stride *= len(values)
        return Job(f"{self.oracle}\nlet _ = main{arguments}", prod(map(len, self.inputs)))

    def on(self, arguments: Sequence[str]) -> Job:
        return Job(f"{self.oracle}\nlet _ = main {' '.join(f'({each})' for each in arguments)}")

    def witness(self, runs: Sequence[Run]) -> str | None:
        """The first call that failed, among the runs of `on_all_inputs`."""
        sample = next((i for i, run in enumerate(runs) if run.fails), None)
        if sample is None:
            return None
        call = "main"
        for values in self.inputs:
            sample, place = divmod(sample, len(values))
            call += f" ({values[place]})"
        return call
