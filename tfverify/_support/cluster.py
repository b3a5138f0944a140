"""Running independent tasks on a Dask cluster, without waiting for ever on one that is gone."""

import queue
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from typing import Any

from tfverify._support.inputs import InputError

_CONNECT_SECONDS, _POLL_SECONDS = 3, 1
_FIRST_WORKER_SECONDS, _NEW_WORKER_SECONDS = 10, 30


def run_on_cluster(
    function: Callable[[Any], Any],
    tasks: Sequence[Any],
    scheduler: str,
    lost: Callable[[Any], Any],
) -> Iterator[tuple[int, Any]]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError("a scheduler needs Dask: run pip install 'dask[distributed]'") from None
    try:
        client = Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"cannot reach the Dask scheduler {scheduler}: {error}") from None

    def disconnected() -> InputError:
        # A client that is closed while it tries to reconnect logs a traceback.
        deadline = time.monotonic() + 3 * _CONNECT_SECONDS
        while client.status == "connecting" and time.monotonic() < deadline:
            time.sleep(0.1)
        return InputError(f"lost the connection to the Dask scheduler {scheduler}")

    def require_worker(seconds: float, problem: str) -> None:
        try:
            client.wait_for_workers(1, timeout=seconds)
        except Exception as error:  # a closing client raises errors of many kinds
            if isinstance(error, TimeoutError) and client.status == "running":
                raise InputError(f"the Dask scheduler {scheduler} {problem}") from None
            raise disconnected() from None

    with client:
        require_worker(_FIRST_WORKER_SECONDS, "has no worker")
        futures = [client.submit(function, task, pure=False) for task in tasks]
        # Dask waits without limit for a task, and for a result that died with its worker. So
        # another thread does the waiting, while this one looks after the cluster.
        finished: queue.SimpleQueue[tuple[int, Any, BaseException | None]] = queue.SimpleQueue()
        threading.Thread(target=_collect, args=(client, futures, finished), daemon=True).start()
        waiting = len(futures)
        while waiting:
            try:
                number, result, failure = finished.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                problem = f"lost its last worker, and got no other in {_NEW_WORKER_SECONDS} s"
                require_worker(_NEW_WORKER_SECONDS, problem)
                continue
            if isinstance(failure, KilledWorker):
                result = lost(tasks[number])
            elif failure is not None:
                cut_off = isinstance(failure, CancelledError) or futures[number].status != "error"
                raise disconnected() if cut_off else failure
            waiting -= 1
            yield number, result


def _collect(client: Any, futures: list[Any], finished: queue.SimpleQueue[Any]) -> None:
    from distributed import KilledWorker, as_completed

    numbers = {future.key: number for number, future in enumerate(futures)}
    for future in as_completed(futures, loop=client.loop):
        try:
            finished.put((numbers[future.key], future.result(), None))
        except BaseException as error:
            finished.put((numbers[future.key], None, error))
            if not isinstance(error, KilledWorker):  # the run is over, and its client is closing
                return
