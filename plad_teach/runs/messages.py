"""Why a run ended, in words, and what to try next."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Array, norm
from ..method.state import Settings, State
from . import history as history_module
from .history import History
from .running import Run
from .settings import SingleLoopSettings
from .stopping import NEGLIGIBLE, is_spent, movement_left


@dataclass(frozen=True)
class Facts:
    """What a solver has found out about the point where its run ended.

    Attributes:
        least_violation: The level below which ‖c‖ could not be brought, if the problem looks infeasible.
        stuck: Whether x rests where ‖c‖ is large and has no slope.
        receding: The number of a constraint that only tends to zero as x runs off.
        runs_off: Whether f keeps falling as x moves on, however small the residuals get.
        lam_grows: Whether λ has kept growing as ‖c‖ fell.
        saddle: Whether f falls along the constraints from this stationary point.
        loose: Whether the residuals are large on the problem's own scale.
        flat: The variables, counted in `x.ravel()`, on which neither f nor c depends here.
        ignores_x: Whether f made no use of x.
        doubtful: Whether negative curvature was measured, and neither followed nor ruled out.
        bounded: Whether X is bounded, so that x cannot run off.
        kink: Whether Algorithm 1 has come to a point where the gradient jumps.
        kinked: The function that has a kink where a run is stuck: 0 for f, and j + 1 for constraint j.
        rounding: Whether the residuals exceed tol, but not the rounding error of their terms.
        unchecked: Why the end of the run could not be examined in full, if it could not.
    """

    least_violation: float | None = None
    stuck: bool = False
    receding: int | None = None
    runs_off: bool = False
    lam_grows: bool = False
    saddle: bool = False
    loose: bool = False
    flat: tuple[int, ...] = ()
    ignores_x: bool = False
    doubtful: bool = False
    bounded: bool = False
    kink: bool = False
    kinked: int | None = None
    rounding: bool = False
    unchecked: str = ""


class _Terms(NamedTuple):
    """What the caller knows things by. `limit_at` is a format for the limit with its value."""

    limit: str = "max_iter"
    limit_at: str = "max_iter = {}"
    box: str = "a pt.Box"
    constraints: str = "c and X"
    functions: tuple[str, ...] = ()  # the name of f, and of each row of the constraints


_OURS = _Terms()


class _Unbounded(str):
    """A part of a message that says the problem may be unbounded, so that no other need say it."""


def word(run: Run, facts: Facts, settings: Settings | None = None, terms: _Terms = _OURS) -> str:
    """The message of a result. `settings` is None for the methods that choose their own."""
    status, last, history, tol, least = run.status, run.last, run.history, run.rule.tol, facts.least_violation
    residuals = f"optimality {last.optimality:.3g} and ‖c(x)‖ = {last.feasibility:.3g}"
    if status == "converged":
        message = f"Optimality and ‖c(x)‖ are both under tol = {tol:g}."
        if last.optimality >= tol:  # only `scipy_method` takes differences
            message = f"With {residuals}, x is as near a minimum as differences can tell."
    elif status == "interrupted":
        message = (
            f"The run was interrupted at iterate {len(history) - 1}, with {residuals}. It has not finished."
        )
    elif facts.receding is not None or facts.runs_off:
        message = f"Stopped with {residuals}."
    elif status == "diverged":
        message = _diverged(run, facts, settings, terms)
    elif facts.rounding and status == "stalled":
        message = (
            f"Stopped with {residuals}. That is the rounding error of their terms here, so tol = {tol:g} is "
            "out of reach. Loosen tol if that is near enough. Otherwise look for a division by nearly zero, "
            "or use units in which those terms are smaller."
        )
    elif facts.kinked is not None:
        message = f"Stopped with {residuals}. {_kink(run, facts.kinked, terms)}"
    elif status == "stalled":
        message = _stalled(last, facts, settings, tol)
    else:
        message = _out_of_iterations(last, history, facts, settings, tol, terms)
    parts = [message, *_warnings(run, facts)]
    message, said = " ".join(parts), any(isinstance(part, _Unbounded) for part in parts)

    gone_far = norm(last.x) > 1e4 * (1 + norm(run.x0)) and last.fun < -abs(history.fun[0])
    if gone_far and status not in ("converged", "interrupted") and not (said or facts.bounded):
        message += " But x has gone far while f fell, so the problem may be unbounded below."
    if least is not None:
        message += (
            " The problem looks infeasible: minimising ‖c(x)‖ alone, from several starts, "
            f"stops at {least:.3g}. Check {terms.constraints} for a contradiction, or try a distant start."
        )
    if history.truncated and history.x is not None:
        message += (
            f" The history reached its memory limit ({history_module.MEMORY_LIMIT / 2**20:g} MiB): "
            f"x, lam, mu and z hold the first {len(history.x)} iterates only. The scalar series are whole."
        )
    return message


def _warnings(run: Run, facts: Facts) -> Iterator[str]:
    if facts.receding is not None:
        yield (
            f"But entry {facts.receding} of {run.problem.c_name} only tends to zero as x runs off, so there "
            "may be no feasible point. Check that constraint, or add bounds."
        )
    elif facts.lam_grows and facts.least_violation is None:
        yield (
            f"But λ keeps growing as ‖c‖ falls, to {norm(run.last.lam):.3g} so far, and may not exist: the "
            "constraints' gradients vanish or are dependent here. Write x = 0 for x² = 0, for example."
        )
    if facts.runs_off:
        yield _Unbounded(
            "But f keeps falling as x runs off: the problem looks unbounded, or has no minimum. Add bounds."
        )
    if facts.saddle:
        yield "But this is a maximum, a saddle or a ledge: f falls along the constraints. Try another start."
    elif facts.doubtful:
        yield (
            "But this may be a saddle: the curvature along the constraints is negative, although no lower "
            "point was found. Try another start."
        )
    if facts.unchecked:
        yield f"But the second look at this point could not be taken in full: {facts.unchecked}."
    if facts.loose:
        yield _Unbounded(
            "But they are not small on the problem's own scale: x is still far from a solution, or the "
            "problem is unbounded. Lower tol, scale f and c up, or use solve_adaptive."
        )
    if facts.ignores_x:
        yield "Note that f does not depend on x. If it should, see that it reads x, and not a global."
    elif facts.flat:
        places = (np.unravel_index(i, run.last.x.shape) for i in facts.flat[:5])
        names = ", ".join(f"x[{', '.join(map(str, place))}]" for place in places) + ", …" * (
            len(facts.flat) > 5
        )
        yield (
            f"But f is flat in {names} here, so a lower point may lie elsewhere. Look for a clip, a maximum "
            "or an unused variable, or try another start."
        )


def _kink(run: Run, row: int, terms: _Terms) -> str:
    ours = f"Entry {row - 1} of {run.problem.c_name}" if row else "f"
    return (
        f"{terms.functions[row] if terms.functions else ours} has a kink at this point, as abs, max, min and "
        "a norm at 0 have, so no gradient can confirm a minimum here, though it may well be one. Write it "
        "smoothly: for max(a, b) <= c, the two constraints a <= c and b <= c; for abs(a), a new variable t "
        "with t - a >= 0 and t + a >= 0; and for max(a, b), a new variable t with t - a >= 0 and t - b >= 0."
    )


def _diverged(run: Run, facts: Facts, settings: Settings | None, terms: _Terms) -> str:
    last = run.last
    ending = f"This is iterate {len(run.history) - 1}, the last finite one."
    if settings and settings.r > 1 and last.delta > 1e100:
        return f"δ grew without bound, because r > 1. {ending} Take r < 1."
    large = max(norm(last.x), abs(last.lagrangian), last.optimality) >= 1e12
    ran_away = isinstance(run.error, OverflowError) and not settings
    if isinstance(run.error, FloatingPointError) or facts.bounded or not (large or ran_away):
        shorter = "shorten the step, " if settings else ""
        return (
            f"f, c or a derivative became NaN or infinite. {ending} Look for a log, root or division outside "
            f"its domain, even in the unused branch of np.where, or np.prod at a zero; {shorter}"
            f"rewrite that term, or keep x away from it with {terms.box}."
        )
    if settings:
        return _Unbounded(
            f"The iterates overflowed. {ending} Shorten the step (now {settings.step:g}). "
            "If no step helps, f may be unbounded below: add bounds."
        )
    return _Unbounded(
        f"The iterates ran away, to f = {last.fun:.3g}. {ending} The problem looks unbounded: "
        "f keeps falling, and has no minimum. Check the sign of f, or add bounds."
    )


def _stalled(last: State, facts: Facts, settings: Settings | None, tol: float) -> str:
    if settings is None:
        message = (
            f"No further progress is possible at ‖c(x)‖ = {last.feasibility:.3g} and optimality "
            f"{last.optimality:.3g}, with ρ = {last.rho:.3g}."
        )
        remedy = f"Loosen tol (now {tol:g})" if last.feasibility < 1e-4 else "Try another start"
        advice = f"{remedy}, or smooth any kink or noise in f or c."
    else:
        budget = movement_left(settings.delta0, settings.r) / 2
        message = (
            f"μ has used up its movement (at most δ₀/(2(1 − r)) = {budget:.3g} in all) while "
            f"‖c(x)‖ = {last.feasibility:.3g}, so x is not feasible and more iterations will not help."
            if np.isfinite(budget)
            else f"μ no longer moves, while ‖c(x)‖ = {last.feasibility:.3g}."
        )
        advice = "Take r closer to 1, start mu0 nearer the multiplier, scale f down, or use solve_adaptive."
    return f"{message} {_stuck(facts, settings) or advice}" if facts.least_violation is None else message


def _out_of_iterations(
    last: State, history: History, facts: Facts, settings: Settings | None, tol: float, terms: _Terms
) -> str:
    name = terms.limit
    message = (
        f"Stopped at {terms.limit_at.format(len(history) - 1)} with optimality {last.optimality:.3g} and "
        f"‖c(x)‖ = {last.feasibility:.3g}."
    )
    if facts.least_violation is not None:
        return message
    if max(last.optimality, last.feasibility) < tol:
        return f"{message} That is under tol, but not yet small on the problem's own scale. Raise {name}."
    if max(last.optimality, last.feasibility) < 1e-8:
        return f"{message} tol = {tol:g} asks for more than that; loosen it to stop sooner."
    if stuck := _stuck(facts, settings):
        return f"{message} {stuck}"
    if facts.kink:
        return (
            f"{message} x is at a kink of f or c, as of abs, max or a norm. The gradient jumps there, and no "
            "step cures that: smooth the kink, or write it with inequalities."
        )
    tail = slice(len(history) // 2, None)
    rises = np.diff(history.lagrangian[tail]) > 0
    turns = np.count_nonzero(rises[1:] != rises[:-1])
    swinging = np.ptp(history.lagrangian[tail]) > 1e-6 * abs(last.lagrangian) and turns > max(
        4, len(rises) / 10
    )
    swinging = swinging and last.optimality > 0.1 * history.optimality[tail].mean()
    if isinstance(settings, SingleLoopSettings):
        swinging = swinging or _relapses(history.feasibility[tail])
        if advice := _of_single_loop(last, settings, bool(swinging)):
            return f"{message} {advice}"
    if settings and swinging:
        return f"{message} x swings back and forth: shorten the step (now {settings.step:g})."
    fun = history.fun
    if not facts.bounded and len(fun) > 100 and fun[-1] < min(fun[0] - 10, 0):
        half, whole = fun[0] - fun[len(fun) // 2], fun[0] - fun[-1]
        if whole > 1.1 * abs(half):
            return _Unbounded(
                f"{message} f is still falling steadily and may be unbounded below. If not, raise {name}."
            )
    if settings and is_spent(last, settings.r):
        return (
            f"{message} x is still moving, but μ has used up its movement, so the run may well stall "
            f"short of feasibility. Take r closer to 1, and raise {name}."
        )
    if settings and last.optimality < NEGLIGIBLE * last.feasibility:
        left = movement_left(last.delta, settings.r) / 2
        limit = f"μ can move at most {left:.3g} more" if np.isfinite(left) else "μ is still moving"
        return (
            f"{message} x is waiting for μ: ‖λ − μ‖ = {norm(last.lam - last.mu):.3g}, and {limit}. "
            f"Raise {name}, take r closer to 1, or use solve_adaptive."
        )
    other = "try another step, or use solve_adaptive" if settings else "or try another start"
    return f"{message} The run has not settled: raise {name}, {other}."


def _relapses(violations: Array) -> bool:
    """Whether ‖c‖ fell to under half of its peak and then climbed back, as it does in a slow swing."""
    peak, lowest = violations.max(), np.minimum.accumulate(violations)
    return bool(np.any((lowest < peak / 2) & (violations > (1 - NEGLIGIBLE) * peak)))


def _of_single_loop(last: State, settings: SingleLoopSettings, swinging: bool) -> str:
    """The advice that differs from Algorithm 1's, since there is no budget, and there is a ball."""
    if swinging:
        return (
            f"x swings back and forth. Shorten the step (now {settings.step:g}), or lower delta0 (now "
            f"{settings.delta0:g}). If f is concave, ρ = {last.rho:.3g} may be too small yet: raise growth."
        )
    if last.feasibility > 0 and np.isclose(norm(last.mu), settings.radius):
        return (
            f"μ is held at the edge of its ball, so only the growth of ρ (now {last.rho:.3g}) can lower "
            f"‖c(x)‖, and that is slow. Raise radius (now {settings.radius:g}), or scale f down."
        )
    if last.optimality < NEGLIGIBLE * last.feasibility or settings.delta0 == 0:
        return (
            f"x is waiting for μ, which moves by δ₀ρ₀ c(x) in an iteration. Raise delta0 (now "
            f"{settings.delta0:g}) or max_iter, scale c up, or use solve_adaptive."
        )
    return ""


def _stuck(facts: Facts, settings: Settings | None) -> str:
    if not facts.stuck:
        return ""
    shorter = "a shorter step or " if settings else ""
    return f"x is stuck where the gradient of ‖c(x)‖ shows no way down within X. Try {shorter}another start."
