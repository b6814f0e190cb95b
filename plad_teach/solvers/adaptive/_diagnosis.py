"""After a run: find the facts that its message needs, and have them worded."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...arrays import norm
from ...method.state import Settings
from ...runs.messages import _OURS, Facts, _Terms, word
from ...runs.result import Result
from ...runs.running import Run
from ...runs.stopping import NEGLIGIBLE
from .._kinks import kink_below
from ..infeasibility import least_violation, slope_of_violation
from ._curvature import second_look
from ._guards import INFEASIBLE, RHO_0
from ._point import Point
from ._scaling import Scaled

NEAR = 1e-2  # a solution within this relative distance draws no warning
SHRUNK = 1e-3  # the share of its first value under which ‖c‖ may be tending to zero
NO_SLOPE = 1e-9  # a relative slope of ‖c‖ that no step could use
UNSATISFIED = 1e-3  # the relative distance to a constraint from which it is worth asking if it recedes
WITHIN = 50  # steps from a kink, x is at it: one steep step across takes many gentle ones back
RAY, SHRINKS = (0, 2, 10, 1e3, 1e6), 0.9  # where to ask, in Newton steps, and what c must shrink to each time


def conclude(
    run: Run, settings: Settings | None = None, facts: Facts | None = None, terms: _Terms = _OURS
) -> Result:
    """The result of a run. `settings` is None for the methods that choose their own.

    A solver that has had a second look at its own solution passes the `facts` that it found.
    """
    with np.errstate(all="ignore"):
        try:
            with suppress(Exception):  # only the message depends on it, and a probe may leave f's domain
                facts = _find_facts(run, settings, facts)
        except KeyboardInterrupt:
            run, facts = replace(run, status="interrupted"), None
        return run.result(word(run, facts or Facts(), settings, terms), settings)


def _find_facts(run: Run, settings: Settings | None, known: Facts | None) -> Facts | None:
    if run.status == "converged":
        return known or _of_a_success(run)
    overflowed = run.status == "diverged" and settings is not None  # which says nothing of the problem
    if run.status == "interrupted" or run.rule.tol == 0 or overflowed:
        return known
    facts = replace(_of_a_failure(run, known or Facts()), bounded=Scaled(run.problem, run.x0).is_bounded)
    if settings and run.status == "max_iter" and len(run.history) > WITHIN:
        with suppress(Exception):  # the other facts hold even if this search leaves f's domain
            return replace(facts, kink=_is_at_a_kink(run, settings.step))
    return facts


def _last_point(run: Run) -> Point:
    """The end of the run, with its λ, in the problem's own units."""
    scaled = Scaled(run.problem, run.last.x, Scaled(run.problem, run.x0).typical)
    mu = scaled.own_multiplier(run.last.lam) - RHO_0 * run.last.c / scaled.c_unit
    return Point(scaled, scaled.start, mu, RHO_0)


def _of_a_success(run: Run) -> Facts:
    point, near = _last_point(run), max(NEAR, 10 * run.rule.tol)
    look, row = second_look(point, near), _receding(point)
    loose = (look.lower is not None and not look.saddle) or point.distances.max(initial=0) > near
    return Facts(
        saddle=look.saddle,
        doubtful=look.doubtful and look.lower is None,
        loose=bool(loose) and row is None,
        receding=row,
        flat=look.flat,
        ignores_x=point.sample.f_is_constant,
    )


def _of_a_failure(run: Run, facts: Facts) -> Facts:
    problem, last = run.problem, run.last
    shrank = last.feasibility < SHRUNK * run.history.feasibility[0]
    if shrank and (row := _receding(_last_point(run))) is not None:
        return replace(facts, receding=row)
    at_rest = last.feasibility >= INFEASIBLE and last.optimality <= NEGLIGIBLE * last.feasibility
    return replace(
        facts,
        least_violation=least_violation(problem, run.x0, last, run.rule.tol),
        stuck=at_rest and slope_of_violation(problem, last) <= NO_SLOPE,
    )


def _is_at_a_kink(run: Run, step: float) -> bool:
    last = run.last
    kink = kink_below(run.problem, last.x, last.mu, last.rho, step)
    return kink is not None and norm(kink - last.x) <= WITHIN * step * norm(last.gradient)


def _receding(point: Point) -> int | None:
    """A constraint that keeps its sign, and shrinks, however far x runs the way that its tangent points."""
    scaled, x, c = point.scaled, point.sample.x, point.users_c
    if not (scaled.has_rows and c.size):
        return None
    j = int(point.distances.argmax())
    row = point.jacobian[j] * point.extent * (np.arange(x.size) < scaled.n)
    if not (point.distances[j] > UNSATISFIED and row.any()):
        return None
    move = -point.c[j] * row / (row @ row) * point.extent * scaled.size
    ratios = np.array([scaled.sample(scaled.nearest(x + t * move)).c[j] / c[j] for t in RAY])
    keeps_sign = ratios[2] > 0 and ratios.min() >= 0  # far out it may underflow to 0
    return j if keeps_sign and (ratios[1:] <= SHRINKS * ratios[:-1]).all() else None
