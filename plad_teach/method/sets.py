"""Closed convex sets. Calling a set projects onto it."""

from typing import Any

import numpy as np

from ..arrays import Array, _as_floats, norm
from ..parsing import _warns_of_pairs, read_array, read_bounds, read_number


class Box:
    """The set lower ≤ x ≤ upper.

    Each side is one number for all variables or one entry per variable. None and ±inf mean no bound.
    Box((0, 1), (7, 9)) warns, since it looks like SciPy's pairs; writing lower= and upper= settles it.
    """

    @_warns_of_pairs
    def __init__(self, lower: Any = None, upper: Any = None) -> None:
        self.lower, self.upper = read_bounds(lower, upper)

    def __call__(self, x: Array) -> Array:
        """The nearest point of the box: clip each entry."""
        return np.minimum(np.maximum(x, self.lower), self.upper)

    def __repr__(self) -> str:
        return f"Box({self.lower}, {self.upper})"


class Ball:
    """The set ‖x − center‖ ≤ radius."""

    def __init__(self, center: Any, radius: float) -> None:
        self.center = read_array("Ball: center", center)
        self.radius = read_number("Ball: radius", radius, low=0)

    def __call__(self, x: Array) -> Array:
        """The nearest point of the ball: move towards the center until inside."""
        offset = x - self.center
        distance = norm(offset)
        if distance <= self.radius:
            return _as_floats(x)
        return self.center + (self.radius / distance) * offset

    def __repr__(self) -> str:
        return f"Ball({self.center}, {self.radius})"
