"""How a table is spelled: its encoding, its delimiter and its numbers."""

import csv
import io
import re
from dataclasses import dataclass
from itertools import pairwise

from tfverify._support.inputs import InputError, shown

Rows = list[list[str]]

_MARKS = {b"\xff\xfe\0\0": "utf-32", b"\0\0\xfe\xff": "utf-32", b"\xef\xbb\xbf": "utf-8-sig"}
_MARKS |= {b"\xff\xfe": "utf-16", b"\xfe\xff": "utf-16"}
_NUMBER = r"[+-]?(?:[1-9]\d{0,2}(?:[G '’]\d{3})+|\d+|(?=[M]\d))(?:[M]\d*)?(?:[eE][+-]?\d+)?"
_NUMBERS = {m: re.compile(_NUMBER.replace("M", m).replace("G", g)) for m, g in (".,", ",.")}
_WHOLE_LINE = {",": r"[+-]?\d+(,\d+)?([eE][+-]?\d+)?\s*", " ": r"-?\d{1,3}( \d{3})*([.,]\d+)?"}
_LOOKALIKES = str.maketrans("−–．\u00a0\u202f\u2009", "--.   ")


@dataclass(frozen=True)
class TableOptions:
    """What the user said about a table. None means: work it out."""

    column: str | list[str] | None = None
    header: bool | None = None
    labels: int | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    skip_rows: int | None = None
    missing: list[str] | None = None


def decode(raw: bytes, encoding: str | None) -> tuple[str, str]:
    """A legacy code page need not be known: digits agree, and labels go back byte for byte."""
    if raw.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError("it is a spreadsheet or an archive: export it as CSV")
    candidates = [name for mark, name in _MARKS.items() if raw.startswith(mark)][:1]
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
    lines = (s.strip() if delimiter == " " or s.isspace() else s for s in io.StringIO(text, ""))
    try:
        return list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"it is not a table: {error}") from None


def number(cell: str, decimal: str) -> float | None:
    if not _NUMBERS[decimal].fullmatch(cleaned := cell.translate(_LOOKALIKES).strip()):
        return None
    return float(re.sub(rf"[^-+\deE{decimal}]", "", cleaned).replace(",", "."))


def find_delimiter(text: str, options: TableOptions) -> str:
    """csv.Sniffer takes decimal commas for delimiters, so each candidate is tried in turn."""
    if given := options.delimiter:
        delimiter = {"tab": "\t", "\\t": "\t", "space": " "}.get(given, given)
        if len(delimiter) != 1 or delimiter in '"\r\n':
            raise InputError("--delimiter takes one character, or the word tab or space")
        return delimiter
    for delimiter in "\t;|, ":
        rows = [row for row in parse(text[:200_000], delimiter) if any(row) and row[0][:1] != "#"]
        counted = [row for row in rows if re.search(r"\d", "".join(row))]
        lower = counted[len(counted) // 2 :] if counted[5:] else counted  # clear of any preamble
        if delimiter in _WHOLE_LINE and _is_inside_numbers(delimiter, rows, lower, options):
            return ";" if delimiter == "," else ","
        if 2 * sum(len(row) > 1 for row in lower) > len(lower):
            if all(re.fullmatch(r"(-?\d+(,\d+)? +)+-?\d+,\d+", delimiter.join(r)) for r in lower):
                raise InputError("spaces or commas may separate its cells: pass --delimiter")
            return delimiter
    return ","


def _is_inside_numbers(mark: str, rows: Rows, lower: Rows, options: TableOptions) -> bool:
    """Whether lines such as 1,5 or 1 500 are one number each."""
    body = [row for row in rows if re.fullmatch(_WHOLE_LINE[mark], mark.join(row))]
    alike = sum(bool(re.fullmatch(_WHOLE_LINE[mark], mark.join(row))) for row in lower)
    if alike <= len(lower) * (0.5 if mark == "," else 0.9) or max(map(len, body)) == 1:
        return False
    if options.decimal:
        return mark == " " or options.decimal == ","
    if (start := rows.index(body[0])) and len(rows[start - 1]) == max(map(len, body)):
        return False
    if any(len(row) == 1 or re.match(r"0\d", row[1]) for row in body):
        return True
    steps = {float(b[0]) - float(a[0]) for a, b in pairwise(body)}
    if start and (len(steps) > 1 or 0 in steps or not body[4:]):  # else an axis, and counts
        return True
    advice = f"pass --decimal , for one or --delimiter {mark.strip() or 'space'} for several"
    raise InputError(f"{mark.join(body[0])[:40]} may be one number or several: {advice}")


def find_decimal(rows: Rows, delimiter: str, options: TableOptions) -> str:
    if options.decimal and options.decimal not in _NUMBERS:
        raise InputError("--decimal takes . or ,")
    read = [(cell, number(cell, "."), number(cell, ",")) for row in rows[:5000] for cell in row]
    votes = [".,"[dot is None] for _, dot, comma in read if (dot is None) != (comma is None)]
    doubtful = next((cell for cell, dot, comma in read if dot != comma), None)
    if options.decimal or votes or not doubtful:
        return options.decimal or max(".,", key=votes.count)
    # Every mark is followed by three digits, as in 1,234. A semicolon hints only if one was seen.
    usual = "." if delimiter == "," else "," * (delimiter == ";" and max(map(len, rows)) > 1)
    whole = any(dot is not None and dot == comma and abs(dot) < 1000 for _, dot, comma in read)
    if (mark := ".,"["," in doubtful]) == usual or (mark == "." and not (whole and usual)):
        return mark
    line = next(line for line, row in enumerate(rows, 1) if doubtful in row)
    advice = "say which is the decimal mark with --decimal . or --decimal ,"
    raise InputError(f"row {line}: the mark in {doubtful} may separate thousands: {advice}")
