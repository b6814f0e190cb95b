"""A SciPy call as a problem of ours, and an iterate of that problem in SciPy's terms."""

from typing import Any

import autograd.numpy as anp
import numpy as np

from ...arrays import Array, Function
from ...method.problem import Problem
from ...method.sets import Box
from ...parsing import ProblemError
from ..slacks import add_slacks
from .functions import Smooth
from .inputs import Written, read_sides
from .options import Options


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
        self.box, self.x0 = box, x0
        self.f = Smooth("fun", fun, jac, box, x0, options)
        if self.f.size != 1:
            raise ProblemError(
                f"fun returns {self.f.size} numbers, and must return one. "
                "Add them up, or pass jac=True if it returns the value and the gradient."
            )
        self.parts = [Smooth(w.name, w.fun, w.jac, box, x0, options) for w in written]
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
        equal, unequal = slice(self._equalities), slice(self._equalities, None)
        problem = Problem(self.f.traced, self._residuals(equal) if self._equalities else None, self.box)
        if self._rows.size == self._equalities:
            return problem, x.copy()
        return add_slacks(problem, self._residuals(unequal), x)

    def _residuals(self, which: slice) -> Function:
        rows, signs, limits = self._rows[which], self._signs[which], self._limits[which]
        return lambda x: signs * (anp.concatenate([part.traced(x) for part in self.parts])[rows] - limits)

    def verify(self, x: Array) -> bool:
        """Whether all derivatives hold up near x. Those that do not are replaced."""
        return sum(not function.verify(x) for function in self._fallible) == 0

    def violations(self, x: Array) -> Array:
        """By how much x misses each limit."""
        residuals = self._residuals(slice(None))(x) if self.parts else np.zeros(0)
        return np.where(
            np.arange(residuals.size) < self._equalities, np.abs(residuals), np.maximum(residuals, 0)
        )

    def is_feasible(self, x: Array, tol: float) -> bool:
        """Whether each limit holds to `tol`, or to the rounding level of its own terms."""
        rounding = [
            max(1e-13, 4 * part.precision) * (np.abs(part.value(x)) + abs(part.jacobian(x)) @ np.abs(x))
            for part in self.parts
        ]
        return bool(np.all(self.violations(x) <= tol + np.concatenate([np.zeros(0), *rounding])[self._rows]))

    def fields(self, y: Array, lam: Array) -> dict[str, Any]:
        """What SciPy reports of a point with slacks and its multipliers."""
        x = y[: self.x0.size].copy()
        stacked = np.zeros(self._starts[-1])
        np.add.at(stacked, self._rows, self._signs * lam)
        v = [stacked[start:end] for start, end in zip(self._starts, self._starts[1:])]
        gradient = np.ravel(self.f.jacobian(x).T @ np.ones(1))
        pull = gradient + sum(part.jacobian(x).T @ weights for part, weights in zip(self.parts, v))
        free = np.clip(pull, x - self.box.upper, x - self.box.lower)  # x − P[x − ∇L], without its rounding
        constr = [part.value(x).copy() for part in self.parts]
        if np.isfinite([self.box.lower, self.box.upper]).any():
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
