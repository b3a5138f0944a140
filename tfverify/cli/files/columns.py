"""Which columns of a table hold the data, and which its axis or its labels."""

import re

import numpy as np

from tfverify._support.inputs import InputError, shown
from tfverify.cli.files.cells import Cells, counts_up

SUMMARY = re.compile(r"((grand |sub)?totals?|sum|mean|average):?", re.IGNORECASE)
_AXIS_NAME = re.compile(
    r"((year|yr|month|mo|day|date|time|timestamp|period|index|id|row)( ?[(\[].*)?)?", re.IGNORECASE
)
_WITH_UNIT = re.compile(r"[-+(]?[$€£]?\s?[-+]?\d[\d,]*\.?\d*\s?[%$€£)]?")
_ADVICE = "pass --column NAME for one column, or --labels N for all but the first N"


def named_column(wanted: str, names: list[str]) -> int:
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


def data_columns(
    cells: Cells, rows: list[int], numeric: list[int], names: list[str] | None
) -> list[int]:
    columns = _without_axes(cells, rows, numeric, names)
    if names and len(columns) > 1 and SUMMARY.fullmatch(names[columns[-1]]):
        raise InputError(f"column {columns[-1] + 1} is a summary, not data: delete it")
    for column in set(range(len(cells.rows[rows[0]]))) - set(numeric):
        text, inside = cells.text(rows[0], column), columns[0] < column < columns[-1]
        if column and _WITH_UNIT.fullmatch(text):
            raise InputError(
                f"row {rows[0] + 1}, column {column + 1}: {shown(text)} is not a plain number"
            )
        # Gaps, or words among numbers, are spoiled data and no label. They are refused later.
        gaps = not any(cells.is_word(row, column) for row in rows)
        mixed = any(cells.value(row, column) is not None for row in rows)
        if (gaps and text) or (inside and (gaps or mixed)):
            columns = sorted([*columns, column])
    return columns


def _without_axes(
    cells: Cells, rows: list[int], numeric: list[int], names: list[str] | None
) -> list[int]:
    values = {column: [cells.value(row, column) for row in rows] for column in numeric}

    def rises(column: int) -> bool:
        return len(rows) > 5 and bool((np.diff(np.array(values[column], dtype=float)) > 0).all())

    columns = list(numeric)
    while len(columns) > 1:
        first, *others = columns
        even = counts_up(values[first], 3) and not counts_up(values[others[-1]], 3)
        if even or (names is not None and _AXIS_NAME.fullmatch(names[first])):
            columns = others
        elif len(rising := list(filter(rises, columns))) == 1 and (
            rising == [first] or not others[1:]
        ):
            raise InputError(f"column {rising[0] + 1} only rises, so it may be an axis: {_ADVICE}")
        else:
            break
    return columns
