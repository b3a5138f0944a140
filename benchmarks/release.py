"""The solver beside the last release, on the cases of the other tables.

Two processes take turns at each case and the fastest turn counts, since the speed of a shared
machine drifts by more than the differences that matter here.
"""

import time
from statistics import geometric_mean
from typing import Any

from benchmarks import solver, sparsity
from benchmarks.harness import RELEASE, compile_solver, heading, row, start


def _serve(pipe: Any) -> None:
    while True:
        if task := pipe.recv():
            work = task[0](*task[1:])
        began = time.perf_counter()
        work()
        pipe.send(time.perf_counter() - began)


def _ratio(pipes: Any, task: Any) -> float:
    def turn(task: Any) -> list[float]:
        return [pipe.send(task) or pipe.recv() for pipe in pipes]

    turns = [turn(task)]
    while len(turns) < 60 and (sum(map(sum, turns)) < 1 or len(turns) < 4) and turns[0][1] < 2:
        turns.append(turn(None))
    now, before = map(min, zip(*turns, strict=True))
    return now / before


def main() -> None:
    for old in (False, True):
        compile_solver(old)
    processes, pipes = zip(*(start(_serve, released=old) for old in (False, True)), strict=True)
    cases = [
        *solver.FEW_JUMPS,
        *solver.OTHER,
        *solver.MANY_JUMPS,
        *solver.FIRST_ORDER,
        *solver.LARGE,
    ]
    tasks = [(solver.ours, *case) for case in cases]
    tasks += [(sparsity.enclosure, *case) for case in sparsity.CASES]
    try:
        ratios = {f"{task[0].__name__}{task[1:]}": _ratio(pipes, task) for task in tasks}
    finally:
        for process in processes:
            process.kill()

    heading(f"Time over that of commit {RELEASE}: the five worst", "Case", "Ratio")
    for name in sorted(ratios, key=ratios.get, reverse=True)[:5]:
        row(name, f"{ratios[name]:.2f}")
    print(f"\nGeometric mean of {len(ratios)} cases: {geometric_mean(ratios.values()):.2f}.")
