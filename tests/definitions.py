"""Slow versions written straight from the paper's definitions, in exact arithmetic."""

from fractions import Fraction
from functools import reduce
from itertools import product
from math import comb

import numpy as np
from flint import fmpq, fmpq_mat


def difference_matrix(shape, k):
    """D^k of Definition 2.1, acting on flattened tensors."""

    def one_axis(n):
        matrix = np.zeros((n - k, n), dtype=object)
        for row, lag in product(range(n - k), range(k + 1)):
            matrix[row, row + k - lag] = n ** (k - 1) * (-1) ** lag * comb(k, lag)
        return matrix

    return reduce(np.kron, map(one_axis, shape))


def fractions(matrix):
    entries = [Fraction(int(entry.p), int(entry.q)) for entry in matrix.entries()]
    return np.array(entries, dtype=object).reshape(matrix.nrows(), matrix.ncols())


def atoms(shape, k):
    """The pseudoinverse of D^k, whose columns are the penalized atoms."""
    d = fmpq_mat(difference_matrix(shape, k).tolist())
    return d.transpose() * (d * d.transpose()).inv()


def enlarged(shape, k, points):
    blocks = (product(*(range(t, t + k) for t in point)) for point in points)
    inside = {p for block in blocks for p in block if all(np.less(p, np.subtract(shape, k)))}
    return sorted(inside)


def squared_antiprojections(shape, k, points):
    """Least squares of every atom on the atoms of the enlarged set."""
    positions = tuple(side - k for side in shape)
    residual = atoms(shape, k)
    if len(points):
        columns = np.ravel_multi_index(np.transpose(enlarged(shape, k, points)), positions)
        chosen = fmpq_mat([[row[j] for j in columns] for row in residual.tolist()])
        residual -= chosen * (chosen.transpose() * chosen).solve(chosen.transpose() * residual)
    return (fractions(residual) ** 2).sum(axis=0).reshape(positions) / int(np.prod(shape))


def relative_gap(y, k, lam, coefficients):
    """The duality gap of Definition 2.3 at the shrunk correlations, from the coefficients alone."""
    exact = np.frompyfunc(Fraction, 1, 1)
    y, beta, lam = exact(np.asarray(y, dtype=float)), exact(coefficients), Fraction(lam)

    def along_axes(matrices, tensor):
        for matrix in matrices:
            tensor = np.tensordot(tensor, matrix, axes=(0, 1))
        return tensor

    inverses = [fractions(atoms((side,), k)) for side in y.shape]
    projected = along_axes(inverses, along_axes([difference_matrix((n,), k) for n in y.shape], y))
    r = projected - along_axes(inverses, beta)
    largest = np.abs(along_axes([inverse.T for inverse in inverses], r)).max()
    shrunk = r * min(1, y.size * lam / largest) if largest else r
    primal = np.sum(r * r) / y.size + 2 * lam * np.abs(beta).sum()
    dual = np.sum(projected**2 - (projected - shrunk) ** 2) / y.size
    return float((primal - dual) / primal) if primal else 0.0


def relative_gap_on_a_line(y, k, lam, coefficients, dual):
    """The same at the exact sum of the rows of ``dual``, which must be feasible. Linear in n."""
    exact, n = np.frompyfunc(lambda value: fmpq(*value.as_integer_ratio()), 1, 1), len(y)
    beta, u, tau = exact(coefficients) / n ** (k - 1), exact(dual).sum(axis=0), exact(lam) * n**k
    assert np.abs(u).max() <= tau
    f = np.concatenate([[0] * k, beta])
    for _ in range(k):
        f = np.cumsum(f)
    powers = fmpq_mat([[i**degree for i in range(n)] for degree in range(k)])
    error = fmpq_mat(n, 1, list(exact(y) - f))
    trend = powers.transpose() * (powers * powers.transpose()).solve(powers * error)
    r = np.array((error - trend).entries())
    misfit = r - (-1) ** k * np.diff(np.concatenate([[0] * k, u, [0] * k]), k)
    penalty = tau * np.abs(beta).sum()
    return float((misfit @ misfit / 2 + penalty - u @ beta) / (r @ r / 2 + penalty))
