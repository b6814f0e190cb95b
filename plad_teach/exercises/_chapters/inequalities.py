"""The keyboard exercises of the chapter on inequalities."""

import numpy as np
from numpy.random import Generator

from ...arrays import Array
from ..judge import Exercise
from .draws import array, number, vectors


def _charge(g: Array, mu: Array, rho: float) -> float:
    return _with_slack(g, mu, rho, np.maximum(0, -g - mu / rho))


def _with_slack(g: Array, mu: Array, rho: float, s: Array | float) -> float:
    return float(mu @ (g + s) + rho / 2 * (g + s) @ (g + s))


def _estimates(rng: Generator) -> tuple[Array, Array, float]:
    g, mu = vectors(rng, 2)
    return g, abs(mu), number(rng)


def _kkt_errors(gradient: Array, J: Array, g: Array, nu: Array) -> Array:
    parts = gradient + J.T @ nu, np.maximum(g, 0), np.minimum(nu, 0), nu * g
    return np.array([np.linalg.norm(part) for part in parts])


def _but(errors: Array, index: int, part: Array) -> Array:
    """The errors, with one of them measured wrongly."""
    return np.where(np.arange(4) == index, np.linalg.norm(part), errors)


EXERCISES: dict[str, Exercise] = {
    "inequality_charge": Exercise(
        _charge,
        _estimates,
        {
            "it clips g at 0, but the best slack leaves g + s = max(g, −μ/ρ).": lambda g, mu, rho: (
                _with_slack(g, mu, rho, np.maximum(0, -g))
            ),
            "there is no slack, so g is charged as an equality.": lambda g, mu, rho: _with_slack(
                g, mu, rho, 0
            ),
            "the term −μ²/(2ρ) is left out.": lambda g, mu, rho: _charge(g, mu, rho) + mu @ mu / (2 * rho),
        },
        edges=[([0, -1], [2, 2], 2.0), ([-3, 1], [0, 0], 0.5)],
    ),
    "kkt_errors": Exercise(
        _kkt_errors,
        lambda rng: (array(rng, 2), array(rng, 3, 2), array(rng, 3), array(rng, 3)),
        {
            "the multipliers are subtracted, as for g ≥ 0.": lambda d, J, g, nu: _kkt_errors(d, -J, g, nu),
            "room counts as a violation: only g > 0 is one.": lambda d, J, g, nu: _but(
                _kkt_errors(d, J, g, nu), 1, g
            ),
            "it measures the positive multipliers, and not the negative ones.": lambda d, J, g, nu: _but(
                _kkt_errors(d, J, g, nu), 2, np.maximum(nu, 0)
            ),
            "the products νᵢgᵢ are added up, so they can cancel.": lambda d, J, g, nu: _but(
                _kkt_errors(d, J, g, nu), 3, nu @ g
            ),
        },
        edges=[([1, 1], [[-1, -1], [0, 1]], [0, -2], [1, 0]), ([1], [[2]], [0], [-0.5])],
    ),
}
