"""After a run: find the facts that its message needs, and have them worded."""

import numpy as np

from ..checking.pitfalls import translated
from ..method.state import Settings
from ..runs.messages import Facts, word
from ..runs.result import Result
from ..runs.running import Run
from ..runs.stopping import NEGLIGIBLE
from .infeasibility import least_violation, slope_of_violation


def conclude(run: Run, settings: Settings | None = None) -> Result:
    """The result of a run. `settings` is None for the methods that choose their own."""
    with np.errstate(all="ignore"), translated(run.problem):
        return run.result(word(run, diagnose(run, settings), settings), settings)


def diagnose(run: Run, settings: Settings | None) -> Facts:
    """Whether a failed run's problem looks infeasible, or its x is stuck."""
    problem, last, tol = run.problem, run.last, run.rule.tol
    overflowed = run.status == "diverged" and settings is not None  # a long step says nothing of the problem
    if run.status == "converged" or overflowed:
        return Facts()
    at_rest = last.feasibility >= 1e-4 and last.optimality <= NEGLIGIBLE * last.feasibility
    return Facts(
        least_violation=least_violation(problem, run.x0, last, tol) if tol else None,
        stuck=at_rest and slope_of_violation(problem, last) <= 1e-9,
    )
