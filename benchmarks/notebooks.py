"""The explorers' sliders, and the notebooks from top to bottom."""

import itertools
from collections.abc import Callable
from pathlib import Path

import tfverify as tv
from benchmarks.harness import heading, measure, row

NOTEBOOKS = Path(__file__).parents[1] / "notebooks"


def slider(name: str, place: int, values: tuple[float, ...]) -> Callable[[], None]:
    control, moves = getattr(tv, name)().children[0].children[place], itertools.cycle(values)
    return lambda: setattr(control, "value", next(moves))


def notebook(path: Path) -> Callable[[], None]:
    import nbformat
    from nbclient import NotebookClient

    client = NotebookClient(nbformat.read(path, 4), resources={"metadata": {"path": path.parent}})
    return lambda: client.execute() and None


def main() -> None:
    heading("Notebooks", "Task", "Time")
    for task in [
        ("explore_profiles", 0, (12,)),
        ("explore_grids", 1, (5,)),
        ("explore_fits", 0, (1e-4,)),
    ]:
        row(f"one move of a slider in `{task[0]}`", measure(slider, *task).time)
    for path in sorted(NOTEBOOKS.glob("*.ipynb")):
        row(f"`{path.name}`", measure(notebook, path).time)
