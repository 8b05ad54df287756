"""How much a campaign may leave open, since one that decides nothing shows nothing."""

import sys
from collections import Counter
from collections.abc import Mapping

DISAGREEMENT, TOO_MUCH_OPEN = 1, 3
STATUSES = ("decided", "undecided", "failed")

# Counts by check and status.
Statuses = Counter[tuple[str, str]]


def print_table(statuses: Statuses) -> None:
    print(f"\n{'Check':<44}" + "".join(f"{status:>11}" for status in STATUSES))
    for check in sorted({check for check, _ in statuses}):
        print(f"{check:<44}" + "".join(f"{statuses[check, status]:>11}" for status in STATUSES))


def exit_code(statuses: Statuses, most_open: Mapping[str, float]) -> int:
    """`most_open` has the share that may stay undecided among the checks whose names start with each key."""
    code = 0
    for family, most in most_open.items():
        counts = [sum(n for (c, s), n in statuses.items() if c.startswith(family) and s == t) for t in STATUSES]
        if counts[1] > most * sum(counts):
            print(f"{family}: {counts[1]} of {sum(counts)} are left open, over {most:.0%}", file=sys.stderr)
            code = TOO_MUCH_OPEN
    if not statuses.total():
        print("Nothing was checked", file=sys.stderr)
        code = TOO_MUCH_OPEN
    return DISAGREEMENT if any(status == "failed" for _, status in +statuses) else code
