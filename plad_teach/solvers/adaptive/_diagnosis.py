"""After a run: find the facts that its message needs, and have them worded."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...method.state import Settings
from ...runs.messages import _OURS, Facts, _Terms, word
from ...runs.result import Result
from ...runs.running import Run
from ...runs.stopping import NEGLIGIBLE
from ..infeasibility import least_violation, slope_of_violation
from ._curvature import look_around
from ._guards import RHO_0, receding
from ._point import Point
from ._scaling import Scaled


def conclude(
    run: Run, settings: Settings | None = None, facts: Facts | None = None, terms: _Terms = _OURS
) -> Result:
    """The result of a run. `settings` is None for the methods that choose their own.

    A solver that has had a second look at its own solution passes the `facts` that it found.
    """
    # Only the message depends on this. Our probes may leave the domain of f, and the user may lose patience.
    with np.errstate(all="ignore"), suppress(Exception, KeyboardInterrupt):
        overflowed = run.status == "diverged" and settings is not None  # which says nothing of the problem
        if run.status == "converged":
            facts = facts or _of_a_success(run)
        elif run.status != "interrupted" and run.rule.tol > 0 and not overflowed:
            facts = _of_a_failure(run, facts or Facts())
    with np.errstate(all="ignore"):
        return run.result(word(run, facts or Facts(), settings, terms), settings)


def _last_point(run: Run) -> Point:
    """The end of the run, with its λ, in the problem's own units."""
    scaled = Scaled(run.problem, run.last.x, Scaled(run.problem, run.x0).typical)
    mu = scaled.own_multiplier(run.last.lam) - RHO_0 * run.last.c / scaled.c_unit
    return Point(scaled, scaled.start, mu, RHO_0)


def _of_a_success(run: Run) -> Facts:
    point, near = _last_point(run), max(1e-2, 10 * run.rule.tol)
    look, row = look_around(point, near), receding(point)
    loose = (look.lower is not None and not look.bends_down) or point.distances.max(initial=0) > near
    return Facts(
        saddle=look.bends_down,
        loose=bool(loose) and row is None,
        receding=row,
        flat=look.flat,
        ignores_x=point.sample.f_is_constant,
    )


def _of_a_failure(run: Run, facts: Facts) -> Facts:
    problem, last = run.problem, run.last
    shrank = last.feasibility < 1e-3 * run.history.feasibility[0]
    if shrank and (row := receding(_last_point(run))) is not None:
        return replace(facts, receding=row)
    at_rest = last.feasibility >= 1e-4 and last.optimality <= NEGLIGIBLE * last.feasibility
    return replace(
        facts,
        least_violation=least_violation(problem, run.x0, last, run.rule.tol),
        stuck=at_rest and slope_of_violation(problem, last) <= 1e-9,
    )
