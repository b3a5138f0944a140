"""Pictures of interpolating tensors and of the chain of bounds on Γ²."""

import textwrap
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from tfverify.display.canvas import BLACK, BLUE, GREY, ORANGE, RED, label, legend
from tfverify.display.fit_plots import draw_tensor
from tfverify.geometry.active_set import ActiveSet
from tfverify.geometry.bounds import paper_bounds
from tfverify.sparsity.chain import STEPS, SparsityChain
from tfverify.sparsity.effective import EffectiveSparsity
from tfverify.sparsity.interpolation import InterpolatingTensor
from tfverify.sparsity.worst_case import WorstCase
from tfverify.tensors.arrays import Floats


def _draw_within_room(w: Floats, weights: Floats, active: ActiveSet, ax: Axes, title: str) -> None:
    if w.ndim > 1:
        draw_tensor(w, ax, title)
        if w.ndim == 2:
            ax.plot(*active.points.T[::-1], "+", color=BLACK)
        return
    ax.fill_between(
        range(len(w)), weights - 1, 1 - weights, color=GREY, alpha=0.25, lw=0, label="|w| ≤ 1 − v"
    )
    ax.plot(w, color=BLUE, label="w")
    ax.plot(active.points[:, 0], w[active.points[:, 0]], "o", color=RED, ms=4, label="signs")
    label(ax, title, "position", "w")
    legend(ax)


def draw_interpolating_tensor(tensor: InterpolatingTensor, ax: Axes) -> None:
    title = f"The tensor of equation (3), k = {tensor.active.k}"
    _draw_within_room(
        tensor.values, paper_bounds(tensor.tessellation).weights, tensor.active, ax, title
    )


def draw_effective_sparsity(result: EffectiveSparsity, ax: Axes) -> None:
    title = f"The best w, k = {result.active.k}: n‖D′w‖² = {result.upper:.4g}"
    _draw_within_room(result.w, result.weights, result.active, ax, title)


def draw_worst_case(result: WorstCase, ax: Axes) -> None:
    draw_effective_sparsity(result.hardest, ax)


def draw_chain(chain: SparsityChain, ax: Axes) -> None:
    for (constant, values), colour, marker in zip(
        chain.steps.items(), (BLUE, ORANGE), "os", strict=False
    ):
        upper, lower = np.array([(value.upper, value.lower) for value in values]).T
        name = f"C = {constant:.4g}" + ("" if chain.valid[constant] else " (last tensor NOT valid)")
        ax.errorbar(
            range(3), upper, [upper - lower, 0 * upper], color=colour, marker=marker, label=name
        )
    ax.axhline(chain.order, color=BLACK, linestyle="--", label="order expression of Lemma 5.13")
    ax.set(yscale="log", xlim=(-0.35, 2.35))
    ax.set_xticks(range(3), [textwrap.fill(step, 18) for step in STEPS], fontsize=9)
    order = chain.order
    ax.secondary_yaxis(
        "right", (partial(np.multiply, 1 / order), partial(np.multiply, order))
    ).set_ylabel("hidden constant")
    active = chain.tessellation.active
    label(
        ax,
        f"Where the proof loses: k = {active.k}, s = {active.size}",
        "step of the proof",
        "bound on Γ²",
    )
    legend(ax)
