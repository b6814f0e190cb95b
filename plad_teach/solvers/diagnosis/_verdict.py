"""After a run: find the facts that its message needs, and have them worded."""

from dataclasses import replace

import numpy as np

from ...arrays import norm
from ...method.state import Settings
from ...runs.messages import _OURS, Facts, _Terms, word
from ...runs.result import Result
from ...runs.running import Run
from ...runs.stopping import NEGLIGIBLE
from ..infeasibility import least_violation, slope_of_violation
from ._flat import FlatProblem
from ._kinks import kink_below
from ._look import could_not_look, second_look
from ._point import RHO_0, Point
from ._units import Units

NEAR = 1e-2  # a solution within this relative distance draws no warning
SHRUNK = 1e-3  # the share of its first value under which ‖c‖ may be tending to zero
INFEASIBLE, NO_SLOPE = 1e-4, 1e-9  # a ‖c‖ that is no rounding, and a relative slope of it that is of no use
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
            facts = _find_facts(run, settings, facts)
        except KeyboardInterrupt:
            run, facts = replace(run, status="interrupted"), None
        except Exception as error:  # the run itself is still worth returning
            facts = replace(facts or Facts(), unchecked=could_not_look(error))
        return run.result(word(run, facts or Facts(), settings, terms), settings)


def _find_facts(run: Run, settings: Settings | None, known: Facts | None) -> Facts | None:
    if run.status == "converged":
        return known or _of_a_success(run)
    overflowed = run.status == "diverged" and settings is not None  # which says nothing of the problem
    if run.status == "interrupted" or run.rule.tol == 0 or overflowed:
        return known
    facts = replace(_of_a_failure(run, known or Facts()), bounded=FlatProblem(run.problem, run.x0).is_bounded)
    if settings and run.status == "max_iter" and len(run.history) > WITHIN:
        last = run.last
        kink = kink_below(run.problem, last.x, last.mu, last.rho, settings.step)
        near = WITHIN * settings.step * norm(last.gradient)
        return replace(facts, kink=kink is not None and norm(kink - last.x) <= near)
    return facts


def _last_point(run: Run) -> Point:
    """The end of the run, with its λ, in the problem's own units."""
    flat = FlatProblem(run.problem, run.x0)
    units = Units(flat, flat.sample(run.last.x.ravel()[: flat.n]), Units(flat, flat.start))
    lam, raw = run.last.lam * units.c_unit / units.f_unit, units.start.c / units.c_unit
    return Point(units, units.start, lam - RHO_0 * np.where(flat.is_inequality, raw.clip(0), raw), RHO_0)


def _of_a_success(run: Run) -> Facts:
    point, near = _last_point(run), max(NEAR, 10 * run.rule.tol)
    lam = run.last.lam * point.units.c_unit / point.units.f_unit
    look, row = second_look(point, lam, near), _receding(point)
    loose = (look.lower is not None and not look.saddle) or point.distance > near
    return Facts(
        saddle=look.saddle,
        doubtful=look.doubtful,
        unchecked=look.unchecked,
        loose=loose and row is None,
        receding=row,
        flat=look.flat,
        ignores_x=point.sample.f_is_constant,
    )


def _of_a_failure(run: Run, facts: Facts) -> Facts:
    problem, last = run.problem, run.last
    if facts.rounding or facts.kinked is not None:
        return facts
    shrank = last.feasibility < SHRUNK * run.history.feasibility[0]
    if shrank and (row := _receding(_last_point(run))) is not None:
        return replace(facts, receding=row)
    at_rest = last.feasibility >= INFEASIBLE and last.optimality <= NEGLIGIBLE * last.feasibility
    return replace(
        facts,
        least_violation=least_violation(problem, run.x0, last, run.rule.tol),
        stuck=at_rest and slope_of_violation(problem, last) <= NO_SLOPE,
    )


def _receding(point: Point) -> int | None:
    """A constraint that keeps its sign, and shrinks, however far x runs the way that its tangent points."""
    if not point.distance > UNSATISFIED:
        return None
    j = int(point.distances.argmax())
    row = point.pull(1.0 * (np.arange(point.c.size) == j)) * point.extent
    move = -point.c[j] * row / (row @ row) * point.extent
    if not np.isfinite(move).all():
        return None
    ratios = np.array([point.moved(t * move).raw[j] / point.raw[j] for t in RAY])
    keeps_sign = ratios[2] > 0 and ratios.min() >= 0  # far out it may underflow to 0
    return j if keeps_sign and (ratios[1:] <= SHRINKS * ratios[:-1]).all() else None
