"""An iterate of `solve_adaptive`: A = f + ⟨μ, c⟩ + ρ/2 ‖c‖² and its gradient, in the scaled problem."""

import math
from functools import cached_property

import numpy as np

from ...arrays import Array, norm
from ...method.lagrangian import optimality
from ...method.state import State
from ...method.updates import update_lambda
from ._sample import Sample
from ._scaling import PROBE, Scaled

ROUNDING = 1e-14  # the relative error of a value that took some dozens of operations
MEASURABLE = 10  # a change of A counts as real from this many times its `noise`
SATISFIED = 1e-12  # a scaled constraint holds if it is under this, where no slope is there to judge it by


class Point:
    """A sample with μ and ρ, and with each slack at the value that minimises A."""

    def __init__(self, scaled: Scaled, sample: Sample, mu: Array, rho: float) -> None:
        self.scaled, self.sample, self.mu, self.rho = scaled, sample, mu, rho
        self.users_x, self.users_c = sample.x, sample.c
        if k := scaled.slacks:
            slack = np.maximum(-sample.c[-k:] - scaled.c_unit[-k:] * mu[-k:] / rho, 0)
            self.users_x = np.concatenate([sample.x[:-k], slack])
            self.users_c = np.concatenate([sample.c[:-k], sample.c[-k:] + slack])
        self.x = self.users_x / scaled.size
        self.f, self.c = sample.f / scaled.f_unit, self.users_c / scaled.c_unit
        self.lam = update_lambda(mu, self.c, rho)
        self.value = self.f + float((mu + rho / 2 * self.c) @ self.c)
        self.feasibility = norm(self.c)

    def moved_to(self, u: Array) -> "Point":
        """The point P_X[u], with the same μ and ρ."""
        return Point(self.scaled, self.scaled.sample(self.scaled.x_of(u)), self.mu, self.rho)

    def restarted(self, mu: Array, rho: float) -> "Point":
        """The same point with another μ and ρ. It costs no evaluation."""
        return Point(self.scaled, self.sample, mu, rho)

    @cached_property
    def extent(self) -> Array:
        """The present size of each variable, against which its moves are measured."""
        return np.maximum(np.abs(self.x), self.scaled.entry)

    def length(self, move: Array) -> float:
        """The largest move of a variable, slacks apart, relative to its present size."""
        n = self.scaled.n
        return float((np.abs(move[:n]) / self.extent[:n]).max())

    @property
    def is_finite(self) -> bool:
        """Whether A and its gradient are."""
        return math.isfinite(self.value + self.gradient @ self.gradient)

    @property
    def active(self) -> Array:
        """True for each constraint but the inequalities that have room."""
        return np.append(np.ones(self.c.size - self.scaled.slacks, bool), self.x[self.scaled.n :] == 0)

    @cached_property
    def distances(self) -> Array:
        """For each constraint, the relative move of x that its tangent says would satisfy it."""
        slopes = self.scaled.slopes(self.sample, self.extent * self.scaled.size)
        without_slope = np.where(np.abs(self.c) > SATISFIED, np.inf, 0)
        return np.where(slopes > 0, np.abs(self.users_c) / slopes, without_slope)

    @cached_property
    def df(self) -> Array:
        return self.sample.df * (self.scaled.size / self.scaled.f_unit)

    @cached_property
    def jacobian(self) -> Array:
        return self.sample.jacobian * self.scaled.size / self.scaled.c_unit[:, None]

    def gradient_at(self, lam: Array) -> Array:
        """∇f + ∇c λ."""
        if self.scaled.is_small:
            return self.df + lam @ self.jacobian
        return self.df + self.sample.pull(lam / self.scaled.c_unit) * self.scaled.size

    @cached_property
    def gradient(self) -> Array:
        """∇A, which is ∇f + ∇c λ."""
        return self.gradient_at(self.lam)

    @cached_property
    def downhill(self) -> Array:
        """−∇A. On an X that may be curved, it loses the part that points outside."""
        if self.scaled.is_box or not self.gradient.any():
            return -self.gradient
        step = PROBE * max(1, norm(self.x)) / norm(self.gradient)
        plain = self.x - step * self.gradient
        return (self.scaled.project(plain) - plain) / step - self.gradient

    @cached_property
    def optimality(self) -> float:
        return optimality(self.x, self.gradient, self.scaled.project)

    @cached_property
    def noise(self) -> float:
        """A change of A that rounding could explain."""
        return ROUNDING * (abs(self.f) + norm(self.x) * (norm(self.df) + norm(self.lam)))

    def state(self, lam: Array | None = None) -> State:
        """The iterate in the user's units, with its own λ or another. Only ρ stays scaled."""
        scaled, price = self.scaled, self.scaled.users_multiplier(1.0)
        gradient = self.gradient if lam is None else self.gradient_at(lam)
        x, c = self.users_x.reshape(scaled.shape), self.users_c
        gradient = (gradient * (scaled.f_unit / scaled.size)).reshape(scaled.shape)
        lam, mu = (self.lam if lam is None else lam) * price, self.mu * price
        for array in (x, c, lam, mu, gradient):
            array.setflags(write=False)
        return State(
            x=x, z=c, lam=lam, mu=mu, delta=0.0, rho=self.rho, fun=self.sample.f, c=c, gradient=gradient,
            lagrangian=self.value * scaled.f_unit,
            optimality=optimality(x, gradient, scaled.problem.project), feasibility=norm(c),
        )  # fmt: skip
