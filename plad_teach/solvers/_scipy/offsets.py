"""Give a size to the variables that start at 0.

The solver takes the size of a variable from its start, and must guess where that is 0. A program written
for SLSQP has variables of a size near 1, since SLSQP assumes so. Unless the slopes say otherwise, the solver
is therefore shown x + 1 for such a variable. On collocation that saves most of the steps.
"""

import numpy as np

from ...arrays import Array
from ...method.sets import Box
from .functions import Smooth

# The distance over which a variable changes some output by as much as that output's terms.
SHORTEST = 1e-4  # under this, the variable has a small unit. A defect on a fine grid gives about 10⁻³.
LONGEST = 1e2  # over this for most variables, they have a large one


class Offsets:
    """The change of variables u = x + offset, which keeps the bounds exact."""

    def __init__(self, box: Box, offset: Array) -> None:
        self.offset, self.box, self._own, self._is_zero = offset, box, box, not offset.any()
        if not self._is_zero:
            self.box = Box(lower=box.lower + offset, upper=box.upper + offset)

    def x_of(self, u: Array) -> Array:
        """The user's variables. `u` may be followed by slacks."""
        u = u[: self.offset.size]
        if self._is_zero:
            return u
        x = np.where(u >= self.box.upper, self._own.upper, self._own(u - self.offset))
        return np.where(u <= self.box.lower, self._own.lower, x)


def sizes_for_zeros(functions: list[Smooth], box: Box, x0: Array) -> Array:
    """A size for each variable that starts at 0 and may take either sign. It is 0 for all others."""
    zeros = (x0 == 0) & (box.lower < 0) & (box.upper > 0)  # next to a bound at 0, x needs its small digits
    if not zeros.any():
        return np.zeros(x0.size)
    distances = np.min([_distances(function, x0) for function in functions], axis=0)[zeros]
    known = distances[np.isfinite(distances)]
    suits = known.size > 0 and known.min() >= SHORTEST and np.median(known) <= LONGEST
    return np.where(zeros & suits, np.minimum(box.upper - box.lower, 1), 0)


def _distances(function: Smooth, x: Array) -> Array:
    """For each variable the least distance that an output shows, and infinity if none shows any."""
    slopes = abs(function.jacobian(x))
    terms = np.abs(function.value(x)) + slopes @ np.abs(x)
    weights = np.where(terms > 0, 1 / terms, 0)[:, None]
    if isinstance(slopes, np.ndarray):
        return 1 / (slopes * weights).max(axis=0, initial=0)
    return 1 / slopes.multiply(weights).max(axis=0).toarray().ravel()
