"""The keyboard exercises of the chapters on the paper's three examples."""

from typing import Any

import numpy as np
from autograd import grad
from numpy.random import Generator

from ...arrays import Array
from ...examples import mpcc, qcqp, two_circles
from ...solvers.solver import solve
from ..judge import Exercise
from .draws import array, number


def _circles_gradient(x: Array, lam: Array) -> Array:
    return two_circles.problem.linearize(x)[2](lam)


def _rest_height(mu: Array, rho: float) -> float:
    options: dict[str, Any] = {"step": 0.02, "alpha": rho, "beta": 0, "delta0": 0, "mu0": mu, "lam0": mu}
    return solve(qcqp.problem, [0, 0, 8.5], **options, tol=0, max_iter=150, check_derivatives=False).x[2]


def _rows(gradients: Array, x: Array) -> Array:
    return np.vstack([gradients, np.eye(len(x))[x == 0]])


def _licq(gradients: Array, x: Array) -> bool:
    rows = _rows(gradients, x)
    return bool(np.linalg.matrix_rank(rows) == len(rows))


def _licq_inputs(rng: Generator) -> tuple[Array, Array]:
    gradients = rng.integers(-1, 2, (rng.integers(1, 3), 3)) * rng.integers(0, 2, 3)
    return gradients.astype(float), rng.choice([0.0, 1.0, 2.0], 3)


EXERCISES: dict[str, Exercise] = {
    "circles_gradient": Exercise(
        _circles_gradient,
        lambda rng: tuple(array(rng, 2, 2)),
        {
            "the constraints' part is subtracted; our Lagrangian adds it.": lambda x, lam: _circles_gradient(
                x, -lam
            ),
            "the two multipliers are swapped.": lambda x, lam: _circles_gradient(x, lam[::-1]),
            "the Jacobian is not transposed.": lambda x, lam: (
                _circles_gradient(x, 0 * lam) + 2 * np.array([x, x - [2, 0]]) @ lam
            ),
        },
    ),
    "quadratic_gradient": Exercise(
        lambda x, Q, q: grad(lambda x: x @ Q @ x / 2 + q @ x)(x),
        lambda rng: (array(rng, 3), array(rng, 3, 3), array(rng, 3)),
        {
            "this is right only for a symmetric Q.": lambda x, Q, q: Q @ x + q,
            "transposing Q just moves the problem.": lambda x, Q, q: Q.T @ x + q,
            "the half is missing.": lambda x, Q, q: (Q + Q.T) @ x + q,
        },
        edges=[([2], [[-3]], [1]), ([1, -2], [[0, 3], [-3, 0]], [0, 0])],
    ),
    "rest_height": Exercise(
        _rest_height,
        lambda rng: (np.array([number(rng, 0, 0.6), number(rng, 0, 1)]), number(rng, 1, 3)),
        {
            "this is the height above the tip, x₃ − 8.": lambda mu, rho: np.sqrt(
                (7 - 4 * mu[0] - mu[1]) / (8.5 * rho)
            ),
            "a square root is missing.": lambda mu, rho: 8 + (7 - 4 * mu[0] - mu[1]) / (8.5 * rho),
        },
        tolerance=1e-6,
        cases=5,
        edges=[([0, 0], 2.0), ([-0.25, -0.5], 2.0)],
    ),
    "licq_holds": Exercise(
        _licq,
        _licq_inputs,
        {
            "the active bounds are not counted.": lambda gradients, x: _licq(gradients, x + 1),
            "every bound is counted, active or not.": lambda gradients, x: _licq(gradients, 0 * x),
            "the inactive bounds are counted, and not the active ones.": lambda gradients, x: _licq(
                gradients, 1.0 * (x == 0)
            ),
            "a bound is active only where x is 0, and not where it is small.": lambda gradients, x: _licq(
                gradients, np.floor(x)
            ),
            "a gradient of zero is left out, but it makes the rows dependent.": lambda gradients, x: _licq(
                gradients[gradients.any(axis=1)], x
            ),
            "more rows than variables cannot be independent, even at full rank.": lambda gradients, x: (
                np.linalg.matrix_rank(_rows(gradients, x)) == min(_rows(gradients, x).shape)
            ),
        },
        cases=60,
        edges=[
            ([[1, 0]], [0.001, 1]),  # near a bound, and not on it
            ([[1, 0], [0, 1], [1, 1]], [1, 2]),  # more rows than variables
            ([[1, 0, 1], [0, 1, 1], [1, 1, 2]], [1, 2, 1]),  # dependent, though no two are parallel
            ([[1, 1], [1, -1]], [1, 2]),
            ([[0]], [1]),
        ],
    ),
    "mpcc_first_step": Exercise(
        lambda t, step: solve(mpcc.problem, [t, t], step=step, max_iter=1, check_derivatives=False).x[0],
        lambda rng: (number(rng, 1, 6), number(rng, 0.01, 0.2)),
        {
            "the step goes uphill, or the term −4x₁x₂ is left out.": lambda t, step: t - 2 * step * t,
            "the squares are left out.": lambda t, step: t + 4 * step * t,
        },
        edges=[(0.25, 1.0)],
    ),
}
