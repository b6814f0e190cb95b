"""`safeguarded` is the method of the theorem, and `solve_adaptive` runs it on a user's problem."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ...arrays import Array
from ...checking.inputs import check_problem
from ...method.problem import Problem
from ...method.state import State
from ...runs.messages import _OURS, _Terms
from ...runs.result import Result
from ...runs.running import follow
from ._diagnosis import conclude
from ._guards import Guard, first_point
from ._point import Point
from ._scaling import Scaled
from ._success import Goal

RHO_MAX = 1e14  # a larger ρ would drown f in the rounding of c
_MU_MAX = 1e12  # the safeguard: far above any multiplier of a scaled problem


def solve_adaptive(
    problem: Problem,
    x0: Any,
    *,
    tol: float = 1e-8,
    max_iter: int = 10_000,
    keep_iterates: bool = True,
    check_derivatives: bool = True,
    callback: Callable[[State], object] | None = None,
) -> Result:
    """Solve a problem from a start, in any units, with nothing to tune. The arguments are those of `solve`.

    Success means three things. Optimality and ‖c(x)‖ are under `tol`, or at the rounding level of their own
    terms. They are also small on the problem's own scale. And the curvature along the constraints, measured
    in up to 24 directions, shows no way down that the bounds allow. Negative curvature that could not be
    followed, or an inflection that the run crept up to, draws a warning. "Stalled" means that neither steps,
    that second look nor fresh starts make progress. "Diverged" means NaN or overflow, or that f keeps falling
    where X has no end.

    Results and history are in your units, except `rho`, which belongs to the scaled problem. The history's
    `delta` is 0, and its `z` is c(x). With at most 500 variables and constraints, and a box for X, each step
    forms the Jacobian. Otherwise none does.
    """
    x = check_problem(problem, x0, check_derivatives)
    return _solve(problem, x, tol=tol, max_iter=max_iter, keep_iterates=keep_iterates, callback=callback)


def _solve(
    problem: Problem,
    x: Array,
    *,
    tol: float,
    max_iter: int,
    keep_iterates: bool = True,
    callback: Callable[[State], object] | None = None,
    derivative_error: float = 0.0,
    terms: _Terms = _OURS,
) -> Result:
    goal = Goal(tol, max_iter, derivative_error)
    run = follow("solve_adaptive", problem, _guarded(problem, x, goal), goal, keep_iterates, callback)
    return conclude(run, facts=goal.facts(run.last), terms=terms)


def iterate(problem: Problem, x0: Array, tol: float) -> Iterator[State]:
    """The iterates of `solve_adaptive`. They end at a solution, or when no progress is possible."""
    states = _guarded(problem, x0, Goal(tol, 0))
    return iter(np.errstate(all="ignore")(lambda: next(states, None)), None)


def safeguarded(point: Point, step: Callable[[Point], Point | None]) -> Iterator[Point]:
    """The method of the theorem. `step` lowers A = f + ⟨μ, c⟩ + ρ/2 ‖c‖² by θ times optimality squared."""
    epsilon, violation = 1.0, np.inf
    yield point
    while point.rho <= RHO_MAX:  # floating point: a larger ρ would drown f in the rounding of c
        while True:  # one stage, with μ and ρ fixed
            lower = step(point)
            yield (point := lower or point)
            if point.optimality <= 0.1 * min(point.feasibility, epsilon):
                break
            if lower is None:  # floating point: with exact arithmetic and a small θ, a step exists
                break
        mu = np.clip(point.lam, -_MU_MAX, _MU_MAX)  # μ jumps, within its safeguard
        rho = point.rho if point.feasibility <= violation / 4 else 10 * point.rho
        epsilon, violation = epsilon / 2, point.feasibility
        point = point.restarted(mu, rho)


def _guarded(problem: Problem, x0: Array, goal: Goal) -> Iterator[State]:
    """Follow `safeguarded` until the goal is met. Start it again where a second look or a guard says."""
    guard = Guard(first_point(Scaled(problem, x0)))
    start: Point | None = guard.first
    while start:
        steps, last = guard.begin(start), None
        for point in safeguarded(start, steps.take):
            stuck, last = point.sample is last, point.sample
            state, way_down = goal.judge(point, steps, stuck)
            yield state
            if goal.solved or goal.runs_off:
                return
            start = way_down or guard.restart(point, stuck)
            if start or guard.gave_up:
                break
        else:
            start = guard.fresh_start(point)
