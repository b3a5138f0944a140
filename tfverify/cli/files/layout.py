"""Which cells of a table are data, and which are titles, headers and labels."""

import math
import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from tfverify._support.inputs import InputError, shown
from tfverify.cli.files.cells import Cells, counts_up
from tfverify.cli.files.columns import SUMMARY, data_columns, named_column
from tfverify.cli.files.dialect import Rows, TableOptions

_NUMBER_OR_ERROR = re.compile(r"(?<![\w^])\d|^#")


@dataclass(frozen=True)
class Layout:
    """0-based numbers of the rows and columns that hold the data."""

    rows: list[int]
    columns: list[int]
    names: list[str]


def find_layout(rows: Rows, decimal: str, options: TableOptions) -> tuple[Layout, np.ndarray]:
    cells = Cells(rows, decimal)
    body, width = _table_rows(cells)
    numeric = [c for c in range(width) if _is_numeric(cells, body, c)]
    header, body = _split_header(cells, body, numeric, options)
    names = ["" if header is None else cells.text(header, c) for c in range(width)]
    if header is not None and 0 < len(rows[header]) == width - 1 and all(names[:-1]):
        names = ["", *names[:-1]]  # R leaves out the cell above its row names
    if not body or not numeric:
        raise InputError("it holds no column of numbers: see --delimiter and --decimal")
    if options.column is not None:
        columns = [named_column(options.column, names)]
    elif options.labels is not None:
        columns = [c for c in range(width) if c >= options.labels]
    else:
        columns = data_columns(cells, body, numeric, names if header is not None else None)
    if not columns:
        raise InputError("--labels leaves no column of data")
    if SUMMARY.fullmatch(cells.text(body[-1], 0)):
        raise InputError(f"row {body[-1] + 1} is a summary, not data: delete it")
    return Layout(body, columns, names), _values(cells, body, columns, names)


def _table_rows(cells: Cells) -> tuple[list[int], int]:
    """The rows without blank ones, comments, titles and footnotes, and the table's width."""
    rows = [r for r in range(len(cells.rows)) if cells.filled(r) and cells.text(r, 0)[:2] != "# "]
    if not rows:
        raise InputError("it is empty")
    lengths = Counter(len(cells.rows[r]) for r in rows)
    usual = max(lengths, key=lambda length: (lengths[length], length))

    def is_note(row: int) -> bool:
        filled = cells.filled(row)
        short = len(filled) == 1 or len(cells.rows[row]) < usual - 1
        return usual > 1 and short and cells.is_word(row, filled[0])

    def is_title(row: int, below: int) -> bool:
        """A lone word may also be a header beside an index, or a label beside an empty cell."""
        padded = len(cells.rows[row]) == usual
        header = usual == 2 and cells.filled(row) == [1]
        labelled = cells.is_word(below, 0) and cells.value(below, usual - 1) is not None
        return is_note(row) and not (padded and (header or (labelled and below == row + 1)))

    while len(rows) > 1 and is_title(*rows[:2]):
        rows.pop(0)
    while len(rows) > 1 and is_note(rows[-1]) and len(cells.rows[rows[-1]]) < usual:
        rows.pop()
    if usual == 1:  # an empty cell is written as "", and an empty row as nothing
        rows = sorted(
            {*rows, *(r for r in range(rows[0], len(cells.rows)) if cells.rows[r] == [""])}
        )
        return rows, 1
    for row in rows:
        if cells.filled(row)[-1] >= usual:
            raise InputError(f"row {row + 1} has more than the {usual} cells of the other rows")
    return rows, 1 + max(cells.filled(row)[-1] for row in rows)


def _is_numeric(cells: Cells, rows: list[int], column: int) -> bool:
    numbers = sum(cells.value(row, column) is not None for row in rows)
    return numbers > 0 and numbers >= sum(cells.is_word(row, column) for row in rows[1:])


def _split_header(
    cells: Cells, rows: list[int], numeric: list[int], options: TableOptions
) -> tuple[int | None, list[int]]:
    def has_number(row: int) -> bool:
        return any(cells.value(row, c) is not None for c in numeric)

    def is_heading(row: int) -> bool:
        return not has_number(row) and any(cells.is_word(row, c) for c in numeric)

    def continues_heading(row: int) -> bool:
        """A row of units does. A first row of data with a spoiled number must not."""
        return is_heading(row) and not any(_NUMBER_OR_ERROR.search(c) for c in cells.rows[row])

    headings = int(is_heading(rows[0]))
    while 0 < headings < len(rows) and continues_heading(rows[headings]):
        headings += 1
    if headings:
        # Of several, such as names and units, the fullest and earliest names the columns.
        place = -1 if len(numeric) == len(cells.rows[rows[-1]]) == 1 else 0
        fullest = max(len(cells.filled(row)) for row in rows[:headings])
        return [r for r in rows[:headings] if len(cells.filled(r)) == fullest][place], rows[
            headings:
        ]
    first, rest = rows[0], rows[1:]
    if options.header is not None:
        return (first, rest) if options.header else (None, rows)

    # A header of numbers, such as years or 0, 1, 2, is equally spaced where the data are not.
    columns = [c for c in numeric if c or cells.value(first, c) is not None]
    top, below = ([cells.value(row, c) for c in columns] for row in (first, rows[-1]))
    corner = not cells.text(first, 0) or (0 in numeric and cells.is_word(first, 0))
    if corner and (top == [0] or counts_up(top, 2)) and all(v.is_integer() for v in top if v):
        return first, rest
    if rest and (
        (counts_up(top, 3) and not counts_up(below, 3)) or _stands_apart(cells, rows, columns)
    ):
        raise InputError(f"row {first + 1} may be a header or data: pass --header or --no-header")
    return None, rows


def _stands_apart(cells: Cells, rows: list[int], columns: list[int]) -> bool:
    """Whether the first row reads 0, 1, … above fractions, or rises far from all the data."""
    values = np.array([[cells.value(row, c) for c in columns] for row in rows[:200]], dtype=float)
    if len(values) < 4 or not values.size or np.isnan(values).any():
        return False
    top, rest = values[0], values[1:]
    if [cells.text(rows[0], c) for c in columns] == list(map(str, range(len(columns)))):
        return bool((rest % 1 != 0).mean() > 0.5)
    far = np.abs(top - rest.mean()) > 5 * np.ptp(rest)
    return len(top) > 1 and bool(far.all() and (np.diff(top) > 0).all())


def _values(cells: Cells, rows: list[int], columns: list[int], names: list[str]) -> np.ndarray:
    values = np.empty((len(rows), len(columns)))
    for i, row in enumerate(rows):
        for j, column in enumerate(columns):
            value, text = cells.value(row, column), cells.text(row, column)
            if value is None or not math.isfinite(value):
                name = f" ({shown(names[column])})" if names[column] else ""
                fault = f"{shown(text)} is not a number" if text else "the cell is empty"
                hint = (
                    ". If this row is a header, pass --header" if i == 0 and not any(names) else ""
                )
                raise InputError(f"row {row + 1}, column {column + 1}{name}: {fault}{hint}")
            values[i, j] = value
    return values
