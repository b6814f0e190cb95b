"""A point in the problem's own units, with A = f + ⟨μ, c⟩ + ρ/2 ‖c‖² and its gradient there.

x stays in the user's units. Moves and gradients are in units of the variables' sizes.
"""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from ...arrays import Array, norm
from ...method.lagrangian import optimality
from ...method.state import State
from ._flat import Derivatives
from ._sample import Sample
from ._units import Units

MEASURABLE = 10  # a change of A counts as real from this many times its `noise`
RAY = (1, 10, 1e3, 1e6, 1e12)  # how far along a move a fall must go on to count as endless
RHO_TRUSTED = 1e10  # above it λ = μ + ρc is mostly rounding
RHO_0 = 1e5  # a stiff penalty in these units. The steps treat it exactly, so it only saves stages.


class Point:
    """A sample with μ and ρ. The slack of each inequality is at the value that minimises A."""

    def __init__(self, units: Units, sample: Sample, mu: Array, rho: float) -> None:
        self.units, self.flat, self.sample, self.mu, self.rho = units, units.flat, sample, mu, rho
        self.x, self.f, self.raw = sample.x, sample.f / units.f_unit, sample.c / units.c_unit
        self.active = ~self.flat.is_inequality | (mu + rho * self.raw >= 0)
        self.c = np.where(self.active | np.isnan(self.raw), self.raw, -mu / rho)  # g + s, for an inequality
        self.lam = (mu + rho * self.c) * self.active
        self.value = self.f + float((mu + rho / 2 * self.c) @ self.c)
        self.feasibility = norm(self.c)

    def moved(self, move: Array) -> "Point":
        """The point P_X[x + move], with the same μ and ρ. On a bound it is exactly on the bound."""
        (down, up), flat = self.room, self.flat
        x = np.where(
            move <= down, flat.lower, np.where(move >= up, flat.upper, self.x + move * self.units.size)
        )
        return Point(self.units, flat.sample(x), self.mu, self.rho)

    def restarted(self, mu: Array, rho: float) -> "Point":
        """The same point with another μ and ρ. It costs no evaluation."""
        return Point(self.units, self.sample, mu, rho)

    def in_new_units(self, mu: Array, rho: float) -> "Point":
        """The same, in units that are read here. μ is given in the old ones."""
        old, new = self.units, Units(self.flat, self.flat.sample(self.x), self.units)
        return Point(new, new.start, mu * (old.f_unit / old.c_unit) * (new.c_unit / new.f_unit), rho)

    def towards(self, other: "Point") -> Array:
        """The move that leads there."""
        return (other.x - self.x) / self.units.size

    @cached_property
    def room(self) -> tuple[Array, Array]:
        """The longest moves down and up that the bounds allow."""
        return (self.flat.lower - self.x) / self.units.size, (self.flat.upper - self.x) / self.units.size

    @property
    def inside(self) -> Array:
        """Which variables are strictly between their bounds."""
        return (self.room[0] < 0) & (self.room[1] > 0)

    def allowed(self, move: Array) -> Array:
        """P_X[x + move] − x."""
        if self.flat.is_box:
            return np.minimum(np.maximum(move, self.room[0]), self.room[1])
        aim = self.x + move * self.units.size
        return move + (self.flat.nearest(aim) - aim) / self.units.size

    @cached_property
    def extent(self) -> Array:
        """What a move is measured against: the variable's size, or how far it has come if that is more."""
        return np.maximum(np.abs(self.x - self.flat.x0) / self.units.size, 1)

    def length(self, move: Array) -> float:
        """The largest move of a variable, relative to its `extent`."""
        return float((np.abs(move) / self.extent).max())

    @cached_property
    def grain(self) -> float:
        """The length of a move that is lost in the rounding of x."""
        return self.length(np.spacing(self.x) / self.units.size)

    @property
    def resolution(self) -> float:
        """A scaled ‖c‖ that rounding could explain."""
        return MEASURABLE * norm(Derivatives.precision + np.spacing(np.abs(self.x)) / self.units.size)

    @property
    def slope_resolution(self) -> float:
        """And an optimality that it could, or the error of differences."""
        return (
            self.resolution * (1 + norm(self.df) + norm(self.lam)) + MEASURABLE * self.flat.derivatives.error
        )

    @property
    def is_last_stage(self) -> bool:
        """Whether a new μ or a larger ρ can do no more for ‖c‖."""
        return self.feasibility <= self.resolution or self.rho > RHO_TRUSTED

    @cached_property
    def distances(self) -> Array:
        """For each constraint, the length of the move that its tangent says would satisfy it."""
        if not self.flat.has_jacobian:
            return np.abs(self.c) / self.extent.max()
        slopes = np.linalg.norm(self.jacobian * self.extent, axis=1)
        return np.abs(self.c) / np.where(slopes > 0, slopes, 1)

    @property
    def distance(self) -> float:
        return float(self.distances.max(initial=0))

    @cached_property
    def df(self) -> Array:
        return self.sample.df * (self.units.size / self.units.f_unit)

    @cached_property
    def jacobian(self) -> Array:
        return self.sample.jacobian * self.units.size / self.units.c_unit[:, None]

    def pull(self, lam: Array) -> Array:
        """Jᵀλ."""
        if self.flat.has_jacobian:
            return lam @ self.jacobian
        return self.sample.pull(lam / self.units.c_unit) * self.units.size

    def push(self, move: Array) -> Array:
        """The change of c along its tangent: J times the move."""
        if self.flat.has_jacobian:
            return self.jacobian @ move
        return self.sample.push(move * self.units.size) / self.units.c_unit

    def gradient_at(self, lam: Array) -> Array:
        """∇f + ∇c λ."""
        return self.df + self.pull(lam)

    def slope(self, lam: Array) -> float:
        """Optimality with this λ."""
        return norm(self.allowed(-self.gradient_at(lam)))

    @cached_property
    def gradient(self) -> Array:
        """∇A, which is ∇f + ∇c λ."""
        return self.gradient_at(self.lam)

    @cached_property
    def optimality(self) -> float:
        return norm(self.allowed(-self.gradient))

    @property
    def is_finite(self) -> bool:
        """Whether A and its gradient are."""
        return math.isfinite(self.value + self.gradient @ self.gradient)

    @cached_property
    def noise(self) -> float:
        """A change of A that rounding could explain: that of its value, and that of x."""
        slope, derivatives = norm(self.df) + norm(self.lam), self.flat.derivatives
        of_value = derivatives.precision * (abs(self.f) + slope) + derivatives.noise / self.units.f_unit
        return of_value + slope * norm(np.spacing(self.x) / self.units.size)

    def falls_for_ever(self, move: Array, height: Callable[["Point"], float]) -> bool:
        """Whether this height falls, and never rises again, as x goes on along a move without end."""
        if not self.flat.is_open(self.x, move / self.extent):
            return False
        heights = np.array([height(self), *(height(self.moved(t * move)) for t in RAY)])
        return bool(heights[1] < heights[0] and not (np.diff(heights) > 0).any() and not np.isnan(heights[2]))

    def state(self, lam: Array | None = None) -> State:
        """The iterate in the user's terms, with slacks, and its own λ or another. Only ρ stays scaled."""
        units, flat, price = self.units, self.flat, self.units.f_unit / self.units.c_unit
        gradient = (self.gradient if lam is None else self.gradient_at(lam)) * (units.f_unit / units.size)
        x, c, lam, mu = self.x, self.sample.c, (self.lam if lam is None else lam) * price, self.mu * price
        if k := flat.slacks:
            slack = np.where(lam[-k:] > 0, 0, np.maximum(-c[-k:], 0))
            x, c = np.append(x, slack), np.append(c[:-k], c[-k:] + slack)
            gradient = np.append(gradient, lam[-k:])
        x, gradient = x.reshape(flat.given_shape), gradient.reshape(flat.given_shape)
        for array in (x, c, lam, mu, gradient):
            array.setflags(write=False)
        return State(
            x=x, z=c, lam=lam, mu=mu, delta=0.0, rho=self.rho, fun=self.sample.f, c=c, gradient=gradient,
            lagrangian=self.value * units.f_unit,
            optimality=optimality(x, gradient, flat.given.project), feasibility=norm(c),
        )  # fmt: skip
