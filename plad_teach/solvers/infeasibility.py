"""After a failed run: does c(x) = 0 seem to have a solution in X at all? Only messages depend on this."""

from contextlib import suppress
from itertools import islice

import autograd.numpy as anp
import numpy as np

from ..arrays import Array, norm
from ..method.problem import Problem
from ..method.state import State
from .descent import augmented_state, descend

STEPS = 300  # from each start
SOLVED = 1e-6  # a value of ½ ‖c / scale‖² that counts as reaching zero
RADII = (1, -1, 10, -10, 100, -100)  # of the further starts, relative to the size of x0


def _violation_alone(problem: Problem, x: Array, scale: float) -> tuple[Problem, State]:
    """The problem of minimising ½ ‖c / scale‖² over X, and its state at the projection of x."""
    alone = Problem(lambda x: 0.5 * anp.sum((problem.constraints(x) / scale) ** 2), None, problem.X)
    return alone, augmented_state(alone, problem.project(x), np.zeros(0), 1.0)


def slope_of_violation(problem: Problem, last: State) -> float:
    """How steeply ‖c‖ falls within X, relative to its size."""
    return _violation_alone(problem, last.x, last.feasibility)[1].optimality


def least_violation(problem: Problem, x0: Array, last: State, tol: float) -> float | None:
    """The level at which ‖c‖ comes to rest from every start tried, or None if it may reach zero."""
    at_start = norm(problem.constraints(x0))
    scale = min(last.feasibility, at_start)
    if not scale > max(tol, 1e-12):
        return None
    offset = (1 + np.abs(x0)) * np.random.default_rng(0).uniform(0.5, 1, x0.shape)
    ends = []
    for x in (last.x + 0.01 * offset, x0 + 0.01 * offset, *(x0 + radius * offset for radius in RADII)):
        with suppress(Exception):  # a start of ours may be outside the domain of c
            ends.append(_minimise(*_violation_alone(problem, x, scale)))
        if ends and ends[-1][0] < SOLVED:
            return None
    lowest, at_rest = min((end for end in ends if np.isfinite(end[0])), default=(0, False))
    least = scale * float(np.sqrt(2 * lowest))
    return least if at_rest and least > max(tol, 1e-9 * at_start) else None


def _minimise(alone: Problem, first: State) -> tuple[float, bool]:
    """The lowest value found, and whether the descent had come to rest."""
    lows = [first.fun]
    for state in islice(descend(alone, first), STEPS):
        lows.append(min(lows[-1], state.fun))
        if lows[-1] < SOLVED or (len(lows) > 20 and lows[-20] < (1 + 1e-9) * lows[-1]):
            break
    return lows[-1], len(lows) <= STEPS
