"""The keyboard exercises of the chapter on the budget and the duality gap."""

import numpy as np
from numpy.random import Generator

from ...arrays import Array
from ..judge import Exercise
from .draws import array, number, vectors


def _ceiling(f: float, c: Array, mu: Array, delta: float, r: float, rho: float) -> float:
    return f + mu @ c + rho / 2 * (c @ c) + delta / (rho * (1 - r))


def _least_f(H: Array, J: Array, b: Array) -> float:
    return b @ np.linalg.solve(J @ np.linalg.solve(H, J.T), b) / 2


def _budget_threshold(H: Array, J: Array, b: Array, rho: float) -> float:
    x = np.linalg.solve(H + rho * J.T @ J, rho * J.T @ b)
    c = J @ x - b
    return rho * (_least_f(H, J, b) - x @ H @ x / 2 - rho / 2 * (c @ c))


def _quadratic_programme(rng: Generator) -> tuple[Array, Array, Array, float]:
    """H is diagonally dominant, and J begins with the identity, so both have full rank."""
    coupling = np.triu(np.round(array(rng, 3, 3) / 4, 2), 1)
    H = np.diag([number(rng, 2, 5) for _ in range(3)]) + coupling + coupling.T
    return H, np.hstack([np.eye(2), array(rng, 2, 1)]), array(rng, 2), number(rng)


EXERCISES: dict[str, Exercise] = {
    "ceiling": Exercise(
        _ceiling,
        lambda rng: (number(rng), *vectors(rng, 2), number(rng, 0.1, 1), number(rng, 0.5, 0.99), number(rng)),
        {
            "it adds one iteration's allowance, and not all that is to come.": lambda f, c, mu, d, r, rho: (
                _ceiling(f, c, mu, d, 0, rho)
            ),
            "this is the merit, with Lemma 4's allowance of 2δ/ρ.": lambda f, c, mu, d, r, rho: _ceiling(
                f, c, mu, 2 * d, r, rho
            ),
            "the budget is not divided by ρ.": lambda f, c, mu, d, r, rho: _ceiling(
                f, c, mu, rho * d, r, rho
            ),
            "the sum begins at j = k + 1, one term late.": lambda f, c, mu, d, r, rho: _ceiling(
                f, c, mu, r * d, r, rho
            ),
        },
        edges=[(1.5, [0, 0], [3, 1], 0.5, 0.999, 2.0), (-9.0, [1, -2], [0, 0], 0.0, 0.5, 2.0)],
    ),
    "budget_threshold": Exercise(
        _budget_threshold,
        _quadratic_programme,
        {
            "this is the gap; the threshold is ρ times it.": lambda H, J, b, rho: (
                _budget_threshold(H, J, b, rho) / rho
            ),
            "D(0) is taken as the least f, without the penalty.": lambda H, J, b, rho: (
                rho * _least_f(H, J, b)
            ),
            "this is ½‖λ*‖², which is only an upper bound.": lambda H, J, b, rho: (
                np.sum(np.linalg.solve(J @ np.linalg.solve(H, J.T), b) ** 2) / 2
            ),
        },
        edges=[
            ([[2, 1], [1, 3]], [[0, 2]], [1], 2.0),  # one constraint
            ([[2, 1], [1, 3]], [[1, 2], [3, -1]], [1, -2], 2.0),  # one feasible point
            ([[2, 1], [1, 3]], [[1, 2]], [0], 2.0),
        ],
    ),
}
