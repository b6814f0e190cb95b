"""Pictures against the iteration k. A series that bounces is drawn as the band within which it does."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.lib.stride_tricks import sliding_window_view

from ..arrays import Array
from ..parsing import ProblemError
from ..runs.result import Result
from .style import (
    _PATTERNS,
    CONSTRAINT,
    INK,
    ITERATION,
    LAM,
    MU,
    SLOPE,
    VALUE,
    _colors,
    axes,
    legend,
    signed_log,
)

FLOOR = 1e-17  # where an exact zero is drawn on a log scale
_BAND = "range of bouncing"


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
    _trace(ax, values, VALUE)
    return _key(ax)


def multipliers(result: Result, ax: Axes | None = None) -> Axes:
    """λ (thin) and μ (thick), with a dash pattern for each of the first six constraints."""
    ax = axes(ax, xlabel=ITERATION, ylabel="multipliers")
    lam, mu = vectors(result, "lam"), vectors(result, "mu")
    if lam.size and np.abs(lam).max() > 50 * max(1, np.abs(mu).max()):
        signed_log(ax)
    for i, dashes in zip(range(lam.shape[1]), _PATTERNS):
        _trace(ax, lam[:, i], LAM, linestyle=dashes, linewidth=1.3, label=f"$λ_{i + 1}$", zorder=2.1)
        _trace(ax, mu[:, i], MU, linestyle=dashes, linewidth=2.8, label=f"$μ_{i + 1}$")
    return _key(ax)


def residuals(result: Result, ax: Axes | None = None) -> Axes:
    """Optimality and feasibility on a log scale. Exact zeros are drawn at 1e-17."""
    ax = axes(ax, xlabel=ITERATION, ylabel="residual", yscale="log")
    _trace(ax, _drawable(result.history.optimality, FLOOR), SLOPE, label="optimality")
    _trace(ax, _drawable(result.history.feasibility, FLOOR), CONSTRAINT, "--", label="feasibility ‖c‖")
    return _key(ax)


def curves(
    named: Mapping[str, Any],
    ax: Axes | None = None,
    *,
    x: Any = None,
    role: str | Mapping[str, str] | None = None,
    **properties: Any,
) -> Axes:
    """Labelled series against `x`, or against k. `properties`, such as `ylabel`, go to `ax.set`.

    `role` gives every series, or as a mapping those it names, the book's colour for "iterate", "constraint",
    "lam", "mu", "value", "slope" or "reference". The others get hues that have no meaning in the book.
    """
    colors = _colors(named, role)
    ax = axes(ax, **{"xlabel": ITERATION, "ylabel": "value", **properties})
    for label, series in named.items():
        y = np.maximum(series, FLOOR) if ax.get_yscale() == "log" else series
        look = {}
        if label in colors:
            look = {"color": colors[label], "linestyle": _PATTERNS[len(ax.lines) % len(_PATTERNS)]}
        ax.plot(np.arange(len(y)) if x is None else x, y, label=label, **look)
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


def _bounces(points: Array) -> bool:
    """Whether a line through these rows would cross its own extent so often as to fill it."""
    points = points[np.isfinite(points).all(axis=1)]
    if len(points) < 120:
        return False
    points = _drawable(points)
    extent = np.ptp(points[len(points) // 4 :], axis=0).max()  # the first steps may be much longer
    whole = np.ptp(points, axis=0).max()
    return bool(np.abs(np.diff(points, axis=0)).max(axis=1).sum() > max(40 * extent, 10 * whole))


def _trace(ax: Axes, y: Array, color: str, linestyle: Any = "-", **look: Any) -> None:
    """A series against k: a line, or if it bounces, a pale band between its peaks and its troughs."""
    look.update(color=color, linestyle=linestyle)
    if not _bounces(ax.yaxis.get_transform().transform(y).reshape(-1, 1)):
        ax.plot(y, **look)
        return
    k = np.flatnonzero(np.isfinite(y))
    high, low = _peaks(y[k]), -_peaks(-y[k])
    few = np.unique(np.r_[: min(len(k), 200), np.linspace(0, len(k) - 1, 2000).astype(int)])
    ax.fill_between(k[few], low[few], high[few], color=color, alpha=0.13, linewidth=0, gid=_BAND)
    ax.plot(k, high, **look)
    look.pop("label", None)
    ax.plot(k, low, **look)


def _peaks(y: Array) -> Array:
    """The series with its narrow dips filled in."""
    reach = min(max(2, len(y) // 50), 200)
    padded = np.pad(np.pad(y, (2 * reach, 0), mode="edge"), (0, 2 * reach), mode="reflect")
    highest = sliding_window_view(padded, 2 * reach + 1).max(axis=1)
    return sliding_window_view(highest, 2 * reach + 1).min(axis=1)


def _key(ax: Axes) -> Axes:
    """The legend, which explains the bands if there are any."""
    labels = ax.get_legend_handles_labels()[1]
    if not any(band.get_gid() == _BAND for band in ax.collections):
        return legend(ax)
    if _BAND not in labels:
        ax.fill([], [], color=INK, alpha=0.13, linewidth=0, linestyle="-", label=_BAND)
    return legend(ax, 3 if len(labels) > 3 else 2)


def _drawable(values: Array, low: float = -1e100) -> Array:
    """Values within the range that a log axis can label, for a run that overflowed."""
    return np.clip(values, low, 1e100)
