"""Pictures of active sets, cells and antiprojections (Figures 1 to 3)."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from tfverify._support.inputs import InputError, integer
from tfverify.display.canvas import BLACK, BLUE, GREY, ORANGE, SKY, label, legend
from tfverify.geometry.active_set import ActiveSet, point_name
from tfverify.geometry.bounds import PaperBounds
from tfverify.geometry.tessellation import Tessellation
from tfverify.tensors.arrays import require_size

MAX_DRAWN_POINTS = 10**6


def _frame(ax: Axes, title: str, limits: Any) -> None:
    """Axis 0 runs down the page, as in a matrix and in Figure 1."""
    if len(limits) == 1:
        label(ax, title, "position", "")
        ax.set(yticks=[], ylim=(-1, 1))
    else:
        label(ax, title, "position on axis 1", "position on axis 0")
        ax.set(ylim=(limits[0][1] + 1, limits[0][0] - 1), aspect="equal")
        ax.yaxis.set_major_locator(MaxNLocator(integer=True))
    first, last = limits[min(len(limits), 2) - 1]
    ax.set_xlim(first - 1, last + 1)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))


def _dots(ax: Axes, points: Any, span: int, colour: str, name: str | None = None) -> None:
    y, x = (0 * points[:, 0], points[:, 0]) if points.shape[1] == 1 else points.T[:2]
    ax.scatter(x, y, s=np.clip((200 / span) ** 2, 3, 30), color=colour, lw=0, label=name, zorder=3)


def draw_active_set(active: ActiveSet, ax: Axes) -> None:
    require_size([active.enlarged_size], "the picture", MAX_DRAWN_POINTS)
    span = max(active.position_shape[:2])
    if active.k > 1:
        _dots(ax, active.enlarged, span, SKY, "enlarged set")
    _dots(ax, active.points, span, BLACK, "jumps")
    kind = getattr(active, "kind", "active set").capitalize()
    seen = ", projected on two axes" if active.d > 2 else ""
    title = f"{kind}: s = {active.size}, k = {active.k}{seen}"
    _frame(ax, title, [(0, count - 1) for count in active.position_shape])
    legend(ax, loc="upper left", bbox_to_anchor=(1, 1))


def draw_tessellation(tessellation: Tessellation, ax: Axes, cell: int | None = None) -> None:
    active = tessellation.active
    if active.d > 2 or (cell is not None and active.d != 2):
        raise InputError("a tessellation can be drawn for d ≤ 2, and a single cell for d = 2")
    if cell is not None:
        _draw_cell(tessellation, integer(cell, "cell", 0, active.size - 1), ax)
        return
    for spans in tessellation.cells.tolist():
        (top, bottom), (left, right) = spans if active.d == 2 else ((-0.5, 0.5), spans[0])
        ax.add_patch(Rectangle((left, top), right - left, bottom - top, fill=False, color=BLUE))
    draw_active_set(active, ax)
    ax.set_title(f"Tessellation: s = {active.size}, k = {active.k}", fontsize=11)


def _draw_cell(tessellation: Tessellation, m: int, ax: Axes) -> None:
    k, jump = tessellation.active.k, tessellation.active.points[m]
    limits, distances = tessellation.cells[m], tessellation.distances[m]
    (top, bottom), (left, right) = limits
    ax.add_patch(Rectangle((left, top), right - left, bottom - top, fill=False, color=BLUE))
    for (row, y), (column, x) in [
        (a, b)
        for a in enumerate([top, jump[0] + k - 1])
        for b in enumerate([left, jump[1] + k - 1])
    ]:
        height, width = distances[0, row], distances[1, column]
        ax.add_patch(Rectangle((x, y), width, height, facecolor=SKY, alpha=0.3, edgecolor=BLUE))
        name = f"$d^{{{'-+'[row]},{'-+'[column]}}}$\n{height} × {width}"
        ax.text(x + width / 2, y + height / 2, name, ha="center", va="center", fontsize=9)
    _dots(ax, jump + np.indices((k, k)).reshape(2, -1).T, int(np.ptp(limits, axis=1).max()), BLACK)
    _frame(ax, f"The cell of the jump {point_name(jump)}, k = {k}", limits)


def draw_bounds(bounds: PaperBounds, ax: Axes) -> None:
    active = bounds.tessellation.active
    truth, bound = bounds._truth, bounds.antiprojections
    where = ""
    if active.d > 1:  # the line through the longest antiprojection
        line = np.unravel_index(truth.argmax(), truth.shape)[:-1]
        truth, bound = truth[line], bound[line]
        where = f", at {point_name(line)} on the other ax{'is' if active.d == 2 else 'es'}"
    ax.plot(bound, "--", color=ORANGE, label="bound of Lemma 5.10")
    ax.plot(truth, color=BLUE, label="exact")
    if active.k > 1:
        ax.set_yscale("log", nonpositive="mask")
    ax.grid(axis="y", color=GREY, alpha=0.2)
    along = f" on axis {active.d - 1}" if where else ""
    label(ax, f"Antiprojections, k = {active.k}{where}", f"position{along}", "length")
    legend(ax)
