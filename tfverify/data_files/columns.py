"""Which columns of a table hold the signal, and which its axis or its labels."""

import re

import numpy as np

from tfverify._support.inputs import InputError, shown
from tfverify.data_files.axis import AXIS_NAME, DATE, TIME, is_ordered
from tfverify.data_files.cells import Cells, counts_up
from tfverify.tensors.arrays import Array

SUMMARY = re.compile(r"(?i)((grand |sub)?totals?|sum|mean|average|median|m(in|ax)(imum)?):?")
_WITH_UNIT = re.compile(r"[-+(]?[$€£]?\s?[-+]?\d[\d,]*\.?\d*\s?[%$€£)]?")
_ADVICE = "pass --column with a name or number, or --labels N for all but the first N columns"


def chosen_columns(wanted: str, names: list[str]) -> list[int]:
    """A name, a number from 1, a range as in 2-13 or Jan-Dec, or a list of those."""
    found = [c for c, name in enumerate(names) if name.casefold() == wanted.casefold()]
    if (found := [c for c in found if names[c] == wanted] or found)[1:]:
        raise InputError(f"several columns are named {shown(wanted)}: give --column a number")
    if found or (wanted.isdecimal() and 1 <= int(wanted[:9]) <= len(names)):
        return found or [int(wanted[:9]) - 1]
    if "," in wanted and all(parts := wanted.split(",")):
        return [c for part in parts for c in chosen_columns(part.strip(), names)]
    if ends := re.fullmatch(r"([^-:,]+)[-:]([^-:,]+)", wanted):
        first, last = sorted(chosen_columns(end, names)[0] for end in ends.groups())
        return list(range(first, last + 1))
    listed = f"one of {shown([name for name in names if name])}, or " if any(names) else ""
    raise InputError(f"there is no column {shown(wanted)}: use {listed}1 to {len(names)}")


def signal_columns(cells: Cells, rows: Array, names: list[str]) -> tuple[list[int], list[str]]:
    """Also a doubt, since smoothing across columns needs them to hold one quantity, in order."""
    values, words, texts = cells.numbers[rows].T, cells.is_word[rows].T, cells.texts[rows].T
    columns, dated = cells.numeric(rows), any(map(DATE.match, texts[words[:, -1], -1]))
    if not (numeric := list(columns)):
        raise InputError(f"every column has more words than numbers: {_ADVICE}")
    while columns[1:]:
        even = counts_up(axis := values[columns[0]], 3) and not counts_up(values[columns[-1]], 3)
        if even and (dated or columns != numeric):  # a second axis, or a quantity that grows?
            digit = next((10.0**-d for d in range(6) if (axis.round(d) == axis).all()), 1e-6)
            even = np.ptp(np.diff(axis)) < 1.5 * digit + 3e-7 * np.abs(axis).max()
        if not (even or (any(names) and AXIS_NAME.fullmatch(names[columns[0]]))):
            break
        columns.pop(0)
    if np.isnan(values[columns[0]]).any():  # the cell is the clearer cause to report
        return columns, []
    varying = [c for c in columns if np.ptp(values[c])][:6]
    ordered = [c for c in varying if is_ordered(values[c])]
    # A sloping surface has ordered columns too, but then all are, or they run side by side.
    close = varying and 2 * np.abs(np.diff(values[varying].T)) < np.ptp(values[varying[0]])
    surface = varying[2:] and (ordered == varying or np.all(close))
    if columns[1:] and {*ordered} & {*varying[:2]} and not surface:
        raise InputError(f"column {ordered[0] + 1} is in order, so it may be an axis: {_ADVICE}")
    # If only an axis is left, an empty column was meant to hold the signal.
    bare = counts_up(values[columns[-1]], 3) or re.fullmatch(TIME, names[columns[-1]])
    for c in set(range(1, len(names))) - set(numeric):
        # Gaps, units, or words among numbers are spoiled data and no label. They are refused later.
        gaps, inside = not words[c].any(), columns[0] < c < columns[-1]
        spoiled = (gaps and (bare or texts[c, 0])) or (inside and (gaps or any(values[c] < np.inf)))
        label = (names[c] and AXIS_NAME.fullmatch(names[c])) or DATE.match(texts[c, -1])
        if not label and (spoiled or _WITH_UNIT.fullmatch(texts[c, 0])):
            return sorted([*columns, c]), []
    if numeric[1:] and re.fullmatch(TIME, names[columns[-1]]) and not any(values[columns[-1]] % 1):
        raise InputError(f"column {columns[-1] + 1} is named like an axis: {_ADVICE}")
    if columns[1:] and SUMMARY.fullmatch(names[columns[-1]]):
        raise InputError(f"column {columns[-1] + 1} is a summary, not data: {_ADVICE}")
    stems = [re.sub(r"[-+]?[\d.]+", "0", names[c]).lower() for c in columns]
    months = stems[0].startswith("jan")
    letters = stems == [*"abcdefghijklmnopqrstuvwxyz"[: len(stems)]]
    series = letters or (months and len(stems) <= 12) or (all(stems) and len(set(stems)) == 1)
    if series or 1 in (len(columns), len(rows)) or not (any(names) or dated or columns != numeric):
        return columns, []
    unlike = np.abs(np.diff(np.log(np.abs(values[columns]).max(axis=1)))) > np.log(4)
    if unlike.any() or len(stems) == 2 or months or (dated and any(stems)):
        raise InputError(f"its {len(columns)} columns may hold different quantities: {_ADVICE}")
    return columns, [f"the columns are smoothed as one quantity. If not, {_ADVICE}"] * any(stems)
