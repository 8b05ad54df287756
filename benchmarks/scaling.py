#!/usr/bin/env python3
"""Time and peak memory of verify: on given files, or on 30 and 300 checks that share a higher-order helper."""
import argparse
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

HELPER = "let rec iter f s n = if n <= 0 then s else f n (iter f s (n - 1))\n"


def program(checks: int, in_one_main: bool) -> str:
    text = HELPER + "".join(
        f"let check{i} n = if n >= 0 then assert (iter (fun a b -> a + b + {i}) {i} n >= {i} + n)\n" for i in range(checks))
    return text + ("let main n =\n" + ";\n".join(f"  check{i} n" for i in range(checks)) if in_one_main else "")


def kilobytes(process: int) -> int:
    """The proportional set size of a process and its descendants, so that a shared page counts once."""
    try:
        lines = Path(f"/proc/{process}/smaps_rollup").read_text().splitlines()
        children = [int(child) for task in Path(f"/proc/{process}/task").iterdir() for child in (task / "children").read_text().split()]
    except OSError:
        return 0
    return sum(int(line.split()[1]) for line in lines if line.startswith("Pss:")) + sum(map(kilobytes, children))


def measure(verify: str, path: Path, timeout: int) -> tuple[float, float, int]:
    """Seconds, megabytes and the exit code. Watching memory takes a core, so it has a run of its own."""
    command = [verify, "--timeout", str(timeout), str(path)]
    start = time.perf_counter()
    code = subprocess.run(command, stdout=subprocess.DEVNULL).returncode
    seconds = time.perf_counter() - start
    peak = 0
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            peak = max(peak, kilobytes(process.pid))
            time.sleep(0.002)
    return seconds, peak / 1024, code


def compare_sizes(verify: str, in_one_main: bool) -> None:
    results = []
    for checks in (30, 300):
        with tempfile.NamedTemporaryFile("w", suffix=".ml") as file:
            file.write(program(checks, in_one_main))
            file.flush()
            runs = [measure(verify, Path(file.name), 30) for _ in range(9)]
        seconds, megabytes = (statistics.median(run[i] for run in runs) for i in (0, 1))
        results.append((seconds, megabytes))
        print(f"{checks} checks, {'in one main' if in_one_main else 'each an entry'}: {seconds:.2f} s, {megabytes:.0f} MB, "
              f"exit codes {[run[2] for run in runs]}")
    print(f"ratios: time {results[1][0] / results[0][0]:.1f}, memory {results[1][1] / results[0][1]:.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--verify", required=True, help="the binary")
    parser.add_argument("files", type=Path, nargs="*")
    options = parser.parse_args()
    if options.files:
        peaks = sorted(measure(options.verify, path, 10)[1] for path in options.files)
        print(f"peak memory over {len(peaks)} files: median {statistics.median(peaks):.0f} MB, largest {peaks[-1]:.0f} MB")
        return
    for in_one_main in (False, True):
        compare_sizes(options.verify, in_one_main)


if __name__ == "__main__":
    main()
