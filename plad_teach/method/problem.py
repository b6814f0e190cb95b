"""The problem: minimise f(x) subject to c(x) = 0 and x in X."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar

import autograd.numpy as anp
import numpy as np
from autograd import make_vjp
from autograd.builtins import tuple as traced_tuple
from autograd.tracer import isbox

from ..arrays import Array, Function, Projection, _as_float, _as_floats
from ..parsing import PAIRS, ProblemError, as_scalar, as_vector
from .sets import Ball, Box


@dataclass(frozen=True)
class Problem:
    """Minimise f(x) subject to c(x) = 0 and x in X.

    Args:
        f: The objective, written with `autograd.numpy`. It returns one number.
        c: The constraints. It returns a number, a list or an array. None means no constraints.
        X: A `Box`, a `Ball`, or any function that projects onto a closed convex set. None means all of ℝⁿ.
    """

    f: Function
    c: Function | None = None
    X: Projection | None = None
    c_name: ClassVar[str] = "c"  # what error messages call the constraints

    def __post_init__(self) -> None:
        if not callable(self.f):
            raise ProblemError("f must be a function of x, such as lambda x: np.sum(x**2).")
        if not (self.c is None or callable(self.c)):
            raise ProblemError("c must be one function of all constraints: lambda x: [c1(x), c2(x)].")
        if not (self.X is None or callable(self.X)) or isinstance(self.X, type):
            raise ProblemError(f"X must be pt.Box(...), pt.Ball(...) or a function that projects. {PAIRS}")

    def project(self, x: Array) -> Array:
        """P_X[x], the point of X nearest to x."""
        if self.X is None:
            return x
        if isinstance(self.X, Box | Ball):
            return self.X(x)
        return _as_floats(self.X(x.copy()))  # a user's function may work in place

    def objective(self, x: Any) -> Any:
        """f(x) as a scalar."""
        return as_scalar(self.f(x))

    def constraints(self, x: Any) -> Any:
        """c(x) as a vector, which is empty when there are no constraints."""
        return np.zeros(0) if self.c is None else as_vector(self.c(x))

    def linearize(self, x: Array) -> tuple[float, Array, Callable[[Array], Array]]:
        """f(x), c(x), and the function λ ↦ ∇f(x) + ∇c(x) λ.

        Autograd records one evaluation of f and c, and replays it backwards for each λ.
        The Jacobian of c is never formed.
        """

        def both(x: Any) -> Any:
            f_x, c_x = self.objective(x), self.constraints(x)
            if not (isbox(f_x) or isbox(c_x)):  # both constant here: autograd would warn
                f_x = f_x + 0 * anp.sum(x)
            return traced_tuple((f_x, c_x))

        pull_back, (f_x, c_x) = make_vjp(both)(x)
        return _as_float(f_x), _as_floats(c_x), lambda lam: pull_back((np.ones(()), lam))
