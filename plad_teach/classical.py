"""The two classical methods that the book compares with. Both minimise f + ⟨μ, c⟩ + ρ/2 ‖c‖² over X to a
tight tolerance, again and again, with the same inner solver as `solve_adaptive`."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from .adaptive import RHO_0, RHO_MAX
from .arrays import Array
from .descent import augmented_state, descend
from .inputs import check_problem
from .problem import Problem
from .result import Result
from .running import run
from .state import State


def quadratic_penalty(
    problem: Problem, x0: Any, *, tol: float = 1e-8, max_iter: int = 10_000, check_derivatives: bool = True
) -> Result:
    """Keep μ = 0, and multiply ρ by 10 after each minimisation. `max_iter` counts gradient steps."""
    x = check_problem(problem, x0, check_derivatives)
    return run("quadratic penalty", problem, x, _iterate(problem, x, tol, False), None, tol, max_iter, True)


def augmented_lagrangian(
    problem: Problem, x0: Any, *, tol: float = 1e-8, max_iter: int = 10_000, check_derivatives: bool = True
) -> Result:
    """After each minimisation set μ ← λ, and multiply ρ by 10 unless ‖c‖ fell to a quarter."""
    x = check_problem(problem, x0, check_derivatives)
    return run("augmented Lagrangian", problem, x, _iterate(problem, x, tol, True), None, tol, max_iter, True)


def _iterate(problem: Problem, x: Array, tol: float, moves_mu: bool) -> Iterator[State]:
    mu, rho, last_violation = np.zeros(problem.constraints(x).size), RHO_0, np.inf
    while rho <= RHO_MAX:
        state = augmented_state(problem, x, mu, rho)
        yield state
        steps = descend(problem, state)
        while state.optimality >= tol and (found := next(steps, None)):
            yield (state := found)
        if not (moves_mu and state.feasibility < last_violation / 4):
            rho *= 10
        x, mu, last_violation = state.x, state.lam if moves_mu else mu, state.feasibility
