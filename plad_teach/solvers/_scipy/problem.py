"""A SciPy call as a problem of ours, and an iterate of that problem in SciPy's terms."""

from functools import cached_property
from typing import Any

import numpy as np

from ...arrays import Array, Function
from ...method.problem import Problem
from ...method.sets import Box
from ...parsing import ProblemError
from ..slacks import SlackProblem
from .functions import Smooth
from .inputs import Written, read_sides
from .offsets import Offsets, sizes_for_zeros
from .options import Options
from .tracing import traced


class Translation:
    """Minimise f(x) subject to lower ≤ h(x) ≤ upper in a box, where h stacks all the constraints.

    Each finite limit gives one row, sign · (h[row] − limit). The equalities come first, and the rest are
    ≤ 0. The order is that of SLSQP's multipliers.
    """

    def __init__(
        self,
        fun: Function,
        jac: Function | None,
        written: list[Written],
        box: Box,
        x0: Array,
        options: Options,
    ) -> None:
        self.box, self.x0, self._has_bounds = box, x0, options.has_bounds
        self._reach = float(np.abs(x0).max())
        self._held: tuple[Array, Array] | None = None
        self.f = Smooth("fun", fun, jac, box, x0, options)
        if self.f.size != 1:
            raise ProblemError(
                f"fun returns {self.f.size} numbers, and must return one. "
                "Add them up, or pass jac=True if it returns the value and the gradient."
            )
        self.parts = [Smooth(w.name, w.fun, w.jac, box, x0, options.with_step(w.step)) for w in written]
        self.functions = [self.f, *self.parts]
        self._fallible = [self.f, *(part for part, w in zip(self.parts, written) if not w.linear)]
        self._starts = np.cumsum([0, *(part.size for part in self.parts)])

        equal: list[tuple[int, int, float]] = []
        unequal: list[tuple[int, int, float]] = []
        mixed: list[tuple[int, int, float]] = []  # last in SLSQP: they share a constraint with equalities
        for w, part, start in zip(written, self.parts, self._starts):
            lower, upper = read_sides(w.name, w.lower, w.upper, part.size, "output")
            same = lower == upper
            equal += [(start + i, 1, lower[i]) for i in np.flatnonzero(same)]
            for sign, side in ((-1, lower), (1, upper)):
                limited = np.flatnonzero(np.isfinite(side) & ~same)
                (mixed if same.any() else unequal).extend((start + i, sign, side[i]) for i in limited)
        rows, self._signs, self._limits = np.reshape(equal + unequal + mixed, (-1, 3)).T
        self._rows, self._equalities = rows.astype(int), len(equal)

    def problem(self, x: Array) -> tuple[Problem, Array]:
        """The problem with a slack for each inequality, and its start at x."""
        n, k = x.size, self._rows.size - self._equalities
        self._offsets = Offsets(self.box, np.where(x < 0, -1, 1) * self._sizes_for_zeros)
        box, start = self._offsets.box, x + self._offsets.offset

        def gradient(y: Array) -> Array:
            return np.concatenate([self._gradient(self._seen(y)), np.zeros(k)])

        def c(y: Array) -> Array:
            residuals = self.residuals(self._seen(y))
            residuals[self._equalities :] += y[n:]
            return residuals

        def pull(jacobian: Any, lam: Array) -> Array:
            return np.concatenate([lam @ jacobian, lam[self._equalities :]]) if k else lam @ jacobian

        f = traced(lambda y: self.f.value(self._seen(y))[0], gradient, np.multiply)
        constraints = traced(c, lambda y: self.jacobian(self._seen(y)), pull) if self._rows.size else None
        if not k:  # no slacks
            bounded = np.isfinite([self.box.lower, self.box.upper]).any()
            return Problem(f, constraints, box if bounded else None), start
        lower, upper = np.append(box.lower, np.zeros(k)), np.append(box.upper, np.full(k, np.inf))
        slack = np.maximum(-self.residuals(x)[self._equalities :], 0)
        return SlackProblem(f, constraints, Box(lower=lower, upper=upper), x.shape), np.append(start, slack)

    @cached_property
    def _sizes_for_zeros(self) -> Array:
        return sizes_for_zeros(self.functions, self.box, self.x0)

    def x_of(self, y: Array) -> Array:
        """The user's x for a point of the latest problem."""
        return self._offsets.x_of(y)

    def _gradient(self, x: Array) -> Array:
        row = self.f.jacobian(x)
        return (row if isinstance(row, np.ndarray) else row.toarray())[0].copy()

    @property
    def is_equality(self) -> Array:
        """True for each row that is one."""
        return np.arange(self._rows.size) < self._equalities

    def residuals(self, x: Array) -> Array:
        """sign · (h[row] − limit) for each finite limit."""
        values = np.concatenate([part.value(x) for part in self.parts])
        return self._signs * (values[self._rows] - self._limits)

    def jacobian(self, x: Array) -> Any:
        """The Jacobian of the residuals. It is sparse if a part of it was given so."""
        blocks = [part.jacobian(x) for part in self.parts]
        if all(isinstance(block, np.ndarray) for block in blocks):
            return self._signs[:, None] * np.concatenate(blocks)[self._rows]
        from scipy import sparse

        stacked = sparse.vstack([sparse.csr_matrix(block) for block in blocks], format="csr")
        return sparse.diags(self._signs) @ stacked[self._rows]

    def verify(self, x: Array) -> bool:
        """Whether all derivatives hold up near x. Those that do not are replaced."""
        return sum(not function.verify(x) for function in self._fallible) == 0

    @property
    def derivative_error(self) -> float:
        """The relative accuracy of the least exact derivative."""
        return max(function.derivative_error for function in self.functions)

    def sharpen(self, x: Array) -> bool:
        """Turn to the most exact derivatives. False if they were in use already."""
        return sum(function.sharpen(x) for function in self.functions) > 0

    def visit(self, x: Array) -> None:
        """Take note of an iterate."""
        self._reach, self._held = max(self._reach, np.abs(x).max()), None

    def size(self, x: Array) -> Array:
        """The present size of each variable. None is larger than the iterates have been."""
        return np.minimum(self.f.differences.size(x), self._reach or 1)

    def hold(self, x: Array, reach: Array) -> None:
        """Until the next iterate, show all points within reach of x as x, so that no tiny step gains."""
        self._held = x, reach

    def _seen(self, y: Array) -> Array:
        x = self.x_of(y)
        return self._held[0] if self._held and (np.abs(x - self._held[0]) <= self._held[1]).all() else x

    @property
    def is_coarse(self) -> bool:
        """Whether some derivative comes from differences over a long step."""
        return any(function.is_coarse for function in self.functions)

    def resolution(self, x: Array) -> Array:
        """The longest of those steps for each variable, or 0."""
        return np.max([each.differences.least_step(x) * each.is_coarse for each in self.functions], axis=0)

    def violations(self, x: Array) -> Array:
        """By how much x misses each limit."""
        residuals = self.residuals(x) if self.parts else np.zeros(0)
        return np.where(self.is_equality, np.abs(residuals), np.maximum(residuals, 0))

    def is_feasible(self, x: Array, tol: float) -> bool:
        """Whether each limit holds to `tol`, or to the rounding level of its own terms."""
        if (self.violations(x) <= tol).all():
            return True
        rounding = [
            max(1e-13, 4 * part.precision) * (np.abs(part.value(x)) + abs(part.jacobian(x)) @ np.abs(x))
            for part in self.parts
        ]
        return bool(np.all(self.violations(x) <= tol + np.concatenate([np.zeros(0), *rounding])[self._rows]))

    def weights(self, lam: Array) -> list[Array]:
        """For each constraint, the multipliers of its outputs."""
        stacked = np.zeros(self._starts[-1])
        np.add.at(stacked, self._rows, self._signs * lam)
        return [stacked[start:end] for start, end in zip(self._starts, self._starts[1:])]

    def fields(self, x: Array, lam: Array) -> dict[str, Any]:
        """What SciPy reports of a point and its multipliers."""
        x = x.copy()
        v, gradient = self.weights(lam), self._gradient(x)
        pull = gradient + sum(part.jacobian(x).T @ weights for part, weights in zip(self.parts, v))
        free = np.clip(pull, x - self.box.upper, x - self.box.lower)  # x − P[x − ∇L], without its rounding
        constr = [part.value(x).copy() for part in self.parts]
        if self._has_bounds:
            v, constr = [*v, free - pull], [*constr, x.copy()]
        if self.f.source == "differences":
            gradient[self.box.lower == self.box.upper] = np.nan
        return {
            "fun": float(self.f.value(x)[0]),
            "x": x,
            "jac": gradient,
            "grad": gradient.copy(),
            "multipliers": np.append(-lam[: self._equalities], np.maximum(lam[self._equalities :], 0)),
            "v": v,
            "constr": constr,
            "constr_violation": float(self.violations(x).max(initial=0)),
            "lagrangian_grad": free,
            "optimality": float(np.abs(free).max()),
            "nfev": self.f.nfev,
            "njev": self.f.njev,
            "nhev": 0,
            "constr_nfev": [part.nfev for part in self.parts],
            "constr_njev": [part.njev for part in self.parts],
            "constr_nhev": [0] * len(self.parts),
            "derivatives": {function.name: function.source for function in self.functions},
        }
