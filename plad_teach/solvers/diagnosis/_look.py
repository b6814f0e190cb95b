"""The second look: is this stationary point a minimum, or is there a way down along the constraints?

`_hessian` measures the Lagrangian's curvature along the tangents. Two kinds of move may then lower A: one
along negative or zero curvature (Proposition 13.1), and Newton's step, where f is too flat for a small
gradient to mean a near minimum. Lengths are as in `Point.length`.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...parsing import ProblemError, _warn
from ._hessian import FLAT, Hessian, measure_hessian
from ._point import MEASURABLE, Point
from ._sample import scatter
from ._tangents import DEPENDENT

SLIGHT = 1e-3  # beside the largest curvature, or 1. A difference of gradients may err by nearly as much.
LENGTHS = (0.1, 0.01, 0.001)  # of the trials along negative curvature, which may soon turn positive
INFLECTION = (0.01,)  # the length of a trial along zero curvature: its cube must stand out from rounding
BLOCKED = 0.01  # a direction of which X leaves less than this share is not worth a trial
FACES = 1024  # the most faces to search, which is all of them for ten walls


class Look(NamedTuple):
    """What the second look found.

    Attributes:
        lower: A point where A is lower, if this one is no minimum. None at an inflection that a run has crept
            up to: that is the limit which any descent from its start has, and it is only reported.
        saddle: Whether this one is a maximum, a saddle or an inflection, as x³ has at 0.
        doubtful: Whether negative curvature was measured, and neither followed nor ruled out by the bounds.
        unchecked: Why the look could not be taken in full, if it could not.
        flat: The variables on which neither f nor c depends here.
        least: The least curvature that was measured.
    """

    lower: Point | None = None
    saddle: bool = False
    doubtful: bool = False
    unchecked: str = ""
    flat: tuple[int, ...] = ()
    least: float = 0.0


def second_look(point: Point, lam: Array, near: float, crept: bool = True) -> Look:
    """Measure the curvature with this λ, and try what it suggests. A minimum within `near` counts as here.

    `crept` says that the run was long enough to have crept up to an inflection.
    """
    try:
        return _look(point, lam, near, crept)
    except ProblemError:
        raise
    except Exception as error:
        return Look(unchecked=could_not_look(error))


def could_not_look(error: Exception) -> str:
    """Warn of an error in a check, and return the words for the result's message."""
    _warn(f"The end of the run could not be examined: {error!r:.200}")
    return f"a check raised {error!r:.200}"


def _look(point: Point, lam: Array, near: float, crept: bool) -> Look:
    hessian = measure_hessian(point, lam)
    look = Look(
        flat=hessian.idle, unchecked="" if hessian.complete else "not every tangent could be measured"
    )
    if not len(hessian.tangents):
        return look._replace(least=np.inf)
    curvatures, mixes = np.linalg.eigh(hessian.matrix)
    directions, slight = mixes.T @ hessian.tangents, SLIGHT * max(1, curvatures[-1])
    for direction in directions[curvatures < -slight]:
        if lower := _either_way(point, hessian, direction, LENGTHS):
            return Look(lower, saddle=True)
    for allowed in _negative_within_walls(hessian, slight):
        if allowed is not None and (lower := _follow(point, hessian, *allowed)):
            return Look(lower, saddle=True)
        look = look._replace(doubtful=True)
    if lower := _newton(point, hessian, curvatures, directions, near):
        return Look(lower)
    # Curvature cannot show an inflection, as x³ has at 0. A run may start at one, or creep up to one.
    unmoved = ((point.x == point.flat.x0) & hessian.space.free).any()
    suspect = unmoved or crept or curvatures[0] < slight
    lengths = LENGTHS if curvatures[0] < FLAT else INFLECTION
    if suspect and (lower := _either_way(point, hessian, directions[0], lengths)):
        behind = crept and not unmoved and _along_constraints(point, hessian, -point.towards(lower))
        return Look(None if behind and behind.value > point.value else lower, saddle=True)
    return look._replace(least=curvatures[0])


def _negative_within_walls(hessian: Hessian, slight: float) -> Iterator[tuple[float, Array] | None]:
    """Negative curvatures whose directions leave no wall. A last None says that the search was cut short.

    The allowed directions form a cone. The least curvature over it is the least eigenvalue on one of its
    faces, where some walls stay touched. A face without negative curvature has no part with any.
    """
    faces: list[frozenset[int]] = [frozenset()]
    seen: set[frozenset[int]] = set()
    for _ in range(FACES):
        seen.add(face := faces.pop())
        _, strengths, basis = np.linalg.svd(hessian.walls[sorted(face)])
        mixes = basis[np.sum(strengths > DEPENDENT) :]
        curvatures, vectors = np.linalg.eigh(mixes @ hessian.matrix @ mixes.T)
        if curvatures.size and curvatures[0] < -slight:
            mix = vectors[:, 0] @ mixes
            mix *= 1 if (hessian.walls @ mix).sum() >= 0 else -1
            entering = hessian.walls @ mix
            if entering.min(initial=0) > -DEPENDENT:
                yield curvatures[0], mix @ hessian.tangents
            else:  # hold one more wall. The one that is crossed fastest is put last, to be tried first.
                faces += [face | {i} for i in np.argsort(-entering)[-FACES:] if face | {i} not in seen]
        if not faces:
            return
    yield None


def _follow(point: Point, hessian: Hessian, curvature: float, direction: Array) -> Point | None:
    """A lower point along negative curvature. If rounding must hide the fall of A, no rise is enough."""
    move = LENGTHS[0] / point.length(direction) * direction
    if -curvature / 2 * (move @ move) > 2 * MEASURABLE * point.noise:
        return _either_way(point, hessian, direction, LENGTHS)
    trial = _along_constraints(point, hessian, move)
    return trial if trial and trial.value <= point.value + point.noise and trial.is_finite else None


def _either_way(point: Point, hessian: Hessian, direction: Array, lengths: tuple[float, ...]) -> Point | None:
    """A point along ± direction where A is lower, by more than rounding and the slope here explain."""
    unit = direction / np.copysign(point.length(direction), direction @ scatter(direction.size))
    for move in (sign * t * unit for t in lengths for sign in (1, -1)):
        if trial := _along_constraints(point, hessian, move):
            by_slope = max(-float(point.gradient @ point.towards(trial)), 0)
            if point.value - trial.value > MEASURABLE * point.noise + 2 * by_slope and trial.is_finite:
                return trial
    return None


def _along_constraints(point: Point, hessian: Hessian, move: Array) -> Point | None:
    """The end of a move within X. If only the penalty makes it worse, it returns to the constraints."""
    if point.length(point.allowed(move)) < BLOCKED * point.length(move):
        return None
    trial = point.moved(move)
    if trial.value > point.value > trial.f + point.lam @ trial.c - point.noise:
        return trial.moved(hessian.space.shortest(point.raw - trial.raw))
    return trial


def _newton(
    point: Point, hessian: Hessian, curvatures: Array, directions: Array, near: float
) -> Point | None:
    """The end of Newton's step, or of a tenth of it, if that is lower and not `near`."""
    slopes = directions @ point.gradient
    limited = np.maximum(np.abs(curvatures), np.abs(slopes) + np.finfo(float).tiny)  # no length exceeds 1
    step = point.allowed(-(slopes / limited) @ directions)
    for move in (step, step / 10):
        if point.length(move) > near and -point.gradient @ move > point.noise:
            trial = _along_constraints(point, hessian, move)
            if trial and point.value - trial.value > point.noise and trial.is_finite:
                return trial
    return None
