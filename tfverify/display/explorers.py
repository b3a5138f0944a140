"""Sliders for profiles, grids and fits. They need the extra ``notebooks``."""

import io
import math
from collections.abc import Callable
from html import escape
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from tfverify._support.inputs import InputError, integer
from tfverify.display.canvas import new_figure
from tfverify.display.fit_plots import draw_fit, draw_tensor
from tfverify.display.geometry_plots import draw_active_set
from tfverify.display.profile_plots import draw_profile
from tfverify.geometry.antiprojection import antiprojections
from tfverify.profiles.certificate import certify
from tfverify.profiles.matching import omega, w
from tfverify.rates.experiments.grids import GRIDS
from tfverify.solver.estimator.fitting import lambda_max, trend_filter
from tfverify.tensors.arrays import as_floats, checked_order


def _widgets() -> Any:
    try:
        import ipywidgets
    except ImportError:
        raise ImportError(
            "the explorers need the extra 'notebooks': in the project's folder run "
            "make lab, or pip install '.[notebooks]'"
        ) from None
    return ipywidgets


def _slider(name: str, value: int, least: int, most: int) -> Any:
    value = integer(value, name, least, most)
    return _widgets().IntSlider(
        value, min=least, max=most, description=name, continuous_update=False
    )


def _explorer(draw: Callable[..., str], **controls: Any) -> Any:
    """``draw`` fills a figure from the controls' values, and returns a caption."""
    widgets = _widgets()
    picture, caption = (
        widgets.Image(format="png", layout={"width": "100%", "max_width": "900px"}),
        widgets.HTML(),
    )

    def redraw(change: object = None) -> None:
        figure, buffer = new_figure((10, 3.8)), io.BytesIO()
        try:
            caption.value = escape(draw(figure, **{name: c.value for name, c in controls.items()}))
        except InputError as error:  # a widget's callback has nowhere else to say it
            caption.value = escape(str(error))
            figure.clear()
        figure.savefig(buffer, format="png", dpi=100)
        picture.value = buffer.getvalue()

    for control in controls.values():
        control.observe(redraw, "value")
    redraw()
    row = widgets.HBox(list(controls.values()), layout={"flex_flow": "row wrap"})
    return widgets.VBox([row, picture, caption])


def explore_profiles(k: int = 5) -> Any:
    """Sliders for the order and the derivative of ω and w.

    >>> type(explore_profiles()).__name__
    'VBox'
    """

    def draw(figure: Figure, k: int, derivative: int) -> str:
        profiles = omega(k), w(k)
        for profile, ax in zip(profiles, figure.subplots(1, 2), strict=True):
            draw_profile(profile, ax, derivative)
        return " ".join(repr(certify(profile)) for profile in profiles)

    return _explorer(draw, k=_slider("k", k, 1, 40), derivative=_slider("derivative", 0, 0, 10))


def explore_grids(side: int = 128) -> Any:
    """A choice of grid, with sliders for its size and order, beside its antiprojections."""
    shape = (integer(side, "side", 16, 1024),) * 2

    def draw(figure: Figure, kind: str, size: int, k: int) -> str:
        grid, (left, right) = GRIDS[kind](shape, k, size), figure.subplots(1, 2)
        lengths = antiprojections(grid)
        draw_active_set(grid, left)
        draw_tensor(lengths, right, "Length of the antiprojections", (0, lengths.max() or 1))
        return f"s = {grid.size} jumps, γ̃ = {lengths.max():.3g}"

    kind = _widgets().Dropdown(options=list(GRIDS), value="mesh", description="kind")
    return _explorer(draw, kind=kind, size=_slider("size", 3, 1, 7), k=_slider("k", 1, 1, 4))


def explore_fits(y: ArrayLike | None = None, k: int = 2) -> Any:
    """Sliders for λ and k of the trend filter, on your data or on a noisy curve."""
    if y is None:
        x = np.linspace(0, 1, 400)
        y = (
            np.sin(2 * math.pi * x)
            + 3 * abs(x - 0.6)
            + np.random.default_rng(0).normal(0, 0.2, 400)
        )
    data = as_floats(y, "y")
    k = checked_order(data.shape, k)

    def draw(figure: Figure, fraction: float, k: int) -> str:
        fit = trend_filter(data, k, lam=fraction * lambda_max(data, k), tol=1e-6)
        left, right = figure.subplots(1, 2, width_ratios=[2 if data.ndim == 1 else 1, 1])
        draw_fit(fit, left)
        draw_fit(fit, right, "residual")
        return repr(fit)

    fraction = _widgets().FloatLogSlider(
        1e-2, min=-7, max=0, description="λ / λ_max", continuous_update=False
    )
    return _explorer(
        draw, fraction=fraction, k=_slider("k", k, 1, max(k, min(6, min(data.shape) - 1)))
    )
