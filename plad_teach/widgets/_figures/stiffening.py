"""Algorithm 1 and the method of chapter 17, side by side. One state holds both runs, in two rows."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ...arrays import norm
from ...examples import Chain, shifted
from ...method import algorithm1
from ...method.problem import Problem
from ...method.sets import Box
from ...method.state import State
from ...parsing import ProblemError
from ...plots.series import FLOOR
from ...plots.style import CONSTRAINT, INK, ITERATE, VALUE
from ...runs.settings import SingleLoopSettings
from ...solvers import single_loop
from .._parts import Control, Line, Method, Model, Moment, Panel
from ..explorer import Explorer
from . import chain_parts, views
from .shapes import curve, dots

OLD, NEW = "Algorithm 1", "single loop"
VECTORS = ("x", "z", "lam", "mu", "c", "gradient")
TOL = 1e-6
GROWTH = Control("growth", "growth γ", 0.1, 0, 1, 0.01, marks=(0, 1))


def together(old: State, new: State) -> State:
    """Both iterates. δ changes only in the old run and ρ only in the new, and the worse residuals count."""
    rows: dict[str, Any] = {name: np.stack([getattr(old, name), getattr(new, name)]) for name in VECTORS}
    worse = {
        name: np.maximum(getattr(old, name), getattr(new, name)) for name in ("optimality", "feasibility")
    }
    return new._replace(delta=old.delta, **rows, **worse)


def one_run(both: State, row: int) -> State:
    rows = {name: getattr(both, name)[row] for name in VECTORS}
    return both._replace(feasibility=norm(rows["c"]), **rows)


def step_both(problem: Problem, both: State, settings: SingleLoopSettings) -> State:
    old = algorithm1.step(problem, one_run(both, 0), settings)
    return together(old, single_loop.step(problem, one_run(both, 1), settings))


SIDE_BY_SIDE = Method(SingleLoopSettings, lambda state: together(state, state), step_both)


def pair(name: str, color: str, **look: Any) -> list[Line]:
    """Algorithm 1 gets a hairline, which is much quicker to paint than dashes."""
    return [Line(f"old {name}", OLD, INK, width=1, **look), Line(f"new {name}", NEW, color, **look)]


def traces(now: Moment) -> dict[str, Any]:
    old, new = (np.maximum(norm(c), FLOOR) for c in now.state.c)
    heights = {"old c": old, "new c": new, "old rho": SingleLoopSettings().rho, "new rho": now.state.rho}
    return {name: (now.k, height) for name, height in heights.items()}


def violation(c: Any) -> str:
    return "under 10⁻⁶" if norm(c) < TOL else f"{norm(c):.3g}"


def caption(now: Moment) -> tuple[str, bool]:
    state, (old, new) = now.state, now.state.c
    note = (
        f"At k = {now.k:g}, ‖c‖ is {violation(old)} for Algorithm 1 and {violation(new)} for the single "
        f"loop, whose ρ is {state.rho:.3g}."
    )
    if now.ending.diverged:
        return f"{note} Then a number overflowed.", False
    return note, not (now.ending.cut and norm(new) >= TOL)


def race(on: str, controls: list[Control], first: Panel, setup: Any, last: int, **parts: Any) -> Explorer:
    """The panel of x, and beside it the violation and ρ of both runs."""
    panels = [
        first,
        views.over_k(last, "violation ‖c‖", (1e-9, 1e4), pair("c", CONSTRAINT), "log"),
        views.over_k(last, "stiffness ρ", (1, 100), pair("rho", VALUE), "log"),
    ]
    model = Model(caption, setup=setup, iterations=last, tol=TOL, method=SIDE_BY_SIDE, **parts)
    description = f"Algorithm 1 and the single loop on the {on} problem: x, the violation and ρ of each."
    return Explorer(description, controls, panels, model, last, key=f"stiffening_{on}")


def with_x(unit: Callable[[Any], Any]) -> Callable[[Moment], dict[str, Any]]:
    """The traces, with that of a single variable in this unit."""

    def moving(now: Moment) -> dict[str, Any]:
        old, new = now.state.x[:, 0] / unit(now.v)
        return {**traces(now), "old x": (now.k, old), "new x": (now.k, new)}

    return moving


def over_time(last: int, label: str, limits: views.Limits) -> Panel:
    lines = [curve("solution", "solution", INK, ":"), *pair("x", ITERATE)]
    return views.over_k(last, label, limits, lines, "linear", tall=True)


def on_stalling() -> Explorer:
    last, e = 600, shifted(0)

    def setup(v: Any) -> Any:
        options = {**e.options, "growth": v.growth, "radius": v.radius}
        return Problem(e.problem.f, lambda x: x - v.b), e.x0, options

    controls = [
        Control("b", "b", 1000, 1, 1000, marks=(10, 100)),
        GROWTH,
        Control("radius", "radius M", 1e4, 10, 1e4, marks=(500,), folded=True),
    ]
    return race(
        "stalling", controls, over_time(last, "$x / b$", (0, 1.7)), setup, last,
        moving=with_x(lambda v: v.b), fixed=lambda now: {"solution": ([0, last], [1, 1])},
    )  # fmt: skip


def on_concave() -> Explorer:
    last, problem = 800, Problem(lambda x: -2 * x[0] ** 2, lambda x: x, Box(-1, 1))

    def setup(v: Any) -> Any:
        return problem, [0.5], {"step": 0.1, "r": 0.999, "delta0": v.delta0, "growth": v.growth}

    controls = [GROWTH, Control("delta0", "δ₀", 0.1, 0, 1, 0.01, marks=(1,))]
    return race(
        "concave", controls, over_time(last, "$x$", (-1.1, 1.1)), setup, last,
        moving=with_x(lambda v: 1), fixed=lambda now: {"solution": ([0, last], [0, 0])},
    )  # fmt: skip


def on_chain() -> Explorer:
    last, chain = 2200, Chain()

    def setup(v: Any) -> Any:
        return chain.problem, chain.x0, chain.options | {"r": v.r, "growth": v.growth}

    def shapes(now: Moment) -> dict[str, Any]:
        old, new = (tuple(chain_parts.with_ends(chain, x).T) for x in now.state.x)
        return {"old x": old, "old joints": old, "new x": new, "new joints": new}

    lines = [
        curve("true", "true shape", INK, width=11, alpha=0.11),
        *pair("x", ITERATE, kind="curve"),
        dots("old joints", color=INK, width=5),
        dots("new joints", color=ITERATE, width=6),
    ]
    picture = Panel("across", "height", (-1.15, 1.15), (-2.1, 0.2), lines, equal=True, tall=True)
    controls = [
        Control("r", "r", 0.9, 0.8, 1, 0.0005, marks=views.R_MARKS, near_one=True),
        GROWTH,
    ]
    return race(
        "chain", controls, picture, setup, last,
        moving=traces, current=shapes, fixed=lambda now: {"true": tuple(chain_parts.true_shape(chain).T)},
    )  # fmt: skip


FIGURES = {"stalling": on_stalling, "concave": on_concave, "chain": on_chain}


def stiffening(on: str = "stalling") -> Explorer:
    """`solve_single_loop` beside Algorithm 1, on the "stalling" problem, a "concave" one, or the "chain"."""
    if on not in FIGURES:
        raise ProblemError(f"on must be one of {', '.join(map(repr, FIGURES))}; got {on!r:.80}.")
    return FIGURES[on]()
