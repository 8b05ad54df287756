"""What each case does under `ocaml`: its result or exception, and its log of callbacks, as an OCaml value."""

import re
from functools import cache
from pathlib import Path

from cases import CASES, all_cases
from toplevel import run_ocaml

HARNESS = "".join(path.read_text() for path in [Path(__file__).with_name("harness.ml"), *sorted(CASES.glob("*.ml"))])

# A script prints no values, so it hands the phrases back to the toplevel, whose printer knows their types.
PRINT_PHRASES = """;;
#directory "+compiler-libs";;
#print_length 100000;;
#print_depth 100000;;
Stdlib.Format.set_geometry ~max_indent:99999 ~margin:100000;;
Stdlib.List.iter
  (fun phrase -> assert (Toploop.execute_phrase true Stdlib.Format.std_formatter phrase))
  (Stdlib.( ! ) Toploop.parse_use_file (Stdlib.Lexing.from_string {phrases|%s|phrases}));;
"""
PRINTED_VALUE = re.compile(r"val seen_\d+ :[^=]* =\s+(\((?:Returned|Raised) .*)")
ITEM = re.compile(r"\w+_item\d+\.")  # The port's own path to a constructor.
INPUT = "7\n" * 10
PHRASE = 50  # Cases in one phrase, which has a cost of its own.


@cache
def observe_all(prelude: str = "") -> dict[str, str]:
    """Maps each case's expression to its observation: the real library's, or ours if `prelude` opens it."""
    cases = all_cases()
    expressions = [case.expression if prelude else case.reference for case in cases]
    bindings = [f"seen_{i % PHRASE} = observe (fun () -> {case})\n" for i, case in enumerate(expressions)]
    phrases = "".join(
        f"let {'and '.join(bindings[i : i + PHRASE])};;\n" for i in range(0, len(bindings), PHRASE)
    )
    try:
        printed = run_ocaml(prelude + HARNESS + PRINT_PHRASES % phrases, stdin=INPUT)
    except RuntimeError:
        # Phrases that are handed back fail without a place, so each case gets a line that is named after it.
        named = (f'\n# 1 "{case.replace(chr(34), "`")}"\nlet _ = observe (fun () -> {case});;' for case in expressions)
        run_ocaml(prelude + HARNESS + "".join(named), stdin=INPUT)
        raise
    return dict(zip((case.expression for case in cases), PRINTED_VALUE.findall(ITEM.sub("", printed)), strict=True))
