from fractions import Fraction

import definitions
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tfverify as tv


@st.composite
def tensors(draw):
    k = draw(st.integers(1, 3))
    shape = draw(st.lists(st.integers(k + 1, k + 3), min_size=1, max_size=3))
    return np.random.default_rng(draw(st.integers(0, 99))).integers(-9, 10, shape), k


def close(floats, exact):
    exact = np.asarray(exact, dtype=float)
    return np.allclose(floats, exact, rtol=0, atol=1e-12 * max(np.abs(exact).max(), 1e-3))


@given(tensors())
def test_operators_match_their_matrices(case):
    f, k = case
    matrix, atoms = definitions.difference_matrix(f.shape, k), definitions.atoms(f.shape, k)
    b = tv.difference(f, k, exact=True)
    expected = {
        tv.difference: (f, matrix @ f.ravel()),
        tv.difference_adjoint: (b, matrix.T @ b.ravel()),
        tv.synthesize: (b, definitions.fractions(atoms) @ b.ravel()),
        tv.margin: (f, definitions.fractions(atoms) @ matrix @ f.ravel()),
    }
    for function, (argument, truth) in expected.items():
        assert (function(argument, k, exact=True).ravel() == truth).all()
        assert close(function(argument.astype(float), k).ravel(), truth)
    assert tv.vitali_tv(f, k) == tv.vitali_tv(f, k, exact=True) == np.abs(b).sum()


@given(tensors())
def test_anova_in_floats_matches_the_exact_one(case):
    f, k = case
    rounded, exact = tv.anova(f, k), tv.anova(f * Fraction(1), k)
    assert len(rounded) == (k + 1) ** f.ndim
    assert (exact.inverse() == f).all() and close(rounded.inverse(), f)
    assert all(np.allclose(rounded[key], exact[key].astype(float), atol=1e-12) for key in exact)
    assert np.isclose(sum(rounded.energies().values()), np.mean(f**2))


@pytest.mark.parametrize("orthonormalized", [True, False])
def test_dictionary_in_floats_matches_the_exact_one(orthonormalized):
    exact = tv.dictionary(9, 4, orthonormalized=orthonormalized, exact=True)
    assert close(tv.dictionary(9, 4, orthonormalized=orthonormalized), exact)


def test_atoms_near_an_end_keep_their_relative_accuracy():
    unit = np.eye(392, dtype=int)[1]
    exact = tv.synthesize(unit, 8, exact=True).astype(float)
    assert np.abs(tv.synthesize(unit, 8) - exact).max() < 1e-13 * np.abs(exact).max()


def test_small_integers_do_not_wrap():
    assert tv.difference(np.array([200, 0], dtype=np.uint8), 1) == [-200]


@pytest.mark.parametrize(
    ("f", "cause"),
    [
        ([[1, 2], [3, np.nan]], r"NaN at position \(1, 1\)"),
        ([1, None], "None at position 1"),
        ([[1, 2], [3]], "ragged"),
        (["1", "2"], "real numbers"),
        (3, "non-empty array"),
        (np.ones((5, 1)), "squeeze"),
        (np.broadcast_to(0.0, (10**5, 10**5)), "too large"),
    ],
)
def test_bad_tensors(f, cause):
    with pytest.raises(tv.InputError, match=cause):
        tv.margin(f, 1)


def test_exact_mode_keeps_every_digit():
    assert tv.difference([j**20 for j in range(10)], 1, exact=True)[-1] == 9**20 - 8**20
    assert tv.difference([Fraction(1, 3), 0.5], 1, exact=True) == [Fraction(1, 6)]
