"""A set of axes, and the lines in it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from matplotlib.axes import Axes

from ...plots import style
from .controls import Handle


@dataclass(frozen=True)
class Line:
    """A part of a panel that the controls change.

    A "trace" has one point per iteration and is drawn up to the current one. "frames" have one row of
    points per iteration. A "curve" and "dots" are the same at every iteration. `fill` closes and fills a
    shape. `shade` gives the range of a third array, which colours each segment of a frame.
    """

    name: str
    label: str = ""
    color: str = style.BLUE
    dash: Literal["-", "--", ":", "-."] = "-"
    kind: Literal["trace", "frames", "curve", "dots"] = "trace"
    fill: bool = False
    shade: tuple[float, float] | None = None


@dataclass(frozen=True)
class Panel:
    """One set of axes. `backdrop` draws what stays the same. `equal` keeps circles round, and allows zoom."""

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
            ax.plot([], [], "o" if line.kind == "dots" else line.dash, color=line.color, label=line.label)
        ax.set(xlabel=self.xlabel, ylabel=self.ylabel, xlim=self.xlim, ylim=self.ylim)
        style.legend(ax)
