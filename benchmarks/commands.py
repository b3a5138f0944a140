"""Whole commands, start-up included."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from benchmarks.harness import RELEASE, compile_solver, heading, measure, released_source, row

COMMANDS = [
    "--help",
    "check",
    "check --jobs 2",
    "rates --regime slow -d 1 -k 4",
    "rates --regime fast -d 1 -k 4",
    "tables --measured --jobs 2",
]


def command(arguments: str, source: str = "") -> Callable[[], int]:
    """Coq is kept off the path, since ``make proofs`` is timed by itself."""
    environment = os.environ | {"PATH": str(Path(sys.executable).parent), "PYTHONPATH": source}

    def work() -> int:
        with tempfile.TemporaryDirectory() as folder:
            line = [sys.executable, "-m", "tfverify", *arguments.split()]
            return subprocess.run(line, capture_output=True, cwd=folder, env=environment).returncode

    return work


def main() -> None:
    heading("Commands", "Command", "Time")
    for arguments in COMMANDS:
        run = measure(command, arguments, repeats=5, limit=1800)
        row(f"`tfverify {arguments}`", run.time + (" (FAILED)" if run.result else ""))
    source = str(released_source())
    compile_solver(released=True)
    run = measure(command, "check --jobs 2", source, limit=1800)
    row(f"`tfverify check --jobs 2`, by commit {RELEASE}", run.time)
