"""Random inputs, short enough to read in a failure message."""

import numpy as np
from numpy.random import Generator

from ...arrays import Array


def number(rng: Generator, low: float = 0.2, high: float = 3.0) -> float:
    """A number with three decimals."""
    return round(float(rng.uniform(low, high)), 3)


def array(rng: Generator, *shape: int) -> Array:
    """An array with entries of either sign and two decimals."""
    return np.round(rng.uniform(-3, 3, shape), 2)


def vectors(rng: Generator, count: int) -> list[Array]:
    """Vectors of one length, from 1 to 4."""
    return list(array(rng, count, int(rng.integers(1, 5))))
