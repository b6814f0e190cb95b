"""The two classical methods that the book compares with. Both minimise f + ⟨μ, c⟩ + ρ/2 ‖c‖² over X to a
tight tolerance, again and again, by the steps of `descent`."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ..arrays import Array
from ..checking.inputs import check_problem
from ..method.problem import Problem
from ..method.state import State
from ..runs.result import Result
from ..runs.running import follow
from ..runs.stopping import Rule
from .descent import augmented_state, descend
from .diagnosis import conclude

_RHO_0, _RHO_MAX = 2.0, 1e14  # the first is the paper's ρ


def quadratic_penalty(
    problem: Problem,
    x0: Any,
    *,
    tol: float = 1e-8,
    max_iter: int = 10_000,
    check_derivatives: bool = True,
    callback: Callable[[State], object] | None = None,
) -> Result:
    """Keep μ = 0, and multiply ρ by 10 after each minimisation. `max_iter` counts gradient steps."""
    x = check_problem(problem, x0, check_derivatives)
    states = _iterate(problem, x, tol, False)
    return conclude(follow("quadratic penalty", problem, states, Rule(tol, max_iter), callback=callback))


def augmented_lagrangian(
    problem: Problem,
    x0: Any,
    *,
    tol: float = 1e-8,
    max_iter: int = 10_000,
    check_derivatives: bool = True,
    callback: Callable[[State], object] | None = None,
) -> Result:
    """After each minimisation set μ ← λ, and multiply ρ by 10 unless ‖c‖ fell to a quarter."""
    x = check_problem(problem, x0, check_derivatives)
    states = _iterate(problem, x, tol, True)
    return conclude(follow("augmented Lagrangian", problem, states, Rule(tol, max_iter), callback=callback))


def _iterate(problem: Problem, x: Array, tol: float, moves_mu: bool) -> Iterator[State]:
    mu, rho, last_violation = np.zeros(problem.constraints(x).size), _RHO_0, np.inf
    while rho <= _RHO_MAX:
        state = augmented_state(problem, x, mu, rho)
        yield state
        steps = descend(problem, state)
        while state.optimality >= tol and (found := next(steps, None)):
            yield (state := found)
        if not (moves_mu and state.feasibility < last_violation / 4):
            rho *= 10
        x, mu, last_violation = state.x, state.lam if moves_mu else mu, state.feasibility
