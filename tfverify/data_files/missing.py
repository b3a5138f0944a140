"""Finding missing values, which may be spelled as numbers."""

import re
from collections.abc import Iterator

import numpy as np

from tfverify.data_files.cells import matches
from tfverify.tensors.arrays import Array


def faults(values: Array, codes: list[str], notes: list[str]) -> Iterator[tuple[int, int, str]]:
    for i, j in np.argwhere(~np.isfinite(values)):
        yield i, j, "is not a number" + ("" if i else ". To start lower, pass --skip-rows N")
    for i, j in np.argwhere(np.isin(values, _numbers_in(codes))):
        yield i, j, "marks a missing value: fill it in or cut it out"
    # A code is an extreme value that a note calls missing, or nines far from all other values.
    noted = _numbers_in([note for note in notes if re.search(r"(?i)missing|\bfill|no.?data", note)])
    unique = np.unique(values)
    nines = matches(r"-?9\.?9[9.]*0?(e\+\d+)?$", unique.astype(str))
    low, high = unique[~nines | nines.all()][[0, -1]].tolist()
    far = (unique < min(2 * low - high, 0) * (low < 0)) | (unique > max(2 * high - min(low, 0), 98))
    likely = [*unique[nines & far], *{*noted} & {unique[0], unique[-1]}]
    for i, j in np.argwhere(np.isin(values, likely) & ("none" not in map(str.lower, codes))):
        yield i, j, "seems to mark a missing value: fill it in, or deny that with --missing none"


def _numbers_in(texts: list[str]) -> list[float]:
    text = " ".join(texts).replace("−", "-").replace(",", ".")
    return list(map(float, re.findall(r"-?\b\d+(?:\.\d+)?(?:[eE][-+]?\d+)?", text)))
