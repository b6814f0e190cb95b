"""How much rounding there is in a function's values, however large the terms that cancel inside it."""

from collections.abc import Callable

import numpy as np

from ..arrays import Array, Projection, norm

LENGTHS = 10.0 ** np.arange(-7, 1)  # of the probes, relative to 1 + ‖x‖
DIRECTIONS = 8
AGREEMENT = 1e-4  # a probe is long enough once the error is this share of the change that it measures
NODES, WEIGHTS = np.polynomial.legendre.leggauss(4)  # of a quadrature on [−1, 1]


def noise(value_and_gradient: Callable[[Array], tuple[float, Array]], x: Array, project: Projection) -> float:
    """The most by which a change of value near x differs from the integral of the gradient.

    A coarsely rounded value does not move at all over a short probe, so the probes grow until it does.
    """

    def change_and_error(move: Array) -> tuple[float, float]:
        slopes = [np.vdot(value_and_gradient(x + (1 + node) / 2 * move)[1], move) for node in NODES]
        change = float(WEIGHTS @ slopes) / 2
        return abs(change), abs(value_and_gradient(x + move)[0] - here - change)

    here, rng, largest = value_and_gradient(x)[0], np.random.default_rng(0), 0.0
    for length in LENGTHS * (1 + norm(x)):
        moves = [project(x + length * way / norm(way)) - x for way in rng.normal(size=(DIRECTIONS, *x.shape))]
        probes = np.array([change_and_error(move) for move in moves])
        change, error = probes[np.isfinite(probes).all(axis=1)].max(axis=0, initial=0)
        largest = max(largest, error)
        if error <= AGREEMENT * change:
            break
    return largest
