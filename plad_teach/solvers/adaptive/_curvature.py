"""A second look at a stationary point: is it a minimum, or is there a way down along the constraints?

The Hessian of the Lagrangian is measured by differences of gradients, in at most BUDGET directions.
"""

from typing import NamedTuple

import numpy as np

from ...arrays import Array, norm
from ._point import Point
from ._scaling import SMALL, scatter
from ._steps import is_lower, is_usable, length

BUDGET = 24  # and half of that for a large problem
WIDTH = 1e-5  # of a difference, relative to the size of each variable


class Look(NamedTuple):
    """What the second look found.

    Attributes:
        lower: A point where A is lower, if this one is no minimum.
        bends_down: Whether the point is a maximum, a saddle, or a ledge such as x³ has at 0. A ledge has no
            negative curvature, so a run that creeps up to one may only report it.
        flat: The variables on which neither f nor c depends here.
    """

    lower: Point | None = None
    bends_down: bool = False
    flat: tuple[int, ...] = ()


def look_around(point: Point, near: float) -> Look:
    """Measure the curvature, and try what it suggests. A minimum within `near` counts as being here."""
    extent = point.extent
    basis, products, flat = _measure(point, extent)
    if not len(basis):
        return Look(flat=flat)
    curvatures, mixes = np.linalg.eigh((basis @ products.T + products @ basis.T) / 2)
    directions = mixes.T @ basis * extent
    ledge, is_start = False, point.sample is point.scaled.start and not point.gradient.any()
    if is_start or curvatures[0] < 1e-3 * max(
        1, curvatures[-1]
    ):  # negative, or too slight to tell a minimum from a ledge
        lengths = (0.1, 0.01, 0.001) if curvatures[0] < 0 else (0.01,)
        if lower := _either_way(point, directions[0], lengths):
            if is_start or curvatures[0] < 1e-7:
                return Look(lower, bends_down=True)
            ledge = True
    slopes = directions @ point.gradient
    newton = -(slopes / np.maximum(np.abs(curvatures), np.abs(slopes) + 1e-300)) @ directions
    newton = point.scaled.project(point.x + newton) - point.x
    for move in (newton, newton / 10):
        if length(point, move) > near:
            trial = point.moved_to(point.x + move)
            fall, slope = point.value - trial.value, point.gradient @ move
            # Where f has rounded to a constant, the slope may still fall off just as Newton's step expects.
            unseen = fall == 0 and is_usable(trial) and 0.6 * slope < trial.gradient @ move < 0.2 * slope
            if unseen or (fall > point.noise / 100 and is_lower(point, trial, slope)):
                return Look(trial)
    return Look(bends_down=ledge, flat=flat)


def _measure(point: Point, extent: Array) -> tuple[Array, Array, tuple[int, ...]]:
    """Orthonormal directions along the constraints, the Hessian times each (Lanczos), and what is flat."""
    scaled, u, gradient, width = point.scaled, point.x, point.gradient, WIDTH * extent
    at_low, at_high = u - 2 * width < scaled.low, u + 2 * width > scaled.high
    push = np.where(at_low, gradient, -gradient) * extent
    held = (at_low & at_high) | ((at_low | at_high) & (push > 1e-6 * norm(point.df * extent)))
    normals = [point.jacobian * extent] if scaled.has_rows else [np.zeros((0, u.size))]
    if not scaled.is_box:
        outside = u - 0.1 * gradient / (norm(gradient) or 1) * (norm(gradient) > 1e-4)
        normal = (outside - scaled.project(outside)) * extent
        normals.append(normal[None] / (norm(normal) or 1))
    _, strengths, rows = np.linalg.svd(np.vstack(normals) * ~held, full_matrices=False)
    known = rows[strengths > 1e-7]

    loose = (at_low | at_high) & ~held  # on a bound that does not push: measure from just inside
    loose[scaled.n :] = False
    centre = point.moved_to(u + 2 * width * loose * np.where(at_low, 1, -1)) if loose.any() else point

    def slope(at: Point) -> Array:
        slope = at.gradient_at(point.lam) if scaled.has_rows else at.gradient
        return slope if scaled.is_box else (at.x - scaled.project(at.x - 0.01 * slope)) / 0.01

    here, count = slope(centre), len(known)
    products: list[Array] = []
    flat = (point.df == 0) & (point.gradient_at(scatter(point.c.size)) == 0) & ~(at_low & at_high)
    budget = min(BUDGET if u.size <= SMALL else BUDGET // 2, np.sum(~held) - count)
    while len(products) < budget:
        # First the slope, for Newton's step. Then a patternless direction, and the Hessian times the last.
        preferred = products[-1] if len(products) > 1 else gradient * extent if not products else None
        for candidate in (preferred, None):
            if candidate is None:
                candidate = scatter(u.size, len(products))
            direction = candidate * ~held
            for _ in range(2):
                direction = direction - (known @ direction) @ known
            if norm(direction) > 1e-6 * norm(candidate):
                break
        else:
            break
        direction = direction * ~held / norm(direction)
        change = (slope(centre.moved_to(centre.x + width * direction)) - here) * extent / WIDTH
        if not np.isfinite(change).all():
            break
        flat &= change == 0
        known = np.vstack([known, direction])
        products.append(change)
    return known[count:], np.array(products), tuple(np.flatnonzero(flat).tolist())


def _either_way(point: Point, direction: Array, lengths: tuple[float, ...]) -> Point | None:
    """A point along ± direction, brought back to the constraints, where A is clearly lower."""
    direction = direction / (length(point, direction) or 1)
    for t in lengths:
        for sign in (1, -1):
            aim = point.scaled.project(point.x + sign * t * direction)
            if length(point, aim - point.x) < t / 100:
                continue
            trial = point.moved_to(aim)
            if point.scaled.has_rows and trial.value > point.value > trial.f + point.lam @ trial.c:
                J = point.jacobian * ((aim > point.scaled.low) & (aim < point.scaled.high))
                trial = point.moved_to(trial.x - np.linalg.lstsq(J, trial.c - point.c, rcond=1e-7)[0])
            explained = max(float(point.gradient @ (point.x - trial.x)), 0)
            if point.value - trial.value > 10 * point.noise + 2 * explained and is_usable(trial):
                return trial
    return None
