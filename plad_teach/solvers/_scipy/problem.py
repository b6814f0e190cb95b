"""A SciPy call as a problem of ours, and an iterate of that problem in SciPy's terms."""

from typing import Any

import numpy as np

from ...arrays import Array, Function
from ...method.problem import Problem
from ...method.sets import Box
from ...parsing import ProblemError
from ..diagnosis._flat import Derivatives
from ..slacks import _with_slacks
from .functions import Smooth, _remember
from .inputs import Written, read_sides
from .options import Options
from .tracing import with_derivative


class Translation(Derivatives):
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
        self._jacobians: dict[bytes, Any] = {}
        self.f = Smooth("fun", fun, jac, box, x0, options)
        if self.f.size != 1:
            raise ProblemError(
                f"fun returns {self.f.size} numbers, and must return one. "
                "Add them up, or pass jac=True if it returns the value and the gradient."
            )
        self.parts = [Smooth(w.name, w.fun, w.jac, box, x0, options.with_step(w.step)) for w in written]
        self.functions = [self.f, *self.parts]
        self._fallible = [self.f, *(part for part, w in zip(self.parts, written) if not w.linear)]
        for function in self._fallible:
            if function.source == "given":
                function.verify(x0)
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

    def problem(self) -> tuple[Problem, Array]:
        """The problem with a slack for each inequality, and its start."""
        both = Problem(
            lambda x: with_derivative(x, self.f.value, self.f.jacobian)[0],
            (lambda x: with_derivative(x, self.residuals, self.jacobian)) if self._rows.size else None,
            self.box,
        )
        slack = np.maximum(-self.residuals(self.x0)[self._equalities :], 0)
        return _with_slacks(both, self.x0, slack) if slack.size else (both, self.x0)

    @property
    def names(self) -> tuple[str, ...]:
        """The function that f and each row come from."""
        of_outputs = [part.name for part in self.parts for _ in range(part.size)]
        return (self.f.name, *(of_outputs[row] for row in self._rows))

    def revise(self, x: Array, stuck: bool) -> bool:
        self._jacobians.clear()
        revised = sum(function.revise(x, stuck) for function in self._fallible)
        self.precision = max(Derivatives.precision, *(function.precision for function in self.functions))
        self.noise = float(self.f.differences.noise[0])
        return revised > 0

    @property
    def error(self) -> float:
        return self.precision ** (2 / 3) * any(each.source == "differences" for each in self.functions)

    @property
    def may_settle(self) -> bool:
        return self.error > 0 and not any(function.is_too_noisy for function in self.functions)

    def residuals(self, x: Array) -> Array:
        """sign · (h[row] − limit) for each finite limit."""
        values = np.concatenate([np.zeros(0), *(part.value(x) for part in self.parts)])
        return self._signs * (values[self._rows] - self._limits)

    def jacobian(self, x: Array) -> Any:
        """The Jacobian of the residuals. It is sparse if a part of it was given so."""
        return _remember(self._jacobians, x, self._stack)

    def _stack(self, x: Array) -> Any:
        blocks = [part.jacobian(x) for part in self.parts]
        if all(isinstance(block, np.ndarray) for block in blocks):
            return self._signs[:, None] * np.concatenate(blocks)[self._rows]
        from scipy import sparse

        stacked = sparse.vstack([sparse.csr_matrix(block) for block in blocks], format="csr")
        return sparse.diags(self._signs) @ stacked[self._rows]

    def fields(self, x: Array, lam: Array) -> dict[str, Any]:
        """What SciPy reports of a point and its multipliers."""
        x = x.copy()
        stacked, residuals = np.zeros(self._starts[-1]), self.residuals(x)
        np.add.at(stacked, self._rows, self._signs * lam)
        v = [stacked[start:end] for start, end in zip(self._starts, self._starts[1:])]
        gradient = self.f.jacobian(x).T @ np.ones(1)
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
            "constr_violation": float(np.append(residuals, -residuals[: self._equalities]).max(initial=0)),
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
