"""Compare autograd's derivatives with finite differences, to catch the ones that are silently wrong.

Each probe is a random segment inside X near the given point. Along it, the slope of a random combination
of the outputs is taken from autograd and from central differences with several widths. A probe counts
against a function only if the differences agree with each other far better than with autograd, which
rounding, bad scaling and kinks do not bring about. The number of evaluations does not depend on n.
"""

import warnings

import numpy as np
from autograd import make_vjp

from ..arrays import Array, Function
from ..method.problem import Problem
from ..parsing import ProblemError
from .pitfalls import REWRITES

RADII = (1.0, 1.0, 0.3, 0.3, 1e-2, 1e-2)  # of the segments, relative to the size of each entry of x
WIDTHS = tuple(1e-2 / 7.7**i for i in range(9))  # of the differences, as fractions of a segment


def compare_with_differences(problem: Problem, x: Array) -> None:
    """Raise ProblemError if two probes around x show the derivative of f or of c to be wrong."""
    functions = {"f": problem.objective}
    if problem.c is not None:
        functions[problem.c_name] = problem.constraints
    for name, function in functions.items():
        rng = np.random.default_rng(0)
        with np.errstate(all="ignore"), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            wrong = [slopes for radius in RADII if (slopes := _probe(problem, function, x, radius, rng))]
        if len(wrong) >= 2:
            raise ProblemError(
                f"The derivative of {name} is wrong: along a test direction autograd gives {wrong[0][0]:.6g} "
                f"and finite differences give {wrong[0][1]:.6g}. Part of {name} is hidden from autograd. "
                f"{REWRITES} Leave out np.round. If you are sure of the derivative, "
                "pass check_derivatives=False."
            )


def _probe(
    problem: Problem, function: Function, x: Array, radius: float, rng: np.random.Generator
) -> tuple[float, float] | None:
    """The two slopes, if they clearly disagree."""
    offset = radius * np.maximum(np.abs(x), 0.1) * rng.uniform(0.5, 1, x.shape) * rng.choice([-1, 1], x.shape)
    one_end, other_end = problem.project(x - offset), problem.project(x + offset)
    direction, middle = other_end - one_end, rng.uniform(0.6, 0.9)

    def point(t: float) -> Array:
        return problem.project(one_end + (middle + t) * direction)  # inside X by convexity, up to rounding

    try:
        pull_back, centre = make_vjp(function)(point(0))
        slopes, noises = [], []
        for h in WIDTHS:
            ahead, behind = function(point(h)), function(point(-h))
            if h == WIDTHS[0]:  # weigh the outputs equally, so that a large one cannot hide a small one
                size = np.abs(ahead - centre) + np.abs(behind - centre) + 1e-9 * np.abs(centre)
                weights = rng.uniform(0.5, 1, np.shape(size)) / np.where(size > 0, size, 1)
                claimed = float(np.vdot(pull_back(weights), direction))
            slopes.append(float(np.sum(weights * (ahead - behind))) / (2 * h))
            noises.append(1e-15 * float(np.sum(weights * np.abs(centre))) / h)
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
