"""Made-up tables in the layouts of real downloads."""

import numpy as np
import pandas as pd
import pytest

import tfverify as tv
from tfverify import data_files

SIGNAL = [5.1, 4.8, 5.3, 4.9, 5.2, 4.7, 8.1, 7.8, 8.3, 7.9, 8.2, 7.7]
OTHER = SIGNAL[3:] + SIGNAL[:3]
YEARS = list(range(2000, 2012))
DAYS = pd.date_range("2024-02-23", periods=12)
MONTHS = pd.date_range("2023-07-01", periods=12, freq="MS")
ISO = DAYS.strftime("%Y-%m-%d")


def table(head, *columns, sep=","):
    rows = [sep.join(map(str, row)) for row in zip(*columns, strict=True)]
    return "\n".join([head, *rows] if head else rows) + "\n"


@pytest.fixture
def read(tmp_path):
    def run(text, **options):
        (tmp_path / "t.csv").write_text(text, encoding="utf-8")
        return data_files.read(tmp_path / "t.csv", data_files.TableOptions(**options)).table

    return run


@pytest.fixture
def denoise(cli, samples):
    return lambda name, k, *options: cli(
        "denoise", samples / "files" / name, "-k", k, "-o", "out.csv", "--json", *options
    )


@pytest.mark.parametrize(
    ("name", "k", "options"),
    [
        ("year-month-no-header.txt", 2, ["--column", 3]),
        ("year-quarter.csv", 1, []),
        ("comment-in-spaced-table.txt", 2, []),
        ("three-row-header.csv", 1, ["--column", "Close"]),
        ("wordy-title.txt", 2, []),
        ("instrument-preamble.txt", 2, []),
        ("instrument-preamble.txt", 2, ["--skip-rows", 4]),
        ("double-tab-header.txt", 2, []),
        ("units-dash.csv", 2, []),
        ("table.dat", 2, []),
        ("two-series.csv", 2, ["--column", "raw"]),
        ("steady-column-dropped.csv", 2, ["--column", "rate"]),
        ("mixed-period-labels.csv", 2, []),
    ],
)
def test_samples_that_are_read(denoise, tmp_path, name, k, options):
    run = denoise(name, k, *options)
    assert run.status == 0 and run.json["warnings"] == []
    rows = [line.split(",") for line in (tmp_path / "out.csv").read_text().splitlines()[-12:]]
    column = 1 if name in ("three-row-header.csv", "two-series.csv") else -1
    assert [float(row[column]) for row in rows] == tv.denoise(SIGNAL, k).fitted.tolist()


@pytest.mark.parametrize(
    ("name", "k", "options", "cause"),
    [
        ("year-month-no-header.txt", 2, [], "--column"),
        ("falling-uneven-x.csv", 1, [], "--column"),
        ("price-and-volume.csv", 2, [], "--column"),
        ("steady-column-dropped.csv", 2, [], "--column"),
        ("two-series.csv", 2, [], "--column"),
        ("two-series.csv", 2, ["--labels", 1], "choose one series with --column"),
        ("sentinel.csv", 2, [], "row 6, column 2 ('level'): '-99.99'"),
        ("long-table.csv", 1, [], "'year' repeats"),
        ("long-table.csv", 1, ["--column", "value"], "'year' repeats"),
        ("table.dat", 1, ["--missing", -1, "--missing", 4.9], "row 4"),
        ("table.dat", 1, ["--skip-rows", -1], "--skip-rows"),
        ("table.dat", 1, ["--skip-rows", 12], "empty"),
    ],
)
def test_samples_that_are_refused(denoise, tmp_path, name, k, options, cause):
    assert denoise(name, k, *options).refused(cause)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("name", "options", "doubt"),
    [
        ("uneven-time.csv", [], "'time' are uneven"),
        ("falling-uneven-x.csv", ["--column", "counts"], "'shift' are uneven"),
        ("long-table.csv", ["--labels", 2], "'year' are uneven"),
        ("interpolated.csv", [], "--sigma"),
    ],
)
def test_samples_that_get_a_warning(denoise, name, options, doubt):
    run = denoise(name, 2, *options)
    assert run.status == 0 and doubt in run.err and doubt in run.json["warnings"][0]


@pytest.mark.parametrize(
    "options",
    [
        ["--column", "open-close"],
        ["--column", "2:5"],
        ["--column", "open,high", "--column", "4,close"],
    ],
)
def test_several_columns_are_chosen(denoise, options):
    assert "4 columns, 'open' to 'close'" in denoise("price-and-volume.csv", 2, *options).out


@pytest.mark.parametrize("sep", [",", ";", "\t", " "])
@pytest.mark.parametrize(
    "head",
    [
        "Station 12, Oslo; latitude 59.9\nPoints|12\n\nwave|absorbance",
        "Name|probe\nPoints|12\n",
        "".join(f"Setting{i}|{i / 2}\n" for i in range(20)) + ">>> Begin data <<<",
        "# a comment, with 3 commas; or so\n#\n# t y",
        "Sensor 12 daily means",
        "t|y\n-|-",
    ],
)
def test_preambles_and_footnotes_are_passed_over(read, sep, head):
    rows = table(head.replace("|", sep), YEARS, SIGNAL, sep=sep).splitlines()
    rows.insert(-3, "# recalibrated 2 times")
    assert read("\n".join([*rows, "Source: the 2020 report, page 3"])).values.tolist() == SIGNAL


