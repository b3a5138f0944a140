"""Draws the picture in the README: python docs/overview.py"""

from pathlib import Path

from matplotlib.figure import Figure

import tfverify as tv

if __name__ == "__main__":
    figure = Figure(figsize=(14.5, 3.7), layout="constrained")
    results = [
        [tv.omega(k) for k in (1, 2, 4, 8, 16, 32)],
        tv.compare_grids(2, 2, 4096),
        tv.sparsity_chain(tv.ActiveSet(240, 3, [70, 160]), [1, -1]),
    ]
    for result, ax in zip(results, figure.subplots(1, 3), strict=True):
        tv.plot(result, ax)
    figure.savefig(Path(__file__).with_suffix(".png"), dpi=110)
