"""Running independent tasks here, in worker processes, or on a Dask cluster."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from typing import Any

from tfverify._support.inputs import InputError, integer

MAX_JOBS = 256
_CONNECT_SECONDS, _WORKER_SECONDS = 3, 10


def run_tasks(
    function: Callable[[Any], Any],
    tasks: Sequence[Any],
    jobs: int = 1,
    scheduler: str | None = None,
    lost: Callable[[Any], Any] | None = None,
) -> Iterator[tuple[int, Any]]:
    """Yield (number of the task, result) as each finishes. ``jobs=-1`` uses every core.

    If a worker dies, its tasks are run again. ``lost`` gives the result of one that kills every
    worker it meets.
    """
    jobs = jobs if jobs == -1 else integer(jobs, "jobs", most=MAX_JOBS)
    if scheduler is not None:
        return _on_cluster(function, tasks, scheduler)
    if jobs == 1:
        return enumerate(map(function, tasks))
    return _in_processes(function, tasks, jobs, lost)


def _numbered(function: Callable[[Any], Any], number: int, task: Any) -> tuple[int, Any]:
    return number, function(task)


def _in_processes(
    function: Callable[[Any], Any], tasks: Sequence[Any], jobs: int, lost: Any
) -> Iterator[tuple[int, Any]]:
    from joblib import Parallel, delayed, parallel_config

    waiting, alone = dict(enumerate(tasks)), False
    while waiting:
        batch = list(waiting)[:1] if alone else list(waiting)
        before = len(waiting)
        try:
            with parallel_config("loky", inner_max_num_threads=1):
                pool = Parallel(jobs, return_as="generator_unordered", batch_size=1)
            for number, result in pool(delayed(_numbered)(function, n, waiting[n]) for n in batch):
                del waiting[number]
                yield number, result
        except BrokenExecutor:
            if alone:
                if lost is None:
                    raise InputError("a worker died twice on one task: is memory short?") from None
                yield batch[0], lost(waiting.pop(batch[0]))
        # Without any progress, the first task is the suspect and runs by itself.
        alone = len(waiting) == before


def _on_cluster(
    function: Callable[[Any], Any], tasks: Sequence[Any], scheduler: str
) -> Iterator[tuple[int, Any]]:
    try:
        from distributed import Client, as_completed
    except ImportError:
        raise InputError("a scheduler needs Dask: run pip install 'dask[distributed]'") from None
    try:
        client = Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"cannot reach the Dask scheduler {scheduler}: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_WORKER_SECONDS)
        except TimeoutError:
            raise InputError(f"the Dask scheduler {scheduler} has no worker") from None
        futures = [
            client.submit(_numbered, function, *pair, pure=False) for pair in enumerate(tasks)
        ]
        for future in as_completed(futures, loop=client.loop):
            yield future.result()
