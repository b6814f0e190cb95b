"""Algorithm 1 on the paper's three examples."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ... import examples
from ...examples import Example
from .._parts import Control, Landscape, Model
from ..explorer import Explorer
from . import views
from .views import Limits

ITERATIONS = 700


def run_explorer(
    example: Example,
    window: tuple[Limits, Limits],
    start_range: Limits,
    lagrangian_range: Limits,
    step_stops: Sequence[float],
    start_stops: Sequence[float],
    plane: tuple[int, int] = (0, 1),
    step_marks: Sequence[float] = (),
) -> Explorer:
    """The four pictures of a run with two constraints, under sliders for every setting and the start."""
    settings = views.setting_controls(example.options)
    settings["step"] = replace(settings["step"], stops=step_stops, marks=step_marks)
    starts = [
        Control(f"x{i + 1}", f"start x{views.subscript(i + 1)}", value, *start_range, 0.1, folded=True)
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


def two_circles() -> Explorer:
    """Example 1."""
    window = ((-4.2, 4.8), (-3.3, 3.3))
    return run_explorer(
        examples.two_circles,
        window,
        (-3, 3),
        (-20, 1e4),
        (0.0005, 0.008, 0.02),
        (-3, 1),
        step_marks=(0.008, 0.02),
    )


def qcqp() -> Explorer:
    """Example 2, with the path as a shadow on the plane x₁ = 0."""
    window = ((-1.5, 14.0), (-0.5, 12.5))
    return run_explorer(
        examples.qcqp,
        window,
        (0, 10),
        (50, 3e4),
        (0.001, 0.01, 0.02),
        (0, 9),
        plane=(1, 2),
        step_marks=(0.02,),
    )


def mpcc() -> Explorer:
    """Example 3."""
    window = ((-0.8, 8.0), (-0.6, 6.0))
    return run_explorer(
        examples.mpcc, window, (0, 6), (-100, 1e4), (0.001, 0.01, 0.05), (0, 2), step_marks=(0.05,)
    )
