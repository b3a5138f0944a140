"""Progress on standard error, or in the cell's output in a notebook."""

import logging
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache

Advance = Callable[[str], None]

_listener: ContextVar[Advance | None] = ContextVar("listener", default=None)


def announce(message: str) -> None:
    """Explain a wait: on a line of its own if progress is being shown, and else in the log."""
    (_listener.get() or logging.getLogger("tfverify").info)(message)


@contextmanager
def _announcing(show: Advance) -> Iterator[None]:
    token = _listener.set(cache(show))  # each message once
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def progress_bar(title: str, total: int | None, enabled: bool) -> Iterator[Advance]:
    """Yield a function to call after each step, with a few words on that step."""
    if not enabled:
        yield lambda note: None
        return

    from rich import progress
    from rich.console import Console

    console = Console(stderr=True)
    if not console.is_terminal or console.is_jupyter:
        with _plain_lines(title, total, redraw=console.is_jupyter) as advance:
            yield advance
        return
    with progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.fields[note]}", markup=False),
        console=console,
        transient=True,
        # The streams belong to all threads, and overlapping bars would put back the wrong ones.
        redirect_stdout=False,
        redirect_stderr=False,
    ) as bar:
        task = bar.add_task(title, total=total, note="")
        with _announcing(lambda message: console.print(message, markup=False, highlight=False)):
            yield lambda note: bar.update(task, advance=1, note=note)


@contextmanager
def _plain_lines(title: str, total: int | None, redraw: bool) -> Iterator[Advance]:
    """Text only: a log gets a line now and then, and a notebook one line that is redrawn."""
    # Notebooks paint standard error as a warning.
    stream = sys.stdout if redraw else sys.stderr
    pause = 0.1 if redraw else 2.0
    done, shown_at, width = 0, -pause, 0

    def advance(note: str) -> None:
        nonlocal done, shown_at, width
        done += 1
        if time.monotonic() - shown_at < pause and done != total:
            return
        shown_at = time.monotonic()
        filled = 20 * done // total if total else 0
        bar = f"{'━' * filled}{'·' * (20 - filled)} " if redraw and total else ""
        line = f"{title} {bar}{done}/{total} {note}" if total else f"{title}: {note}"
        width = max(width, len(line))
        stream.write(f"\r{line:{width}}" if redraw else f"{line}\n")
        stream.flush()

    def show(message: str) -> None:
        print(f"\r{message:{width}}" if redraw else message, file=stream, flush=True)

    try:
        with _announcing(show):
            yield advance
    finally:
        if redraw and done:
            stream.write("\n")
