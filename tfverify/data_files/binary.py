"""Arrays and greyscale images. Sizes are checked in the header, before anything is decoded."""

import logging
import warnings
from collections.abc import Callable
from logging.handlers import BufferingHandler
from pathlib import Path
from typing import BinaryIO

import numpy as np
import tifffile
from numpy.lib import format as npy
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
        raise InputError(f"it is too large: the limit is {MAX_FILE_ENTRIES:,} entries") from None
    except Exception as error:  # each decoder has its own ways to fail on a damaged file
        raise InputError(f"it is damaged, or not a {path.suffix} file ({error})") from None


def read_npy(path: Path) -> Array:
    with path.open("rb") as file:
        if file.read(1) == b"\x80":
            raise InputError("it is a pickle, which is never loaded: save an array with numpy.save")
        file.seek(0)
        first = npy.read_magic(file) == (1, 0)
        header = npy.read_array_header_1_0 if first else npy.read_array_header_2_0
        shape, _, dtype = header(file)
    if dtype.hasobject:
        raise InputError("it holds pickled objects, which are never loaded: save numbers instead")
    require_size(shape, "the array", MAX_FILE_ENTRIES)
    return np.load(path, allow_pickle=False)


def read_png(path: Path) -> Array:
    with Image.open(path, formats=["PNG"]) as image:
        require_size((*image.size, getattr(image, "n_frames", 1)), "the image", MAX_FILE_ENTRIES)
        frames = [_grey(frame) for frame in ImageSequence.Iterator(image)]
    return np.stack(frames) if frames[1:] else frames[0]


def _grey(image: Image.Image) -> Array:
    if image.mode not in ("P", "1") and len(image.getbands()) == 1:
        return np.array(image)
    red, green, blue, alpha = np.moveaxis(np.array(image.convert("RGBA")), -1, 0)
    if len(image.getbands()) > 2 or (red != green).any() or (red != blue).any():
        raise InputError(_COLOUR)
    if alpha.min() < 255:
        raise InputError("it has transparent pixels, which have no value: flatten it first")
    return red


def read_tiff(path: Path) -> Array:
    # tifffile only logs a broken chain of pages, and goes on with the frames that it found.
    logger, log = logging.getLogger("tifffile"), BufferingHandler(capacity=2**30)
    logger.addHandler(log)
    try:
        with tifffile.TiffFile(path) as file:
            series = file.series
            if any(one.keyframe.samplesperpixel > 1 for one in series):
                raise InputError(_COLOUR)
            if len({(one.shape, one.dtype) for one in series}) > 1:
                raise InputError("its pages differ in size or type, so they form no stack")
            require_size((len(series), *series[0].shape), "the image", MAX_FILE_ENTRIES)
            arrays = [_brightness(one) for one in series]
    finally:
        logger.removeHandler(log)
    for fault in log.buffer:
        if fault.levelno >= logging.ERROR and "TiffTag" not in fault.getMessage():
            raise InputError(f"it is damaged ({fault.getMessage()})")
    return np.stack(arrays) if arrays[1:] else arrays[0]


def _brightness(series: tifffile.TiffPageSeries) -> Array:
    page, stored = series.keyframe, series.asarray()
    if any(one is None for one in series):
        raise InputError("some of its frames are missing")
    photometric = page.tags.valueof("PhotometricInterpretation")
    if photometric == tifffile.PHOTOMETRIC.MINISWHITE and stored.dtype.kind in "bu":
        black = 2**page.bitspersample - 1
        return (black - stored.astype(f"u{stored.itemsize}")) * max(255 // black, 1)
    if photometric != tifffile.PHOTOMETRIC.PALETTE:
        return stored
    # Each page has its own palette, unless all frames are stored under the first.
    palettes = np.array([one.aspage().colormap for one in series if one is not None])
    indices = stored.reshape(len(palettes), 1, -1).astype(np.uint16)
    colours = np.take_along_axis(palettes, indices, axis=2)
    if (colours != colours[:, :1]).any():
        raise InputError(_COLOUR)
    grey = colours[:, 0].reshape(stored.shape)
    # A palette has 16 bits, and writers widen 8-bit levels by either factor, or not at all.
    for factor in (257, 256, 1):
        if not (palettes % factor).any() and palettes.max() // factor < 256:
            return (grey // factor).astype(np.uint8)
    return grey


def write_image(file: BinaryIO, values: Floats, dtype: np.dtype, kind: str) -> None:
    """In the type of the input. Integers are rounded and clipped, never rescaled."""
    if dtype.kind in "iu" and dtype.itemsize <= 4:
        values = np.clip(np.rint(values), np.iinfo(dtype).min, np.iinfo(dtype).max)
    elif dtype != np.float32:
        dtype = np.dtype(float)
    pixels = values.astype(dtype.newbyteorder("="))
    if kind == ".png":
        Image.fromarray(pixels).save(file, format="PNG")
    else:
        tifffile.imwrite(file, pixels, photometric="minisblack")
