"""How a table is spelled: its encoding, its delimiter and its numbers."""

import codecs
import csv
import io
import re
from collections.abc import Iterable
from dataclasses import dataclass

from tfverify._support.inputs import InputError, shown

Rows = list[list[str]]

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_NAMED_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " "}
_NUMBERS = {
    mark: re.compile(
        rf"[+-]?(?:(?:[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+|\d+)(?:[{mark}]\d*)?|[{mark}]\d+)"
        r"(?:[eE][+-]?\d+)?"
    )
    for mark, group in (".,", ",.")
}
_SPACED_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}( \d{3})+([.,]\d+)?")
_LOOKALIKES = str.maketrans("−–．\u00a0\u202f\u2009", "--.   ")


@dataclass(frozen=True)
class TableOptions:
    """What the user said about a table. None means: work it out."""

    column: str | None = None
    header: bool | None = None
    labels: int | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None


def decode(raw: bytes, encoding: str | None) -> tuple[str, str]:
    """The text and its encoding.

    A legacy code page cannot be told from its bytes, and need not be: digits are the same in all
    of them, and the labels are written back byte for byte.
    """
    if raw.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError("it is a spreadsheet or an archive: export it as CSV")
    candidates = [name for mark, name in _MARKS if raw.startswith(mark)][:1]
    if not candidates and 5 * raw[:200].count(0) > len(raw[:200]):
        candidates = ["utf-16-le" if raw[1::2].count(0) > raw[::2].count(0) else "utf-16-be"]
    for name in [encoding] if encoding else candidates or ["utf-8", "cp1252", "latin-1"]:
        try:
            return raw.decode(name).lstrip("\ufeff").rstrip("\x1a"), name
        except LookupError:
            raise InputError(f"there is no encoding {shown(name)}") from None
        except UnicodeError:
            continue
    raise InputError(f"it is not text in the encoding {name}: name the right one with --encoding")


def parse(text: str, delimiter: str) -> Rows:
    lines: Iterable[str] = io.StringIO(text, newline="")
    if delimiter == " ":
        lines = (line.strip() for line in lines)
    try:
        return list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"it is not a table: {error}") from None


def number(cell: str, decimal: str) -> float | None:
    cleaned = cell.translate(_LOOKALIKES).strip()
    if not _NUMBERS[decimal].fullmatch(cleaned):
        return None
    return float(re.sub(rf"[^-+\deE{decimal}]", "", cleaned).replace(",", "."))


def find_delimiter(text: str, options: TableOptions) -> str:
    """csv.Sniffer takes decimal commas for delimiters, so each candidate is tried in turn."""
    if options.delimiter:
        delimiter = _NAMED_DELIMITERS.get(options.delimiter, options.delimiter)
        if len(delimiter) != 1 or delimiter in '"\r\n':
            raise InputError("--delimiter takes one character, or the word tab or space")
        return delimiter
    sample = text[:200_000]
    for delimiter in "\t;|, ":
        rows = [row for row in parse(sample, delimiter) if any(row) and row[0][:1] != "#"]
        split = [row for row in rows if len(row) > 1]
        if delimiter == "," and split and _commas_are_decimal(rows, options):
            return ";"
        if delimiter == " " and all(_SPACED_THOUSANDS.fullmatch(" ".join(r)) for r in split[1:]):
            break
        if 2 * len(split) > len(rows) and (
            delimiter != " " or number(split[-1][-1], ".") is not None
        ):
            return delimiter
    return ","


def _commas_are_decimal(rows: Rows, options: TableOptions) -> bool:
    """Whether lines such as 1,5 are one number each."""
    joined = [",".join(row) for row in rows]
    like_decimals = [
        bool(re.fullmatch(r"[+-]?\d+(,\d+)?([eE][+-]?\d+)?\s*", line)) for line in joined
    ]
    if 2 * sum(like_decimals) <= len(rows) or not any("," in line for line in joined[1:]):
        return False
    if options.decimal:
        return options.decimal == ","
    start = like_decimals.index(True)
    body = [row for row, like in zip(rows, like_decimals, strict=True) if like]
    if all(len(row) == 1 for row in body) or (start and len(rows[start - 1]) == 2):
        return False
    if start or any(len(row) == 1 or re.match(r"0\d", row[1]) for row in body):
        return True
    raise InputError(
        f"{joined[0]} may be one number or two: pass --decimal , for one or --delimiter , for two"
    )


def find_decimal(rows: Rows, delimiter: str, options: TableOptions) -> str:
    if options.decimal:
        if options.decimal not in _NUMBERS:
            raise InputError("--decimal takes . or ,")
        return options.decimal
    votes, doubtful, whole = dict.fromkeys(".,", 0), [], False
    for line, row in enumerate(rows[:5000], 1):
        for cell in row:
            point, comma = number(cell, "."), number(cell, ",")
            if (point is None) != (comma is None):
                votes["." if comma is None else ","] += 1
            elif point != comma:
                doubtful.append((line, cell))
            else:
                whole |= point is not None and abs(point) < 1000
    if any(votes.values()) or not doubtful:
        return max(votes, key=votes.__getitem__)
    # Every mark is followed by three digits, as in 1,234.
    line, cell = doubtful[0]
    mark, usual = "," if "," in cell else ".", {",": ".", ";": ","}.get(delimiter)
    if delimiter == ";" and max(map(len, rows)) == 1:  # no semicolon was seen, so it is no hint
        usual = None
    if mark == usual or (mark == "." and not (whole and usual)):
        return mark
    raise InputError(
        f"row {line}: in {cell} the mark may be a decimal one or separate thousands: "
        "say which is the decimal mark with --decimal . or --decimal ,"
    )
