import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import tifffile
from PIL import Image

import tfverify as tv
from tfverify import data_files

SERIES = np.array([1.5, -2.25, 3.0, 1400.5, 0.125, 7.0])
MATRIX = np.array([[1.5, 2.0, 9.25], [0.5, -1.0, 4.0], [7.75, 3.5, 2.0], [1.0, 8.0, 0.25]])
LINES = [str(value) for value in SERIES]
ROWS = [",".join(map(str, row)) for row in MATRIX]


def read(tmp_path, content, **options):
    (tmp_path / "t.csv").write_bytes(content.encode() if isinstance(content, str) else content)
    return data_files.read(tmp_path / "t.csv", data_files.TableOptions(**options)).values


def german(text):
    return text.replace(",", ";").replace(".", ",")


@pytest.mark.parametrize(
    "text",
    [
        "\n".join(LINES),
        ",".join(LINES),
        "Höhe\n" + "\n\n".join(LINES) + "\n\n",
        "My lake, measured yearly\n\nHöhe\n" + "\n".join(LINES),
        "Höhe\n" + "\n".join(LINES).replace(".", ","),
        "date,Höhe\n" + "\n".join(f"2020-0{i + 1}-01,{v}" for i, v in enumerate(LINES)),
        "Datum;Höhe\n" + "\n".join(f"0{i + 1}.02.2020;{german(v)}" for i, v in enumerate(LINES)),
        "year,Höhe\n" + "\n".join(f"{1990 + i * i},{v}" for i, v in enumerate(LINES)),
        "Höhe\n" + "\n".join(f'"{v:,}"' for v in SERIES),
        pd.Series(SERIES).to_csv(),
        pd.Series(SERIES, name="x").to_csv(sep="\t"),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_series_as_people_save_them(tmp_path, text, encoding):
    for newline in ("\n", "\r\n", "\r"):
        assert (
            read(tmp_path, text.replace("\n", newline).encode(encoding)).tolist() == SERIES.tolist()
        )


@pytest.mark.parametrize(
    "text",
    [
        "\n".join(ROWS),
        "\n".join(ROWS).replace(",", "   "),
        "sep=;\n" + german("\n".join(ROWS)),
        "Title,,\n,,\na,b,c\nkg,kg,kg\n" + "\n,,\n".join(ROWS) + "\nSource: us",
        "a,b,c,\n" + ",\n".join(ROWS) + ",",
        german("Titel\nOrt,a,b,c\n" + "\n".join(f"Ort {i},{row}" for i, row in enumerate(ROWS))),
        "YEAR,JAN,FEB,MAR\n" + "\n".join(f"{1950 + i},{row}" for i, row in enumerate(ROWS)),
        pd.DataFrame(MATRIX).to_csv(),
    ],
)
def test_matrices_as_people_save_them(tmp_path, text):
    assert read(tmp_path, text).tolist() == MATRIX.tolist()


@pytest.mark.parametrize(
    ("text", "cause", "option", "expected"),
    [
        ("1,5\n2,5\n7,25", "--decimal", {"decimal": ","}, [1.5, 2.5, 7.25]),
        ("1,5\n2,5\n7,25", "--delimiter", {"delimiter": ","}, [[1, 5], [2, 5], [7, 25]]),
        ('a\n"1,234"\n"5,678"', "--decimal", {"decimal": "."}, [1234, 5678]),
        (
            "c,2019,2020\na,5,4\nb,3,1\nc,2,6",
            "--header",
            {"header": True},
            [[5, 4], [3, 1], [2, 6]],
        ),
        ("0\n1.5\n0.5\n2.5", "--no-header", {"header": False}, [0, 1.5, 0.5, 2.5]),
        ("s\n987\n1,023\n1,110", "--decimal", {"decimal": ","}, [987, 1.023, 1.11]),
        ("t,y\n1,5\n2,3\n4,4\n8,1\n9,2\n11,7", "--labels", {"labels": 1}, [5, 3, 4, 1, 2, 7]),
        ("0,1,2\n4,2,9\n5,5,1", "--header", {"header": True}, [[4, 2, 9], [5, 5, 1]]),
    ],
)
def test_ambiguity_names_the_option_that_settles_it(tmp_path, text, cause, option, expected):
    with pytest.raises(tv.InputError, match=cause):
        read(tmp_path, text)
    assert read(tmp_path, text, **option).tolist() == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a,b\n1.5,2\n3,\n5,6", "row 3, column 2 .*empty"),
        ("a,b\n1.5,2\n3\n5,6", "row 3, column 2 .*empty"),
        ("NaN\n1\n2", "row 1, column 1: 'NaN'"),
        ('x\n1\n""\n2', "row 3, column 1 .*empty"),
        ("day,x\nMon,\nTue,2\nWed,3", "row 2, column 2"),
        ("day,x\nMon,1\nTue,2\nWed,", "row 4, column 2"),
        ("a,\nb,2\nc,3\nd,4", "row 1, column 2"),
        ("1.5,NaN,2\n3,NaN,1\n9,NaN,0", "row 1, column 2"),
        ("1.5,2\n3,1e999\n9,1", "row 2, column 2"),
        ("1.5,2\n3,4,5\n9,1", "row 2 has more"),
        ("a,b\n1.5,2%\n3,4%\n9,1%", "row 2, column 2"),
        ("d,x\na,1\nb,2\nTotal,3", "summary"),
        ("d,x\nMon,about 1.5\nTue,2\nWed,3", "row 2, column 2"),
        ("x\n#DIV/0!\n2\n3", "row 2, column 1"),
        ("y\nND\nND\n1.2\n3\n2", "row 2, column 1"),
        ("a,b,c\n1.5,low,2\n3,low,1\n2,0.5,4\n1,low,3", "row 2, column 2"),
        ("a,b,Total\n1.5,2,3.5\n3,1,4\n2,7,9", "summary"),
        ("year,v\n2000,\n2001,\n2002,", "row 2, column 2 .*empty"),
        ('""\n1\n2', "row 1, column 1: an empty"),
        ("year,quarter\n2000,3\n2000,4\n2001,1", "named like an axis"),
        ("a,b\nc,d", "no column of numbers"),
        ("", "empty"),
    ],
)
def test_bad_tables(tmp_path, text, cause):
    with pytest.raises(tv.InputError, match=cause):
        read(tmp_path, text)


