"""Finding Coq's programs, and running them in a scratch folder that never outlives the run."""

import os
import shutil
import subprocess
import tempfile
import time
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from .errors import ProofError

INSTALL = "sudo apt-get install --no-install-recommends coq libcoq-coquelicot"

_PROBE_SECONDS, _POLL_SECONDS = 30, 0.01
_MESSAGE_LINES = 20


def missing() -> str | None:
    """None if coqc, coqchk and Coquelicot are there, else a sentence on how to install them."""
    absent = next((name for name in ("coqc", "coqchk") if shutil.which(name) is None), None)
    if absent is None and not _has_coquelicot():
        absent = "Coquelicot"
    if absent is None:
        return None
    return f"The proofs need {absent}, which was not found: on Debian or Ubuntu, run `{INSTALL}`."


def _has_coquelicot() -> bool:
    # Coq is asked, since the library may be anywhere on its load path.
    with scratch(_PROBE_SECONDS) as space:
        (space.folder / "Probe.v").write_text("Locate Library Coquelicot.Coquelicot.\n")
        try:
            space.run("coqc", "-q", "-noinit", "Probe.v")
        except ProofError:
            return False
    return True


@dataclass(frozen=True)
class Job:
    command: Sequence[str]
    after: Collection[str] = ()


@dataclass(frozen=True)
class Scratch:
    """A folder to run programs in, until a deadline."""

    folder: Path
    deadline: float

    def run(self, *command: str) -> str:
        """The output of one program."""
        return self.run_all({command[0]: Job(command)})[command[0]]

    def run_all(self, jobs: Mapping[str, Job]) -> dict[str, str]:
        """The output of each job. Those that do not wait for each other run side by side."""
        waiting = dict(jobs)
        running: dict[str, subprocess.Popen[bytes]] = {}
        outputs: dict[str, str] = {}
        try:
            while waiting or running:
                ready = [name for name, job in waiting.items() if outputs.keys() >= {*job.after}]
                for name in ready[: (os.cpu_count() or 1) - len(running)]:
                    running[name] = self._start(name, waiting.pop(name))
                if not running:
                    raise ProofError(f"a cycle of requirements blocks {', '.join(waiting)}")
                if time.monotonic() > self.deadline:
                    raise ProofError(f"the time limit ran out during {', '.join(running)}")
                time.sleep(_POLL_SECONDS)
                for name in [name for name in running if running[name].poll() is not None]:
                    outputs[name] = self._output(name, running.pop(name).returncode)
        finally:
            for process in running.values():
                process.kill()
                process.wait()
        return outputs

    def _start(self, name: str, job: Job) -> "subprocess.Popen[bytes]":
        try:
            with (self.folder / f"{name}.log").open("wb") as log:
                return subprocess.Popen(
                    job.command, cwd=self.folder, stdin=subprocess.DEVNULL, stdout=log, stderr=log
                )
        except OSError as error:
            raise ProofError(f"cannot run {job.command[0]}: {error}") from None

    def _output(self, name: str, status: int) -> str:
        output = (self.folder / f"{name}.log").read_text("utf-8", errors="replace")
        if status != 0:
            lines = output.strip().splitlines()
            if len(lines) > 2 * _MESSAGE_LINES:
                lines[_MESSAGE_LINES:-_MESSAGE_LINES] = ["..."]
            raise ProofError("\n".join([f"{name} failed with status {status}", *lines]))
        return output


@contextmanager
def scratch(seconds: float) -> Iterator[Scratch]:
    """A new empty folder, and a deadline that many seconds from now."""
    with ExitStack() as stack:
        folder = tempfile.TemporaryDirectory(prefix="tfverify-coq-")
        if os.name == "posix":
            stack.enter_context(_removed_even_if_killed(folder.name))
        yield Scratch(Path(stack.enter_context(folder)), time.monotonic() + seconds)


@contextmanager
def _removed_even_if_killed(folder: str) -> Iterator[None]:
    """On Ctrl-C a pool of workers kills them and their children, with no time to clean up.

    So a detached shell waits on a pipe, and removes the folder when our end of it closes.
    """
    theirs, ours = os.pipe()
    try:
        subprocess.run(
            ["/bin/sh", "-c", 'exec 3<&0; { read -r _ <&3; rm -rf -- "$1"; } &', "sh", folder],
            stdin=theirs,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        yield
    finally:
        os.close(theirs)
        os.close(ours)
