"""One look for every figure: each colour has one meaning, and dashes tell its lines apart."""

from collections.abc import Mapping
from typing import Any

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, NullLocator, SymmetricalLogLocator

from ..parsing import ProblemError
from ._panels import figure

# The Okabe–Ito colours, and a red in place of their vermilion, which looks orange beside the amber of f.
BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"
RED, BLACK, GREY = "#E8191C", "#000000", "#8C8C8C"
# What each colour means, in every figure of the book.
ITERATE = BLUE  # x, its path and the start
CONSTRAINT = RED  # the curves c = 0, their gradients and ‖c‖
LAM = PURPLE
MU = GREEN
VALUE = ORANGE  # f and the functions built on it
SLOPE = SKY  # optimality, and the gradients of f and L
OUTSIDE = GREY  # the shade outside X
INK = BLACK  # bounds, predictions, solutions and marks of violation
_ROLES = {
    "iterate": ITERATE,
    "constraint": CONSTRAINT,
    "lam": LAM,
    "mu": MU,
    "value": VALUE,
    "slope": SLOPE,
    "reference": INK,
}
# Violet, olive, magenta and brown, for what has no role.
_OTHERS = ("#8A5CE6", "#8A9600", "#E0189E", "#9C6B45")
COLORS = (BLUE, RED, GREEN, PURPLE, ORANGE, SKY)
DASHES = ("-", "--", "-.", ":")
_PATTERNS: tuple[Any, ...] = (*DASHES, (0, (8, 2)), (0, (4, 1, 1, 1, 1, 1)))
ITERATION = "iteration $k$"


def axes(ax: Axes | None = None, **properties: Any) -> Axes:
    """Give `ax`, or a new figure's axes, the book's look. `properties` go to `ax.set`."""
    if ax is None:
        ax = figure(4.7, 3.4).add_subplot()
    if not ax.lines:
        ax.set_prop_cycle(color=_OTHERS * 3, linestyle=_PATTERNS * 2)
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(color=INK, alpha=0.1, linewidth=0.6)
    ax.set_axisbelow(True)
    ax.set(**properties)
    if ax.get_xlabel() == ITERATION and ax.get_xscale() == "linear":
        ax.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    return ax


def grid(rows: int = 1, columns: int = 2) -> list[Axes]:
    """The axes of a new figure, row by row."""
    table = figure(4.1 * columns, 3.3 * rows).subplots(rows, columns, squeeze=False)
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
            handlelength=2,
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


def _colors(named: Mapping[str, Any], role: str | Mapping[str, str] | None) -> dict[str, str]:
    """The colour of each label that has a role."""
    roles = dict.fromkeys(named, role) if isinstance(role, str) else role or {}
    for label, name in roles.items():
        if label not in named:
            raise ProblemError(f"role names {label!r}, which is not among the labels {list(named)}.")
        if name not in _ROLES:
            raise ProblemError(f"There is no role {name!r}. Choose from {', '.join(_ROLES)}.")
    return {label: _ROLES[name] for label, name in roles.items()}
