"""Names for the types used throughout, the Euclidean norm, and conversion to floats."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

Array = np.ndarray[Any, np.dtype[Any]]
Function = Callable[[Any], Any]  # takes an array, or autograd's traced stand-in for one
Projection = Callable[[Array], Array]


class _NoValue(BaseException):
    """`float` was given a symbol of `widgets._record`, which is `args[0]`. The functions below pass it on."""


def norm(v: Array) -> float:
    """The Euclidean norm over all entries: `np.linalg.norm` without its overhead."""
    try:
        return math.sqrt(np.vdot(v, v))
    except _NoValue as symbol:
        return np.sqrt(symbol.args[0])


def _as_float(value: Any) -> float:
    try:
        return float(value)
    except _NoValue as symbol:
        return symbol.args[0]


def _as_floats(value: Any) -> Array:
    """A new array of floats, with at least one dimension."""
    try:
        return np.array(value, dtype=float, ndmin=1)
    except _NoValue as symbol:
        return np.array(value, dtype=object, ndmin=1, like=symbol.args[0])
