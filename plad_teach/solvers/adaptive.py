"""The repair: an augmented Lagrangian method with steps that choose themselves.

It keeps λ = μ + ρ c(x) and one gradient step per iteration, and changes three things: (1) μ jumps to λ when
x has settled, (2) ρ grows when that gains too little, and (3) `descent` chooses the steps. It is not the
paper's method and not new, and it gives up Lemma 1: μ may go anywhere.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..arrays import Array, norm
from ..checking.inputs import check_problem
from ..method.problem import Problem
from ..method.state import State
from ..runs.history import Recorder
from ..runs.result import Result
from ..runs.running import follow
from ..runs.stopping import Rule
from ._diagnosis import conclude
from .descent import Curvature, augmented_state, descend

RHO_0, RHO_MAX = 2.0, 1e14  # the first is the paper's ρ


def solve_adaptive(
    problem: Problem,
    x0: Any,
    *,
    tol: float = 1e-8,
    max_iter: int = 10_000,
    keep_iterates: bool = True,
    check_derivatives: bool = True,
) -> Result:
    """Solve a problem from a start, with nothing to tune. The arguments and statuses are those of `solve`.

    Here "stalled" means that ρ reached 1e14 or that no step lowers L, and "diverged" includes a run
    along which f falls without bound. The history's `delta` is 0, and its `z` is c(x).
    With a large multiplier it may go a little past `tol`, so that f too is accurate to about `tol`.
    """
    x = check_problem(problem, x0, check_derivatives)
    rule = _Polished(tol, max_iter)
    return conclude(follow("solve_adaptive", problem, iterate(problem, x, tol), rule, keep_iterates))


class _Polished(Rule):
    """Passes over a few solved states while the error of f, about |⟨λ, c⟩|, is not yet as small as `tol`."""

    spare = 10

    def stops(self, state: State, recorder: Recorder) -> bool:
        if not self.is_solved(state):
            return False
        self.spare -= 1
        return self.spare < 0 or abs(float(state.lam @ state.c)) < self.tol * max(1, abs(state.fun))


def iterate(problem: Problem, x0: Array, tol: float) -> Iterator[State]:
    """Descend on L, and restart with μ ← λ whenever x has settled. Ends when no progress is possible."""
    anchor = augmented_state(problem, x0, np.zeros(problem.constraints(x0).size), RHO_0)
    yield anchor
    curvature, last_violation = Curvature(anchor), np.inf
    rng = np.random.default_rng(0)
    small = max(tol, 1e-14)  # a violation below this needs no larger ρ
    low, far = -1 - abs(anchor.fun), 1e12 * (1 + norm(x0))  # for telling a runaway

    while anchor.rho <= RHO_MAX:  # the anchor is the state at the last restart
        state, escaped = anchor, False
        for state in descend(problem, anchor, curvature):  # change 3
            yield state
            limit = max(100, 100 * anchor.feasibility, 1e-3 * norm(state.x - anchor.x))
            escaped = state.feasibility > limit
            if escaped or state.optimality <= 0.1 * state.feasibility:
                break
            if state.fun < low and (norm(state.x) > far or state.fun < 1e30 * low):
                raise OverflowError("f falls without bound")
        else:  # the descent ran out
            if state.feasibility < small:
                return

        if escaped:  # with so small a ρ, L has no minimum near the constraints: go back
            x, mu, rho = anchor.x, anchor.mu, 10 * anchor.rho
        else:
            x, mu = state.x, state.lam  # change 1
            slow = state.feasibility > max(last_violation / 4, small)
            rho = 4 * state.rho if slow else state.rho  # change 2
            if slow and state.feasibility > 0.999 * last_violation:  # perhaps on a saddle of ‖c‖
                nudge = 1e-3 * min(1, state.feasibility) * rng.standard_normal(x.shape)
                x = problem.project(x + nudge)
            last_violation = state.feasibility
        anchor = augmented_state(problem, x, mu, rho)
        if anchor.rho != state.rho:
            curvature = Curvature(anchor)
