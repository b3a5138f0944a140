from fractions import Fraction

import pytest
import sympy as sp

import tfverify as tv


@pytest.mark.parametrize("d", [1, 2, 5, 9])
@pytest.mark.parametrize("k", [1, 3, 20])
def test_derivation_matches_the_closed_forms(d, k):
    harmonic = sum(Fraction(1, i) for i in range(1, d + 1))
    assert tv.adaptive_exponent(d, k) == 2 * k - Fraction(2 * k - 1, d)
    assert tv.slow_exponent(d, k) == -(harmonic + 2 * k - 1) / (2 * harmonic + 2 * k - 1)
    assert tv.slow_table(d, k).entries[d - 1][k - 1] == tv.slow_exponent(d, k)


@pytest.mark.parametrize("name", ["k", "s", "n"])
def test_any_symbol_will_do(name):
    k = sp.Symbol(name)
    assert sp.simplify(tv.slow_exponent(2, k) + (4 * k + 1) / (4 * k + 4)) == 0


@pytest.mark.parametrize(("d", "k"), [(0, 1), (1, -1), (1.5, 1), (1, True), (10**9, 1), (1, "k")])
def test_bad_arguments(d, k):
    for exponent in (tv.adaptive_exponent, tv.slow_exponent):
        with pytest.raises(tv.InputError, match="must be"):
            exponent(d, k)
