"""Pictures against the iteration k."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..arrays import Array
from ..parsing import ProblemError
from ..runs.result import Result
from .style import BLUE, COLORS, ITERATION, VERMILION, axes, legend, signed_log

FLOOR = 1e-17  # where an exact zero is drawn on a log scale


def vectors(result: Result, name: str) -> Array:
    """One of the history's vector series, one flat row per iterate."""
    rows = getattr(result.history, name)
    if rows is None or not len(rows):
        raise ProblemError(f"This plot needs history.{name}. Solve again with keep_iterates=True.")
    return rows.reshape(len(rows), rows[0].size)


def lagrangian(result: Result, ax: Axes | None = None) -> Axes:
    """The P-Lagrangian at each iterate. The scale is logarithmic away from zero if the range is wide."""
    ax = axes(ax, xlabel=ITERATION, ylabel="P-Lagrangian $L_k$")
    values = _drawable(result.history.lagrangian)
    if np.abs(values).max() > 20 * max(1, np.abs(values).min()):
        signed_log(ax)
    ax.plot(values, color=BLUE)
    return ax


def multipliers(result: Result, ax: Axes | None = None) -> Axes:
    """λ (solid) and μ (dashed), a colour for each of the first six constraints."""
    ax = axes(ax, xlabel=ITERATION, ylabel="multipliers")
    lam, mu = vectors(result, "lam"), vectors(result, "mu")
    if lam.size and np.abs(lam).max() > 50 * max(1, np.abs(mu).max()):
        signed_log(ax)
    for i, color in zip(range(lam.shape[1]), COLORS):
        ax.plot(lam[:, i], "-", color=color, linewidth=1.2, label=f"$λ_{i + 1}$")
        ax.plot(mu[:, i], "--", color=color, linewidth=2, label=f"$μ_{i + 1}$")
    return legend(ax)


def residuals(result: Result, ax: Axes | None = None) -> Axes:
    """Optimality and feasibility on a log scale. Exact zeros are drawn at 1e-17."""
    ax = axes(ax, xlabel=ITERATION, ylabel="residual", yscale="log")
    ax.plot(_drawable(result.history.optimality, FLOOR), "-", color=BLUE, label="optimality")
    ax.plot(_drawable(result.history.feasibility, FLOOR), "--", color=VERMILION, label="feasibility ‖c‖")
    return legend(ax)


def curves(named: Mapping[str, Any], ax: Axes | None = None, *, x: Any = None, **properties: Any) -> Axes:
    """Labelled series against `x`, or against k. `properties`, such as `ylabel`, go to `ax.set`."""
    ax = axes(ax, **{"xlabel": ITERATION, "ylabel": "value", **properties})
    for label, series in named.items():
        y = np.maximum(series, FLOOR) if ax.get_yscale() == "log" else series
        ax.plot(np.arange(len(y)) if x is None else x, y, label=label)
    return legend(ax)


def performance_profile(costs: Mapping[str, Any], ax: Axes | None = None) -> Axes:
    """For each solver, the share of problems solved within τ times the least cost. A failure costs inf."""
    table = np.array(list(costs.values()), dtype=float)
    best = table.min(axis=0)
    ratios = table / np.where(np.isfinite(best), best, 1)
    tau = np.geomspace(1, 2 * ratios[np.isfinite(ratios)].max(initial=1), 400)
    shares = {name: (row <= tau[:, None]).mean(axis=1) for name, row in zip(costs, ratios)}
    return curves(
        shares,
        ax,
        x=tau,
        xlabel="cost, as a multiple τ of the cheapest",
        ylabel="share solved",
        xscale="log",
        ylim=(0, 1.03),
    )


def _drawable(values: Array, low: float = -1e100) -> Array:
    """Values within the range that a log axis can label, for a run that overflowed."""
    return np.clip(values, low, 1e100)
