"""The figure of a run, for a problem or an update of your own."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, replace
from functools import partial
from typing import Any

import numpy as np

from ...arrays import Array, Function, norm
from ...method.problem import Problem
from ...parsing import as_vector, read_array, read_multiplier
from ...plots.geometry import _forbid
from ...plots.style import _OTHERS
from ...runs.result import Result
from ...solvers.diagnosis._kinks import kink_below
from ...solvers.slacks import add_slacks
from ...solvers.solver import UPDATES, solve_modified
from .._parts import Control, Handle, Landscape, Line, Model, Moment
from ..explorer import Explorer
from . import views

SLIDERS = 6  # the most entries of the start that get one
LONGEST = 20  # times the given step: enough to make most runs swing
NEAR = 0.1  # of the picture's width: a run that ends this near a kink, give or take its last move, is at it


def explore(problem: Problem, x0: Any, *, g: Function | None = None, **options: Any) -> Explorer:
    """Algorithm 1 on your problem, with a start to drag and a slider for each setting.

    `options` are those of `solve_modified`: settings, updates of your own, `tol` and `max_iter` (here 1,000).
    With more than two variables the first panel is a slice along the first two, through the first run's end.

    `g` adds the inequalities g(x) ≤ 0, and the first panel shades what they forbid. Their slacks are not
    shown, and start at max(−g(x₀), 0). An update of your own gets them after x, and gets ν after λ.

    The figure computes in the browser, from a record of your functions. If they are too large, random, keep a
    memory, or call what JavaScript lacks, the kernel computes instead, and a note says so.
    """
    whole, y0 = (problem, x0) if g is None else add_slacks(problem, g, x0)
    start = read_array("x0", x0)
    n, slacks = start.size, np.size(y0) - start.size
    for name in ("lam0", "mu0") if slacks else ():  # they are of c alone
        c_x = problem.constraints(y0[:n].reshape(start.shape))
        options[name] = np.append(read_multiplier(name, options.get(name), c_x), np.zeros(slacks))
    first = solve_modified(whole, y0, **{"max_iter": 1000, **options})
    assert first.settings and first.history.x is not None
    settings, history, iterations = asdict(first.settings), first.history, max(first.max_iter, 1)
    path = np.vstack([start.ravel(), first.history.x.reshape(first.nit + 1, -1)[:, :n]])
    window = [_range(column) for column in path.T[:SLIDERS]]

    def setup(v: Any) -> tuple[Problem, Any, dict[str, Any]]:
        entries = [getattr(v, f"x{i + 1}", entry) for i, entry in enumerate(start.ravel())]
        chosen = {name: getattr(v, name) for name in views.SETTINGS}
        x = np.hstack(entries).reshape(start.shape)
        return whole, x if g is None else _with_slacks(problem.project(x), g), settings | chosen

    through = path[1 if first.status == "diverged" else -1].reshape(start.shape)
    if n == 1:
        handles = [Handle("start", "start", 0, "x1")]
        plane = views.over_k(iterations, "$x$", window[0], [Line("path", "path")], "linear", handles=handles)
        if g is not None:
            bands = partial(_forbid, g=g, window=(plane.xlim, plane.ylim), plane=(0, 0), through=through)
            plane = replace(plane, backdrop=bands)
    else:
        plane = views.plane_panel(Landscape(problem, window[:2], through=through, g=g))
    panels = [plane, views.lagrangian_panel(iterations, _signed_range([history.lagrangian]))]
    m = first.lam.size - slacks
    dashes = enumerate(views.DASHES[:slacks], 1)
    nus = [Line(f"nu{i}", f"$ν_{i}$", _OTHERS[0], dash, width=0.9) for i, dash in dashes]
    if first.lam.size:
        multipliers = views.multiplier_panel(iterations, m, _signed_range([history.lam, history.mu]))
        panels.append(replace(multipliers, lines=[*multipliers.lines, *nus]))
    top = 100 * max(100, history.optimality[0], history.feasibility[0])
    panels.append(views.residual_panel(iterations, top, "of c and g" if slacks else "‖c‖"))

    def moving(now: Moment) -> dict[str, Any]:
        state = now.state._replace(x=now.state.x.ravel()[:n], lam=now.state.lam[:m])
        of_g = {line.name: (now.k, nu) for line, nu in zip(nus, now.state.lam[m:])}
        return views.whole_run((0, 1))(now._replace(state=state)) | of_g

    starts = [
        Control(
            f"x{i + 1}", f"start x{views.subscript(i + 1)}", value, low, high, (high - low) / 100, folded=True
        )
        for i, (value, (low, high)) in enumerate(zip(start.ravel(), window))
    ]
    own = {name: options[name] for name in UPDATES if name in options}
    near = NEAR * max(high - low for low, high in window)
    caption = partial(_caption, published=not own, kink=_kink(whole, first), near=near, n=n)
    model = Model(
        caption, setup=setup, moving=moving, iterations=iterations, tol=first.tol, updates=own, variables=n
    )
    description = "Algorithm 1 on your problem: its path, P-Lagrangian, multipliers and residuals."
    sliders = views.setting_controls(settings)
    sliders["step"] = replace(sliders["step"], high=max(sliders["step"].high, LONGEST * settings["step"]))
    return Explorer(description, [*sliders.values(), *starts], panels, model, iterations)


def _with_slacks(x: Array, g: Function) -> Array:
    """The start of `add_slacks`, without its checks, so that it can be recorded."""
    with np.errstate(all="ignore"):
        return np.hstack([x.ravel(), *(np.where(each < 0, -each, 0.0) for each in as_vector(g(x)))])


def _kink(problem: Problem, run: Result) -> Array | None:
    """The kink that the run is heading for, if any. The search may leave the domain of f."""
    history: Any = run.history
    assert run.settings
    k = 0 if run.status == "diverged" else max(run.nit - 1, 0)  # the last iterate may be exactly on the kink
    with np.errstate(all="ignore"), suppress(Exception):
        x = history.x[k].reshape(run.x.shape)
        return kink_below(problem, x, history.mu[k], run.settings.rho, run.settings.step)
    return None


def _caption(now: Moment, published: bool, kink: Array | None, near: float, n: int) -> tuple[str, bool]:
    """Only the first run was searched for a kink, so elsewhere the advice allows for one."""
    x, before = now.state.x.ravel()[:n], now.before.x.ravel()[:n]
    if kink is not None and now.ending.cut and norm(x - kink.ravel()[:n]) < near + norm(x - before):
        culprits = "f, c or g" if kink.size > n else "f or c"
        return (
            f"After {now.k:g} iterations optimality is {now.state.optimality:.3g}. The gradient jumps near "
            f"x = {views.point(kink.ravel()[:n])}, and no step cures that: smooth the kink in {culprits}."
        ), False
    note, ok = views.run_caption(now, published=published, variables=n)
    if now.ending.cut and views.bounces(now):
        return f"{note} If no step helps, look for a kink.", ok
    if now.ending.cut and now.state.optimality > now.state.feasibility:  # only some steps may overshoot
        return f"{note} If x swings, shorten the step or look for a kink.", ok
    return note, ok


def _range(values: Array) -> views.Limits:
    """Room around the values, leaving out any that have run away."""
    near = values[np.abs(values - values[0]) <= 100 * (1 + abs(values[0]))]
    margin = 0.5 * (np.ptp(near) or abs(near[0]) or 2.0)
    return float(near.min() - margin), float(near.max() + margin)


def _signed_range(series: Sequence[Any]) -> views.Limits:
    values = np.clip(np.concatenate([np.ravel(each) for each in series]), -1e12, 1e12)
    return float(min(3 * values.min(), -1)), float(max(3 * values.max(), 1))
