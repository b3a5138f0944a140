"""Which cells of a table are data, and which are titles, headers and labels."""

import math
import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from tfverify._support.inputs import InputError, shown
from tfverify.cli.files.dialect import Rows, TableOptions, number

_MISSING = {
    "",
    "nan",
    "na",
    "n/a",
    "#n/a",
    "#div/0!",
    "#value!",
    "#ref!",
    "#num!",
    "null",
    "none",
    "-",
    "–",
    ".",
    "?",
    "inf",
    "-inf",
}
_LABEL_NAMES = {"", "year", "month", "day", "date", "time", "timestamp", "index", "id", "row"}
_SUMMARIES = {"total", "totals", "sum", "mean", "average"}
_NUMBER_OR_ERROR = re.compile(r"(?<![\w^])\d|^#")
_WITH_UNIT = re.compile(r"[-+(]?[$€£]?\s?[-+]?[\d.,]+\s?[%$€£)]?")


@dataclass(frozen=True)
class Layout:
    """0-based numbers of the rows and columns that hold the data."""

    rows: list[int]
    columns: list[int]
    names: list[str]


class _Cells:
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


def find_layout(rows: Rows, decimal: str, options: TableOptions) -> tuple[Layout, np.ndarray]:
    cells = _Cells(rows, decimal)
    body, width = _table_rows(cells)
    numeric = [c for c in range(width) if _is_numeric(cells, body, c)]
    header, body = _split_header(cells, body, numeric, options)
    names = ["" if header is None else cells.text(header, c) for c in range(width)]
    if not body or not numeric:
        raise InputError("it holds no column of numbers: see --delimiter and --decimal")
    if options.column is not None:
        columns = [_named_column(options.column, names)]
    elif options.labels is not None:
        columns = [c for c in range(width) if c >= options.labels]
    else:
        columns = _data_columns(cells, body, numeric, names if header is not None else None)
    if not columns:
        raise InputError("--labels leaves no column of data")
    if cells.text(body[-1], 0).lower().rstrip(":") in _SUMMARIES:
        raise InputError(f"row {body[-1] + 1} is a summary, not data: delete it")
    return Layout(body, columns, names), _values(cells, body, columns, names)


def _table_rows(cells: _Cells) -> tuple[list[int], int]:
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


def _is_numeric(cells: _Cells, rows: list[int], column: int) -> bool:
    numbers = sum(cells.value(row, column) is not None for row in rows)
    return numbers > 0 and numbers >= sum(cells.is_word(row, column) for row in rows[1:])


def _counts_up(values: list[float | None], least: int) -> bool:
    """Whether these are at least that many equally spaced numbers, as on an axis."""
    if len(values) < least or None in values:
        return False
    steps = np.diff(np.array(values, dtype=float))
    return bool(steps[0] != 0 and np.allclose(steps, steps[0], rtol=1e-6, atol=0))


def _split_header(
    cells: _Cells, rows: list[int], numeric: list[int], options: TableOptions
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
    if corner and (top == [0] or _counts_up(top, 2)) and all(v.is_integer() for v in top if v):
        return first, rest
    if rest and _counts_up(top, 3) and not _counts_up(below, 3):
        raise InputError(f"row {first + 1} may be a header or data: pass --header or --no-header")
    return None, rows


def _named_column(wanted: str, names: list[str]) -> int:
    for matches in (str.__eq__, lambda a, b: a.casefold() == b.casefold()):
        found = [c for c, name in enumerate(names) if matches(name, wanted.strip())]
        if len(found) > 1:
            raise InputError(f"several columns are named {shown(wanted)}: give --column a number")
        if found:
            return found[0]
    if wanted.isdecimal() and 1 <= int(wanted[:9]) <= len(names):
        return int(wanted) - 1
    listed = f"one of {shown([name for name in names if name])}, or " if any(names) else ""
    raise InputError(f"there is no column {shown(wanted)}: use {listed}1 to {len(names)}")


def _data_columns(
    cells: _Cells, rows: list[int], numeric: list[int], names: list[str] | None
) -> list[int]:
    def counts_up(column: int) -> bool:
        return _counts_up([cells.value(row, column) for row in rows], 3)

    columns = list(numeric)
    while len(columns) > 1:
        named = names is not None and names[columns[0]].lower() in _LABEL_NAMES
        if not (named or (counts_up(columns[0]) and not counts_up(columns[-1]))):
            break
        columns.pop(0)
    for column in range(1, max(map(len, (cells.rows[row] for row in rows)))):
        text = cells.text(rows[0], column)
        if (
            column not in numeric
            and text.count(".") < 2
            and _WITH_UNIT.fullmatch(text)
            and text not in _MISSING
        ):
            raise InputError(
                f"row {rows[0] + 1}, column {column + 1}: {shown(text)} is not a plain number"
            )
    # A column of nothing but gaps amid the data is missing data, not a label.
    between = range(columns[0], columns[-1] + 1)
    gaps = [
        c
        for c in range(len(cells.rows[rows[0]]))
        if c not in numeric and not any(cells.is_word(r, c) for r in rows)
    ]
    return sorted({*columns, *(c for c in gaps if c in between or cells.text(rows[0], c))})


def _values(cells: _Cells, rows: list[int], columns: list[int], names: list[str]) -> np.ndarray:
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
