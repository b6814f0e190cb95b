"""The figure of a run, for a problem or an update of your own."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, replace
from functools import partial
from typing import Any

import numpy as np

from ...arrays import Array, norm
from ...method.problem import Problem
from ...parsing import read_array
from ...runs.result import Result
from ...solvers._kinks import kink_below
from ...solvers.solver import UPDATES, solve_modified
from .._parts import Control, Handle, Landscape, Line, Model, Moment
from ..explorer import Explorer
from . import views

SLIDERS = 6  # the most entries of the start that get one
LONGEST = 20  # times the given step: enough to make most runs swing
NEAR = 0.1  # of the picture's width: a run that ends this near a kink, give or take its last move, is at it


def explore(problem: Problem, x0: Any, **options: Any) -> Explorer:
    """Algorithm 1 on your problem, with a start to drag and a slider for each setting.

    `options` are those of `solve_modified`: settings, updates of your own, `tol` and `max_iter` (here 1,000).
    With more than two variables the first panel is a slice along the first two, through the first run's end.

    The figure computes in the browser, from a record of your functions. If they are too large, random, keep a
    memory, or call what JavaScript lacks, the kernel computes instead, and a note says so.
    """
    first = solve_modified(problem, x0, **{"max_iter": 1000, **options})
    assert first.settings and first.history.x is not None
    settings, history, iterations = asdict(first.settings), first.history, max(first.max_iter, 1)
    start = read_array("x0", x0)
    path = np.vstack([start.ravel(), first.history.x.reshape(first.nit + 1, -1)])
    window = [_range(column) for column in path.T[:SLIDERS]]

    def setup(v: Any) -> tuple[Problem, Any, dict[str, Any]]:
        entries = [getattr(v, f"x{i + 1}", entry) for i, entry in enumerate(start.ravel())]
        chosen = {name: getattr(v, name) for name in views.SETTINGS}
        return problem, np.array(entries).reshape(start.shape), settings | chosen

    if start.size == 1:
        handles = [Handle("start", "start", 0, "x1")]
        plane = views.over_k(iterations, "$x$", window[0], [Line("path", "path")], "linear", handles=handles)
    else:
        through = first.x if first.status != "diverged" else history.x[0]  # type: ignore[index]
        plane = views.plane_panel(Landscape(problem, window[:2], through=through))
    panels = [plane, views.lagrangian_panel(iterations, _signed_range([history.lagrangian]))]
    if first.lam.size:
        panels.append(
            views.multiplier_panel(iterations, first.lam.size, _signed_range([history.lam, history.mu]))
        )
    panels.append(
        views.residual_panel(iterations, 100 * max(100, history.optimality[0], history.feasibility[0]))
    )

    starts = [
        Control(
            f"x{i + 1}", f"start x{views.subscript(i + 1)}", value, low, high, (high - low) / 100, folded=True
        )
        for i, (value, (low, high)) in enumerate(zip(start.ravel(), window))
    ]
    own = {name: options[name] for name in UPDATES if name in options}
    near = NEAR * max(high - low for low, high in window)
    caption = partial(_caption, published=not own, kink=_kink(problem, first), near=near)
    moving = views.whole_run((0, 1))
    model = Model(caption, setup=setup, moving=moving, iterations=iterations, tol=first.tol, updates=own)
    description = "Algorithm 1 on your problem: its path, P-Lagrangian, multipliers and residuals."
    sliders = views.setting_controls(settings)
    sliders["step"] = replace(sliders["step"], high=max(sliders["step"].high, LONGEST * settings["step"]))
    return Explorer(description, [*sliders.values(), *starts], panels, model, iterations)


def _kink(problem: Problem, run: Result) -> Array | None:
    """The kink that the run is heading for, if any. The search may leave the domain of f."""
    history: Any = run.history
    assert run.settings
    k = 0 if run.status == "diverged" else max(run.nit - 1, 0)  # the last iterate may be exactly on the kink
    with np.errstate(all="ignore"), suppress(Exception):
        x = history.x[k].reshape(run.x.shape)
        return kink_below(problem, x, history.mu[k], run.settings.rho, run.settings.step)
    return None


def _caption(now: Moment, published: bool, kink: Array | None, near: float) -> tuple[str, bool]:
    """Only the first run was searched for a kink, so elsewhere the advice allows for one."""
    x = now.state.x
    if kink is not None and now.ending.cut and norm(x - kink) < near + norm(x - now.before.x):
        return (
            f"After {now.k:g} iterations optimality is {now.state.optimality:.3g}. The gradient jumps near "
            f"x = {views.point(kink)}, and no step cures that: smooth the kink in f or c."
        ), False
    note, ok = views.run_caption(now, published=published)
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
