"""The programs in programs/, for what no single case can show: formats, which need a front end, and the world."""

import os
import unittest
from functools import cache
from pathlib import Path
from unittest import mock

from layout import LIBRARY
from port import ported_library
from toplevel import run_ocaml

PROGRAMS = Path(__file__).with_name("programs")
MODULES = """Stdlib Arg Buffer Bytes Char CamlinternalFormat Digest Either Filename Format Gc In_channel Int64 Lexing List
    Out_channel Primitives Printexc Printf Random Scanf String Sys"""
AS_WRITTEN = "let fmt = format_of_string\n"
REAL_PRIMITIVES = """module Primitives = struct
  external percent_bswap16 : int -> int = "%bswap16"
  external percent_bswap_int32 : int32 -> int32 = "%bswap_int32"
  external percent_bswap_int64 : int64 -> int64 = "%bswap_int64"
  external percent_bswap_native : nativeint -> nativeint = "%bswap_native"
  external percent_caml_string_get32 : string -> int -> int32 = "%caml_string_get32"
  external caml_hash : int -> int -> int -> 'a -> int = "caml_hash"
end
"""

FILE = "ab\x01\x02\x03\x04 first\nsecond line of it\n\nlast"
EMPTY_WORLD: list[tuple[str, str]] = []
FULL_WORLD = [
    *[("number of arguments", "2"), ("argument 1", "x"), ("argument 2", "y")],
    *[("presence of variable A", "1"), ("variable A", "a"), ("working directory", "w")],
    *[("existence of d", "1")] * 5,
    *[("being a directory of d", "1"), ("number of entries in d", "2"), ("entry in d", "e")],
    *[("refusal to create d", "1"), ("refusal to write g", "0"), ("refusal to write g", "1")],
    *[("exit code of c", "3"), ("milliseconds passed", "1500"), ("milliseconds passed", "2")],
    *[("releases since OCaml 4.13", "3"), ("being a terminal", "1"), ("position in the output", "4")],
    ("standard input", "one\n2\n3.5\nx\n word 12 rest\n"),
    *[("readability of f", "1"), ("file f", FILE)] * 7,
    *[("random number", str(n % 2 + n % 4 // 3)) for n in (5, 3, 7, 3, 1, *range(20))],
]


# The port's `%any` is a natural number, which these turn into a bounded number or a string.
ENUMERATIONS = {
    "let _any_from (low : int) = let n : int = _any ()": "let _any_from low = let n = Stdlib.( + ) low (_any ())",
    "let _any_string () : string = _any ()": "let _any_string () = Stdlib.String.make (_any ()) 'a'",
    "let _string_of_size n = let s = _any_string ()": "let _string_of_size n = let s = Stdlib.String.make n 'a'",
}


def enumerating(text: str) -> str:
    for drawn, enumerated in ENUMERATIONS.items():
        assert drawn in text
        text = text.replace(drawn, enumerated)
    return text


@cache
def port(mode: str) -> str:
    with mock.patch.dict(os.environ, MODULES=MODULES):
        return enumerating(ported_library.__wrapped__(mode)) + source("format_literals")


def ours() -> str:
    return port("Running") + "open Ours\n"


def source(name: str) -> str:
    return f'\n# 1 "{name}.ml"\n{(PROGRAMS / f"{name}.ml").read_text()}'


def replay(events: list[tuple[str, str]]) -> str:
    def literal(text: str) -> str:
        return '"' + "".join(f"\\{ord(letter):03}" for letter in text) + '"'

    listed = "; ".join(f"({literal(what)}, {literal(value)})" for what, value in events)
    return (LIBRARY / "replay.txt").read_text().replace("@CHOICES@", "").replace("@EVENTS@", listed)


def output(prelude: str, program: str) -> list[str]:
    return run_ocaml(source("show") + prelude + source(program)).splitlines()


class Programs(unittest.TestCase):
    def assert_same(self, found: list[str], wanted: list[str]) -> None:
        differences = [f"ours: {a}\nreal: {b}" for a, b in zip(found, wanted, strict=True) if a != b]
        self.assertTrue(wanted)
        self.assertFalse(differences[:1], f"{len(differences)} differ:\n" + "\n".join(differences[:8]))

    def test_against_the_real_library(self) -> None:
        for program in "printing", "layout", "scanning", "tools":
            with self.subTest(program):
                self.assert_same(output(ours(), program), output(AS_WRITTEN + REAL_PRIMITIVES, program))

    def test_an_emitted_test_shows_the_same_world(self) -> None:
        for events in EMPTY_WORLD, FULL_WORLD:
            listed = "|".join(part for event in events for part in event)
            with self.subTest(len(events)), mock.patch.dict(os.environ, EVENTS=listed):
                self.assert_same(output(ours(), "world"), output(replay(events) + AS_WRITTEN, "world"))

    def test_models_for_proofs_allow_what_ocaml_does(self) -> None:
        for mode in "Exact", "Coarse":
            with self.subTest(mode):
                real = f"module Real = struct {AS_WRITTEN}{source('measures')} end\n"
                model = f"module Model = struct open Ours {source('measures')} end\n"
                self.assertEqual(output(port(mode) + real + model, "allowed"), ["all tried"])
