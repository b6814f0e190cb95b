"""Least squares with the Jacobian: by its pseudo-inverse where it is formed, or else by its products."""

from collections.abc import Callable

import numpy as np

from ...arrays import Array, norm
from ._point import Point

DEPENDENT = 1e-7  # a singular value under this counts as zero: the rows have lengths near 1
SOLVED = 1e-10  # the share of the first residual at which conjugate gradients stop
ROUNDS, EXTRA = 4, 50  # they need one step for each unknown in exact arithmetic, and get so many more


def conjugate_gradients(times: Callable[[Array], Array], b: Array) -> Array:
    """Solve Mz = b, for a symmetric positive definite M that is known by its products."""
    z, residual, direction, square = np.zeros(b.size), b, b, b @ b
    enough = SOLVED**2 * square
    for _ in range(ROUNDS * np.count_nonzero(times(b)) + EXTRA):
        if not square > enough:
            break
        product = times(direction)
        if not (curvature := direction @ product) > 0:
            break
        z, residual = z + square / curvature * direction, residual - square / curvature * product
        before, square = square, residual @ residual
        direction = residual + square / before * direction
    return z


class Tangents:
    """The moves of the `free` variables that leave the constraints in `rows` unchanged, to first order."""

    def __init__(self, point: Point, free: Array, rows: Array) -> None:
        self.point, self.free, self.rows = point, free, rows
        if point.flat.has_jacobian:
            left, strengths, right = np.linalg.svd(point.jacobian[rows] * free, full_matrices=False)
            rank = np.count_nonzero(strengths > DEPENDENT)
            self._inverse = right[:rank].T @ (left[:, :rank] / strengths[:rank]).T

    def shortest(self, change: Array) -> Array:
        """The shortest move that changes those constraints by so much."""
        point = self.point
        if point.flat.has_jacobian:
            return self._inverse @ change[self.rows]

        def times(y: Array) -> Array:
            return point.push(point.pull(y) * self.free) * self.rows + DEPENDENT**2 * y

        return point.pull(conjugate_gradients(times, change * self.rows)) * self.free

    def part(self, move: Array) -> Array:
        """The part of a move that is a tangent."""
        move = move * self.free
        return (move - self.shortest(self.point.push(move))) * self.free

    def contains(self, move: Array) -> bool:
        """Whether a unit move is a tangent. It is not if conjugate gradients have failed to find one."""
        return norm(self.point.push(move) * self.rows) < 100 * DEPENDENT
