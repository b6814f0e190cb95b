"""How large the variables are, how exact a function is, and which way there is room inside the bounds."""

from functools import cache

import numpy as np

from ...arrays import Array, Function
from ...method.sets import Box

NEARBY = 1e-3  # a relative move that changes a function well beyond rounding, and keeps to the same terrain
DOUBLE, SINGLE = float(np.finfo(float).eps), float(np.finfo(np.float32).eps)


@cache
def uneven(n: int, seed: int = 0) -> Array:
    """Repeatable numbers from ½ to 1 with no pattern, so that no symmetry of a function cancels them."""
    return np.random.default_rng(seed).uniform(0.5, 1, n)


def inward(box: Box, x: Array, distance: Array) -> Array:
    """An uneven offset of about `distance`, towards the farther bound, that fits twice into the box."""
    below, above = x - box.lower, box.upper - x
    length = np.minimum(distance, np.maximum(below, above) / 2) * uneven(x.size)
    return np.where(above >= below, length, -length)


def typical_size(box: Box, x0: Array) -> Array:
    """The size of each variable as far as its start and bounds show it, and at most 1."""
    return np.minimum(np.where(x0 != 0, np.abs(x0), box.upper - box.lower), 1)


def precision_of(function: Function, box: Box, x: Array) -> float:
    """ε of single precision if an output varies near x and always fits into it, else that of double."""
    offset = inward(box, x, NEARBY * np.maximum(np.abs(x), typical_size(box, x)))
    last, single = np.nan, True
    for share in (0.37, 0.71, 1):
        values = function(x + share * offset)
        last, single = values, single & (values != last) & (values.astype(np.float32) == values)
        if not np.any(single):
            return DOUBLE
    return SINGLE
