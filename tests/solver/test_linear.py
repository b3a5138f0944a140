"""The structured solves, against dense matrices."""

import definitions
import numpy as np
import pytest

from tfverify.solver.arithmetic import precise
from tfverify.solver.linear.eigenbases import eigenbasis
from tfverify.solver.linear.lines import Lines
from tfverify.solver.linear.shifted import Shifted


def delta(shape, k):
    return definitions.difference_matrix(shape, k).astype(float) / np.prod(shape) ** (k - 1)


@pytest.mark.parametrize(("count", "k"), [(1, 2), (30, 3), (127, 1), (200, 2), (201, 2), (197, 1)])
def test_every_eigenbasis_is_orthogonal_and_diagonalises(count, k):
    basis, matrix = eigenbasis(count, k), delta((count + k,), k)
    assert np.allclose(basis.back(basis.forward(np.eye(count))), np.eye(count))
    assert np.allclose(basis.back(basis.forward(np.eye(count)) * basis.values), matrix @ matrix.T)


@pytest.mark.parametrize(("kind", "error"), [(np.float64, 1e-10), (np.float32, 1e-4)])
@pytest.mark.parametrize(("shape", "k"), [((20, 7), 1), ((5, 4), 3), ((9, 5, 6), 2)])
def test_the_shifted_system(shape, k, kind, error):
    matrix, side = delta(shape, k), np.random.default_rng(0).standard_normal(np.subtract(shape, k))
    dense = np.linalg.solve(0.7 * matrix @ matrix.T + np.eye(len(matrix)), side.ravel())
    solved = Shifted(side.shape, k, 0.7).solve(side.astype(kind))
    assert solved.dtype == kind and np.abs(solved.ravel() - dense).max() < error


@pytest.mark.parametrize("in_pairs", [False, True])
@pytest.mark.parametrize(("shape", "k"), [((30,), 3), ((25, 4), 1), ((4, 20), 2), ((3, 18, 4), 2)])
def test_the_sweep_is_least_squares_on_its_knots(shape, k, in_pairs):
    rng, atoms = np.random.default_rng(k), np.linalg.pinv(delta(shape, k))
    r = precise.project(precise.lift(rng.standard_normal(shape)), k)
    lines, knots = Lines(tuple(side - k for side in shape), k), rng.permutation(atoms.shape[1])[:7]
    knots, prices = knots[np.argsort(lines.ranks(knots))], rng.standard_normal(7)
    chosen = atoms[:, knots]
    dense = np.linalg.solve(chosen.T @ chosen, chosen.T @ r[0].ravel() - prices)

    spline = lines.spline(lines.ranks(knots), lines.residual(r, in_pairs))
    prices = np.concatenate([lines.free_start, prices])
    changes, gain = spline.fit(np.ones(len(prices), bool), prices, np.zeros(len(prices)))
    assert np.allclose(changes[-7:], dense)
    assert gain == pytest.approx(np.sum((chosen @ dense) ** 2) / 2)
    u = lines.smooth_correlations(spline)[0] if in_pairs else lines.correlations(spline)
    assert np.allclose(u.ravel(), atoms.T @ (r[0].ravel() - chosen @ dense))
