"""What commands print and write, on streams and in directories that get in the way."""

import errno
import io
import json
import sys
from fractions import Fraction

import pytest

import tfverify as tv
from tfverify._support.files import replacing
from tfverify.cli import main
from tfverify.rates.experiments import replicates

CLAIMS = """
from tfverify import *

@claim("mine", expect="certified", title="ω ≤ 2² — 𝔼")
def mine():
    return for_all([1], lambda n: n > 0)
"""
RATES = ["rates", "--regime", "slow", "--sides", "16,32,64", "--replicates", "3"]


@pytest.fixture(autouse=True)
def inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(CLAIMS, "utf-8")
    (tmp_path / "y.csv").write_text("1.5\n4.25\n2.5\n8.5\n5.75\n7.5\n")


@pytest.fixture
def no_work(monkeypatch):
    def started(*arguments, **options):
        pytest.fail("the work was started")

    monkeypatch.setattr(replicates, "run_replicate", started)
    monkeypatch.setattr("tfverify.profiles.certificate.certify", started)
    monkeypatch.setattr("tfverify.rates.experiments.grids.compare_grids", started)
    monkeypatch.setattr("tfverify.solver.denoiser.whole_tensor.denoise", started)
    monkeypatch.setattr("tfverify.claims.runner.run", started)


def printed(monkeypatch, encoding, *arguments):
    stream = io.TextIOWrapper(io.BytesIO(), encoding)
    monkeypatch.setattr(sys, "stdout", stream)
    assert main(arguments) in (0, 1)
    stream.flush()
    return stream.buffer.getvalue()


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_json_is_the_same_in_every_encoding(monkeypatch, encoding):
    for more in ([], ["--list"]):
        out = printed(monkeypatch, encoding, "check", "--claims", "mine.py", "--json", *more)
        assert json.loads(out)["claims"][0]["title"] == "ω ≤ 2² — 𝔼"


@pytest.mark.parametrize("flag", ["--csv", "--latex", "--json"])
def test_tables_for_other_programs_do_not_depend_on_the_encoding(monkeypatch, flag):
    found = {"table-1": tv.Table("γ̃²", ["±"], [["−½"]])}
    monkeypatch.setattr("tfverify.risk.measured_tables.measured_tables", lambda *a, **k: found)
    outs = {printed(monkeypatch, e, "tables", "--measured", flag) for e in ("ascii", "utf-8")}
    assert len(outs) == 1


def test_a_signal_that_prints_does_not_spoil_the_json(cli, tmp_path):
    (tmp_path / "own.py").write_text("def signal(x):\n    print('chatter')\n    return x * x")
    run = cli(*RATES, "--signal", "own.py", "--json")
    assert "slope" in run.json and "chatter" in run.err


@pytest.mark.parametrize(
    "arguments",
    [
        ["check", "--claims", "mine.py", "--out", "locked"],
        ["check", "--claims", "mine.py", "--out", "locked/new/report"],
        ["profile", "3", "--certificate", "locked/c.json"],
        ["profile", "3", "--plot", "locked/p.png"],
        ["grid", "--plot", "locked/p.png"],
        [*RATES, "--out", "locked"],
        ["risk", "--jumps", "1", "--out", "locked"],
        ["tables", "--measured", "-d", "1", "-k", "1", "--jobs", "1", "--out", "locked"],
        ["denoise", "y.csv", "-k", "1", "-o", "locked/f.csv"],
        ["denoise", "y.csv", "-k", "1", "-o", "link.csv"],
    ],
    ids=" ".join,
)
def test_an_unwritable_directory_is_named_before_the_work(cli, no_work, locked, arguments):
    (locked.parent / "link.csv").symlink_to(locked / "f.csv")
    assert cli(*arguments).refused(f"{locked} is not writable")


def test_an_unwritable_store_is_refused_in_python(no_work, locked):
    with pytest.raises(tv.InputError, match="locked is not writable"):
        tv.rate_experiment("slow", 1, 1, sides=[16, 32, 64], store=locked)


def test_listing_claims_needs_no_directory(cli, locked):
    assert cli("check", "--list", "--claims", "mine.py", "--out", locked).status == 0


@pytest.mark.parametrize(
    ("arguments", "name"),
    [(["check", "--claims", "mine.py"], "index.html"), (RATES, "slow-d1-k1-seed0.png")],
)
def test_every_file_of_a_run_is_tried_first(cli, no_work, tmp_path, arguments, name):
    (tmp_path / "out" / name).mkdir(parents=True)
    assert cli(*arguments, "--out", "out").refused(f"{name}: it is a directory")
    assert [file.name for file in (tmp_path / "out").iterdir()] == [name]


def test_a_failed_write_names_the_file(tmp_path):
    with pytest.raises(OSError, match=r"full: .*out\.txt"), replacing(tmp_path / "out.txt"):
        raise OSError(errno.ENOSPC, "full")


def test_a_plot_that_needs_tex_is_refused_before_the_work(cli, no_work, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    run = cli("profile", "3", "--certificate", "c.json", "--plot", "p.pgf")
    assert run.refused("cannot write the plot p.pgf") and "latex" in run.err
    assert sorted(file.name for file in tmp_path.iterdir()) == ["mine.py", "y.csv"]


@pytest.mark.parametrize("kind", [int, Fraction])
def test_a_counterexample_of_5000_digits_prints(kind):
    evidence = tv.for_all([kind(7 * 10**5000)], lambda n: n == 0)
    assert evidence.verdict == "refuted" and "70000000" in str(evidence)