def test_output_keeps_everything_but_the_chosen_values(cli, tmp_path):
    rows = [f"Ort {i};{german(v)};-1,5" for i, v in enumerate(LINES)]
    lines = ["Füllstände", "", "=Ort;Höhe;andere", *rows]
    (tmp_path / "in.csv").write_bytes("\r\n".join(lines).encode("cp1252"))
    run = cli("denoise", "in.csv", "-k", 1, "-o", "out.csv", "--column", "höhe", "--sigma", 9)
    out = (tmp_path / "out.csv").read_bytes().decode("cp1252").split("\r\n")
    assert "column 'Höhe'" in run.out and out[:3] == ["Füllstände", "", "'=Ort;Höhe;andere"]
    cells = [line.split(";") for line in out[3:-1]]
    assert [(row[0], row[2]) for row in cells] == [(f"Ort {i}", "-1,5") for i in range(6)]
    assert [float(row[1].replace(",", ".")) for row in cells] == tv.denoise(
        SERIES, 1, 9
    ).fitted.tolist()


@pytest.mark.parametrize(
    ("name", "shape", "dtype"),
    [
        ("a.png", (12, 14), np.uint8),
        ("a.png", (12, 14), np.uint16),
        ("a.tif", (3, 12, 14), np.uint16),
        ("a.TIFF", (12, 14), np.float32),
        ("a.npy", (4, 5, 3, 4), np.float64),
    ],
)
def test_images_and_arrays_keep_their_scale(cli, tmp_path, name, shape, dtype):
    y = (
        np.indices(shape).sum(axis=0) * 7 + np.random.default_rng(0).integers(0, 20, shape)
    ).astype(dtype)
    data_files.write(tmp_path / name, y, data_files.DataFile(y, ""))
    run = cli("denoise", name, "-k", 1, "-o", f"out{name}", "--json", "--plot", "p.png")
    out = data_files.read(tmp_path / f"out{name}", data_files.TableOptions()).values
    assert run.json["converged"] and out.dtype == dtype
    assert np.abs(out - tv.denoise(y, 1).fitted).max() <= 0.5


