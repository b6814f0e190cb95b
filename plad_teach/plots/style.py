"""One look for every figure: the Okabe–Ito colours, with line styles that repeat the distinction."""

from typing import Any

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, NullLocator, SymmetricalLogLocator

BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"
BLACK, GREY = "#000000", "#8C8C8C"
COLORS = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY)
DASHES = ("-", "--", "-.", ":")
ITERATION = "iteration $k$"


def axes(ax: Axes | None = None, **properties: Any) -> Axes:
    """Give `ax`, or a new figure's axes, the book's look. `properties` go to `ax.set`."""
    if ax is None:
        _, ax = plt.subplots(figsize=(5.6, 3.7), dpi=110, layout="constrained")
    if not ax.lines:
        ax.set_prop_cycle(color=COLORS, linestyle=(DASHES * 2)[: len(COLORS)])
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(color="#E8E8E8", linewidth=0.6)
    ax.set_axisbelow(True)
    ax.set(**properties)
    if ax.get_xlabel() == ITERATION and ax.get_xscale() == "linear":
        ax.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    return ax


def grid(rows: int = 1, columns: int = 2) -> list[Axes]:
    """The axes of a new figure, row by row."""
    _, table = plt.subplots(
        rows, columns, figsize=(4.1 * columns, 3.3 * rows), dpi=110, layout="constrained", squeeze=False
    )
    return [axes(ax) for ax in table.flat]


def legend(ax: Axes, columns: int | None = None) -> Axes:
    """A legend above the axes, where it hides no data."""
    labels = ax.get_legend_handles_labels()[1]
    if labels:
        longest = max(len(label.replace("$", "").replace("\\", "")) for label in labels)
        ax.legend(
            loc="lower left",
            bbox_to_anchor=(0, 1),
            ncols=columns or (4 if longest < 10 else 2),
            frameon=False,
            fontsize=9,
            borderaxespad=0.1,
            borderpad=0.1,
            columnspacing=1,
            handlelength=1.8,
            handletextpad=0.4,
        )
    return ax


def signed_log(ax: Axes, linear_below: float = 1.0) -> None:
    """A y-scale that is linear near zero and logarithmic on both sides of it."""
    ax.set_yscale("symlog", linthresh=linear_below)
    locator = SymmetricalLogLocator(base=10, linthresh=linear_below)
    locator.set_params(numticks=8)
    ax.yaxis.set_major_locator(locator)
    ax.yaxis.set_minor_locator(NullLocator())
