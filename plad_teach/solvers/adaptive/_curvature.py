"""The second look: is this stationary point a minimum, or is there a way down along the constraints?

`_hessian` measures the Lagrangian's curvature along the tangents. Two kinds of move may then lower A: one
along negative or zero curvature (Proposition 13.1), and Newton's step, where f is too flat for a small
gradient to mean a near minimum. Lengths are relative to the size of the variables, as in `Point.length`.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...arrays import Array, norm
from ._hessian import Hessian, measure_hessian, null_space
from ._point import MEASURABLE, Point
from ._steps import is_lower

SLIGHT = 1e-3  # beside the largest curvature, or 1. A difference of gradients cannot tell less from zero.
LENGTHS = (0.1, 0.01, 0.001)  # of the trials along negative curvature, which may soon turn positive
INFLECTION = (0.01,)  # the length of a trial along zero curvature: its cube must stand out from rounding
BLOCKED = 0.01  # a direction of which X leaves less than this share is not worth a trial
FACES = 1024  # the most faces to search, which is all of them for ten bounds
TAIL = (0.2, 0.6)  # Newton's step on an exponential tail leaves 1/e of the slope, which lies between these
NEGLIGIBLE = 1e-7  # a curvature, or an entry of a unit vector, that is rounding error


class Look(NamedTuple):
    """What the second look found.

    Attributes:
        lower: A point where A is lower, if this one is no minimum.
        saddle: Whether this one is a maximum, a saddle or an inflection, as x³ has at 0.
        doubtful: Whether negative curvature was measured, and neither followed nor ruled out by the bounds.
        flat: The variables on which neither f nor c depends here.
    """

    lower: Point | None = None
    saddle: bool = False
    doubtful: bool = False
    flat: tuple[int, ...] = ()


def second_look(point: Point, near: float, stationary: bool = True) -> Look:
    """Measure the curvature, and try what it suggests. A minimum within `near` counts as being here.

    A point that is not `stationary` is one where the steps have failed, although a slope remains.
    """
    hessian = measure_hessian(point)
    if not len(hessian.tangents):
        return Look(flat=hessian.flat)
    curvatures, mixes = np.linalg.eigh(hessian.matrix)
    directions, slight = mixes.T @ hessian.tangents, SLIGHT * max(1, curvatures[-1])
    for i, (curvature, direction) in enumerate(zip(curvatures, directions)):
        suspect = curvature < (NEGLIGIBLE if i == 0 else -slight) or _is_unexplored(point, direction)
        if suspect and (lower := _either_way(point, direction, LENGTHS if curvature < 0 else INFLECTION)):
            return Look(lower, saddle=True)
    doubtful = False
    for allowed in _negative_within_bounds(hessian, slight):
        if allowed is not None and (lower := _follow(point, *allowed)):
            return Look(lower, saddle=True)
        doubtful = True
    if lower := _newton(point, curvatures, directions, near, stationary):
        return Look(lower)
    # A run that creeps up to an inflection ends where the curvature is still positive. That is only reported.
    inflection = NEGLIGIBLE <= curvatures[0] < slight and _either_way(point, directions[0], INFLECTION)
    return Look(saddle=bool(inflection), doubtful=doubtful, flat=hessian.flat)


def _is_unexplored(point: Point, direction: Array) -> bool:
    """Whether it mainly moves variables that never had a slope, and whose size is therefore a guess."""
    unexplored = (point.gradient == 0) & (point.sample.x == point.scaled.start.x)
    return norm((direction * unexplored)[: point.scaled.n]) > 0.5


def _negative_within_bounds(hessian: Hessian, slight: float) -> Iterator[tuple[float, Array] | None]:
    """Negative curvatures whose directions point into X. A last None says that the search was cut short.

    The allowed directions form a cone. The least curvature over it is the least eigenvalue on one of its
    faces, where some variables stay on their bounds. A face without negative curvature has no part with any.
    """
    faces: list[frozenset[int]] = [frozenset()]
    seen: set[frozenset[int]] = set()
    on_bounds = np.flatnonzero(hessian.inward)
    for _ in range(FACES):
        seen.add(face := faces.pop())
        mixes = null_space(hessian.tangents[:, sorted(face)].T)
        curvatures, vectors = np.linalg.eigh(mixes @ hessian.matrix @ mixes.T)
        if curvatures.size and curvatures[0] < -slight:
            direction = vectors[:, 0] @ mixes @ hessian.tangents
            direction *= 1 if direction @ hessian.inward >= 0 else -1
            entering = direction * hessian.inward
            if entering.min() > -NEGLIGIBLE:
                yield curvatures[0], direction
            else:  # hold one more variable. The one that leaves X fastest is put last, to be tried first.
                order = on_bounds[np.argsort(-entering[on_bounds])][-FACES:]
                faces += [face | {i} for i in order if face | {i} not in seen]
        if not faces:
            return
    yield None


def _follow(point: Point, curvature: float, direction: Array) -> Point | None:
    """A lower point along negative curvature. If rounding must hide the fall of A, no rise is enough."""
    direction_length = point.length(direction * point.extent) or 1
    promised_fall = -curvature / 2 * (LENGTHS[0] / direction_length) ** 2
    if promised_fall > 2 * MEASURABLE * point.noise:
        return _either_way(point, direction, LENGTHS)
    trial = _along_constraints(point, LENGTHS[0] / direction_length * direction * point.extent)
    return trial if trial and trial.value <= point.value + point.noise and trial.is_finite else None


def _either_way(point: Point, direction: Array, lengths: tuple[float, ...]) -> Point | None:
    """A point along ± direction where A is lower, by more than rounding and the slope here explain."""
    unit = direction * point.extent / (point.length(direction * point.extent) or 1)
    for move in (sign * t * unit for t in lengths for sign in (1, -1)):
        if trial := _along_constraints(point, move):
            by_slope = max(float(point.gradient @ (point.x - trial.x)), 0)
            if point.value - trial.value > MEASURABLE * point.noise + 2 * by_slope and trial.is_finite:
                return trial
    return None


def _along_constraints(point: Point, move: Array) -> Point | None:
    """The end of a move within X. If only the penalty makes it worse, it is brought back to c = 0."""
    scaled = point.scaled
    target = scaled.project(point.x + move)
    if point.length(target - point.x) < BLOCKED * point.length(move):
        return None
    trial = point.moved_to(target)
    if scaled.has_rows and trial.value > point.value > trial.f + point.lam @ trial.c - point.noise:
        J = point.jacobian * scaled.is_inside(target)
        return point.moved_to(trial.x - np.linalg.lstsq(J, trial.c - point.c, rcond=NEGLIGIBLE)[0])
    return trial


def _newton(
    point: Point, curvatures: Array, directions: Array, near: float, stationary: bool
) -> Point | None:
    """The end of Newton's step, or of a tenth of it, if that is lower and not `near`."""
    directions = directions * point.extent
    slopes = directions @ point.gradient
    limited = np.maximum(np.abs(curvatures), np.abs(slopes) + np.finfo(float).tiny)  # no length exceeds 1
    step = point.scaled.project(point.x - (slopes / limited) @ directions) - point.x
    for move in (step, step / 10):
        if point.length(move) > near:
            trial, slope = point.moved_to(point.x + move), float(point.gradient @ move)
            if _falls_visibly(point, trial, slope) or _falls_unseen(point, trial, slope, stationary):
                return trial
    return None


def _falls_visibly(point: Point, trial: Point, slope: float) -> bool:
    """Whether A fell by its last bit or more, which is a hundredth of `noise`, as a step should."""
    return point.value - trial.value > point.noise / 100 and is_lower(point, trial, slope)


def _falls_unseen(point: Point, trial: Point, slope: float, stationary: bool) -> bool:
    """Whether rounding hides a fall of A that the slopes at both ends of the move show.

    A slope under tol may itself be rounding. It is believed only if it decays, as on an exponential tail.
    """
    if not (trial.value <= point.value and trial.is_finite and slope < 0):
        return False
    share_left = float(trial.gradient @ (trial.x - point.x)) / slope
    return TAIL[0] < share_left < TAIL[1] if stationary else share_left > 0
