"""Whether the gradient jumps: at the point where a run is stuck, or where a swinging one is heading."""

import numpy as np

from ...arrays import Array, norm
from ...method.problem import Problem
from ._point import MEASURABLE, Point
from ._sample import scatter

TRIALS = 200
SHRINK, GROW = np.exp(-1), np.sqrt(2)  # not round, or x could land on the kink, where autograd's slope is 0
VANISHED = 1e-8  # a step that has shrunk by this factor
LEVEL = 1e-6  # a slope under this, or under this share of the steepest so far, has died away
WIDTHS = (1e-3, 1e-4)  # of second differences, beside the sizes. A stuck run is much nearer to its kink.
KINKED = (0.03, 0.3)  # over a tenth of the width one falls to 0.01 if smooth, 0.1 at a kink, and 1 in noise


def kinked_row(point: Point, lam: Array) -> int | None:
    """Which term of the Lagrangian has a kink here, if any has: 0 for f, and j + 1 for constraint j."""
    room = np.minimum(-point.room[0], point.room[1]) / (10 * WIDTHS[0])  # a log bends sharply at its bound
    direction = np.minimum(room, 1) * scatter(point.x.size)

    def terms(at: Point) -> Array:
        return np.append(at.f, lam * at.raw)

    wide, narrow = (
        np.abs(terms(point.moved(h * direction)) + terms(point.moved(-h * direction)) - 2 * terms(point))
        for h in WIDTHS
    )
    is_kink = max(KINKED[0] * wide.sum(), MEASURABLE * point.noise) < narrow.sum() < KINKED[1] * wide.sum()
    return int(narrow.argmax()) if is_kink else None


def kink_below(problem: Problem, x: Array, mu: Array, rho: float, step: float) -> Array | None:
    """The kink at which descent from x comes to rest, if it comes to one.

    Go downhill on A(·, μ), and refuse any step that overshoots. Where A is smooth, some step is short enough,
    and the slope dies away. At a kink every step overshoots, however short, and the slope stays.
    """

    def gradient_at(x: Array) -> Array:
        _, c_x, gradient = problem.linearize(x)
        return gradient(mu + rho * c_x)

    gradient, length, steepest = gradient_at(x), SHRINK * step, 1.0
    for _ in range(TRIALS):
        trial = problem.project(x - length * gradient)
        slope = norm(trial - x) / length
        steepest = max(steepest, slope)
        if not slope > LEVEL * steepest:
            return None
        there = gradient_at(trial)
        if np.vdot(there, trial - x) <= 0:
            x, gradient, length = trial, there, GROW * length
        elif length < VANISHED * step and norm(trial - x) < VANISHED * (1 + norm(x)):
            return x if np.isfinite(there).all() else None
        else:
            length *= SHRINK
    return None
