import numpy as np
import pytest
import tifffile
from PIL import Image

import tfverify as tv
from tfverify import data_files

STACK = np.random.default_rng(0).integers(0, 100, (3, 8, 9), dtype=np.uint8)


def read(path):
    return data_files.read(path, data_files.TableOptions()).values


@pytest.mark.parametrize("name", ["float64", "hyperstack", "int16-big-endian"])
def test_samples_equal_their_compressed_twins(samples, name):
    expected = tifffile.imread(samples / "files/tiff" / f"{name}.tif")
    for twin in (name, f"{name}-lzw"):
        assert read(samples / "files/tiff" / f"{twin}.tif").tolist() == expected.tolist()


@pytest.mark.parametrize("compression", [None, "lzw", "packbits", "zlib", "zstd"])
@pytest.mark.parametrize("dtype", ["i1", ">i2", ">u2", "<i4", "<u4", ">f4", "<f8"])
def test_compression_and_byte_order_change_no_value(tmp_path, compression, dtype):
    stack = (STACK.astype(int) - 50 * ("u" not in dtype)).astype(dtype)
    tifffile.imwrite(tmp_path / "a.tif", stack, photometric="minisblack", compression=compression)
    assert read(tmp_path / "a.tif").tolist() == stack.tolist()


@pytest.mark.parametrize("compression", [None, "lzw"])
@pytest.mark.parametrize("dtype", [np.uint8, np.uint16, np.uint32])
def test_min_is_white_is_brightness_at_every_depth(tmp_path, compression, dtype):
    stack = STACK.astype(dtype)
    tifffile.imwrite(tmp_path / "a.tif", stack, photometric="miniswhite", compression=compression)
    found = read(tmp_path / "a.tif")
    assert found.dtype == dtype and found.tolist() == (np.iinfo(dtype).max - stack).tolist()


@pytest.mark.parametrize("compression", [None, "tiff_lzw"])
def test_each_frame_has_its_own_palette(tmp_path, compression):
    first, *rest = frames = [Image.fromarray(frame).convert("P") for frame in STACK]
    for shift, frame in enumerate(frames):
        frame.putpalette(np.repeat(np.roll(np.arange(256), -shift), 3).tolist())
    first.save(tmp_path / "a.tif", save_all=True, append_images=rest, compression=compression)
    assert read(tmp_path / "a.tif").tolist() == (STACK + np.arange(3)[:, None, None]).tolist()


def test_a_palette_is_applied_to_all_frames_unless_it_has_colours(tmp_path):
    palette = np.tile(np.arange(255, -1, -1, dtype=np.uint16) * 257, (3, 1))
    for options in ({}, {"imagej": True}, {"truncate": True}):
        tifffile.imwrite(tmp_path / "a.tif", STACK.repeat(2, 0), colormap=palette, **options)
        assert read(tmp_path / "a.tif").tolist() == (255 - STACK.repeat(2, 0)).tolist()
    palette[0] = 0
    tifffile.imwrite(tmp_path / "a.tif", STACK[0], colormap=palette)
    with pytest.raises(tv.InputError, match="colour"):
        read(tmp_path / "a.tif")


@pytest.mark.parametrize("options", [{}, {"imagej": True}, {"metadata": None}])
def test_a_stack_that_is_cut_short_is_refused(cli, tmp_path, options):
    path = tmp_path / "a.tif"
    tifffile.imwrite(path, STACK.repeat(2, 0), compression="lzw", **options)
    with tifffile.TiffFile(path) as file:
        end = file.pages[4].offset
    path.write_bytes(path.read_bytes()[:end])
    assert cli("denoise", path, "-k", 1, "-o", "out.npy").refused("damaged")
