import math

import pytest

import tfverify as tv
from paper_checks.appendix_d.mesh import largest_pieces, piece_energies
from paper_checks.evidence.orders import against_rivals, order_against_rivals
from tfverify import Verdict

NEXT = {"the next k": lambda k: k + 1}


def judge(slopes, rivals=NEXT, **options):
    """Against the stated exponent k, for k = 1, 2, …"""
    measured = {(k,): slope for k, slope in enumerate(slopes, 1)}
    return order_against_rivals(
        measured, lambda k: k, rivals, tolerance=0.1, what="slope", parameters=["k"], **options
    )


def test_evidence_says_which_rivals_are_rejected_and_which_stand():
    evidence = judge([1.02, 2.05], {"k²": lambda k: k**2, "near": lambda k: k + 0.1})
    assert evidence.verdict is Verdict.SUPPORTED
    assert evidence.summary.endswith("Rivals rejected: k² (in 1 of 2). Not rejected: near.")


@pytest.mark.parametrize("rivals", [{}, {"near": lambda k: k + 0.05}, {"void": lambda k: None}])
def test_a_fit_that_rejects_no_rival_is_undecided(rivals):
    evidence = judge([1, 2], rivals)
    assert evidence.verdict is Verdict.UNDECIDED
    assert "Rivals rejected: none" in evidence.summary


@pytest.mark.parametrize("options", [{}, {"relative": True}, {"upper_bound": True}])
@pytest.mark.parametrize("slope", [2.5, math.nan, math.inf])
def test_one_miss_is_undecided(slope, options):
    evidence = judge([1, slope], {"zero": lambda k: 0}, **options)
    assert evidence.verdict is Verdict.UNDECIDED
    assert evidence.counterexample.startswith("k = 2")


def test_no_data_is_undecided():
    assert judge([]).verdict is Verdict.UNDECIDED


def test_a_relative_tolerance_grows_with_the_exponent():
    assert judge([1, 2.15]).verdict is Verdict.UNDECIDED
    assert judge([1, 2.15], {"zero": lambda k: 0}, relative=True).verdict is Verdict.SUPPORTED


def test_an_upper_bound_may_be_slack_and_rejects_only_smaller_rivals():
    assert judge([1, 0], {"zero": lambda k: 0}, upper_bound=True).verdict is Verdict.SUPPORTED
    assert judge([1, 0], NEXT, upper_bound=True).verdict is Verdict.UNDECIDED


@pytest.mark.parametrize(
    ("stated", "rivals", "verdict", "ending"),
    [
        (0, {"far": 2, "near": 1}, Verdict.SUPPORTED, "rejected: far. Not rejected: near."),
        (0, {"near": 1}, Verdict.UNDECIDED, "rejected: none. Not rejected: near."),
        (2, {"far": 3}, Verdict.UNDECIDED, "not within its limit of 1."),
    ],
)
def test_rivals_take_the_same_test_as_the_statement(stated, rivals, verdict, ending):
    evidence = against_rivals(lambda x: tv.within([x], lambda value: value, 1), stated, rivals)
    assert evidence.verdict is verdict
    assert evidence.summary.endswith(ending)


@pytest.mark.parametrize(("side", "d", "k"), [(30, 1, 3), (50, 2, 2), (20, 3, 1), (90, 3, 3)])
def test_largest_pieces_are_the_maxima_of_the_exact_ones(side, d, k):
    grid = tv.mesh_grid((side,) * d, k, 3)
    exact = [piece_energies(grid, 0, position) for position in range(side - k)]
    largest = [float(max(piece)) for piece in zip(*exact, strict=True)]
    assert largest_pieces(side, k, grid.levels[0]) == pytest.approx(largest[:d], rel=1e-12, abs=0)
