#!/usr/bin/env python3
"""Processor time of verify's interpreter and of `ocaml`, on programs with one long run. Start-up is subtracted."""
import argparse
import resource
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

# Each defines `result`, an integer. Its work is scaled by `size`, so that a size of 0 measures the start.
PROGRAMS = {
    "calls": (34, "let rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)\nlet result = fib size"),
    "loops": (4000, """let result = let sum = ref 0 in
  for i = 1 to size do for j = 1 to size do if (i + j) mod 3 = 0 then sum := !sum + (i land j) done done; !sum"""),
    "arrays": (250, """let a = Array.init size (fun i -> Array.init size (fun j -> i - j))
let c = Array.make_matrix size size 0
let () = for i = 0 to size - 1 do for j = 0 to size - 1 do for k = 0 to size - 1 do
  c.(i).(j) <- c.(i).(j) + a.(i).(k) * a.(k).(j) done done done
let result = Array.fold_left (Array.fold_left ( + )) 0 c"""),
    "floats": (500, """let rec escapes x y a b n =
  if n = 100 || (x *. x) +. (y *. y) > 4. then n else escapes ((x *. x) -. (y *. y) +. a) ((2. *. x *. y) +. b) a b (n + 1)
let scaled i = (2. *. float i /. float size) -. 1.
let result = let sum = ref 0 in
  for i = 1 to size do for j = 1 to size do sum := !sum + escapes 0. 0. (scaled i) (scaled j) 0 done done; !sum"""),
    "lists": (10, """let rec safe q d = function [] -> true | p :: rest -> p <> q && abs (p - q) <> d && safe q (d + 1) rest
let columns = List.init size Fun.id
let rec place placed n =
  if n = 0 then 1 else List.fold_left (fun sum q -> if safe q 1 placed then sum + place (q :: placed) (n - 1) else sum) 0 columns
let result = place [] size"""),
    "sorting": (100_000, """let numbers = List.init size (fun i -> i * 7919 mod 10007)
let result = List.fold_left (fun h n -> ((h * 31) + n) land 0xffffff) 0 (List.sort compare numbers)"""),
    "maps": (100_000, """module M = Map.Make (Int)
let rec fill m i = if i = size then m else fill (M.add (i * 7919 mod 100003) i m) (i + 1)
let result = M.fold (fun k v sum -> sum + (k lxor v)) (fill M.empty 0) 0"""),
    "tables": (1_000_000, """let table = Hashtbl.create 16
let () = for i = 1 to size do
  let key = i * 7919 mod 50021 in Hashtbl.replace table key (1 + try Hashtbl.find table key with Not_found -> 0) done
let result = Hashtbl.fold (fun k v sum -> sum + (k * v)) table 0"""),
    "strings": (1500, """let text seed = String.init size (fun i -> Char.chr (97 + (i * i * seed mod 23)))
let a = text 3 and b = text 5 and row = Array.init (size + 1) Fun.id
let () = String.iteri (fun i x ->
  let corner = ref row.(0) in
  row.(0) <- i + 1;
  for j = 1 to size do
    let best = min (1 + min row.(j) row.(j - 1)) (!corner + if x = b.[j - 1] then 0 else 1) in
    corner := row.(j); row.(j) <- best done) a
let result = row.(size)"""),
}


def timed(command: list[str], repeats: int) -> tuple[float, str]:
    """The least processor time of a command that succeeds, and its output."""
    times, output = [], ""
    for _ in range(repeats):
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        run = subprocess.run(command, capture_output=True, text=True)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        if run.returncode != 0:
            sys.exit(f"{' '.join(command)} exited with {run.returncode}:\n{run.stdout}{run.stderr}")
        times.append(after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime)
        output = run.stdout
    return min(times), output


def measure(verify: str, path: Path, text: str, repeats: int) -> tuple[float, float]:
    """The seconds of `ocaml` and of verify, which must prove the result that `ocaml` printed."""
    path.write_text(f"{text}\nlet () = print_int result\n")
    theirs, result = timed(["ocaml", str(path)], repeats)
    path.write_text(f"{text}\nlet () = assert (result = {result})\n")
    ours, _ = timed([verify, "--engine", "runs", "--jobs", "1", "--timeout", "120", str(path)], repeats)
    return theirs, ours


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--verify", required=True, help="the binary")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    ratios = []
    with tempfile.TemporaryDirectory() as folder:
        for name, (size, text) in PROGRAMS.items():
            idle, busy = (measure(options.verify, Path(folder) / f"{name}.ml", f"let size = {n}\n{text}", options.repeats)
                          for n in (0, size))
            theirs, ours = busy[0] - idle[0], busy[1] - idle[1]
            ratios.append(ours / theirs)
            print(f"{name:8} ocaml {theirs:5.2f} s   verify {ours:5.2f} s   ratio {ratios[-1]:.1f}", flush=True)
    print(f"ratio: geometric mean {statistics.geometric_mean(ratios):.1f}, largest {max(ratios):.1f}")


if __name__ == "__main__":
    main()
