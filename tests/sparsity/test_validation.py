from fractions import Fraction

import numpy as np
import pytest
import sympy as sp

import tfverify as tv
from tfverify._support.floats import watching_floats

validate = tv.validate_interpolating_tensor


def block_and_neighbour(n, value, dtype=float):
    """Order 8: zero but for the block at n/2 and the entry before it."""
    w = np.zeros(n - 8, dtype)
    w[n // 2 : n // 2 + 8], w[n // 2 - 1] = 1, value
    return w, tv.ActiveSet(n, 8, [n // 2]), [1]


@pytest.mark.parametrize("value", [1, -1])
@pytest.mark.parametrize(("n", "outcome"), [(160, "fails"), (2000, "undecided")])
def test_one_next_to_the_block_never_holds(n, outcome, value):
    # v is (n/2)^(−7.5): 5e-15, which doubles resolve, and 3e-23, which they do not.
    found = validate(*block_and_neighbour(n, value))
    assert not found and found.position == (n // 2 - 1,) and found.decided == (n == 160)
    assert repr(found).startswith(f"Validation({outcome} at position {n // 2 - 1}: ")
    assert ("rounding of a valid tensor" in found.counterexample) == (n == 2000)
    assert not validate(*block_and_neighbour(n, value), tolerance=1e-6)
    assert validate(*block_and_neighbour(n, value * (1 - 6e-15)))


def test_fractions_are_decided_below_the_spacing_of_doubles():
    assert validate(*block_and_neighbour(2000, 1 - Fraction(317, 10**25), object))
    found = validate(*block_and_neighbour(2000, 1 - Fraction(316, 10**25), object))
    assert not found and found.decided


@pytest.mark.parametrize("profiles", ["sampled", "discrete"])
@pytest.mark.parametrize(
    ("shape", "k", "jumps"),
    [(20000, 1, [7000]), (3000, 8, [900, 2000]), (4000, 12, [2000]), ((500, 400), 8, [(250, 200)])],
)
def test_own_tensors_hold_and_their_roundings_never_fail(shape, k, jumps, profiles):
    active, signs = tv.ActiveSet(shape, k, jumps), [-1, 1][: len(jumps)]
    tensor = tv.interpolating_tensor(active, signs, profiles)
    assert validate(tensor) and validate(tensor, active, signs) and validate(tensor, tolerance=0)
    rounded = validate(tensor.values, active, signs)
    assert rounded.holds or (k > 1 and not rounded.decided)
    assert not validate(tensor.values.astype(np.float32), active, signs).decided


def test_a_profile_that_fails_only_below_the_spacing_of_doubles():
    # 1 − x^8 falls too slowly: its slack x^8 is below v = x^7.5/C wherever x < 1/C².
    x, active = sp.Symbol("x"), tv.ActiveSet(2000, 8, [1000])
    tensor = tv.interpolating_tensor(active, [1], tv.Profile.from_expr(1 - x**8, x, 8))
    found = validate(tensor, weights=tv.paper_bounds(active, 31))
    assert not found and found.decided and found.position in [(999,), (1008,)]
    assert validate(tensor, weights=tv.paper_bounds(active, 32))


def test_a_sure_failure_is_named_before_a_doubtful_one():
    w, active, signs = block_and_neighbour(2000, 1)
    w[0] = 1e-9
    found = validate(w, active, signs)
    assert found.decided and found.position == (0,)
    assert validate(w, active, signs, tolerance=1e-8).position == (999,)


def test_no_slack_is_asked_where_the_weight_is_zero():
    w, active, signs = block_and_neighbour(2000, 1 + 2e-16)
    with watching_floats() as watch:
        assert validate(w, active, signs, np.zeros(len(w)))
    assert watch.used
    assert not validate(*block_and_neighbour(2000, 1 + 2e-14), np.zeros(len(w)))
