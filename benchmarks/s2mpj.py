"""CUTEst problems from the S2MPJ collection in `optiprofiler`, in the forms that we and SciPy take."""

from functools import lru_cache
from typing import Any

import numpy as np
from autograd.extend import defvjp, primitive
from optiprofiler.problem_libs.s2mpj import s2mpj_load
from scipy.optimize import Bounds, nnls

import plad_teach as pt
from plad_teach.arrays import Array


class OutOfPoints(BaseException):
    """Ends a run past its budget, through any `except Exception` of the solver's."""


class Cutest:
    """Minimise f subject to c = 0, g ≤ 0 and bounds. `points` holds each x at which any of them was asked."""

    def __init__(self, name: str, budget: int) -> None:
        p, self.budget = s2mpj_load(name), budget
        self.x0, self.lower, self.upper = np.clip(p.x0, p.xl, p.xu), p.xl, p.xu
        self.points: set[bytes] = set()

        def stacked(*blocks: Array) -> Array:
            return np.vstack([np.reshape(block, (-1, p.n)) for block in blocks])

        self.f, self.df = self._counted(p.fun), self._counted(p.grad)
        self.c = self._counted(lambda x: np.append(p.aeq @ x - p.beq, p.ceq(x)))
        self.g = self._counted(lambda x: np.append(p.aub @ x - p.bub, p.cub(x)))
        self.dc = self._counted(lambda x: stacked(p.aeq, p.jceq(x)))
        self.dg = self._counted(lambda x: stacked(p.aub, p.jcub(x)))
        self.has_c, self.has_g = self.c(self.x0).size > 0, self.g(self.x0).size > 0

    def _counted(self, function: Any) -> Any:
        cached = lru_cache(4)(lambda key: function(np.frombuffer(key).copy()))

        def counted(x: Array) -> Any:
            key = np.asarray(x, dtype=float).tobytes()
            self.points.add(key)
            if len(self.points) > self.budget:
                raise OutOfPoints
            return np.copy(cached(key))

        return counted

    def ours(self) -> tuple[pt.Problem, Array]:
        """The problem with slacks, and its start."""

        def differentiable(function: Any, derivative: Any) -> Any:
            wrapped = primitive(lambda x: function(x))
            defvjp(wrapped, lambda _, x: lambda weights: np.dot(weights, derivative(x)))
            return wrapped

        c = differentiable(self.c, self.dc) if self.has_c else None
        problem = pt.Problem(differentiable(self.f, self.df), c, pt.Box(lower=self.lower, upper=self.upper))
        if self.has_g:
            return pt.add_slacks(problem, differentiable(self.g, self.dg), self.x0)
        return problem, self.x0

    def scipys(self) -> dict[str, Any]:
        """The keywords of `scipy.optimize.minimize`."""
        equal = {"type": "eq", "fun": self.c, "jac": self.dc}
        unequal = {"type": "ineq", "fun": lambda x: -self.g(x), "jac": lambda x: -self.dg(x)}
        constraints = [equal] * self.has_c + [unequal] * self.has_g
        bounds = Bounds(self.lower, self.upper)
        return {"fun": self.f, "x0": self.x0, "jac": self.df, "bounds": bounds, "constraints": constraints}

    def is_solved(self, x: Array, best: float) -> bool:
        """Feasible to 1e-5, and either stationary or as low as the best known. No solver's word is taken."""
        self.points.clear()
        room = np.concatenate([-self.g(x), x - self.lower, self.upper - x])
        if not max(np.abs(self.c(x)).max(initial=0), -room.min()) <= 1e-5:
            return False
        normals = np.vstack([self.dg(x), -np.eye(x.size), np.eye(x.size)])[room < 1e-4]
        cone = np.vstack([self.dc(x), -self.dc(x), normals, np.zeros(x.size)])
        residual = nnls(cone.T, -self.df(x), maxiter=10_000)[1]
        stationary = residual <= 1e-4 * max(1, float(np.abs(self.df(x)).max()))
        return bool(stationary or self.f(x) <= best + 1e-5 * max(1, abs(best)))
