"""Running independent tasks here, in worker processes, or on a Dask cluster."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from typing import Any

from tfverify._support.cluster import run_on_cluster
from tfverify._support.inputs import InputError, integer
from tfverify._support.lifeline import worker_initializer

MAX_JOBS = 256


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
        return run_on_cluster(function, tasks, scheduler, lost or _refuse)
    if jobs == 1:
        return enumerate(map(function, tasks))
    return _in_processes(function, tasks, jobs, lost or _refuse)


def _refuse(task: Any) -> None:
    raise InputError("a worker died twice on one task: is memory short?") from None


def _numbered(function: Callable[[Any], Any], number: int, task: Any) -> tuple[int, Any]:
    return number, function(task)


def _in_processes(
    function: Callable[[Any], Any], tasks: Sequence[Any], jobs: int, lost: Callable[[Any], Any]
) -> Iterator[tuple[int, Any]]:
    from joblib import Parallel, delayed, parallel_config

    waiting, alone = dict(enumerate(tasks)), False
    while waiting:
        batch = list(waiting)[:1] if alone else list(waiting)
        before = len(waiting)
        try:
            with parallel_config("loky", inner_max_num_threads=1, initializer=worker_initializer()):
                pool = Parallel(jobs, return_as="generator_unordered", batch_size=1)
            for number, result in pool(delayed(_numbered)(function, n, waiting[n]) for n in batch):
                del waiting[number]
                yield number, result
        except BrokenExecutor:
            if alone:
                yield batch[0], lost(waiting.pop(batch[0]))
        # Without any progress, the first task is the suspect and runs by itself.
        alone = len(waiting) == before
