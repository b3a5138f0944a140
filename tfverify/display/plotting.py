"""``plot``: one entry point for every result that has a picture."""

from collections.abc import Callable
from typing import Any

from matplotlib.axes import Axes

from tfverify._support.charts import Chart
from tfverify._support.inputs import InputError
from tfverify.claims.evidence import Evidence
from tfverify.display import canvas, profile_plots
from tfverify.profiles.certificate import Certificate
from tfverify.profiles.discrete import DiscreteProfile
from tfverify.profiles.profile import Profile


def _draw_evidence(evidence: Evidence, ax: Axes) -> None:
    if not evidence.charts:
        raise InputError("this evidence has no chart")
    canvas.draw_chart(evidence.charts[0], ax)


_ON_ONE_AXES: dict[type, Callable[..., None]] = {
    Chart: canvas.draw_chart,
    Evidence: _draw_evidence,
    Profile: profile_plots.draw_profile,
    Certificate: profile_plots.draw_certificate,
    DiscreteProfile: profile_plots.draw_discrete,
}


def plot(result: Any, ax: Axes | None = None, **options: Any) -> Axes:
    """Draw a result, on ``ax`` or on a new figure, and return the axes.

    A profile takes the option ``derivative``.

    >>> from matplotlib.figure import Figure
    >>> from tfverify import omega
    >>> plot(omega(5), Figure().subplots(), derivative=1).get_xlabel()
    'x'
    """
    draw = _ON_ONE_AXES.get(type(result))
    if draw is None:
        raise InputError(f"there is no plot for a {type(result).__name__}")
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(figsize=canvas.SIZE, layout="constrained").subplots()
    draw(result, ax, **options)
    return ax
