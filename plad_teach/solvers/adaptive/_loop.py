"""`safeguarded` is the method of the theorem, and `solve_adaptive` runs it on a user's problem."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ...arrays import Array, Function
from ...checking.inputs import check_problem
from ...method.problem import Problem
from ...method.state import State
from ...runs.messages import _OURS, _Terms
from ...runs.result import Result
from ...runs.running import follow
from ..diagnosis import conclude
from ..diagnosis._flat import Derivatives, FlatProblem
from ..diagnosis._point import Point
from ..diagnosis._units import Units
from ..slacks import _solve_with_slacks
from ._guards import Guard, _stiffened
from ._success import Goal

RHO_MAX = 1e14  # a larger ρ would drown f in the rounding of c
_MU_MAX = 1e12  # the safeguard: far above any multiplier of a scaled problem


def solve_adaptive(
    problem: Problem,
    x0: Any,
    *,
    g: Function | None = None,
    tol: float = 1e-8,
    max_iter: int = 10_000,
    keep_iterates: bool = True,
    check_derivatives: bool = True,
    callback: Callable[[State], object] | None = None,
) -> Result:
    """Solve a problem from a start, with nothing to tune. The arguments are those of `solve`.

    Success means three things. Optimality and ‖c(x)‖ are under `tol`, in your units. They are also small on
    the problem's own scale. And the curvature along the constraints shows no way down that the bounds allow.
    If that look could not be completed, or found negative curvature that it could not follow, the message
    says so. "Stalled" means that neither steps, that look nor fresh starts make progress, as at a kink, or
    where rounding keeps the residuals over `tol`. "Diverged" means NaN or overflow, or that f keeps falling
    where X has no end.

    The steps do not depend on your units or your origin. Results and history are in your units, except
    `rho`, which belongs to the scaled problem. The history's `delta` is 0, and its `z` is c(x). The Jacobian
    is formed only if it has at most 250,000 entries.
    """
    if g is not None:
        return _solve_with_slacks(
            solve_adaptive, problem, g, x0, callback, tol=tol, max_iter=max_iter,
            keep_iterates=keep_iterates, check_derivatives=check_derivatives,
        )  # fmt: skip
    x = check_problem(problem, x0, check_derivatives)
    return _solve(problem, x, Goal(tol, max_iter), keep_iterates, callback)


def _solve(
    problem: Problem,
    x: Array,
    goal: Goal,
    keep_iterates: bool,
    callback: Callable[[State], object] | None,
    derivatives: Derivatives | None = None,
    terms: _Terms = _OURS,
) -> Result:
    states = _guarded(problem, x, goal, derivatives)
    run = follow("solve_adaptive", problem, states, goal, keep_iterates, callback)
    with np.errstate(all="ignore"):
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


def _guarded(
    problem: Problem, x0: Array, goal: Goal, derivatives: Derivatives | None = None
) -> Iterator[State]:
    """Follow `safeguarded` until the goal is met. Start it again where a second look or a guard says."""
    flat = FlatProblem(problem, x0, derivatives)
    guard = Guard(Units(flat, flat.start))
    start: Point | None = guard.first
    while start:
        start, last = _stiffened(start), None
        steps = guard.begin(start)
        for point in safeguarded(start, steps.take):
            stuck, last = point.sample is last, point.sample
            state, way_down = goal.judge(point, steps, stuck)
            yield state
            if goal.is_over:
                return
            start = way_down or guard.restart(point, stuck)
            if start or guard.gave_up:
                break
        else:
            start = guard.fresh_start(point)
