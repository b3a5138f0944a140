import definitions
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tfverify as tv
from tfverify.geometry.scattered import squared_for_any_set


def assert_matches(active, truth):
    assert (tv.squared_antiprojections(active, exact=True) == truth).all()
    lengths = np.sqrt(truth.astype(float))
    np.testing.assert_allclose(tv.antiprojections(active), lengths, rtol=1e-12, atol=0)
    assert tv.inverse_scaling_factor(active) == pytest.approx(lengths.max(), rel=1e-12, abs=0)


def through_free_positions(active):
    """For sizes where least squares is too slow: the inverse of DD′ on the free positions."""
    free = ~active.enlarged_mask()
    rows = definitions.fmpq_mat(
        definitions.difference_matrix(active.shape, active.k)[free.ravel()].tolist()
    )
    truth = np.zeros(free.shape, dtype=object)
    truth[free] = definitions.fractions((rows * rows.transpose()).inv()).diagonal() / active.n
    return truth


@st.composite
def active_sets(draw):
    d = draw(st.integers(1, 3))
    k = draw(st.integers(1, {1: 8, 2: 3, 3: 2}[d]))
    counts = [draw(st.integers(1, {1: 25, 2: 6, 3: 3}[d])) for _ in range(d)]
    point = st.tuples(*(st.integers(0, count - 1) for count in counts))
    return tv.ActiveSet([c + k for c in counts], k, draw(st.lists(point, max_size=4, unique=True)))


@given(active_sets())
def test_random_sets_match_least_squares(active):
    points = active.points.tolist()
    assert list(map(tuple, active.enlarged)) == definitions.enlarged(active.shape, active.k, points)
    assert_matches(active, definitions.squared_antiprojections(active.shape, active.k, points))


@pytest.mark.parametrize("k", range(1, 9))
@pytest.mark.parametrize(
    ("counts", "points"),
    [
        ((40,), []),
        ((40,), [0, 13, 14, 39]),
        ((7, 9), []),
        ((7, 9), [(3, 4)]),
        ((7, 9), [(5, 6), (6, 7), (0, 8)]),
        ((7, 9), [(0, 1), (1, 0)]),
        ((4, 3, 5), [(2, 1, 3), (3, 0, 2)]),
    ],
)
def test_every_order_with_overlaps_and_borders(k, counts, points):
    active = tv.ActiveSet([count + k for count in counts], k, points)
    assert_matches(active, through_free_positions(active))


@pytest.mark.parametrize("make", [tv.regular_grid, tv.mesh_grid, tv.hyperbolic_cross])
@pytest.mark.parametrize(("shape", "k"), [((30,), 3), ((12, 14), 1), ((13, 15), 2), ((6, 7, 6), 1)])
def test_grids_match_the_general_method(make, shape, k):
    grid = make(shape, k, 2)
    plain = tv.ActiveSet(shape, k, grid.points)
    assert (grid.size, grid.enlarged_size) == (plain.size, plain.enlarged_size)
    assert_matches(grid, through_free_positions(plain))


@pytest.mark.parametrize(("shape", "k"), [((50, 60), 8), ((14, 15, 13), 3)])
def test_nested_formula_matches_balls_where_doubles_cancel(shape, k):
    axes = [[[side // 2], [2, side // 2]] for side in shape]
    grid = tv.NestedGrid(shape, k, axes, np.eye(len(shape), dtype=int))
    np.testing.assert_allclose(
        tv.squared_antiprojections(grid), squared_for_any_set(grid, exact=False), rtol=1e-12
    )


@given(st.integers(2, 3), st.integers(1, 5), st.integers(1, 5), st.integers(0, 999))
def test_branch_and_bound_finds_the_maximum(d, k, size, seed):
    rng = np.random.default_rng(seed)
    shape = rng.integers(20, 600 if d == 2 else 70, d)
    orders = [rng.permutation(side - k) for side in shape]
    levels = [[order[:size], order[: 3 * size]] for order in orders]
    own = tv.NestedGrid(shape, k, levels, rng.integers(0, 2, (2, d)))
    for grid in (own, tv.mesh_grid(shape, k, size), tv.hyperbolic_cross(shape, k, size)):
        largest = tv.antiprojections(grid).max()
        assert tv.inverse_scaling_factor(grid) == pytest.approx(largest, rel=1e-12, abs=0)


def test_long_runs_stay_accurate():
    n, p = 200_000, np.arange(1, 200_000)
    squares = tv.squared_antiprojections(tv.ActiveSet(n, 1, []))
    np.testing.assert_allclose(squares, p * (n - p) / n**2, rtol=1e-12)


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: tv.ActiveSet((9,), 2, [7]), "7 is out of range"),
        (lambda: tv.ActiveSet((9, 9), 2, [(1, -1)]), r"\(1, -1\) is out of range"),
        (lambda: tv.ActiveSet((9,), 2, [3, 3]), "3 is a duplicate"),
        (lambda: tv.ActiveSet((9,), 2, [1.5]), "integers"),
        (lambda: tv.ActiveSet((9, 9), 2, [1, 2]), "2-tuples"),
        (lambda: tv.ActiveSet((9, 3), 3, []), "too large for axis 1"),
        (lambda: tv.antiprojections(tv.mesh_grid((10**5, 10**5), 1, 9)), "too large for memory"),
        (lambda: tv.antiprojections(tv.ActiveSet(10**5, 40, [])), "underflow"),
        (lambda: tv.antiprojections([1]), "expected an ActiveSet"),
        (lambda: tv.mesh_grid((10**6, 10**6), 1, 1000).points, "too large"),
        (lambda: tv.regular_grid((9,), 2, 8), "do not fit"),
        (lambda: tv.NestedGrid((9,), 1, [[[1], [2, 3]]], [(1,)]), "not nested"),
        (lambda: tv.NestedGrid((9,), 1, [[[1]]], [(1,)]), "level numbers"),
    ],
)
def test_bad_input(build, cause):
    with pytest.raises(tv.InputError, match=cause):
        build()
