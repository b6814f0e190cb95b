"""Test a derivative, given or autograd's, against differences."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ...arrays import Array
from ...checking.derivatives import _wrong_row
from .differences import Differences
from .sizes import inward

MOST_GROUPS = 20  # of variables, each with a test direction of its own


def refute(differences: Differences, jacobian: Callable[[Array], Any], x: Array) -> str:
    """How a derivative is plainly wrong beside x, or "". Beside, because x itself may be on a kink."""
    size = np.maximum(np.abs(x), differences.typical)
    sizes = [size]
    if (size < 1e-2).any():  # a tiny entry need not be a tiny unit
        sizes.append(np.maximum(size, 1))
    if not x.any():  # and the origin shows no unit at all
        sizes += [1e-6 * size, 1e3 * size]
    return next((fault for size in sizes if (fault := _refute_at(differences, jacobian, x, size))), "")


def _refute_at(differences: Differences, jacobian: Callable[[Array], Any], x: Array, size: Array) -> str:
    def function(y: Array) -> Array:
        return differences.batch([differences.box(y)])[0]

    distance = 10 * np.cbrt(differences.precision) * size
    offset = inward(differences.box, x, np.maximum(distance, 100 * differences.least_step(x)))
    y, groups = x + offset, min(x.size, MOST_GROUPS)
    if not np.isfinite(function(y)).all():
        return ""
    matrix = jacobian(y)
    for group in range(groups):
        direction = np.where(np.arange(x.size) % groups == group, offset, 0)
        if not direction.any():
            continue
        if found := _wrong_row(function, matrix, y, direction, differences.precision, differences.level):
            row, claimed, measured = found
            length = direction[group] if groups == x.size else np.linalg.norm(direction)
            where = f"x[{group}]" if groups == x.size else "a test direction"
            output = f" of entry {row}" if differences.level.size > 1 else ""
            return (
                f"it gives the slope{output} along {where} as {claimed / length:.6g}, "
                f"and differences give {measured / length:.6g}"
            )
    return ""
