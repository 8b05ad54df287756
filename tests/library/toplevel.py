"""Runs scripts under the real `ocaml`."""

import os
import subprocess
import tempfile
from pathlib import Path


def run_ocaml(script: str, stdin: str = "") -> str:
    """Returns what the script prints. A script that fails is an error."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "script.ml"
        path.write_text(script)
        escaping = {**os.environ, "OCAMLTOP_UTF_8": "false"}
        run = subprocess.run(
            ["ocaml", "-w", "-a", str(path)], input=stdin, capture_output=True, text=True, timeout=600, env=escaping
        )
    if run.returncode != 0:
        raise RuntimeError(f"ocaml ended with code {run.returncode}:\n{run.stderr[-2000:]}")
    return run.stdout
