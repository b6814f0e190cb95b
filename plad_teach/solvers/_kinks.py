"""Whether x swings because the step is too long, or because the gradient jumps.

Go downhill on A(·, μ), and refuse any step that overshoots. Where A is smooth, some step is short enough, and
the slope dies away. At a kink every step overshoots, however short, and the slope stays.
"""

import numpy as np

from ..arrays import Array, norm
from ..method.problem import Problem

TRIALS = 200
SHRINK, GROW = np.exp(-1), np.sqrt(2)  # not round, or x could land on the kink, where autograd's slope is 0
VANISHED = 1e-8  # a step that has shrunk by this factor
LEVEL = 1e-6  # a slope under this, or under this share of the steepest so far, has died away


def kink_below(problem: Problem, x: Array, mu: Array, rho: float, step: float) -> Array | None:
    """The kink at which descent from x comes to rest, if it comes to one."""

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
