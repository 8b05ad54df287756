"""The texts of a program. Its assertions are written from the values that its probes were seen to have."""

import random
from collections.abc import Callable, Sequence

from generator import SENSOR
from tree import Program

# For one sample, the values of the probes that the run reached.
Values = Sequence[int]

# The choices as plain code of the subset, so that a closed program means the same to everyone.
SCRIPTED_CHOICES = """let pending = ref (%s)
let read_int () = match !pending with [] -> 0 | next :: rest -> pending := rest; next
module Random = struct let bool () = read_int () > 0 let int bound = abs (read_int ()) mod bound end
"""


def _text(program: Program, check: Callable[[int], str], entry: str = "main") -> str:
    """`check` gives the statement about each probe, by its number; the value is named `seen`."""
    parameters = " ".join(f"({name} : {of})" for name, of in program.parameters)
    opening, closing = f"let {entry} {parameters} =", "  ()\n"
    if "recursive_entry" in program.features:
        opening = f"let rec {entry} {parameters} = try"
        closing = "  () with caught -> on_failure 1; raise caught\nand on_failure code = print_int code\n"
    lines = [*(str(item.text) for item in program.items), opening]
    probes = 0
    for statement in program.statements:
        if statement.is_probe:
            lines += [f"  let seen = {statement.text} in", f"  {check(probes)};"]
            probes += 1
        else:
            lines.append(f"  {statement.text}")
    return "\n".join([*lines, closing])


def _with_choices(text: str, choices: str) -> str:
    text = text.replace(SENSOR, "let sensor = read_int")
    return SCRIPTED_CHOICES % choices + text if "read_int" in text or "Random." in text else text


def _list(numbers: Sequence[int]) -> str:
    return f"[{'; '.join(map(str, numbers))}]"


def on_samples(program: Program, text: str) -> str:
    """Runs the sample that the harness selects."""

    def select(options: list[str]) -> str:
        return "match Harness.sample () with " + " | ".join(
            f"{i} -> {option}" for i, option in enumerate(options)
        )

    calls = select([f"main {' '.join(sample.arguments)}" for sample in program.samples])
    return (
        _with_choices(text, select([_list(sample.choices) for sample in program.samples]))
        + f"let () = {calls}\n"
    )


def probing_text(program: Program) -> str:
    return on_samples(program, "open Harness.Bounded\n" + _text(program, lambda _: "Harness.probe seen"))


def closed_text(program: Program, sample: int, values: Values, deny_last: bool) -> str:
    """One sample, with every probe's value asserted. Denying the last makes a run that reaches it fail."""

    def check(probe: int) -> str:
        if probe >= len(values):
            return "ignore seen"
        return f"assert (seen {'<>' if deny_last and probe == len(values) - 1 else '='} {values[probe]})"

    chosen = program.samples[sample]
    text = _with_choices(_text(program, check, "body"), _list(chosen.choices))
    return f"{text}let main () = body {' '.join(chosen.arguments)}\n"


def open_text(program: Program, observed: Sequence[Values]) -> str:
    """Leaves the inputs free. Half of the programs deny, at one probe, something that was seen to happen."""
    draw = random.Random(program.seed)
    has_bug, position = draw.random() < 0.45, draw.random()
    reached = max(map(len, observed))
    denied = int(position * reached) if has_bug else None

    def check(probe: int) -> str:
        seen = [
            (sample, values[probe])
            for sample, values in zip(program.samples, observed)
            if probe < len(values)
        ]
        if not seen:
            return "ignore seen"
        sample, value = draw.choice(seen)
        inputs = zip(program.parameters, sample.arguments)
        pinned = " && ".join(
            f"{name} = {given}" for (name, of), given in inputs if program.declarations.is_comparable(of)
        )
        low, high = min(number for _, number in seen), max(number for _, number in seen)
        if probe == denied:
            needle = f"if {pinned} then assert (seen <> {value})"
            return draw.choice([needle, needle, f"assert (seen <> {value})", f"assert (seen < {high})"])
        if draw.random() < (0.6 if low == high else 0.1):
            return f"assert ({low} <= seen && seen <= {high})"
        return f"if {pinned} then assert (seen = {value})"

    return _text(program, check)