def test_compressed_stacks_are_read(tmp_path):
    stack = np.arange(60, dtype=np.uint8).reshape(3, 4, 5)
    first, *rest = map(Image.fromarray, stack)
    first.save(tmp_path / "s.tif", save_all=True, append_images=rest, compression="tiff_lzw")
    assert (data_files.read(tmp_path / "s.tif", data_files.TableOptions()).values == stack).all()


def huge_header(path):
    with open(path, "wb") as file:
        header = {"descr": "<f8", "fortran_order": False, "shape": (10**6, 10**6)}
        np.lib.format.write_array_header_1_0(file, header)


@pytest.mark.parametrize(
    ("name", "make", "cause"),
    [
        ("a.png", lambda p: Image.new("RGB", (9, 9), "red").save(p), "colour"),
        (
            "a.tif",
            lambda p: tifffile.imwrite(p, np.ones((9, 9, 3), "u1"), photometric="rgb"),
            "colour",
        ),
        ("a.png", lambda p: Image.new("1", (5000, 5000)).save(p), "too large"),
        ("a.npy", lambda p: np.save(p, np.array([{}, 1])), "pickled"),
        ("a.npy", lambda p: p.write_bytes(pickle.dumps([1])), "pickle"),
        ("a.npy", huge_header, "too large"),
        ("a.npy", lambda p: np.save(p, [1, np.nan, 2]), "NaN at position 1"),
        ("a.npy", lambda p: np.save(p, np.ones((3, 3, 3))), "3 axes"),
        *(
            (f"a.{kind}", lambda p: p.write_bytes(b"junk" * 9), "damaged")
            for kind in ("npy", "png", "tif")
        ),
        ("a.xlsx", lambda p: p.touch(), "unknown kind"),
        ("out.csv", lambda p: None, "overwrite"),
    ],
)
def test_a_refusal_leaves_the_output_alone(cli, tmp_path, name, make, cause):
    (tmp_path / "out.csv").write_text("old")
    make(tmp_path / name)
    assert cli("denoise", name, "-k", 1, "-o", "out.csv").refused(cause)
    assert (tmp_path / "out.csv").read_text() == "old"


@pytest.mark.parametrize(("out", "plot"), [("locked/a.npy", "p.png"), ("a.npy", "locked/p.png")])
def test_an_unwritable_folder_is_named_before_the_input_is_read(cli, monkeypatch, out, plot):
    def write_bytes(path, content):
        if path.parent.name == "locked":  # permissions would not stop root
            raise PermissionError(13, "Permission denied")

    Path("locked").mkdir()
    monkeypatch.setattr(Path, "write_bytes", write_bytes)
    run = cli("denoise", "absent.npy", "-k", 1, "-o", out, "--plot", plot)
    assert run.refused("locked is not writable")


def test_a_header_from_r_is_one_cell_short(tmp_path):
    text = '"a"\t"b"\n"1"\t5.5\t103\n"2"\t4.5\t101\n"3"\t7\t108'
    assert read(tmp_path, text, column="b").tolist() == [103, 101, 108]
    assert read(tmp_path, text).shape == (3, 2)


def test_a_rounded_axis_and_spaced_thousands(tmp_path):
    y = np.tile(SERIES, 2)
    rows = (f"{i / 30:.4f},{value}" for i, value in enumerate(y))
    assert read(tmp_path, "t,y\n" + "\n".join(rows)).tolist() == y.tolist()
    assert read(tmp_path, "1 987\n1 023\n2 995").tolist() == [1987, 1023, 2995]


@pytest.mark.parametrize(("name", "shape"), [("sunspots", [309]), ("elnino", [61, 12])])
def test_real_tables_keep_their_years(cli, tmp_path, name, shape):
    import statsmodels.datasets

    table = getattr(statsmodels.datasets, name).load_pandas().data
    table.to_csv(tmp_path / "in.csv", index=False)
    assert cli("denoise", "in.csv", "-k", 2, "-o", "out.csv", "--json").json["shape"] == shape
    out = pd.read_csv(tmp_path / "out.csv")
    assert list(out) == list(table) and out.YEAR.equals(table.YEAR)
