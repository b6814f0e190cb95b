"""The Hessian of the Lagrangian along the constraints, from differences of gradients (Lanczos's method)."""

from typing import NamedTuple

import numpy as np

from ...arrays import Array, norm
from ._point import Point
from ._sample import scatter
from ._tangents import Tangents

WIDTH = 1e-5  # of a difference, beside the sizes of the variables
DIRECTIONS, STORED = 500, 4_000_000  # the most to measure, at a gradient each, and the most entries to keep
BEYOND = 24  # directions that are measured after negative curvature has appeared
FLAT = 1e-6  # a curvature under this, beside the units or the largest one, cannot be told from zero
UNSEEN = 1e-2  # the chance that a random first direction hides negative curvature
PRESSING = 1e-6  # a multiplier counts as zero under this share of ‖∇f‖, or of 1
SPANNED = 1e-6  # a direction is nothing new if less than this share of it lies outside the earlier ones
REACH = 0.01  # of the projected gradient that stands for the gradient, where X is no box


class Hessian(NamedTuple):
    """Curvature at a point.

    Attributes:
        space: The moves that keep to the constraints, and to the bounds and inequalities that press.
        tangents: Those of them that were measured, as orthonormal rows.
        matrix: The Hessian in that basis.
        walls: A row for each bound or inequality that touches without pressing: how each tangent leaves it.
        complete: Whether enough was measured to speak for all tangents.
        idle: The variables on which neither f nor c depends here.
    """

    space: Tangents
    tangents: Array
    matrix: Array
    walls: Array
    complete: bool
    idle: tuple[int, ...]


def measure_hessian(point: Point, lam: Array) -> Hessian:
    """Measure along a random tangent, the Hessian times that, and so on, until the least curvature is known.

    That is when conjugate gradients, which take the same directions, would have solved a system with the
    Hessian: their residual never shrinks along negative curvature.
    """
    n, flat, (down, up) = point.x.size, point.flat, point.room
    width = max(WIDTH, flat.derivatives.error ** (1 / 3), point.grain**0.5)
    pressing = PRESSING * max(1, norm(point.df))
    gradient, inward = point.gradient_at(lam), 1.0 * (down > -2 * width) - (up < 2 * width)
    pressed = (gradient > np.maximum(-down, pressing)) | (-gradient > np.maximum(up, pressing))
    free = (up - down > 2 * width) & ~pressed & (inward * gradient <= pressing)
    rows = ~flat.is_inequality | (lam > pressing)
    space, inward = Tangents(point, free, rows), inward * free
    centre = point.moved(2 * width * inward) if inward.any() else point  # so that a difference fits
    here, tangents, changes = _slope(centre, lam), np.zeros((0, n)), np.zeros((0, n))

    def measure(candidate: Array) -> bool:
        """Add the new part of this direction, if it has one."""
        nonlocal tangents, changes
        tangent = candidate
        for _ in range(2):  # the second pass removes the rounding of the first
            tangent = space.part(tangent - (tangents @ tangent) @ tangents)
        if not norm(tangent) > SPANNED * norm(candidate):
            return False
        tangent /= norm(tangent)
        outside = 0 if flat.is_box else width * tangent - centre.allowed(width * tangent)
        change = (_slope(centre.moved(width * tangent), lam) + outside / REACH - here) / width
        if not (np.isfinite(change).all() and space.contains(tangent)):
            raise FloatingPointError
        tangents, changes = np.vstack([tangents, tangent]), np.vstack([changes, change])
        return True

    complete, residual, pivot, negative = False, 1.0, np.inf, 0
    try:
        while (
            not complete and len(tangents) < min(DIRECTIONS, max(STORED // n, BEYOND)) and negative <= BEYOND
        ):
            k = len(tangents)
            continued = k > 0 and measure(changes[-1])
            if complete := not (continued or (not k or negative) and measure(scatter(n, k))):
                break
            link = abs(tangents[-1] @ changes[-2]) if continued else 0
            residual *= link / abs(pivot) if k else 1
            pivot = tangents[-1] @ changes[-1] + FLAT - link**2 / pivot
            negative += negative > 0 or pivot < 2 * FLAT
            complete = not negative and residual < UNSEEN / n**0.5
        measure(gradient)  # for Newton's step
    except FloatingPointError:
        complete = False
    touching = np.flatnonzero(~rows & (point.raw > -2 * width))
    pushes = np.reshape(
        [-point.push(tangent)[touching] for tangent in tangents], (len(tangents), touching.size)
    )
    walls = np.hstack([(tangents * inward)[:, inward != 0], pushes]).T
    idle = (point.df == 0) & (point.pull(scatter(flat.m)) == 0) & ~changes.any(axis=0) & (up > down)
    matrix = tangents @ changes.T
    return Hessian(
        space, tangents, (matrix + matrix.T) / 2, walls, complete, tuple(np.flatnonzero(idle).tolist())
    )


def _slope(point: Point, lam: Array) -> Array:
    """The Lagrangian's gradient. It is projected on an X that is no box, so that the bend of X counts."""
    slope = point.gradient_at(lam)
    return slope if point.flat.is_box else -point.allowed(-REACH * slope) / REACH
