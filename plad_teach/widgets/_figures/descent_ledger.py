"""The idea of Lemma 4: x slides down L, the multipliers lift it, and L plus the allowance left only falls."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ...method.problem import Problem
from ...method.sets import Box
from ...method.state import Settings, State
from ...method.updates import update_delta, update_lambda, update_mu, update_x
from ...plots.style import INK, ITERATE, LAM, MU, OUTSIDE, VALUE
from .._parts import Control, Handle, Line, Model, Moment, Panel
from ..explorer import Explorer
from .shapes import curve, dots

LOW, HIGH, TARGET = 1.0, 4.5, 4.0
PROBLEM = Problem(lambda x: x[0] ** 2 / 2, lambda x: x - TARGET, Box(LOW, HIGH))
RHO, R, LAST = Settings().rho, 0.8, 10
LONGEST_STEP = 1 / (1 + 2 * RHO)  # the step rule, with L_p = L_c = 1

# The drawing. Its left part is L against x, and its right part has a column for each iterate.
FLOOR, TOP = 4.1, 13.0
COLUMNS = np.linspace(5.0, 7.3, LAST + 1)
HALF_WIDTH = 0.07
SHORTEST_ARROW = 0.12  # a shorter one would be all head


def setup(v: Any) -> Any:
    """The consistent start, so that Lemma 4 holds from k = 0."""
    lam0 = RHO * np.array([v.x0 - TARGET])
    return PROBLEM, [v.x0], {"step": v.step, "delta0": v.delta0, "r": R, "lam0": lam0}


def height(x: Any, lam: Any, mu: Any) -> Any:
    """L at x and these multipliers, in its reduced form."""
    return x**2 / 2 + lam[0] * (x - TARGET) - (lam[0] - mu[0]) ** 2 / (2 * RHO)


def allowance_left(delta: Any) -> Any:
    """The sum of 2δ/ρ over this iteration and all later ones."""
    return 2 / RHO * delta / (1 - R)


def merit(state: State) -> Any:
    return state.lagrangian + allowance_left(state.delta)


def ledger(v: Any) -> Iterator[tuple[Any, Any]]:
    """L and V at every iterate. A moment holds only two iterates, so this runs the updates again."""
    x, mu, delta = np.array([v.x0]), np.zeros(1), v.delta0
    lam = update_lambda(mu, x - TARGET, RHO)
    for _ in COLUMNS:
        L = height(x[0], lam, mu)
        yield L, L + allowance_left(delta)
        x = update_x(x, x + lam, v.step, PROBLEM.project)
        mu = update_mu(lam, mu, delta, RHO)
        lam, delta = update_lambda(mu, x - TARGET, RHO), update_delta(delta, R)


def graph(state: State, start: Any, end: Any, count: int) -> tuple[Any, Any]:
    xs = start + (end - start) * np.linspace(0, 1, count)
    return xs, height(xs, state.lam, state.mu)


def only_if(shown: Any, points: tuple[Any, Any]) -> tuple[Any, Any]:
    return points[0], np.where(shown, np.array(points[1]), np.nan)


def columns(places: Iterable[Any], feet: Iterable[Any], tops: Iterable[Any]) -> tuple[Any, Any]:
    """A rectangle at each place."""
    xs, ys = [], []
    for place, foot, top in zip(places, feet, tops):
        xs += [*(place + HALF_WIDTH * np.array([-1, 1, 1, -1, -1])), np.nan]
        ys += [foot, foot, top, top, foot, np.nan]
    return np.array(xs), np.array(ys)


def whole_run(now: Moment) -> dict[str, Any]:
    L, V = map(list, zip(*ledger(now.v)))
    left, right = COLUMNS[0] - HALF_WIDTH, COLUMNS[-1] + HALF_WIDTH
    return {
        "columns": columns(COLUMNS, L, V),
        "L": (COLUMNS, L),
        "V": (COLUMNS, V),
        "name of L": ([COLUMNS[7]], [L[7] - 0.4]),
        "name of V": ([COLUMNS[7]], [V[7] + 0.5]),
        "ground": ([LOW, HIGH, np.nan, left, right], [FLOOR, FLOOR, np.nan, FLOOR, FLOOR]),
        "name of x": ([HIGH - 0.1], [FLOOR - 0.35]),
        "name of k": ([COLUMNS.mean()], [FLOOR - 0.35]),
        "stem": ([now.v.x0] * 2, [FLOOR, L[0]]),
    }


def one_iteration(now: Moment) -> dict[str, Any]:
    old, new = now.before, now.state
    x, place = new.x[0], COLUMNS[0] + now.k * (COLUMNS[1] - COLUMNS[0])
    landing, L, V = height(x, old.lam, old.mu), new.lagrangian, merit(new)
    return {
        "old": graph(old, LOW, HIGH, 25),
        "new": graph(new, LOW, HIGH, 25),
        "slide": only_if(abs(x - old.x[0]) > SHORTEST_ARROW, graph(old, old.x[0], x, 9)),
        "lift": only_if(abs(L - landing) > SHORTEST_ARROW, ([x, x], [landing, L])),
        "allowance": columns([x, place], [L, L], [V, V]),
        "levels": ([x, place, np.nan, x, place], [L, L, np.nan, V, V]),
        "was": (old.x, [old.lagrangian]),
        "ball": ([x, place], [L, L]),
    }


def caption(now: Moment) -> tuple[str, bool]:
    old, new = now.before, now.state
    rule = "" if now.v.step < LONGEST_STEP else " The proof does not cover so long a step."
    if now.k == 0:
        start = f"At the start L = {new.lagrangian:.2f}, and {allowance_left(new.delta):.2f} of allowance"
        return f"{start} is to come. Together they make V = {merit(new):.2f}.{rule}", True
    landing, fall = height(new.x[0], old.lam, old.mu), merit(old) - merit(new)
    slide, lift = old.lagrangian - landing, new.lagrangian - landing
    return (
        f"The step of x lowers L by {slide:.2f}, and the multipliers {'lift' if lift >= 0 else 'lower'} it "
        f"by {abs(lift):.2f}. The allowance shrinks by {2 * old.delta / RHO:.2f}. "
        f"In all, V {'falls' if fall >= 0 else 'rises'}.{rule}"
    ), fall >= 0


def descent_ledger() -> Explorer:
    """One iteration on min x²/2 subject to x = 4, beside L and the merit V of every iterate."""
    controls = [
        Control("step", "step", 0.18, 0.02, 0.75, 0.01),
        Control("delta0", "δ₀", 1, 0, 1, 0.05, folded=True),
        Control("x0", "start x₀", 1.5, 1.4, 3.9, 0.01, marks=(2.2,), folded=True),
    ]
    lines = [
        curve("ground", "", OUTSIDE, width=1),
        curve("stem", "", ITERATE, ":", width=1),
        curve("levels", "", OUTSIDE, ":", width=1),
        curve("old", "$L$ before", VALUE, "--", width=1.5),
        curve("new", "$L$ after", VALUE, width=2.5),
        curve("columns", "", MU, fill=True, width=0),
        curve("slide", "$x$ slides down", ITERATE, arrow=True, width=3),
        curve("lift", "λ and μ lift", LAM, arrow=True, width=1.6),
        curve("allowance", "allowance left", MU, fill=True, alpha=0.4, width=0),
        curve("L", "", VALUE, width=2.5),
        curve("V", "", INK),
        dots("was", "", ITERATE, width=7),
        dots("ball", "", ITERATE, width=9),
        Line("name of L", "$L$", INK, kind="text"),
        Line("name of V", "$V$", INK, kind="text"),
        Line("name of x", "$x$", INK, kind="text"),
        Line("name of k", f"iterations 0 to {LAST}", INK, kind="text"),
    ]
    start = Handle("start", "start", "x0", FLOOR)
    panel = Panel(
        "", "", (LOW - 0.05, COLUMNS[-1] + 0.15), (FLOOR - 0.6, TOP), lines, handles=[start], bare=True
    )
    description = (
        "x slides down the curve of L, and the multipliers lift the curve. A column on top of x is the "
        "allowance left. L falls and then rises, but the top of the column only falls."
    )
    model = Model(caption, whole_run, setup, iterations=LAST, tol=0, current=one_iteration)
    return Explorer(description, controls, [panel], model, LAST, opening=1, key="descent_ledger")
