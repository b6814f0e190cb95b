"""Algorithm 1 as published: a start, a pure step, and an endless iterator."""

from collections.abc import Callable, Iterator
from typing import Any

from ..arrays import Array
from ..parsing import read_array, read_multiplier
from . import updates
from .problem import Problem
from .state import Settings, State, make_state


def start(problem: Problem, x0: Any, settings: Settings) -> State:
    """Iterate 0: x₀ projected onto X, λ₀ = μ₀ = 0 unless given, and z₀ = (λ₀ − μ₀)/α."""
    alpha, beta = settings.alpha, settings.beta
    x = problem.project(read_array("x0", x0))
    f_x, c_x, gradient_at = problem.linearize(x)
    lam = read_multiplier("lam0", settings.lam0, c_x)
    mu = read_multiplier("mu0", settings.mu0, c_x)
    z = updates.update_z(lam, mu, alpha)
    return make_state(
        problem, x=x, z=z, lam=lam, mu=mu, delta=settings.delta0,
        f_x=f_x, c_x=c_x, gradient=gradient_at(lam), alpha=alpha, beta=beta,
    )  # fmt: skip


def step(
    problem: Problem,
    state: State,
    settings: Settings,
    *,
    update_x: Callable[..., Array] = updates.update_x,
    update_mu: Callable[..., Array] = updates.update_mu,
    update_lambda: Callable[..., Array] = updates.update_lambda,
    update_z: Callable[..., Array] = updates.update_z,
    update_delta: Callable[..., float] = updates.update_delta,
) -> State:
    """Iterate k + 1 from iterate k. Pass an update of your own to see what it changes."""
    alpha, beta, rho = settings.alpha, settings.beta, settings.rho

    x = update_x(state.x, state.gradient, settings.step, problem.project)
    f_x, c_x, gradient_at = problem.linearize(x)
    mu = update_mu(state.lam, state.mu, state.delta, rho)  # with the old λ
    lam = update_lambda(mu, c_x, rho)  # with the new x and the new μ
    z = update_z(lam, mu, alpha)
    delta = update_delta(state.delta, settings.r)

    return make_state(
        problem, x=x, z=z, lam=lam, mu=mu, delta=delta,
        f_x=f_x, c_x=c_x, gradient=gradient_at(lam), alpha=alpha, beta=beta,
    )  # fmt: skip


def iterate(problem: Problem, x0: Any, settings: Settings, **own_updates: Any) -> Iterator[State]:
    """Iterates 0, 1, 2, … without end. `own_updates` go to `step`."""
    state = start(problem, x0, settings)
    while True:
        yield state
        state = step(problem, state, settings, **own_updates)
