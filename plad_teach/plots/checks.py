"""Pictures of the checks in `lemmas`."""

import re
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, LogNorm, to_rgba

from ..lemmas.claims import Check
from .style import _OTHERS, CONSTRAINT, INK, ITERATION, axes, grid, legend, signed_log


def claim(check: Check, axs: list[Axes] | None = None) -> list[Axes]:
    """Both sides over k, and the slack. A violation is marked with a cross."""
    sides, slack = grid(1, 2) if axs is None else axs
    axes(sides, xlabel=ITERATION, ylabel="both sides")
    _scale(sides, np.concatenate([check.lhs, check.rhs]))
    sides.plot(check.k, check.lhs, "-", color=_OTHERS[0], label="left side")
    sides.plot(check.k, check.rhs, "--", color=_OTHERS[1], label="right side")

    axes(slack, xlabel=ITERATION, ylabel="slack = right − left")
    if np.all(np.abs(check.slack) <= check.tolerance):
        slack.fill_between(
            check.k, -check.tolerance, check.tolerance, color=INK, alpha=0.13, linewidth=0, label="rounding"
        )
        slack.yaxis.set_major_formatter("{x:.0e}")
    else:
        _scale(slack, check.slack)
    slack.axhline(0, color=INK, linewidth=0.8, linestyle="-")
    slack.plot(check.k, check.slack, "-", color=_OTHERS[2], label="slack")
    failed = np.flatnonzero(np.isin(check.k, check.violations))
    marked = failed[:: len(failed) // 25 + 1]
    if len(marked):
        slack.plot(check.k[marked], check.slack[marked], "x", color=INK, label="violated", clip_on=False)
    if axs is None:
        sides.set_title(_title(check.claim), fontsize=9.5, loc="left", pad=20)
    return [legend(sides), legend(slack, 3)]


def violation_map(b: Any, r: Any, violation: Any, ax: Axes | None = None) -> Axes:
    """‖c‖ at the end of a run, indexed [r, b], over the multiplier's size and 1/(1 − r)."""
    ax = axes(ax, xlabel="size of the true multiplier, $b$", ylabel="$1/(1 - r)$", xscale="log", yscale="log")
    ax.grid(False)
    shades = np.clip(violation, 1e-10, 1e100)
    top = max(-9, int(np.ceil(np.log10(np.nanmax(shades)))))
    levels = np.logspace(-10, top, min(top + 11, 25))
    ramp = ListedColormap([to_rgba(CONSTRAINT, cover) for cover in np.linspace(0, 1, 64)])
    shades = np.clip(shades, 1.01 * levels[0], levels[-1])
    bands = ax.contourf(b, 1 / (1 - np.asarray(r)), shades, levels, norm=LogNorm(), cmap=ramp)
    ax.figure.colorbar(bands, ax=ax, label="final ‖c‖")
    ax.set(xlim=(min(b), max(b)), ylim=(1 / (1 - min(r)), 1 / (1 - max(r))))
    return ax


def _title(claim: str) -> str:
    """The claim's name above its formula, with `L_p` and the like as subscripts."""
    return re.sub(r"([A-Za-z])_([a-z]+)", r"\1$_{\\mathrm{\2}}$", claim).replace(": ", ":\n", 1)


def _scale(ax: Axes, values: Any) -> None:
    """A signed log scale if the sizes span many decades."""
    sizes = np.abs(values[values != 0])
    if len(sizes) and sizes.max() > 50 * np.quantile(sizes, 0.25):
        depth = 1e-4 if values.min() < 0 else 1e-16
        signed_log(ax, 10 ** np.floor(np.log10(max(sizes.min(), depth * sizes.max()))))
