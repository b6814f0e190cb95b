"""Arrows, curves, dots and labels."""

from functools import partial
from typing import Any

import numpy as np

from ...plots.style import INK
from .._parts import Line

curve, dots = partial(Line, kind="curve"), partial(Line, kind="dots")
text = partial(Line, kind="text", color=INK)


def through(*points: Any) -> tuple[np.ndarray, np.ndarray]:
    """The x and y of a line through these points."""
    return np.array([point[0] for point in points]), np.array([point[1] for point in points])


def arrow(start: np.ndarray, vector: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The x and y of a line that draws an arrow."""
    (u, w), barb = vector, np.minimum(0.18 / np.maximum(np.hypot(*vector), 1e-9), 0.54)
    along = np.array([0, 1, 1, 1, 1]) - barb * np.array([0, 0, 0.92, 0, 0.92])
    aside = barb * np.array([0, 0, 0.39, 0, -0.39])
    return start[0] + along * u - aside * w, start[1] + along * w + aside * u
