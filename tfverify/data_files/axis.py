"""Whether the rows of a table are one series at equal steps, as the estimator assumes."""

import re
from contextlib import suppress
from datetime import datetime

import numpy as np

from tfverify._support.inputs import InputError
from tfverify.data_files.cells import Cells, counts_up
from tfverify.tensors.arrays import Array

TIME = r"(?i:year|yr|season|quarter|qtr|month|mo|week|day|hour|date|(date)?time(stamp)?|period)"
AXIS_NAME = re.compile(rf"(({TIME}|(?i:index|id|row))( ?[(\[].*)?)?")
_MONTHS = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
DATE = re.compile(rf"(?i)\d+([-/.]\w+[-/.]|:)\d|\d{{4}}[-/ ]?[qmw-]\d|(\d+\W)?(q[1-4]|{_MONTHS})\b")


def is_ordered(values: Array) -> bool:
    """Whether they only rise, only fall, or go through the same even steps again and again."""
    steps, distinct = np.diff(values), np.array(list(dict.fromkeys(values)))
    return len(values) > 5 and ((steps >= 0).all() != (steps <= 0).all() or counts_up(distinct, 5))


def doubts(cells: Cells, rows: Array, names: list[str], signal: list[int], one: bool) -> list[str]:
    """Several series are refused, unless the user says that they are ``one``."""
    texts, values = cells.texts[rows].T, cells.numbers[rows].T
    others = [c for c in range(len(names)) if c not in signal]
    timed = [c for c in others if re.fullmatch(rf"{TIME}( ?[(\[].*)?", names[c])]
    axis = [c for c in others if c in timed or all(map(DATE.match, texts[c]))]
    whole = [c for c in range(signal[0]) if not names[c] and (values[c] % 1 == 0).all()]
    axis = axis or (whole if whole[1:] and _times([*map(" ".join, texts[whole].T)]) else [])
    if not (axis := axis or [c for c in range(signal[0]) if is_ordered(values[c])]):
        return []
    title = " and ".join(repr(names[c]) if names[c] else f"column {c + 1}" for c in axis)
    keys = [" ".join(key) for key in texts[axis].T]
    groups = [c for c in others if c not in axis and 1 < len(set(texts[c])) <= len(rows) / 2]
    apart = set(zip(keys, *texts[groups], strict=True))
    if not one and len(set(keys)) < 0.9 * len(rows) < len(apart):
        advice = f"keep one series in the file, or pass --labels {signal[0]} if it is one"
        raise InputError(f"{title} repeats, in the groups of column {groups[0] + 1}: {advice}")
    steps = [np.diff(t) * (np.sign(t[-1] - t[0]) or 1) for t in _times(keys) or values[axis]]
    uneven = keys[1:] and all(s.max() > 1.15 * s.min() for s in steps)  # months differ by 11%
    return [f"the steps of {title} are uneven, but are fitted as if equal"] if uneven else []


def _times(keys: list[str]) -> list[Array]:
    """Each way to read these as times: a year and its part, or a day in any usual order."""
    text = re.sub(r"(?m)^(19\d\d|20\d\d)([01]\d)(\d\d)?\b", r"\1 \2 \3", "\n".join(keys).lower())
    text = re.sub(_MONTHS, lambda month: f" {_MONTHS.index(month[0]) // 4 + 1} ", text)
    text = re.sub(r"(?<=:\d\d\.)\d+", lambda fraction: f"{fraction[0]:0<6.6}", text)
    text = re.sub(r"(?m)^(?=\d\d?:)", "2000-1-1 ", re.sub(r"[.,]0+\b", "", text))
    fields = [list(map(int, re.findall(r"\d{1,9}", line)))[:7] for line in text.split("\n")]
    if all(len(f) == 2 and max(f) > 999 for f in fields) and "." not in text:
        return [np.sort(fields) @ [1, parts] for parts in (4, 12, 52, max(map(min, fields)))]
    readings = []
    for order in ((0, 1, 2), (2, 1, 0), (2, 0, 1)):
        with suppress(ValueError, IndexError):
            dates = [datetime(*[f[i] for i in order], *f[3:]) for f in fields]  # type: ignore[arg-type]
            readings.append(np.array(dates, dtype="datetime64[us]").astype(float))
    return readings
