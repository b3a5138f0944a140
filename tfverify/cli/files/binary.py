"""Arrays and greyscale images. Sizes are checked in the header, before anything is decoded."""

import logging
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
import tifffile
from PIL import Image, ImageSequence

from tfverify._support.inputs import InputError
from tfverify.tensors.arrays import Array, Floats, require_size

MAX_FILE_ENTRIES = 2**24
_COLOUR = "it is a colour image: convert it to greyscale, or denoise each channel"


def read_with(reader: Callable[[Path], Array], path: Path) -> Array:
    try:
        with warnings.catch_warnings(action="ignore"):
            return reader(path)
    except (InputError, PermissionError):
        raise
    except Image.DecompressionBombError:
        raise InputError(
            f"the image is too large: the limit is {MAX_FILE_ENTRIES:,} entries"
        ) from None
    except Exception as error:  # each decoder has its own ways to fail on a damaged file
        raise InputError(f"it is damaged, or not a {path.suffix} file ({error})") from None


def read_npy(path: Path) -> Array:
    with path.open("rb") as file:
        if file.read(1) == b"\x80":
            raise InputError("it is a pickle, which is never loaded: save an array with numpy.save")
        file.seek(0)
        first = np.lib.format.read_magic(file) == (1, 0)
        header = (
            np.lib.format.read_array_header_1_0 if first else np.lib.format.read_array_header_2_0
        )
        shape, _, dtype = header(file)
    if dtype.hasobject:
        raise InputError("it holds pickled objects, which are never loaded: save numbers instead")
    require_size(shape, "the array", MAX_FILE_ENTRIES)
    return np.load(path, allow_pickle=False)


def read_png(path: Path) -> Array:
    return _read_frames(path, "PNG")


def _read_frames(path: Path, kind: str) -> Array:
    with Image.open(path, formats=[kind]) as image:
        require_size((*image.size, getattr(image, "n_frames", 1)), "the image", MAX_FILE_ENTRIES)
        frames = [_grey(frame) for frame in ImageSequence.Iterator(image)]
    return np.stack(frames) if frames[1:] else frames[0]


def _grey(image: Image.Image) -> Array:
    if image.mode in ("P", "LA", "1"):
        red, green, blue, alpha = np.moveaxis(np.array(image.convert("RGBA")), -1, 0)
        if (red != green).any() or (red != blue).any():
            raise InputError(_COLOUR)
        if alpha.min() < 255:
            raise InputError("it has transparent pixels, which have no value: flatten it first")
        return red
    if len(image.getbands()) > 1:
        raise InputError(_COLOUR)
    return np.array(image)


def read_tiff(path: Path) -> Array:
    # It would log what it also raises, and the error must stay one line.
    logging.getLogger("tifffile").setLevel(logging.CRITICAL)
    with tifffile.TiffFile(path) as file:
        page, series = file.pages.first, file.series
        if page.samplesperpixel > 1:
            raise InputError(_COLOUR)
        if len({(one.shape, one.dtype) for one in series}) > 1:
            raise InputError("its pages differ in size or type, so they form no stack")
        require_size((len(series), *series[0].shape), "the image", MAX_FILE_ENTRIES)
        # Pillow knows palettes and inverted grey, and has codecs that tifffile lacks.
        plain = page.photometric == tifffile.PHOTOMETRIC.MINISBLACK
        if not plain or page.compression not in tifffile.TIFF.DECOMPRESSORS:
            return _read_frames(path, "TIFF")
        arrays = [one.asarray() for one in series]
    return np.stack(arrays) if arrays[1:] else arrays[0]


def write_image(path: Path, values: Floats, dtype: np.dtype, kind: str) -> None:
    """In the type of the input. Integers are rounded and clipped, never rescaled."""
    if dtype.kind in "iu" and dtype.itemsize <= 4:
        values = np.clip(np.rint(values), np.iinfo(dtype).min, np.iinfo(dtype).max)
    elif dtype != np.float32:
        dtype = np.dtype(float)
    pixels = values.astype(dtype.newbyteorder("="))
    if kind == ".png":
        Image.fromarray(pixels).save(path, format="PNG")
    else:
        tifffile.imwrite(path, pixels, photometric="minisblack")
