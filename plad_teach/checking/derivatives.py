"""Compare autograd's derivatives with finite differences, to catch the ones that are silently wrong.

Each probe is a random segment inside X near the given point. Along it, the slope of a random combination
of the outputs is taken from autograd and from central differences with several widths. A probe counts
against a function only if the differences agree with each other far better than with autograd, which
rounding, bad scaling and kinks do not bring about. Two probes that agree with autograd, on
opposite sides of the point, end the check. The number of evaluations does not depend on n.

`_wrong_row` judges a Jacobian that is given as a matrix, and names the output at fault.
"""

import warnings
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from autograd import make_vjp

from ..arrays import Array, Function
from ..method.problem import Problem
from ..parsing import ProblemError
from .pitfalls import REWRITES

RADII = (1.0, 1.0, 1.0, 1.0, 0.3, 0.3, 1e-2, 1e-2)  # of the segments, relative to each entry of x
WIDTHS = tuple(1e-2 / 7.7**i for i in range(9))  # of the differences, as fractions of a segment
_QUICK = WIDTHS[3]  # the width at which a smooth function usually agrees at once

_Segment = tuple[Callable[[float], Array], Array]  # its point at t, and its direction


def compare_with_differences(problem: Problem, x: Array) -> None:
    """Raise ProblemError if two probes around x show the derivative of f or of c to be wrong."""
    functions = {"f": problem.objective}
    if problem.c is not None:
        functions[problem.c_name] = problem.constraints
    rng = np.random.default_rng(0)

    @cache
    def offset(pair: int) -> Array:
        draw = rng.uniform(-0.5, 0.5, x.shape)
        return np.maximum(np.abs(x), 0.1) * (draw + np.copysign(0.5, draw))

    @cache
    def segment(i: int) -> _Segment:
        return _segment(problem, x, (-1) ** i * RADII[i] * offset(i // 2), 0.6 + 0.3 * rng.random())

    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for name, function in functions.items():
            if _agrees(function, segment(0), rng) and _agrees(function, segment(1), rng):
                continue
            wrong = [slopes for i in range(len(RADII)) if (slopes := _probe(function, segment(i), rng))]
            if len(wrong) >= 2:
                raise ProblemError(
                    f"The derivative of {name} is wrong: along a test direction autograd gives "
                    f"{wrong[0][0]:.6g} and finite differences give {wrong[0][1]:.6g}. Part of {name} is "
                    f"hidden from autograd. Look for the usual causes. {REWRITES} Leave out np.round. "
                    "If you are sure of the derivative, pass check_derivatives=False."
                )


def _segment(problem: Problem, x: Array, offset: Array, middle: float) -> _Segment:
    """The segment from x − offset to x + offset, moved into X, with t = 0 at the fraction `middle`."""
    one_end = problem.project(x - offset)
    direction = problem.project(x + offset) - one_end

    def point(t: float) -> Array:
        return problem.project(one_end + (middle + t) * direction)  # inside X by convexity, up to rounding

    return point, direction


def _weights(behind: Array, centre: Array, ahead: Array, rng: np.random.Generator) -> Array:
    """Weigh the outputs about equally, so that a large one cannot hide a small one."""
    size = abs(ahead - centre) + abs(behind - centre) + 1e-9 * abs(centre)
    return (0.5 + 0.5 * rng.random(getattr(size, "shape", None) or None)) / (size + (size == 0))


def _agrees(function: Function, segment: _Segment, rng: np.random.Generator) -> bool:
    """Whether a single difference confirms autograd's slope."""
    point, direction = segment
    try:
        pull_back, centre = make_vjp(function)(point(0))
        ahead, behind = function(point(_QUICK)), function(point(-_QUICK))
        weights = _weights(behind, centre, ahead, rng)
        claimed = float(np.vdot(pull_back(np.asarray(weights)), direction))
        if claimed == 0:  # a narrow difference could be 0 through rounding
            return bool(np.all(function(point(WIDTHS[0])) == function(point(-WIDTHS[0]))))
        return abs(float(np.vdot(weights, ahead - behind)) / (2 * _QUICK) - claimed) < 1e-7 * abs(claimed)
    except Exception:  # outside the function's domain
        return False


def _probe(function: Function, segment: _Segment, rng: np.random.Generator) -> tuple[float, float] | None:
    """The two slopes, if they clearly disagree."""
    point, direction = segment
    try:
        pull_back, centre = make_vjp(function)(point(0))
        slopes, noises = [], []
        for h in WIDTHS:
            ahead, behind = function(point(h)), function(point(-h))
            if h == WIDTHS[0]:
                weights = np.asarray(_weights(behind, centre, ahead, rng))
                claimed = float(np.vdot(pull_back(weights), direction))
            slopes.append(float(np.vdot(weights, ahead - behind)) / (2 * h))
            noises.append(1e-15 * float(np.vdot(weights, np.abs(centre))) / h)
            if abs(slopes[-1] - claimed) <= 1e-7 * abs(claimed) and (claimed or h == WIDTHS[0]):
                return None
    except Exception:  # the probe left the function's domain; the run reports it if it ever goes there
        return None

    doubts = np.abs(np.diff(slopes)) + noises[1:]
    doubts[np.equal(slopes[1:], 0)] = np.inf  # the change was lost in rounding
    best = int(np.argmin(doubts))
    measured = slopes[best + 1]
    gap = abs(measured - claimed)
    # A narrower difference that sides with autograd, and is not just noise, has resolved a fine ripple.
    rippled = any(
        slope and abs(slope - claimed) < gap / 2 and noise < gap / 10 for slope, noise in zip(slopes, noises)
    )
    if gap > 100 * doubts[best] + 1e-6 * abs(measured) and not rippled:
        return claimed, measured
    return None


def _wrong_row(
    function: Function, matrix: Any, y: Array, direction: Array, precision: float, level: Array
) -> tuple[int, float, float] | None:
    """An output and its two slopes, if differences agree with each other and not with the matrix.

    `precision` is the relative rounding error of the outputs, and `level` their size.
    """
    claimed, margin = matrix @ direction, 1e-3 * (abs(matrix) @ np.abs(direction))
    suspect, slopes = np.ones(claimed.size, dtype=bool), []
    for h in (0.5, 0.13, 0.031):
        ahead, behind = function(y + h * direction), function(y - h * direction)
        noise = 10 * precision * (np.abs(ahead) + abs(matrix) @ np.abs(y)) / h
        slopes.append((ahead - behind) / (2 * h))
        suspect &= np.abs(slopes[-1] - claimed) > margin + noise
        if not suspect.any():
            return None
    suspect &= np.abs(slopes[1] - claimed) > 30 * np.ptp(slopes, axis=0)
    if not np.any(slopes, axis=0)[suspect].all():  # no change at all may be rounding inside the function
        suspect &= np.any(slopes, axis=0) | (np.abs(claimed) > 1e-9 * np.maximum(level, 1))
    row = int(np.argmax(suspect))
    return (row, claimed[row], slopes[1][row]) if suspect.any() else None
