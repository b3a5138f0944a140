"""The cells of a table, each as text and as a number."""

from collections.abc import Sequence

import numpy as np

from tfverify.cli.files.dialect import Rows, number

_MISSING = {
    "", "nan", "na", "n/a", "nd", "n.d.", "bdl", "null", "none", "-", "–", ".", "?", "inf", "-inf",
    "#n/a", "#div/0!", "#value!", "#ref!", "#num!",
}  # fmt: skip


class Cells:
    def __init__(self, rows: Rows, decimal: str) -> None:
        self.rows = rows
        self.numbers = [[number(cell, decimal) for cell in row] for row in rows]

    def text(self, row: int, column: int) -> str:
        return self.rows[row][column].strip() if column < len(self.rows[row]) else ""

    def value(self, row: int, column: int) -> float | None:
        return self.numbers[row][column] if column < len(self.rows[row]) else None

    def is_word(self, row: int, column: int) -> bool:
        return self.value(row, column) is None and self.text(row, column).lower() not in _MISSING

    def filled(self, row: int) -> list[int]:
        return [column for column, cell in enumerate(self.rows[row]) if cell.strip()]


def counts_up(values: Sequence[float | None], least: int) -> bool:
    """Whether these are at least that many equally spaced numbers, as on an axis."""
    if len(values) < least or None in values:
        return False
    steps = np.diff(np.array(values, dtype=float))
    # A long axis may be printed with few digits. A few numbers could be this even by chance.
    tolerance = 0.05 if len(values) > 8 else 1e-6
    return bool(steps[0] != 0 and np.allclose(steps, steps.mean(), rtol=tolerance, atol=0))
