"""The options of SLSQP and trust-constr, and what each means here."""

import warnings
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...arrays import Array
from ...parsing import ProblemError, read_array, read_number

USED = {"tol", "ftol", "gtol", "xtol", "maxiter", "disp", "iprint", "verbose", "eps", "finite_diff_rel_step"}
WITHOUT_EFFECT = {
    "barrier_tol",
    "factorization_method",
    "initial_barrier_parameter",
    "initial_barrier_tolerance",
    "initial_constr_penalty",
    "initial_tr_radius",
    "sparse_jacobian",
    "workers",
}
TIGHTEST, USUAL, LOOSEST = 1e-14, 1e-8, 1e-6  # the last two are the defaults of trust-constr and SLSQP
ROUGH = 1e-6  # a longer step for differences says that a function is rough. A shorter one is SciPy's usual.
SINGLE_STEPS, BUNDLE = 50, 10  # the first iterations are one step of the solver each, and later ones several


@dataclass(frozen=True)
class Options:
    """A run aims for `tol`. One that can get no further is content with LOOSEST."""

    tol: float
    max_steps: int
    verbosity: int
    eps: Array
    relative_step: Array
    autograd: bool
    has_bounds: bool

    def least_step(self, x: Array) -> Array:
        """The step of differences at x below which the functions are rough. It is 0 if they are smooth."""
        return np.maximum(self.eps, self.relative_step * np.abs(x))

    def with_step(self, relative_step: Any) -> "Options":
        """The options for a constraint, which may have a `finite_diff_rel_step` of its own."""
        if relative_step is None:
            return self
        return replace(self, relative_step=_read_step("finite_diff_rel_step", relative_step, self.eps.size))


def read_options(options: dict[str, Any], n: int, has_bounds: bool) -> Options:
    """The options for a problem of n variables. None stands for the default."""
    if unknown := sorted(set(options) - USED - WITHOUT_EFFECT - {"autograd"}):
        warn(f"Unknown solver options: {', '.join(unknown)}")
    given = {name: value for name, value in options.items() if value is not None}
    asked = {k: read_number(k, given[k], low=0) for k in ("ftol", "gtol", "tol", "xtol") if k in given}
    tol = min(max(next(iter(asked.values()), USUAL), TIGHTEST), LOOSEST)
    maxiter = given.get("maxiter", 1000)
    maxiter = int(read_number("maxiter", 1e9 if maxiter == np.inf else maxiter, low=0))
    verbosity = max(given.get("verbose", 0), given.get("iprint", 1) if given.get("disp") else 0)
    eps, relative = (_read_step(name, given.get(name), n) for name in ("eps", "finite_diff_rel_step"))
    max_steps = maxiter + (BUNDLE - 1) * max(maxiter - SINGLE_STEPS, 0)
    return Options(tol, max_steps, verbosity, eps, relative, bool(given.get("autograd", True)), has_bounds)


def _read_step(name: str, given: Any, n: int) -> Array:
    if given is None:
        return np.zeros(n)
    if (step := np.abs(read_array(name, given))).shape not in ((1,), (n,)):
        raise ProblemError(f"{name} must be one number, or {n}: one per variable.")
    return np.where(step > ROUGH, step, np.zeros(n))


def iterations(steps: int) -> int:
    """How many iterations this many steps of the solver count as, with one that is under way."""
    return min(steps, SINGLE_STEPS) - (-max(steps - SINGLE_STEPS, 0) // BUNDLE)


def warn(message: str) -> None:
    """Give SciPy's own kind of warning, which existing filters know."""
    from scipy.optimize import OptimizeWarning

    warnings.warn(message, OptimizeWarning, stacklevel=2)
