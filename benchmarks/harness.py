"""Each measurement runs in a fresh process, so that its peak memory is its own."""

import atexit
import multiprocessing
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

RELEASE = "91798be"


@dataclass(frozen=True)
class Measurement:
    seconds: float
    megabytes: float | None = None  # None if the run was stopped
    result: Any = None

    @property
    def time(self) -> str:
        digits = f"{self.seconds:.0f}" if self.seconds >= 100 else f"{self.seconds:.3g}"
        return f"{'> ' if self.megabytes is None else ''}{digits} s"

    @property
    def memory(self) -> str:
        return "" if self.megabytes is None else f"{self.megabytes:.0f} MB"


def measure(
    prepare: Callable[..., Callable[[], Any]], *arguments: Any, limit: float = 600, repeats: int = 1
) -> Measurement:
    """Time the function that ``prepare`` returns. Imports and data are not timed.

    A run of under a second is repeated, and the fastest counts.
    """
    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_child, args=(sender, prepare, arguments, repeats))
    process.start()
    sender.close()
    receiver.recv()
    measurement = receiver.recv() if receiver.poll(limit) else Measurement(limit)
    process.join(5 if measurement.megabytes else 0)
    process.kill()
    return measurement


def _child(sender: Any, prepare: Any, arguments: tuple[Any, ...], repeats: int) -> None:
    work = prepare(*arguments)
    sender.send("ready")
    times: list[float] = []
    while len(times) < repeats and sum(times) < 1:
        result = None
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    megabytes = _peak_megabytes()
    sender.send(Measurement(min(times), megabytes, result() if callable(result) else result))


def _peak_megabytes() -> float:
    if sys.platform == "linux":  # there, getrusage also counts the parent before the exec
        status = Path("/proc/self/status").read_text()
        return int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


@cache
def released_source() -> str:
    """A folder with the last release, for ``sys.path`` or PYTHONPATH. It needs the git history."""
    folder = tempfile.mkdtemp(prefix="tfverify-released-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    archive = subprocess.run(
        ["git", "archive", RELEASE], cwd=Path(__file__).parents[1], capture_output=True, check=True
    )
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    return folder


def from_source(folder: str, prepare: Callable[..., Any], *arguments: Any) -> Callable[[], Any]:
    """For ``measure``: the same task, with the toolkit imported from that folder."""
    sys.path.insert(0, folder)
    work = prepare(*arguments)
    assert sys.modules["tfverify"].__path__[0].startswith(folder)
    return work


def heading(title: str, *columns: str) -> None:
    print(f"\n{title}\n")
    row(*columns)
    print("|---" * len(columns) + "|")


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
