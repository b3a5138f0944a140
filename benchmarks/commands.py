"""Whole commands, start-up included."""

import subprocess
import sys
import tempfile
from collections.abc import Callable

from benchmarks.harness import heading, measure, row

COMMANDS = [
    "--help",
    "check",
    "check --jobs 2",
    "rates --regime slow -d 1 -k 4",
    "rates --regime fast -d 1 -k 4",
    "tables --measured --jobs 2",
]


def command(arguments: str) -> Callable[[], int]:
    def work() -> int:
        with tempfile.TemporaryDirectory() as folder:
            line = [sys.executable, "-m", "tfverify", *arguments.split()]
            return subprocess.run(line, capture_output=True, cwd=folder).returncode

    return work


def main() -> None:
    heading("Commands", "Command", "Time")
    for arguments in COMMANDS:
        run = measure(command, arguments, repeats=5, limit=1800)
        row(f"`tfverify {arguments}`", run.time + (" (FAILED)" if run.result else ""))
