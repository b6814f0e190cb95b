"""Explorers of whole runs: the paper's three examples, and the one on the welcome page."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from .. import examples
from ..arrays import Array
from ..examples import Example
from ..plots import landscape
from ..plots.series import FLOOR, vectors
from ..plots.style import BLUE, ITERATION, VERMILION
from ..runs.result import Result
from ..solvers.solver import solve
from .explorer import Control, Explorer, Line, Panel, Scene

ITERATIONS = 700
RESIDUALS = [Line("optimality", "optimality"), Line("feasibility", "feasibility ‖c‖", VERMILION, "--")]
Limits = tuple[float, float]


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
    options, n = example.options, example.x0.size

    def compute(**values: float) -> Scene:
        x0 = [values.pop(f"x{i + 1}") for i in range(n)]
        result = solve(example.problem, x0, max_iter=ITERATIONS, check_derivatives=False, **values)  # type: ignore[arg-type]
        history, k = result.history, np.arange(result.nit + 1)
        x, lam, mu = (vectors(result, name).T for name in ("x", "lam", "mu"))
        data = {
            "path": (x[plane[0]], x[plane[1]]),
            "L": (k, history.lagrangian),
            "lam1": (k, lam[0]),
            "mu1": (k, mu[0]),
            "lam2": (k, lam[1]),
            "mu2": (k, mu[1]),
            **residual_data(result),
        }
        return Scene(data, outcome(result), result.success)

    controls = [
        Control("step", "step", options["step"], 1e-4, 0.1, stops=step_stops),
        Control("r", "r", options["r"], 0.5, 1, 0.0005, stops=(0.9, 0.99)),
        Control("delta0", "δ₀", options["delta0"], 0, 2, 0.01),
        Control("alpha", "α", options["alpha"], 0.1, 1e5),
        Control("beta", "β", options["beta"], 0.01, 2, 0.01),
        *(
            Control(
                f"x{i + 1}",
                f"start x{'₁₂₃'[i]}",
                value,
                *start_range,
                0.1,
                start_stops if i == plane[0] else (),
            )
            for i, value in enumerate(example.x0)
        ),
    ]
    over_k = partial(Panel, ITERATION, xlim=(-10, ITERATIONS + 10))
    backdrop = partial(landscape, example.problem, window, plane=plane, through=example.x_star)
    multipliers = [
        Line("lam1", "$λ_1$", BLUE),
        Line("mu1", "$μ_1$", BLUE, "--"),
        Line("lam2", "$λ_2$", VERMILION),
        Line("mu2", "$μ_2$", VERMILION, "--"),
    ]
    panels = [
        Panel(
            f"$x_{plane[0] + 1}$", f"$x_{plane[1] + 1}$", *window, [Line("path", "path")], backdrop=backdrop
        ),
        over_k("P-Lagrangian", ylim=lagrangian_range, lines=[Line("L", "$L_k$")], yscale="signed log"),
        over_k("multipliers", ylim=(-50, 300), lines=multipliers, yscale="signed log"),
        over_k("residual", ylim=(1e-10, 1e4), lines=RESIDUALS, yscale="log"),
    ]
    description = f"Algorithm 1 on {example.name}: its path, P-Lagrangian, multipliers and residuals."
    return Explorer(description, controls, panels, compute, ITERATIONS)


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
    lines = [Line("curve", "iterate", kind="frames"), Line("reference", label, VERMILION, "--", "curve")]
    panels = [
        Panel("position", "height", (low[0], high[0]), (low[1], high[1]), lines),
        Panel(ITERATION, "residual", (0, len(frames)), (1e-10, 1e3), RESIDUALS, "log"),
    ]
    description = f"The iterates as a curve, settling on the {label}."
    return Explorer(
        description, [], panels, lambda: Scene(data, result.message, result.success), len(frames) - 1
    )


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
    """Example 1 with two panels and two settings."""
    full = two_circles()
    step, r, *others = full.controls
    window = ((-2.0, 4.4), (-1.3, 3.3))
    closer = partial(landscape, examples.two_circles.problem, window)
    fixed = {control.name: control.value for control in others}
    return replace(
        full,
        description="Algorithm 1 finds the one point where two circles touch, or stops short of it.",
        controls=[replace(r, stops=(0.8, 0.9, 0.95, 0.99)), replace(step, stops=(0.001, 0.008, 0.02))],
        panels=[replace(full.panels[0], xlim=window[0], ylim=window[1], backdrop=closer), full.panels[3]],
        compute=partial(full.compute, **fixed),
    )
