"""``tfverify tables``"""

from typing import Annotated

import typer

from tfverify.cli.common import Json, at_most_one, print_json


def tables(
    d: Annotated[int, typer.Option("-d", metavar="D", help="The largest dimension.")] = 3,
    k: Annotated[int, typer.Option("-k", metavar="K", help="The largest order.")] = 4,
    remarks: Annotated[
        bool, typer.Option("--remarks", help="Add the regular-grid and TV-dependent rates.")
    ] = False,
    latex: Annotated[bool, typer.Option("--latex", help="Print LaTeX.")] = False,
    csv: Annotated[bool, typer.Option("--csv", help="Print CSV, one entry per row.")] = False,
    json: Json = False,
) -> None:
    """Derive Tables 1 and 2, to any size."""
    at_most_one(latex=latex, csv=csv, json=json)

    from tfverify._support.exact import text
    from tfverify._support.tables import Table
    from tfverify.rates.tables import adaptive_table, slow_table

    derived = {"table-1": adaptive_table(d, k), "table-2": slow_table(d, k)}
    if remarks:
        derived["regular-grid"] = slow_table(d, k, grid="regular")
        derived["log"] = slow_table(d, k, of="log")
        derived["tv"] = slow_table(d, k, of="tv")
    if not (csv or json):
        print("\n\n".join(table.to_latex() if latex else str(table) for table in derived.values()))
        return
    header = ["table", "d", "k", "exponent"]
    rows = [
        [name, str(dimension), str(order), text(entry)]
        for name, table in derived.items()
        for dimension, row in zip(table.dimensions, table.entries, strict=True)
        for order, entry in zip(table.orders, row, strict=True)
    ]
    if json:
        print_json("tables", entries=[dict(zip(header, row, strict=True)) for row in rows])
    else:
        print(Table("", header, rows).to_csv(), end="")
