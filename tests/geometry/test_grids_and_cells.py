from itertools import product

import numpy as np
import pytest
import sympy as sp
from hypothesis import assume, given
from hypothesis import strategies as st

import tfverify as tv


@pytest.mark.parametrize(("d", "delta"), [(1, 5), (2, 3), (3, 2), (3, 3), (4, 2)])
def test_mesh_grid_is_that_of_the_definition(d, delta):
    grid = tv.mesh_grid((200,) * d, 2, delta)
    z = {d - number: level.tolist() for number, level in enumerate(grid.levels[0])}
    assert all(len(z[level]) == round(delta ** (d / level)) for level in z)
    gaps = [np.diff([-2, *level, 198]) for level in z.values()]
    assert all(gap.max() <= 3 * gap.min() for gap in gaps)
    tuples = [ls for ls in product(z, repeat=d) if all(sum(v <= c for v in ls) <= c for c in z)]
    union = {point for ls in tuples for point in product(*(z[level] for level in ls))}
    assert list(map(tuple, grid.points)) == sorted(union)


def test_levels_are_capped_on_a_short_axis():
    assert [len(level) for level in tv.mesh_grid((6, 99), 2, 5).levels[0]] == [4, 4]
    assert tv.inverse_scaling_factor(tv.hyperbolic_cross((9, 9), 2, 20)) == 0


@given(st.integers(1, 3), st.integers(1, 3), st.integers(1, 6), st.integers(0, 999))
def test_found_tessellations_meet_the_definition_and_bound_the_truth(d, k, s, seed):
    rng = np.random.default_rng(seed)
    shape = rng.integers(4 * k + 6, 4 * k + (60, 20, 8)[d - 1], d)
    points = np.unique(rng.integers(1, shape - 2 * k, (s if d < 3 else 1, d)), axis=0)
    active = tv.ActiveSet(shape, k, rng.permutation(points))
    try:
        tessellation = tv.tessellate(active)
    except tv.InputError:
        assume(False)
    covers, interiors = np.zeros((2, *active.position_shape), dtype=int)
    for m, (jump, cell) in enumerate(zip(active.points, tessellation.cells, strict=True)):
        assert (cell[:, 0] < jump).all() and (jump + k - 1 < cell[:, 1]).all()
        covers[tessellation.slices(m)] += 1
        interiors[tuple(slice(a + 1, b) for a, b in cell)] += 1
    assert covers.min() == 1 and (covers[interiors > 0] == 1).all()
    bounds = tv.paper_bounds(tv.tessellate(active, tessellation.cells), 2)
    assert np.allclose(bounds.antiprojections**2, bounds.squared_antiprojections.astype(float))
    assert (tv.antiprojections(active) <= bounds.antiprojections).all()
    assert (bounds.antiprojections <= bounds.weights * bounds.inverse_scaling_factor + 1e-15).all()
    assert bounds.weights.max() == pytest.approx(1 / 2)


@pytest.mark.parametrize(
    ("points", "cells", "cause"),
    [
        ([], None, "empty set"),
        ([0, 9], None, "block at 0 touches"),
        ([3, 9, 11], None, "jumps 9, 11"),
        ([3, 9], [(0, 6)], "must have shape"),
        ([3, 9], [(0, 6), (6, 18)], "cell of 9 is out of range"),
        ([3, 9], [(0, 4), (4, 17)], "cell of 3 lacks"),
        ([3, 9], [(0, 7), (6, 17)], "3 and 9 overlap"),
        ([3, 9], [(0, 5), (7, 17)], "covers position 6"),
    ],
)
def test_errors_name_the_jumps(points, cells, cause):
    with pytest.raises(tv.InputError, match=cause):
        tv.tessellate(tv.ActiveSet(20, 2, points), cells)


def test_points_may_be_sympy_integers():
    assert tv.ActiveSet(30, 2, [sp.Integer(8)]).points.tolist() == [[8]]


def test_grid_command(cli, tmp_path):
    run = cli("grid", "-d", 2, "-k", 2, "-n", 4096, "--json", "--plot", "g.png")
    slopes = {grid["kind"]: grid["slope"] for grid in run.json["grids"]}
    assert slopes["hyperbolic"] < slopes["mesh"] < slopes["regular"] < 0
    assert (tmp_path / "g.png").exists()
    assert cli("grid", "-n", 20).refused("too short")
