"""A line chart as plain data, so that a report file can hold it."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from tfverify._support.inputs import InputError, one_of


@dataclass(frozen=True, init=False)
class Series:
    """Points to draw as a "line", as "points", or "dashed". Non-finite ones are left out."""

    label: str
    x: tuple[float, ...]
    y: tuple[float, ...]
    style: str

    def __init__(
        self, label: str, x: Iterable[float], y: Iterable[float], style: str = "line"
    ) -> None:
        xs, ys = list(map(float, x)), list(map(float, y))
        if len(xs) != len(ys):
            raise InputError(f"a series needs as many x as y, got {len(xs)} and {len(ys)}")
        finite = [point for point in zip(xs, ys, strict=True) if all(map(math.isfinite, point))]
        object.__setattr__(self, "label", label)
        object.__setattr__(self, "x", tuple(a for a, _ in finite))
        object.__setattr__(self, "y", tuple(b for _, b in finite))
        object.__setattr__(self, "style", one_of(style, "style", ("line", "points", "dashed")))


@dataclass(frozen=True, repr=False)
class Chart:
    """Series on common axes. ``log`` names the logarithmic ones: "", "x", "y" or "xy".

    Series with the same label share a colour, which pairs a measurement with its theory.

    >>> Chart("Squares", "n", "n²", [Series("n²", [1, 2], [1, 4])])
    Chart('Squares', 1 series)
    """

    title: str
    x_label: str
    y_label: str
    series: list[Series]
    log: str = ""

    def __repr__(self) -> str:
        return f"Chart({self.title!r}, {len(self.series)} series)"
