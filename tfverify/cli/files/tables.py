"""A table's values, and the same table again with other values in their place."""

import csv
import io
import re
from dataclasses import dataclass
from itertools import product

from tfverify._support.tables import spreadsheet_safe
from tfverify.cli.files import dialect
from tfverify.cli.files.dialect import Rows, TableOptions
from tfverify.cli.files.layout import Layout, find_layout
from tfverify.tensors.arrays import Floats


@dataclass(frozen=True)
class TableFile:
    values: Floats
    cells: Rows
    layout: Layout
    encoding: str
    delimiter: str
    decimal: str
    newline: str

    @property
    def reading(self) -> str:
        """What was taken for data, so that no guess is silent."""
        rows, columns, names = self.layout.rows, self.layout.columns, self.layout.names
        first, last = (
            repr(names[c]) if names[c] else str(c + 1) for c in (columns[0], columns[-1])
        )
        which = (
            f"column {first}" if len(columns) == 1 else f"{len(columns)} columns, {first} to {last}"
        )
        comma = ", with decimal commas" if self.decimal == "," else ""
        skipped = rows[-1] + 1 - rows[0] - len(rows)
        gaps = f", leaving out {skipped} empty rows between them" if skipped else ""
        return f"rows {rows[0] + 1} to {rows[-1] + 1} of {which}{comma}{gaps}"


def read_table(raw: bytes, options: TableOptions) -> TableFile:
    text, encoding = dialect.decode(raw, options.encoding)
    declared = re.match(r"sep=(.)\r?\n", text)  # Excel's way to name the delimiter
    delimiter = declared[1] if declared else dialect.find_delimiter(text, options)
    cells = dialect.parse(text, delimiter)
    considered = [[], *cells[1:]] if declared else cells
    decimal = dialect.find_decimal(considered, delimiter, options)
    layout, values = find_layout(considered, decimal, options)
    newline = "\r\n" if "\r\n" in text else "\n"
    series = values.ravel() if 1 in values.shape else values
    return TableFile(series, cells, layout, encoding, delimiter, decimal, newline)


def written(values: Floats, table: TableFile | None, kind: str) -> bytes:
    numbers = list(map(repr, values.ravel().tolist()))
    if table is None:
        width = len(numbers) // len(values)
        cells = [numbers[start : start + width] for start in range(0, len(numbers), width)]
        return _text(cells, "\t" if kind == ".tsv" else ",", "\n").encode()

    def kept(cell: str) -> str:
        return cell if dialect.number(cell, table.decimal) is not None else spreadsheet_safe(cell)

    cells = [list(map(kept, row)) for row in table.cells]
    for (row, column), number in zip(
        product(table.layout.rows, table.layout.columns), numbers, strict=True
    ):
        cells[row][column] = number.replace(".", table.decimal)
    delimiter = "\t" if kind == ".tsv" else table.delimiter
    if kind == ".csv" and delimiter in "\t ":
        delimiter = "," if table.decimal == "." else ";"
    return _text(cells, delimiter, table.newline).encode(table.encoding)


def _text(cells: Rows, delimiter: str, newline: str) -> str:
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=delimiter, lineterminator=newline).writerows(cells)
    return buffer.getvalue()
