"""The method of chapter 17: Algorithm 1 with no brake and no budget, and one more line, which raises ρ."""

from collections.abc import Callable, Iterator
from dataclasses import asdict
from typing import Any

from ..arrays import Array, Function, norm
from ..checking.inputs import check_problem
from ..method.algorithm1 import start
from ..method.problem import Problem
from ..method.state import State, make_state
from ..method.updates import update_lambda, update_x
from ..parsing import ProblemError, _warn
from ..runs.result import Result
from ..runs.running import follow
from ..runs.settings import SingleLoopSettings
from ..runs.stopping import Rule
from .diagnosis import conclude
from .slacks import _solve_with_slacks


def shortened(step0: float, rho0: float, rho: float) -> float:
    """1/ηₖ, with ηₖ = η₀ρₖ/ρ₀"""
    return step0 * rho0 / rho


def update_mu(lam: Array, mu: Array, share: float, radius: float) -> Array:
    """μₖ₊₁ = P_B[μₖ + (δ₀ρ₀/ρₖ)(λₖ − μₖ)], which from k = 1 on is P_B[μₖ + δ₀ρ₀ cₖ]"""
    moved = mu + share * (lam - mu)
    length = norm(moved)
    return moved if length <= radius else radius / length * moved


def update_rho(rho: float, violation: float, growth: float) -> float:
    """ρₖ₊₁ = ρₖ + γ ‖cₖ‖² / (1 + ‖cₖ‖²)"""
    return rho + growth * violation**2 / (1 + violation**2)


def step(problem: Problem, state: State, settings: SingleLoopSettings) -> State:
    """Iterate k + 1 from iterate k."""
    rho0 = settings.rho

    x = update_x(state.x, state.gradient, shortened(settings.step, rho0, state.rho), problem.project)
    f_x, c_x, gradient_at = problem.linearize(x)
    mu = update_mu(state.lam, state.mu, settings.delta0 * rho0 / state.rho, settings.radius)
    rho = update_rho(state.rho, state.feasibility, settings.growth)  # the new line
    lam = update_lambda(mu, c_x, rho)

    # With z = c, α = ρ and β = 0, the P-Lagrangian is the augmented Lagrangian A.
    return make_state(
        problem, x=x, z=c_x, lam=lam, mu=mu, delta=settings.delta0,
        f_x=f_x, c_x=c_x, gradient=gradient_at(lam), alpha=rho, beta=0.0,
    )  # fmt: skip


def iterate(problem: Problem, x0: Any, settings: SingleLoopSettings) -> Iterator[State]:
    """Iterates 0, 1, 2, … without end, from the start of Algorithm 1."""
    state = start(problem, x0, settings)
    if (length := norm(state.mu)) > settings.radius:
        raise ProblemError(f"mu0 has length {length:g}, outside radius = {settings.radius:g}. Raise radius.")
    while True:
        yield state
        state = step(problem, state, settings)


def solve_single_loop(
    problem: Problem,
    x0: Any,
    *,
    g: Function | None = None,
    step: float = 0.002,
    delta0: float = 1,
    growth: float = 0.1,
    radius: float = 1e4,
    alpha: float = 2000,
    beta: float = 0.5,
    r: float = 1,
    lam0: Any = None,
    mu0: Any = None,
    tol: float = 1e-8,
    max_iter: int = 50_000,
    keep_iterates: bool = True,
    check_derivatives: bool = True,
    callback: Callable[[State], object] | None = None,
) -> Result:
    """Take one gradient for each iteration, as `solve` does, and let the violation raise ρ.

    A run succeeds when optimality and ‖c(x)‖ are both under `tol`. From iterate 1 on, its
    `history.lagrangian` is the augmented Lagrangian. The arguments not listed here are those of `solve`.

    Args:
        step: The first step of x, 1/η₀. Later steps are shorter, by the factor ρ₀/ρ.
        delta0: δ₀, which never shrinks. Each iteration moves μ by δ₀ρ₀ c(x).
        growth: γ, the most by which one iteration raises ρ. With 0, ρ stays and nothing is proved.
        radius: M, that of the ball B which holds μ. A run is slow unless B has a multiplier in it.
        alpha: With `beta`, it sets the first penalty, ρ₀ = α/(1 + αβ).
        r: Accepted so that options for `solve` can be passed on. Any value but 1 is ignored, with a warning.
    """
    if r != 1:
        _warn(f"r = {r} is ignored: solve_single_loop has no budget, and its δ never shrinks. Leave r out.")
    settings = SingleLoopSettings(step, alpha, beta, delta0, 1, lam0, mu0, growth, radius)
    if g is not None:
        return _solve_with_slacks(
            solve_single_loop, problem, g, x0, callback, **asdict(settings), tol=tol, max_iter=max_iter,
            keep_iterates=keep_iterates, check_derivatives=check_derivatives,
        )  # fmt: skip
    states = iterate(problem, check_problem(problem, x0, check_derivatives), settings)
    run = follow("single loop", problem, states, Rule(tol, max_iter), keep_iterates, callback)
    return conclude(run, settings)
