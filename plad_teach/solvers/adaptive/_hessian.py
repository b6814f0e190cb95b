"""The Hessian of the Lagrangian along the constraints, from differences of gradients (Lanczos's method)."""

from typing import NamedTuple

import numpy as np

from ...arrays import Array, norm
from ._point import Point
from ._scaling import PROBE, SMALL, WIDTH, scatter

DIRECTIONS = 24  # the most to measure, at a gradient each. A large problem gets half as many.
PRESSING = 1e-6  # a bound's multiplier counts as zero under this share of ‖∇f‖, or of 1
DEPENDENT = 1e-7  # a singular value under this counts as zero: the rows have lengths near 1
SPANNED = 1e-6  # a direction is nothing new if less than this share of it lies outside the earlier ones


class Hessian(NamedTuple):
    """Curvature at a point, with each variable measured by its `extent`.

    Attributes:
        tangents: Orthonormal rows, along which the constraints and the bounds that press keep holding.
        matrix: The Hessian in that basis.
        inward: For a variable on a bound that does not press, the sign of a move into X. Otherwise 0.
        flat: The variables on which neither f nor c depends here.
    """

    tangents: Array
    matrix: Array
    inward: Array
    flat: tuple[int, ...]


def measure_hessian(point: Point) -> Hessian:
    """The Hessian along up to DIRECTIONS tangents."""
    extent, size = point.extent, point.x.size
    held, inward = _active_bounds(point)
    known = _normals(point, held)
    normals = len(known)
    count = min(DIRECTIONS if size <= SMALL else DIRECTIONS // 2, np.sum(~held) - normals)
    centre = point  # but just inside the bounds that do not press, so that a difference fits either way
    if inward[: point.scaled.n].any():
        centre = point.moved_to(point.x + 2 * WIDTH * extent * inward)
    here = _slope(centre, point.lam)
    products: list[Array] = []
    for k in range(count):
        # First the gradient, for Newton's step. Then a random direction, and the Hessian times the last.
        preferred = [point.gradient * extent] if k == 0 else products[-1:] if k > 1 else []
        if (tangent := _orthogonal([*preferred, scatter(size, k)], known, held)) is None:
            break
        there = _slope(centre.moved_to(centre.x + WIDTH * extent * tangent), point.lam)
        if not np.isfinite(product := (there - here) * extent / WIDTH).all():
            break
        known = np.vstack([known, tangent])
        products.append(product)
    tangents, changes = known[normals:], np.reshape(products, (-1, size))
    matrix = tangents @ changes.T
    return Hessian(tangents, (matrix + matrix.T) / 2, inward, _flat(point, changes))


def null_space(rows: Array) -> Array:
    """An orthonormal basis, in rows, of the vectors that are orthogonal to these."""
    _, strengths, basis = np.linalg.svd(rows)
    return basis[np.sum(strengths > DEPENDENT) :]


def _at_bounds(point: Point) -> tuple[Array, Array]:
    """Which variables have no room for a difference below them, and which none above."""
    room = 2 * WIDTH * point.extent
    return point.x - room < point.scaled.low, point.x + room > point.scaled.high


def _active_bounds(point: Point) -> tuple[Array, Array]:
    """Which variables their bounds hold fast, and `Hessian.inward` for the others."""
    at_low, at_high = _at_bounds(point)
    inward = 1.0 * at_low - at_high
    multipliers = inward * point.gradient * point.extent
    held = (at_low & at_high) | (multipliers > PRESSING * max(1, norm(point.df * point.extent)))
    return held, inward * ~held


def _normals(point: Point, held: Array) -> Array:
    """An orthonormal basis of the constraints' gradients, and of the normal of a curved X that presses."""
    scaled = point.scaled
    rows = point.jacobian * point.extent if scaled.has_rows else np.zeros((0, point.x.size))
    if not scaled.is_box and (steepness := norm(point.gradient)) > PROBE**2:
        outside = point.x - 10 * PROBE * point.gradient / steepness
        normal = (outside - scaled.project(outside)) * point.extent
        rows = np.vstack([rows, normal / (norm(normal) or 1)])
    _, strengths, basis = np.linalg.svd(rows * ~held, full_matrices=False)
    return basis[strengths > DEPENDENT]


def _orthogonal(candidates: list[Array], known: Array, held: Array) -> Array | None:
    """The unit part, outside `known` and `held`, of the first candidate that has one."""
    for candidate in candidates:
        direction = candidate * ~held
        for _ in range(2):  # the second pass removes the rounding of the first
            direction = direction - (known @ direction) @ known
        if norm(direction) > SPANNED * norm(candidate):
            return direction * ~held / norm(direction)
    return None


def _slope(point: Point, lam: Array) -> Array:
    """The Lagrangian's gradient. It is projected on a curved X, whose bend then counts as curvature."""
    scaled = point.scaled
    slope = point.gradient_at(lam) if scaled.has_rows else point.gradient
    return slope if scaled.is_box else (point.x - scaled.project(point.x - PROBE * slope)) / PROBE


def _flat(point: Point, changes: Array) -> tuple[int, ...]:
    """The variables, fixed ones apart, in which f and c have neither slope nor measured curvature."""
    no_slope = (point.df == 0) & (point.gradient_at(scatter(point.c.size)) == 0)
    fixed = np.logical_and(*_at_bounds(point))
    return tuple(np.flatnonzero(no_slope & ~changes.any(axis=0) & ~fixed).tolist())
