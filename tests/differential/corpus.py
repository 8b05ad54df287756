"""The command line that the campaigns on given programs share."""

import argparse
from pathlib import Path


def parser_for(description: str | None, timeout: float) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    add = parser.add_argument
    add("paths", type=_existing, nargs="+", metavar="PATH", help="programs, or folders of them")
    add("--verify", type=_existing, required=True, metavar="BIN", help="the binary, with verify-probe beside it")
    add("--timeout", type=float, default=timeout, help="seconds for each question to the product (%(default)s)")
    return parser


def _existing(name: str) -> Path:
    if not Path(name).exists():
        raise argparse.ArgumentTypeError(f"{name} does not exist")
    return Path(name).absolute()


def programs_in(paths: list[Path]) -> list[Path]:
    return [found for path in paths for found in (sorted(path.rglob("*.ml")) if path.is_dir() else [path])]


def read(path: Path) -> str:
    """One character for each byte, as OCaml counts them."""
    return path.read_bytes().decode("latin-1")
