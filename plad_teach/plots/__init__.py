"""Figures of problems and runs. Each function takes matplotlib axes, or makes its own, and returns them."""

from typing import Any

from matplotlib.axes import Axes

from ..runs.result import Result
from .checks import claim, violation_map
from .geometry import arrows, landscape, path
from .series import curves, lagrangian, multipliers, performance_profile, residuals
from .style import axes, grid, legend

__all__ = [
    "arrows",
    "axes",
    "claim",
    "curves",
    "grid",
    "lagrangian",
    "landscape",
    "legend",
    "multipliers",
    "overview",
    "path",
    "performance_profile",
    "residuals",
    "violation_map",
]


def overview(result: Result, axs: list[Axes] | None = None, **path_options: Any) -> list[Axes]:
    """The four pictures of a run: `path`, `lagrangian`, `multipliers` and `residuals`.

    `path_options`, such as `g`, go to `path`.
    """
    a, b, c, d = grid(2, 2) if axs is None else axs
    return [
        path(result, a, **path_options),
        lagrangian(result, b),
        multipliers(result, c),
        residuals(result, d),
    ]
