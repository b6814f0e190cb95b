"""Test a derivative, given or autograd's, against differences."""

from collections.abc import Callable
from itertools import product
from typing import Any

import numpy as np

from ...arrays import Array
from ...checking.derivatives import _wrong_row
from ..diagnosis._sample import scatter
from .differences import EPSILON, SPACINGS, Differences, inward

DISTANCES = (1e-4, 1e-10, 0.1)  # the units of x are not known, and a wrong derivative cannot tell them


def refute(differences: Differences, jacobian: Callable[[Array], Any], x: Array, groups: int) -> str:
    """How a derivative is plainly wrong beside x, or "". Beside, because x itself may be on a kink.

    The variables are tested in at most so many `groups`.
    """
    box, groups = differences.box, min(x.size, groups)
    least = np.maximum(100 * differences.least_step(x), 100 * SPACINGS * np.spacing(np.abs(x)))

    def function(y: Array) -> Array:
        return differences.batch([box(y)])[0]

    for distance, group in product(DISTANCES, range(groups)):
        if group == 0:
            offset = inward(box, x, np.maximum(distance, least)) * np.abs(scatter(x.size)) / 1.5
            matrix = jacobian(x + offset)
        direction = offset * (np.arange(x.size) % groups == group)
        found = direction.any() and _wrong_row(
            function, matrix, x + offset, direction, EPSILON, differences.level
        )
        if found:
            row, claimed, measured = found
            length = direction[group] if groups == x.size else np.linalg.norm(direction)
            where = f"x[{group}]" if groups == x.size else "a test direction"
            output = f" of entry {row}" if differences.level.size > 1 else ""
            return (
                f"it gives the slope{output} along {where} as {claimed / length:.6g}, "
                f"and differences give {measured / length:.6g}"
            )
    return ""
