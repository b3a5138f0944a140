"""Reading a user's data file, and writing the result in the same form."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from tfverify._support.files import replacing
from tfverify._support.inputs import InputError
from tfverify.data_files import binary, tables
from tfverify.data_files.dialect import TableOptions
from tfverify.tensors.arrays import Array, Floats

TABLES = (".csv", ".tsv", ".txt", ".dat", ".data", ".tab", ".asc", ".prn", ".xy")
BINARY = {".npy": binary.read_npy, ".png": binary.read_png}
BINARY |= dict.fromkeys((".tif", ".tiff"), binary.read_tiff)
MAX_TABLE_BYTES, MAX_BINARY_BYTES = 2**26, 2**29


@dataclass(frozen=True)
class DataFile:
    """The values, how they were read in words, and the table that they came from, if any."""

    values: Array
    reading: str
    table: tables.TableFile | None = None


def checked_kind(path: Path) -> str:
    if (suffix := path.suffix.lower()) not in (*TABLES, *BINARY):
        raise InputError(f"{path} is of an unknown kind: use {', '.join((*TABLES, *BINARY))}")
    return suffix


def read(path: Path, options: TableOptions) -> DataFile:
    limit = MAX_TABLE_BYTES if (kind := checked_kind(path)) in TABLES else MAX_BINARY_BYTES
    if not path.is_file():
        raise InputError(f"there is no file {path}")
    if path.stat().st_size > limit:
        raise InputError(f"{path} is larger than the limit of {limit >> 20} MiB for its kind")
    try:
        if kind in TABLES:
            table = tables.TableFile(path.read_bytes(), options)
            return DataFile(table.values, table.reading, table)
        if options != TableOptions():
            raise InputError("the options for tables do not apply to this kind of file")
        values = binary.read_with(BINARY[kind], path)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return DataFile(values, f"an array of shape {values.shape} and type {values.dtype}")


def require_fits(path: Path, source: DataFile) -> None:
    """Refuse, before the work, an output that cannot hold the result."""
    kind, d = checked_kind(path), source.values.ndim
    if (d > 2 and kind in (*TABLES, ".png")) or (d < 2 and kind in (".png", ".tif", ".tiff")):
        raise InputError(f"{path} cannot hold a tensor with {d} axes: write .npy instead")
    if kind == ".png" and source.values.dtype.str[1:] not in ("u1", "u2"):
        raise InputError(f"{path} can hold only 8- or 16-bit images: write .tif or .npy instead")


def write(path: Path, values: Floats, source: DataFile) -> None:
    kind = checked_kind(path)
    with replacing(path) as scratch, scratch.open("wb") as file:
        if kind in TABLES:
            file.write(tables.written(values, source.table, kind))
        elif kind == ".npy":
            np.save(file, values)
        else:
            binary.write_image(file, values, source.values.dtype, kind)
