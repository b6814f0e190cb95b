"""Descent on the augmented Lagrangian, with steps that choose themselves.

The base is the spectral projected gradient method: a Barzilai–Borwein step under a nonmonotone Armijo
search. Where X does not interfere, the step is first corrected by the last few secants (L-BFGS).
"""

from collections import deque
from collections.abc import Iterator

import numpy as np

from ..arrays import Array, norm
from ..method.problem import Problem
from ..method.state import State, make_state
from ..method.updates import update_lambda, update_x, update_z

MEMORY = 10  # how many values of L, and how many secants, are remembered
PATIENCE = 30  # steps without any gain before giving up
_NOISE = 1e-13  # relative changes in L below this are noise


def augmented_state(problem: Problem, x: Array, mu: Array, rho: float) -> State:
    """The state at x with λ = μ + ρ c(x), where L = f + ⟨μ, c⟩ + ρ/2 ‖c‖².

    This is the P-Lagrangian with α = ρ and β = 0. There is no δ; it is given as 0.
    """
    f_x, c_x, gradient_at = problem.linearize(x)
    lam = update_lambda(mu, c_x, rho)
    return make_state(
        problem, x=x, z=update_z(lam, mu, rho), lam=lam, mu=mu, delta=0.0,
        f_x=f_x, c_x=c_x, gradient=gradient_at(lam), alpha=rho, beta=0.0,
    )  # fmt: skip


class Curvature:
    """What recent moves s of x, and changes y of the gradient, have shown of L's curvature."""

    def __init__(self, state: State) -> None:
        self.step = 0.5 / max(1.0, float(np.abs(state.gradient).max()))  # moves no entry by more than 0.5
        self.secants: deque[tuple[Array, Array]] = deque(maxlen=MEMORY)

    def learn(self, old: State, new: State) -> None:
        """Take the Barzilai–Borwein step sᵀy / yᵀy, which is one over a curvature."""
        s, y = new.x - old.x, new.gradient - old.gradient
        sy, y_moved = np.vdot(s, y), y * (s != 0)  # leave out the entries held at a bound
        if sy > 1e-12 * norm(s) * norm(y_moved) > 0:
            self.step = sy / np.vdot(y_moved, y_moved)
            self.secants.append((s, y))
        else:  # flat or concave: try four times the step just taken
            self.step = min(4 * norm(s) / (norm(old.gradient * (s != 0)) or np.inf), 1e30)
            self.secants.clear()

    def correct(self, gradient: Array, free: Array) -> Array:
        """The gradient, bent towards Newton's direction in the free entries by the L-BFGS recursion."""
        secants = self.secants if free.all() else [(s * free, y * free) for s, y in self.secants]
        q, terms = gradient * free, []
        for s, y in reversed(secants):
            if (sy := np.vdot(s, y)) > 0:
                a = np.vdot(s, q) / sy
                q -= a * y
                terms.append((s, y, sy, a))
        for s, y, sy, a in reversed(terms):
            q += (a / self.step - np.vdot(y, q) / sy) * s
        return np.where(free, q, gradient)


def line_search(
    problem: Problem, state: State, direction: Array, step: float, reference: float
) -> State | None:
    """Shorten the step until L is enough below `reference` (Armijo's rule). None if x cannot move."""
    noise = _NOISE * (1 + abs(state.fun) + abs(reference))
    for _ in range(200):
        x = update_x(state.x, direction, step, problem.project)
        slope = np.vdot(state.gradient, x - state.x)
        if not slope < 0:
            break
        trial = augmented_state(problem, x, state.mu, state.rho)
        if -np.inf < trial.lagrangian <= reference + 1e-4 * slope + noise and trial.optimality != np.inf:
            return trial
        step /= 4
    return None


def descend(problem: Problem, state: State, curvature: Curvature | None = None) -> Iterator[State]:
    """Minimise L over X with μ and ρ held fixed, until neither L nor optimality improves."""
    curvature = curvature or Curvature(state)
    recent = deque([state.lagrangian], maxlen=MEMORY)
    lowest, flattest, idle = state.lagrangian, state.optimality, 0
    while idle < PATIENCE:
        plain = state.x - curvature.step * state.gradient
        corrected = curvature.correct(state.gradient, free=problem.project(plain) == plain)
        new = (
            line_search(problem, state, corrected, curvature.step, max(recent))
            or line_search(problem, state, state.gradient, curvature.step, max(recent))
            or line_search(problem, state, state.gradient, Curvature(state).step, max(recent))
        )
        if new is None:
            return
        curvature.learn(state, new)
        recent.append(new.lagrangian)
        gained = new.lagrangian < lowest - _NOISE * abs(lowest) or new.optimality < 0.9 * flattest
        idle = 0 if gained else idle + 1
        lowest, flattest = min(lowest, new.lagrangian), min(flattest, new.optimality)
        yield (state := new)
