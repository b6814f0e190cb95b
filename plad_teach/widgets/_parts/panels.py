"""A set of axes, and the lines in it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from matplotlib.axes import Axes

from ...plots import style
from .controls import Handle

POINTS_PER_PIXEL = 0.8


@dataclass(frozen=True)
class Line:
    """A part of a panel that the controls change.

    A "trace" has one point per iteration and is drawn up to the current one. "frames" have one row of
    points per iteration. A "curve" and "dots" are the same at every iteration. "text" writes the label
    at each point, and not in the legend. A NaN parts a line into pieces. `fill` closes and fills each piece,
    and `arrow` puts a head on each. `shade` gives the range of a third array, which colours each segment.
    `width` is that of the stroke, or of a dot, in pixels, and `alpha` is the opacity.
    """

    name: str
    label: str = ""
    color: str = style.BLUE
    dash: Literal["-", "--", ":", "-."] = "-"
    kind: Literal["trace", "frames", "curve", "dots", "text"] = "trace"
    fill: bool = False
    shade: tuple[float, float] | None = None
    arrow: bool = False
    width: float | None = None
    alpha: float | None = None


@dataclass(frozen=True)
class Panel:
    """One set of axes. `backdrop` draws what stays the same. `equal` keeps circles round, and allows zoom.

    A `bare` panel is a drawing: it has no axes, no zoom and no values to read off.
    A `tall` one, the first of three, stands beside the other two.
    """

    xlabel: str
    ylabel: str
    xlim: tuple[float, float]
    ylim: tuple[float, float]
    lines: Sequence[Line]
    yscale: Literal["linear", "log", "signed log"] = "linear"
    backdrop: Callable[[Axes], object] | None = None
    handles: Sequence[Handle] = ()
    equal: bool = False
    xscale: Literal["linear", "log"] = "linear"
    bare: bool = False
    tall: bool = False

    def prepare(self, ax: Axes) -> None:
        """Draw everything but the lines' data."""
        style.axes(ax)
        if self.yscale == "signed log":
            style.signed_log(ax)
        else:
            ax.set_yscale(self.yscale)
        if self.xscale == "log":
            ax.set_xscale("log")
        if self.equal:
            ax.set_aspect("equal")
        if self.backdrop:
            self.backdrop(ax)
        for line in self.lines:
            label = "" if line.kind == "text" else line.label
            width = line.width and POINTS_PER_PIXEL * line.width
            look = "o" if line.kind == "dots" else line.dash
            ax.plot([], [], look, color=line.color, linewidth=width or None, label=label)
        if self.bare:
            ax.set_axis_off()
        ax.set(xlabel=self.xlabel, ylabel=self.ylabel, xlim=self.xlim, ylim=self.ylim)
        style.legend(ax)
