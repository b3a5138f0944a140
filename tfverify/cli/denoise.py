"""``tfverify denoise``"""

import sys
from itertools import combinations
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from tfverify._support.files import require_writable
from tfverify._support.inputs import InputError
from tfverify.cli.common import Json, Plot, option, print_json, require_plot

if TYPE_CHECKING:
    from tfverify.solver.whole_tensor import Denoised


def denoise(
    source: Annotated[Path, typer.Argument(metavar="IN", help=".npy, .csv, .tsv, .png or .tif")],
    k: Annotated[int, typer.Option("-k", metavar="K", help="Pieces have degree K - 1.")],
    out: Annotated[Path, typer.Option("-o", "--out", metavar="OUT", help="Any of those kinds.")],
    sigma: Annotated[float | None, option("S", "The size of the noise, if known.")] = None,
    lam: Annotated[str, option("RULE", "sure, theory, or one lambda for all margins.")] = "sure",
    plot: Plot = None,
    column: Annotated[str | None, option("C", "One column, by name or number from 1.")] = None,
    header: Annotated[
        bool | None, typer.Option("--header/--no-header", help="Whether a row of numbers is one.")
    ] = None,
    labels: Annotated[int | None, option("N", "How many leading columns are labels.")] = None,
    delimiter: Annotated[str | None, option("CHAR", "A character, tab or space.")] = None,
    decimal: Annotated[str | None, option("CHAR", "The decimal mark: . or ,")] = None,
    encoding: Annotated[str | None, option("NAME", "As in cp1250.")] = None,
    json: Json = False,
) -> int:
    """Denoise a series, a table, an image or a stack."""
    require_plot(plot)
    require_writable(out)
    for a, b in combinations(filter(None, (source, out, plot)), 2):
        if a.resolve() == b.resolve() or (a.exists() and b.exists() and a.samefile(b)):
            raise InputError(f"{b} would overwrite {a}: choose another name")

    from tfverify.cli import files

    files.checked_kind(out)
    data = files.read(
        source, files.TableOptions(column, header, labels, delimiter, decimal, encoding)
    )
    files.require_fits(out, data)

    from tfverify.solver import whole_tensor
    from tfverify.solver.estimator import without_convergence_warnings

    with without_convergence_warnings():
        result = whole_tensor.denoise(data.values, k, sigma, lam=_rule(lam), progress=True)
    if plot:
        from tfverify.display.canvas import save
        from tfverify.display.fit_plots import fit_figure

        save(fit_figure(result), plot)
    files.write(out, result.fitted, data)
    if json:
        print_json("denoised", read=data.reading, **_summary(result))
    else:
        print(f"Read {data.reading}.\n{result}\nWrote {out}.")
    if result.sigma == 0 and sigma is None:
        print(
            "note: the noise was estimated as 0. If there is some, pass --sigma.", file=sys.stderr
        )
    return 0 if result.converged else 1


def _rule(lam: str) -> str | float:
    try:
        return float(lam)
    except ValueError:
        return lam


def _summary(result: "Denoised") -> dict[str, Any]:
    margins = [
        {
            "margin": key,
            "lam": m.fit.lam,
            "jumps": m.fit.jumps,
            "share": m.share,
            "gap": min(m.fit.gap, 1e300),
        }
        for key, m in result.margins.items()
    ]
    return {
        "shape": result.data.shape,
        "k": result.k,
        "sigma": result.sigma,
        "converged": result.converged,
        "margins": margins,
    }
