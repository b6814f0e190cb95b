"""Explorers of whole runs: the paper's three examples, and the one on the welcome page."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from .. import examples
from ..arrays import Array
from ..examples import Example
from ..plots.series import FLOOR, vectors
from ..plots.style import INK, ITERATION
from ..runs.result import Result
from . import _views as views
from ._model import Landscape, Model
from ._views import RESIDUALS, Limits
from .explorer import Control, Explorer, Line, Panel, Scene

ITERATIONS = 700


def residual_data(result: Result) -> dict[str, tuple[Array, Array]]:
    """The data of the lines in RESIDUALS."""
    k = np.arange(result.nit + 1)
    return {line.name: (k, np.maximum(getattr(result.history, line.name), FLOOR)) for line in RESIDUALS}


def outcome(result: Result) -> str:
    """One or two sentences on how the run ended."""
    if result.success:
        x = ", ".join(f"{entry + 0:g}" for entry in result.x.ravel().round(4))
        return f"Converged to x = ({x}) in {result.nit} iterations. {result.message}"
    return (
        result.message if result.status == "max_iter" else f"{result.status.capitalize()}. {result.message}"
    )


def run_explorer(
    example: Example,
    window: tuple[Limits, Limits],
    start_range: Limits,
    lagrangian_range: Limits,
    step_stops: Sequence[float],
    start_stops: Sequence[float],
    plane: tuple[int, int] = (0, 1),
) -> Explorer:
    """The four pictures of a run with two constraints, under sliders for every setting and the start."""
    settings = views.setting_controls(example.options)
    settings["step"] = replace(settings["step"], stops=step_stops)
    starts = [
        Control(f"x{i + 1}", f"start x{views.subscript(i + 1)}", value, *start_range, 0.1)
        for i, value in enumerate(example.x0)
    ]
    starts[plane[0]] = replace(starts[plane[0]], stops=start_stops)

    def setup(v: Any) -> Any:
        chosen = {name: getattr(v, name, value) for name, value in example.options.items()}
        return example.problem, [getattr(v, start.name) for start in starts], chosen

    panels = [
        views.plane_panel(Landscape(example.problem, window, plane, example.x_star)),
        views.lagrangian_panel(ITERATIONS, lagrangian_range),
        views.multiplier_panel(ITERATIONS, 2, (-50, 300)),
        views.residual_panel(ITERATIONS),
    ]
    model = Model(views.run_caption, setup=setup, moving=views.whole_run(plane), iterations=ITERATIONS)
    description = f"Algorithm 1 on {example.name}: its path, P-Lagrangian, multipliers and residuals."
    return Explorer(description, [*settings.values(), *starts], panels, model, ITERATIONS)


def animation(
    result: Result, points: Callable[[Array], Array], reference: tuple[Array, Array], label: str
) -> Explorer:
    """Play a run whose x describes a curve: `points(x)` gives its (horizontal, vertical) rows.

    `reference` is a fixed curve to compare with, and `label` its name.
    """
    frames = np.array([points(x.reshape(result.x.shape)) for x in vectors(result, "x")])
    low, high = frames.min(axis=(0, 1)) - 0.1, frames.max(axis=(0, 1)) + 0.1
    data = {
        "curve": (frames[..., 0], frames[..., 1]),
        "reference": reference,
        **residual_data(result),
    }
    lines = [Line("curve", "iterate", kind="frames"), Line("reference", label, INK, "--", "curve")]
    panels = [
        Panel("position", "height", (low[0], high[0]), (low[1], high[1]), lines, equal=True),
        Panel(ITERATION, "residual", (0, len(frames)), (1e-10, 1e3), RESIDUALS, "log"),
    ]
    description = f"The iterates as a curve, settling on the {label}."
    history, ending = (
        result.history,
        {"status": result.status, "nit": result.nit, "x": result.x.ravel().tolist()},
    )

    def caption(k: int) -> tuple[str, bool]:
        if k >= result.nit:
            return result.message, result.success
        both = f"feasibility is {history.feasibility[k]:.3g} and optimality {history.optimality[k]:.3g}"
        return f"Iteration {k}: {both}.", True

    scene = Scene(data, result.message, result.success, ending, caption)
    return Explorer(description, [], panels, lambda: scene, len(frames) - 1)


def two_circles() -> Explorer:
    """Example 1."""
    window = ((-4.2, 4.8), (-3.3, 3.3))
    return run_explorer(examples.two_circles, window, (-3, 3), (-20, 1e4), (0.0005, 0.008, 0.02), (-3, 1))


def qcqp() -> Explorer:
    """Example 2, with the path as a shadow on the plane x₁ = 0."""
    window = ((-1.5, 14.0), (-0.5, 12.5))
    return run_explorer(examples.qcqp, window, (0, 10), (50, 3e4), (0.001, 0.01, 0.02), (0, 9), plane=(1, 2))


def mpcc() -> Explorer:
    """Example 3."""
    window = ((-0.8, 8.0), (-0.6, 6.0))
    return run_explorer(examples.mpcc, window, (0, 6), (-100, 1e4), (0.001, 0.01, 0.05), (0, 2))


def welcome() -> Explorer:
    """Example 1 with two panels and two settings, in words that need no chapter."""
    full = two_circles()
    step, r, *_, x1, x2 = full.controls
    assert isinstance(full.compute, Model)
    return replace(
        full,
        description="Algorithm 1 finds the one point where two circles touch, or stops short of it.",
        controls=[r, step, replace(x1, low=-2, stops=()), replace(x2, low=-1.3)],
        panels=[
            views.plane_panel(Landscape(examples.two_circles.problem, ((-2, 4.4), (-1.3, 3.3)))),
            full.panels[3],
        ],
        compute=replace(
            full.compute, caption=partial(views.run_caption, slow_part="the slow part of each price")
        ),
    )
