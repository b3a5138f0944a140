from fractions import Fraction

import numpy as np
import pytest

import tfverify as tv
from benchmarks import wrong_libraries as wrong
from benchmarks.mutants import rewritten, scaling
from paper_checks.reference import matrices
from tfverify.rates.experiments import grids as grid_rates
from tfverify.rates.theory import oracle

LIBRARIES = {library.name: library for library in (*wrong.slips(), *wrong.scalings())}
SAMPLE = [
    *(library.name for library in wrong.slips()),
    "vitali_tv × 1/2",
    "trend_filter(lam) × 101/100",
    "ActiveSet.enlarged_size × 99/100",
    "interpolating_tensor.bound.lower × 1/2",
]


def test_every_public_name_is_mutated_or_is_no_symbol_of_the_paper():
    assert not set(tv.__all__) - set(wrong.SYMBOLS) - wrong.NO_SYMBOLS
    assert not set(wrong.SYMBOLS) & wrong.NO_SYMBOLS
    assert {*wrong.SYMBOLS, *wrong.NO_SYMBOLS} <= set(tv.__all__)
    assert all(wrong.SYMBOLS.values())


@pytest.mark.parametrize("name", SAMPLE)
def test_a_claim_notices(name):
    library = LIBRARIES[name]
    assert wrong.noticed_by(library, wrong.likeliest_claims(library.public)[:4])


def test_a_change_reaches_imports_and_tables_and_is_undone():
    def values():
        return oracle.universal_lambda(9, 1, 1), grid_rates.GRIDS["regular"]((20,), 1, 2).size

    lam, size = values()
    with scaling("universal_lambda", "", Fraction(2)):
        assert values() == (2 * lam, size)
    with scaling("regular_grid", "per_axis=", Fraction(2)):
        assert values() == (lam, 2 * size)
    assert values() == (lam, size)


def test_no_cache_outlives_a_change():

    matrices.original(4, 2)
    with scaling("margin", "", Fraction(2)):
        assert not matrices.original.cache_info().currsize
        matrices.original(4, 2)
    assert not matrices.original.cache_info().currsize


@tv.claim("variation", expect=tv.Verdict.CERTIFIED)
def variation():
    """A unit step has variation 1."""
    return tv.for_all([1], lambda k: tv.equal(tv.vitali_tv([0, 1], k, exact=True), 1))


@pytest.mark.parametrize(
    ("result", "noticed"), [(2, True), (1, False), (np.float64(1), False), (object(), False)]
)
def test_only_a_wrong_value_counts_and_no_crash_or_weaker_verdict(result, noticed):
    def returning(value):
        return lambda: rewritten(tv.vitali_tv, lambda *arguments, **options: value)

    library = wrong.WrongLibrary("", "vitali_tv", returning(result), returning(1))
    assert (wrong.noticed_by(library, [variation]) is variation) == noticed


def test_a_claim_that_fails_anyway_does_not_count():
    library = LIBRARIES["vitali_tv × 2"]
    both = wrong.WrongLibrary("", "vitali_tv", library.mutation, library.mutation)
    assert wrong.noticed_by(library, [variation]) and not wrong.noticed_by(both, [variation])


def test_exit_status(monkeypatch, capsys):
    assert wrong.main(["λ₀ halved"]) == 0
    assert wrong.main(["no such library"]) == 2
    monkeypatch.setattr(wrong, "likeliest_claims", lambda public: [variation])
    assert wrong.main(["λ₀ halved"]) == 1
    assert "| λ₀ halved | NONE |" in capsys.readouterr().out
