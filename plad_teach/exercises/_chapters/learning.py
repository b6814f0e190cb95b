"""The keyboard exercises of the chapter on a learned model."""

import numpy as np
from numpy.random import Generator

from ...arrays import Array
from ..judge import Exercise
from .draws import array


def _predict(A: Array, x: Array) -> Array:
    return 1 / (1 + np.exp(-A @ x))


def _rows(A: Array, x: Array) -> Array:
    """Row i is the gradient of prediction i."""
    p = _predict(A, x)
    return (p * (1 - p))[:, None] * A


def _contrast(rows: Array, second: Array) -> Array:
    return np.mean(rows[second == 1], axis=0) - np.mean(rows[second == 0], axis=0)


def _gap_gradient(A: Array, second: Array, x: Array) -> Array:
    return _contrast(_rows(A, x), second)


def _patients(rng: Generator) -> tuple[Array, ...]:
    second = rng.permutation(5) < rng.integers(1, 5)
    return array(rng, 5, 2), second, np.round(array(rng, 2) / 3, 2)


def _rise_in_loss(gaps: Array, lams: Array) -> float:
    return float(-np.diff(gaps) @ (lams[:-1] + lams[1:]) / 2)


def _prices(rng: Generator) -> tuple[Array, ...]:
    count = int(rng.integers(3, 6))
    gaps = np.sort(rng.choice(20, count, replace=False)) / 100
    return gaps[:: rng.choice([-1, 1])], array(rng, count)


EXERCISES: dict[str, Exercise] = {
    "gap_gradient": Exercise(
        _gap_gradient,
        _patients,
        {
            "the groups are swapped.": lambda A, second, x: -_gap_gradient(A, second, x),
            "the sigmoid's slope p(1 − p) is left out.": lambda A, second, x: _contrast(A, second),
            "the sigmoid's slope is taken to be p.": lambda A, second, x: _contrast(
                _predict(A, x)[:, None] * A, second
            ),
            "each group's sum is divided by the number of all patients, not by the group's size.": (
                lambda A, second, x: np.where(second, 1, -1) @ _rows(A, x) / len(A)
            ),
        },
        edges=[([[1, -2, 0], [3, 1, 2]], np.array([True, False]), [0, 0, 0])],
    ),
    "rise_in_loss": Exercise(
        _rise_in_loss,
        _prices,
        {
            "the sign is reversed: the slope of the loss is −λ.": lambda gaps, lams: (
                -_rise_in_loss(gaps, lams)
            ),
            "the last price is charged for the whole way.": lambda gaps, lams: (
                lams[-1] * (gaps[0] - gaps[-1])
            ),
            "each interval is charged at the price of its start alone.": lambda gaps, lams: (
                -np.diff(gaps) @ lams[:-1]
            ),
            "the gaps may fall: do not sort them, or drop the sign of an interval.": lambda gaps, lams: (
                -abs(np.diff(gaps)) @ (lams[:-1] + lams[1:]) / 2
            ),
        },
        edges=[([0.1, 0], [0, 2]), ([0, 0.2, 0.2, -0.1], [1, -1, -1, 2])],
    ),
}
