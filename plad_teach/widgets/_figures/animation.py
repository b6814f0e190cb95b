"""A finished run, to play back."""

from collections.abc import Callable

import numpy as np

from ...arrays import Array
from ...plots.series import FLOOR, vectors
from ...plots.style import INK, ITERATION
from ...runs.result import Result
from .._parts import Line, Panel, Scene
from ..explorer import Explorer
from .views import RESIDUALS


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
