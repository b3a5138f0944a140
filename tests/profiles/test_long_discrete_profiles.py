import pickle

import pytest
import sympy as sp

import tfverify as tv


@pytest.mark.parametrize("kind", ["omega", "w"])
def test_values_of_the_highest_order_are_accurate_up_to_the_ends(kind):
    profile = pickle.loads(pickle.dumps(tv.discrete_profile(30, 5000, kind)))
    points = [1, 1700, 4999, 5000]
    exact = [float(sp.N(profile.exact(j), 20, maxn=2000)) for j in points]
    assert profile.monotone and profile.values[points] == pytest.approx(exact, rel=1e-15, abs=0)
