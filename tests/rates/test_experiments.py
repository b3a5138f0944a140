import json
import math
import os
import signal
import subprocess
import sys
import time
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from scipy.stats import binomtest

import tfverify as tv
from tfverify._support.parallel import run_tasks
from tfverify.rates.experiments import replicates
from tfverify.rates.experiments.signals import make_signal
from tfverify.rates.experiments.slopes import fit_slope

small = partial(tv.rate_experiment, "slow", 1, 2, sides=[256, 1024, 4096], replicates=6)


def test_bounds_are_the_theorems_formulas():
    active, b = tv.ActiveSet((12, 14), 2, [(3, 4)]), np.zeros((10, 12))
    b[3, 4], b[7, 7] = -2, 0.5
    lam = tv.inverse_scaling_factor(active) * 0.3 * math.sqrt((2 * math.log(336) + 2 * 3) / 168)
    noise = 0.3 * math.sqrt(2 * 2 / 168) + 0.3 * math.sqrt(4 / 168)
    gamma = math.sqrt(tv.effective_sparsity(active, [-1]).upper)
    bound = partial(tv.oracle_bound, active=active, coefficients=b, sigma=0.3, x=2, t=3)
    assert bound("fast").value == pytest.approx(4 * lam * 0.5 + (noise + lam * gamma) ** 2)
    assert bound("slow").value == pytest.approx(4 * lam * 2.5 + noise**2)
    missed = bound("slow", signal=np.zeros((12, 14))).approximation
    assert missed == pytest.approx(np.mean(tv.synthesize(b, 2) ** 2))
    with pytest.raises(tv.InputError, match="needs lam"):
        bound("fast", lam=lam / 2)


@pytest.mark.parametrize("regime", ["fast", "slow"])
def test_signals_carry_their_own_differences(regime):
    made = make_signal(regime, (20, 20), 3, 0.1)
    assert np.allclose(tv.difference(made.values, 3), made.coefficients, atol=1e-6)


def test_the_reading_tells_four_cases_apart():
    sizes, rng = 2.0 ** np.arange(8, 14), np.random.default_rng(0)

    def read(errors, spread, theory):
        noisy = errors[:, None] * rng.lognormal(0, spread, (6, 8))
        return fit_slope(sizes, noisy, np.log(sizes)[:, None] ** 2).read(theory)

    assert read(np.log(sizes) ** 2 / sizes, 0.1, -1) == read(1 / sizes, 0.1, -1) == "matches"
    assert read(1 / sizes, 0.1, -0.7) == "faster than stated"
    assert read(sizes**-0.5, 0.1, -1) == "slower than stated"
    assert read(1 / sizes, 3, -1) == "too small to tell"


def test_negative_controls_fail():
    assert small().reading == "matches" and small().reading_against(-1.1) == "slower than stated"
    for regime in ("fast", "slow"):
        found = tv.coverage_experiment(regime, 1, 1, side=200, replicates=40)
        assert found.reading == "holds"
        assert replace(found, bound=found.bound / 100).reading == "violated"
    half = replace(found, bound=float(np.median([r.error for r in found.replicates])))
    assert half.interval == pytest.approx(tuple(binomtest(20, 40).proportion_ci()))


def test_zero_and_unconverged_fits_give_no_reading(monkeypatch):
    tiny = small(signal=lambda x: 1e-4 * np.sin(9 * x))
    assert tiny.reading == "too small to tell" and "zero" in tiny.caveat
    monkeypatch.setattr(
        replicates, "run_replicate", lambda task: replicates.Replicate(1e-9, 1, False)
    )
    assert "converge" in small().caveat
    assert tv.coverage_experiment("slow", 1, 1).reading == "too small to tell"


def test_own_signal_with_a_kink_has_the_fast_rate():
    found = tv.rate_experiment(
        "fast", 1, 2, signal=lambda x: 4 * abs(x - 0.5), sides=[256, 1024, 4096]
    )
    assert found.reading == "matches"


def test_a_signal_lost_in_rounding_is_refused():
    with pytest.raises(tv.InputError, match="lost in rounding"):
        tv.coverage_experiment(
            "fast", 1, 6, sigma=1e-4, signal=lambda x: (x - 0.5).clip(0) ** 5 + np.sin(6 * x)
        )


def test_a_replicate_does_not_depend_on_the_others():
    other = small(sides=[100, 1024, 2000], replicates=4)
    assert other.levels[1].replicates == small().levels[1].replicates[:4]


