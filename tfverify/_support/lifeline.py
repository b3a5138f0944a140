"""Ending a worker process with its parent, which cannot see to that itself if it is killed."""

import ctypes
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from functools import cache, partial

_PR_SET_PDEATHSIG = 1
_POLL_SECONDS = 0.2


def worker_initializer() -> Callable[[], None]:
    """What each worker that this thread starts must call first."""
    return _initializer(os.getpid(), threading.current_thread() is threading.main_thread())


@cache  # joblib keeps its workers between runs only if the initializer is the same object
def _initializer(parent: int, from_main_thread: bool) -> Callable[[], None]:
    return partial(_end_with, parent, from_main_thread)


def _end_with(parent: int, from_main_thread: bool) -> None:
    # The kernel's signal also ends compiled code that holds the interpreter's lock. But it comes
    # when the starting thread ends, and workers are shared between threads.
    if sys.platform == "linux" and from_main_thread:
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
    if os.name == "posix":  # elsewhere an orphan keeps its parent's id
        threading.Thread(target=_watch, args=(parent,), daemon=True).start()


def _watch(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(_POLL_SECONDS)
    os._exit(1)
