"""``tfverify denoise``"""

import sys
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from tfverify._support.files import require_writable
from tfverify._support.inputs import InputError
from tfverify.cli.common import Json, Plot, option, print_json, require_distinct, require_plot

if TYPE_CHECKING:
    from tfverify.solver.denoiser.whole_tensor import Denoised


def denoise(
    source: Annotated[Path, typer.Argument(metavar="IN", help=".npy, .csv, .tsv, .png or .tif")],
    k: Annotated[int, typer.Option("-k", metavar="K", help="Pieces have degree K - 1.")],
    out: Annotated[Path, typer.Option("-o", "--out", metavar="OUT", help="Any of those kinds.")],
    sigma: Annotated[float | None, option("S", "The size of the noise, if known.")] = None,
    lam: Annotated[str, option("RULE", "sure, theory, or one lambda for all margins.")] = "sure",
    plot: Plot = None,
    column: Annotated[
        list[str] | None, option("C", "Columns, by name or number from 1: b or 2,5 or Jan-Dec.")
    ] = None,
    header: Annotated[
        bool | None, typer.Option("--header/--no-header", help="Whether a row of numbers is one.")
    ] = None,
    labels: Annotated[int | None, option("N", "How many leading columns are labels.")] = None,
    delimiter: Annotated[str | None, option("CHAR", "A character, tab or space.")] = None,
    decimal: Annotated[str | None, option("CHAR", "The decimal mark: . or ,")] = None,
    encoding: Annotated[str | None, option("NAME", "As in cp1250.")] = None,
    skip_rows: Annotated[int | None, option("N", "How many lines to pass over at the top.")] = None,
    missing: Annotated[
        list[str] | None, option("CODE", "A number that marks a missing value, or none.")
    ] = None,
    json: Json = False,
) -> int:
    """Denoise a series, a table, an image or a stack."""
    require_plot(plot)
    require_writable(out)
    require_distinct(source, out, plot)

    from tfverify import data_files

    data_files.checked_kind(out)
    options = data_files.TableOptions(
        column or None, header, labels, delimiter, decimal, encoding, skip_rows, missing or None
    )
    data = data_files.read(source, options)
    data_files.require_fits(out, data)
    if data.table and data.values.ndim == 2 and data.values.shape[1] <= k < len(data.values):
        raise InputError(
            f"{source}: a matrix needs more than k = {k} columns, and this has "
            f"{data.values.shape[1]}: choose one series with --column"
        )

    from tfverify.solver.denoiser import whole_tensor
    from tfverify.solver.estimator.fitting import without_convergence_warnings

    with without_convergence_warnings(), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        result = whole_tensor.denoise(data.values, k, sigma, lam=_rule(lam), progress=True)
    if plot:
        from tfverify.display.canvas import save
        from tfverify.display.fit_plots import fit_figure

        save(fit_figure(result), plot)
    data_files.write(out, result.fitted, data)
    doubts = [*(data.table.doubts if data.table else []), *(str(one.message) for one in caught)]
    if json:
        print_json("denoised", read=data.reading, warnings=doubts, **_summary(result))
    else:
        print(f"Read {data.reading}.\n{result}\nWrote {out}.")
    for doubt in doubts:
        print(f"warning: {doubt}", file=sys.stderr)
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
