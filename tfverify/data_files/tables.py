"""A table's values, and the same table again with other values in their place."""

import csv
import io
import re
from itertools import product

import numpy as np

from tfverify._support.inputs import InputError, integer, shown
from tfverify._support.tables import spreadsheet_safe
from tfverify.data_files import axis, block, columns, dialect, missing
from tfverify.data_files.cells import Cells
from tfverify.tensors.arrays import Floats


class TableFile:
    """``reading`` says what was taken for data and ``doubts`` what may be wrong with that."""

    def __init__(self, raw: bytes, options: dialect.TableOptions) -> None:
        text, self.encoding = dialect.decode(raw, options.encoding)
        self.newline = "\r\n" if "\r\n" in text else "\n"
        declared = re.match(r"sep=(.)\r?\n", text)  # Excel's way to name the delimiter
        lines = io.StringIO(text, newline="").readlines()
        skip = integer(options.skip_rows or int(bool(declared)), "--skip-rows", 0, len(lines))
        text = "".join(lines[skip:])
        self.delimiter = sep = declared[1] if declared else dialect.find_delimiter(text, options)
        self.cells = [dialect.parse(s, sep)[0] for s in lines[:skip]] + dialect.parse(text, sep)
        rows = [[] if re.match(r"# |#$", sep.join(row)) else row for row in self.cells]
        rows[:skip] = [[] for _ in range(skip)]
        self.decimal = dialect.find_decimal(rows, sep, options)
        self._find_data(Cells(rows, self.decimal), options)

    @np.errstate(all="ignore")  # a cell may hold 1e999, which is refused in its turn
    def _find_data(self, cells: Cells, options: dialect.TableOptions) -> None:
        rows, headings = block.find_block(cells, options.header)
        wanted = [options.column] if isinstance(options.column, str) else options.column or []
        # Of several, such as names and units, the one that is asked for or names the axis is used.
        headings.sort(key=lambda row: (row.count(""), not axis.AXIS_NAME.fullmatch(row[0])))
        names = max(headings, key=lambda row: bool({*wanted} & {*row}))
        chosen = sorted({c for one in wanted for c in columns.chosen_columns(one.strip(), names)})
        self.doubts: list[str] = []
        if not wanted and options.labels is None:
            chosen, self.doubts = columns.signal_columns(cells, rows, names)
        if not (chosen := chosen or list(range(max(options.labels or 0, 0), len(names)))):
            raise InputError("--labels leaves no column of data")
        if columns.SUMMARY.fullmatch(cells.texts[rows[-1], 0]):
            raise InputError(f"row {rows[-1] + 1} is a summary, not data: delete it")
        self.doubts += axis.doubts(cells, rows, names, chosen, options.labels is not None)
        notes = [" ".join(self.cells[r]) for r in {*range(len(self.cells))} - {*rows}]
        values = cells.numbers[rows][:, chosen]
        for i, j, fault in missing.faults(values, options.missing or [], notes):
            name = f" ({shown(names[chosen[j]])})" if names[chosen[j]] else ""
            cell = shown(text) if (text := cells.texts[rows[i], chosen[j]]) else "an empty cell"
            raise InputError(f"row {rows[i] + 1}, column {chosen[j] + 1}{name}: {cell} {fault}")
        self.values, self.places = values.ravel() if 1 in values.shape else values, (rows, chosen)
        first, last = (repr(names[c]) if names[c] else str(c + 1) for c in (chosen[0], chosen[-1]))
        which = f"{len(chosen)} columns, {first} to {last}" if chosen[1:] else f"column {first}"
        comma = ", with decimal commas" if self.decimal == "," else ""
        skipped = rows[-1] + 1 - rows[0] - len(rows)
        gaps = f", leaving out {skipped} empty rows between them" if skipped else ""
        self.reading = f"rows {rows[0] + 1} to {rows[-1] + 1} of {which}{comma}{gaps}"


def written(values: Floats, table: TableFile | None, kind: str) -> bytes:
    if table is None:
        lines = (map(repr, row) for row in values.reshape(len(values), -1).tolist())
        return "".join(("\t" if kind == ".tsv" else ",").join(row) + "\n" for row in lines).encode()

    def kept(cell: str) -> str:
        return cell if dialect.number(cell, table.decimal) is not None else spreadsheet_safe(cell)

    cells = [list(map(kept, row)) for row in table.cells]
    for (row, column), value in zip(product(*table.places), values.ravel().tolist(), strict=True):
        cells[row][column] = repr(value).replace(".", table.decimal)
    delimiter = "\t" if kind == ".tsv" else table.delimiter
    if kind == ".csv" and delimiter in "\t ":
        delimiter = "," if table.decimal == "." else ";"
    if table.delimiter == " " != delimiter:  # the words of a title are no cells
        width = len(cells[table.places[0][0]])
        for row in cells[: table.places[0][0]]:
            row[:] = [" ".join(row)] if row and (len(row) > width or row[0] == "#") else row
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=table.newline).writerows(cells)
    return text.getvalue().encode(table.encoding)