def test_workers_and_a_cluster_give_the_same_numbers():
    from distributed import LocalCluster

    assert small(jobs=2) == small()
    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        assert small(scheduler=cluster.scheduler_address) == small()


def dies_once(marker, task):
    try:
        os.close(os.open(marker, os.O_CREAT | os.O_EXCL))
    except FileExistsError:
        return replicates.run_replicate(task)
    os.kill(os.getpid(), signal.SIGKILL)


@pytest.mark.parametrize("on_cluster", [False, True])
def test_losing_a_worker_changes_nothing(tmp_path, monkeypatch, on_cluster):
    import cloudpickle
    from distributed import LocalCluster

    cloudpickle.register_pickle_by_value(sys.modules[__name__])
    expected, mortal = small(), partial(dies_once, tmp_path / "died")
    monkeypatch.setattr(replicates, "run_tasks", lambda _, *rest: run_tasks(mortal, *rest))
    if on_cluster:
        with LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as cluster:
            assert small(scheduler=cluster.scheduler_address) == expected
    else:
        assert small(jobs=2) == expected
    assert (tmp_path / "died").exists()


def test_a_killed_run_resumes_to_the_same_numbers(cli, tmp_path):
    arguments = [
        "rates",
        "--regime",
        "slow",
        "-k",
        "2",
        "--sides",
        "256,1024,9000",
        "--replicates",
        "60",
    ]
    with subprocess.Popen(
        [sys.executable, "-m", "tfverify", *arguments], stderr=subprocess.DEVNULL
    ) as process:
        while process.poll() is None and len(list(tmp_path.glob("rates/replicates/[!.]*"))) < 5:
            time.sleep(0.002)
        process.kill()
    saved = sorted(tmp_path.glob("rates/replicates/[!.]*"))
    assert 5 <= len(saved) < 180
    saved[0].write_text("{")
    stamp = saved[1].stat().st_mtime_ns
    assert cli(*arguments, "--json").json == cli(*arguments, "--json", "--out", "fresh").json
    assert saved[1].stat().st_mtime_ns == stamp


@pytest.mark.parametrize(
    "change", [{"seed": 1}, {"sigma": 0.2}, {"whole": True}, {"signal": lambda x: np.cos(9 * x)}]
)
def test_other_parameters_never_reuse_a_result(tmp_path, change):
    small(store=tmp_path)
    assert small(store=tmp_path, **change) == small(**change) != small()


def test_an_unreachable_scheduler_is_a_clear_error(cli):
    import socket

    with socket.socket() as unused:  # bound by this test, and never listening
        unused.bind(("127.0.0.1", 0))
        url = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        assert cli("rates", "--regime", "fast", "--scheduler", url).refused("cannot reach")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--regime", "quick"], "one of"),
        (["--regime", "slow", "--against", "s"], "only the fast"),
        (["--regime", "fast", "--sides", "100,200"], "three"),
        (["--regime", "fast", "--sides", "1e3"], "integers"),
        (["--regime", "fast", "-d", "3", "--sides", "9,99,9999"], "too large"),
        (["--regime", "fast", "--jobs", "0"], "jobs"),
        (["--regime", "fast", "--seed", "-1"], "seed"),
    ],
)
def test_bad_usage(cli, arguments, cause):
    assert cli("rates", *arguments).refused(cause)


def test_commands_write_their_files(cli, tmp_path):
    (tmp_path / "mine.py").write_text("def signal(x):\n    return 1.0 * (x > 0.3)")
    run = cli(
        "rates", "--regime", "fast", "--coverage", "--signal", "mine.py", "--sides", 99, "--json"
    )
    assert run.json["reading"] == "holds" and "numpy" in run.json["versions"]
    assert {path.suffix for path in tmp_path.glob("rates/fast-coverage-own*")} == {
        ".json",
        ".csv",
        ".png",
    }
    entries = cli("tables", "--measured", "-d", 1, "-k", 1, "--jobs", 1, "--json").json["entries"]
    assert [entry["reading"] for entry in entries] == ["matches"] * 3


@pytest.mark.parametrize("name", ["rates-1.json", "coverage-1.json"])
def test_files_of_format_1_open_whole(samples, name):
    again, original = (
        json.loads(t)
        for t in (tv.load_experiment(samples / name).to_json(), (samples / name).read_text())
    )
    for derived in ("slope", "interval", "slack"):
        assert again.pop(derived, 0) == pytest.approx(original.pop(derived, 0), abs=0.02)
    assert again == original
    assert replicates.read_replicate(samples / "replicate-1.json").converged
