"""Names for the types used throughout, and the Euclidean norm."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

Array = np.ndarray[Any, np.dtype[Any]]
Function = Callable[[Any], Any]  # takes an array, or autograd's traced stand-in for one
Projection = Callable[[Array], Array]


def norm(v: Array) -> float:
    """The Euclidean norm over all entries: `np.linalg.norm` without its overhead."""
    return math.sqrt(np.vdot(v, v))