@pytest.mark.parametrize(
    ("text", "cause", "options"),
    [
        (table("Name,probe\nPoints,12", YEARS, SIGNAL), "--skip-rows", {"skip_rows": 2}),
        (table("x,y\n1.5,2.5\nyear,v", YEARS, SIGNAL), "row 3", {"skip_rows": 2}),
        (table("", [2024] * 12, DAYS.month, DAYS.day, SIGNAL), "--labels", {"labels": 3}),
        (table("", MONTHS.year, MONTHS.month, YEARS, SIGNAL), "--labels", {"labels": 3}),
        (table("", YEARS, SIGNAL, np.divide(OTHER, 50)), "--column", {"column": "2"}),
        (table("year,u,v,w", YEARS, SIGNAL, OTHER, np.multiply(OTHER, 9)), "--c", {"column": "u"}),
        (table("date,raw,fixed,trend", ISO, SIGNAL, OTHER, OTHER), "--column", {"column": "raw"}),
    ],
)
def test_an_unclear_table_names_the_option(read, text, cause, options):
    with pytest.raises(tv.InputError, match=cause):
        read(text)
    assert read(text, **options).values.tolist() == SIGNAL


def test_whole_counts_below_a_title_are_no_decimals(read):
    text = table("Spectrum", range(500, 512), counts := [round(10 * v) for v in SIGNAL])
    with pytest.raises(tv.InputError, match="--delimiter ,"):
        read(text)
    assert read(text, delimiter=",").values.tolist() == counts


@pytest.mark.parametrize("seed", range(5))
def test_a_sloping_surface_has_no_axis(read, seed):
    noise = np.random.default_rng(seed).normal(0, 0.3, (20, 8))
    surface = np.add.outer(np.arange(20), np.arange(8)) + noise
    assert read(table("", *surface.T)).values.tolist() == surface.tolist()


def test_spaces_may_separate_cells_or_thousands(read):
    text = "500 120\n501 180\n502 110"
    with pytest.raises(tv.InputError, match="--delimiter space"):
        read(text)
    assert read(text, delimiter="space").values.tolist() == [120, 180, 110]
    assert read("x y\n" + text).values.tolist() == [120, 180, 110]
    assert read(text, decimal=",").values.tolist() == [500120, 501180, 502110]
    with pytest.raises(tv.InputError, match="--delimiter"):
        read("0 5,1\n1 4,8\n2 5,3")


@pytest.mark.parametrize(
    ("head", "labels", "doubts"),
    [
        ("date,s1,s2,s3", ISO, 0),
        ("", ISO, 0),
        ("week,Mon,Tue,Wed", YEARS, 1),
        ("year,north,south,east", YEARS, 1),
    ],
)
def test_one_quantity_forms_a_matrix(read, head, labels, doubts):
    found = read(table(head, labels, SIGNAL, OTHER, SIGNAL[::-1]))
    assert found.values.T.tolist() == [SIGNAL, OTHER, SIGNAL[::-1]] and len(found.doubts) == doubts


@pytest.mark.parametrize(
    ("head", "axis"),
    [
        *(("date", [DAYS.strftime(f)]) for f in ("%d/%m/%Y", "%m/%d/%y", "%Y%m%d", "%d-%b-%Y")),
        *(("month", [MONTHS.strftime(f)]) for f in ("%Y-%m-%d", "%Y-%m", "%Y%m", "%b %Y")),
        ("year,month", [MONTHS.year, MONTHS.month]),
        ("year,month", [MONTHS.year * 1.0, MONTHS.month * 1.0]),
        ("time", [[f"2024-01-01 10:00:0{i / 4}" for i in range(12)]]),
        ("year,month,day", [DAYS.year, DAYS.month, DAYS.day]),
        ("when", [[f"10:{5 * i:02}" for i in range(12)]]),
        ("time", [np.round(2020 - np.arange(12) / 12, 2)]),
    ],
)
def test_only_a_gap_makes_a_calendar_uneven(read, head, axis):
    lines = table(f"{head},v", *axis, SIGNAL).splitlines()
    assert read("\n".join(lines)).doubts == []
    assert "uneven" in read("\n".join(lines[:4] + lines[5:])).doubts[0]


@pytest.mark.parametrize("sites", [["a"] * 6 + ["b"] * 6, [1] * 6 + [2] * 6])
def test_stacked_series_are_not_joined(read, sites):
    with pytest.raises(tv.InputError, match="'date' repeats"):
        read(table("id,date,v", sites, [*ISO[:6]] * 2, SIGNAL))


@pytest.mark.parametrize(
    ("note", "code"), [("", -999), ("", 9999.9), ("", -9.99), ("# -1 means no data\n", -1)]
)
def test_a_code_for_missing_values_can_be_denied(read, note, code):
    text = table(f"{note}v", values := [*SIGNAL[:5], code, *SIGNAL[6:]])
    with pytest.raises(tv.InputError, match="--missing none"):
        read(text)
    assert read(text, missing=["none"]).values.tolist() == values


def test_nines_among_their_like_are_data(read):
    assert read("v\n80\n99\n70\n-99\n-60").values.tolist() == [80, 99, 70, -99, -60]


def test_a_truncated_last_row_is_no_footnote(read):
    with pytest.raises(tv.InputError, match="row 14, column 3"):
        read(table("date,a,b,c", ISO, SIGNAL, OTHER, SIGNAL) + "2024-03-06,5")


def test_a_title_stays_whole_when_spaces_become_commas(denoise, tmp_path):
    denoise("wordy-title.txt", 2)
    assert (tmp_path / "out.csv").read_text().startswith("Readings from the roof sensor\nyear,l")
