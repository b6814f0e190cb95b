"""The options of SLSQP and trust-constr, and what each means here."""

import warnings
from dataclasses import dataclass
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
SINGLE_STEPS, BUNDLE = 50, 10  # the first iterations are one step of the solver each, and later ones several


@dataclass(frozen=True)
class Options:
    """`tolerances` has the one to aim for, then those to settle for if the run stalls."""

    tolerances: list[float]
    max_steps: int
    verbosity: int
    eps: Array
    relative_step: Array
    autograd: bool

    def least_step(self, x: Array) -> Array:
        """A long step for differences says that the function is rough. A short one is SciPy's usual."""
        absolute, relative = (np.where(step > 1e-6, step, 0) for step in (self.eps, self.relative_step))
        return np.maximum(absolute, relative * np.abs(x))


def read_options(options: dict[str, Any], n: int) -> Options:
    """The options for a problem of n variables. None stands for the default."""
    if unknown := sorted(set(options) - USED - WITHOUT_EFFECT - {"autograd"}):
        warn(f"Unknown solver options: {', '.join(unknown)}")
    given = {name: value for name, value in options.items() if value is not None}
    asked = {k: read_number(k, given[k], low=0) for k in ("ftol", "gtol", "tol", "xtol") if k in given}
    tol = max(next(iter(asked.values()), USUAL), TIGHTEST)
    tolerances = sorted({tol, LOOSEST, USUAL if tol < USUAL else tol})
    maxiter = given.get("maxiter", 1000)
    maxiter = int(read_number("maxiter", 1e9 if maxiter == np.inf else maxiter, low=0))
    verbosity = max(given.get("verbose", 0), given.get("iprint", 1) if given.get("disp") else 0)
    steps = [np.abs(read_array(name, given.get(name, 0))) for name in ("eps", "finite_diff_rel_step")]
    if any(step.shape not in ((1,), (n,)) for step in steps):
        raise ProblemError(f"eps and finite_diff_rel_step must be one number, or {n}: one per variable.")
    max_steps = maxiter + (BUNDLE - 1) * max(maxiter - SINGLE_STEPS, 0)
    return Options(tolerances, max_steps, verbosity, steps[0], steps[1], bool(given.get("autograd", True)))


def iterations(steps: int) -> int:
    """How many iterations this many steps of the solver count as, with one that is under way."""
    return min(steps, SINGLE_STEPS) - (-max(steps - SINGLE_STEPS, 0) // BUNDLE)


def warn(message: str) -> None:
    """Give SciPy's own kind of warning, which existing filters know."""
    from scipy.optimize import OptimizeWarning

    warnings.warn(message, OptimizeWarning, stacklevel=2)
