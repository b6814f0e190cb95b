"""What an explorer is made of. Nothing here says how it is shown."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from matplotlib.axes import Axes

from ..parsing import ProblemError
from ..plots import style
from ._model import Landscape, Model
from ._record.program import record
from ._record.symbols import Unrecordable
from ._scene import Scene


@dataclass(frozen=True)
class Control:
    """A slider.

    Attributes:
        name: The keyword under which `compute` receives it.
        label: What the reader sees.
        value: Where it starts, and where Reset puts it.
        low: Its left end.
        high: Its right end.
        step: Its resolution. None makes the slider logarithmic.
        stops: For a figure that needs a kernel: the values stored for a page without one, besides `value`.
    """

    name: str
    label: str
    value: float
    low: float
    high: float
    step: float | None = None
    stops: Sequence[float] = ()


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
class Handle:
    """A point to drag. It sets the controls named `x` and `y`, or `angle` (in degrees) and `radius`.

    A number in place of a name is a coordinate that stays put. With `follow`, hovering moves it too.
    """

    name: str
    label: str
    x: str | float | None = None
    y: str | float | None = None
    angle: str | None = None
    radius: str | float | None = None
    color: str = style.ITERATE
    follow: bool = False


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


@dataclass(frozen=True)
class Sketch:
    """An `Explorer` that cannot show itself. The modules that draw one need no more."""

    description: str
    controls: Sequence[Control]
    panels: Sequence[Panel]
    compute: Callable[..., Scene]
    iterations: int = 0
    opening: int | None = None

    def first_shown(self) -> int:
        """The iteration at which the figure opens."""
        return self.iterations if self.opening is None else self.opening

    def scene(self, **values: float) -> Scene:
        """The scene for these values, and the starting values of the rest. A refusal becomes its note."""
        try:
            return self.compute(**{control.name: control.value for control in self.controls} | values)
        except ProblemError as error:
            return Scene(note=str(error), ok=False)

    @property
    def program(self) -> str | None:
        """The figure's mathematics in JavaScript, or None if it needs a kernel."""
        return self._recording[0]

    @cached_property
    def _recording(self) -> tuple[str | None, str]:
        """The program, or a note on why there is none."""
        if not isinstance(self.compute, Model):
            return None, ""
        plane = next((each.backdrop for each in self.panels if isinstance(each.backdrop, Landscape)), None)
        try:
            return record(self.compute, {control.name: control.value for control in self.controls}, plane), ""
        except Unrecordable as reason:
            return None, f"This figure is computed by the kernel, and so more slowly, because {reason}."

    def play_stops(self) -> list[int]:
        """The iterations that Play visits: every early one, where things move fast, then fewer."""
        stops = [0]
        while stops[-1] < self.iterations:
            stride = max(1, min(stops[-1] // 12, -(-self.iterations // 50)))
            stops.append(min(stops[-1] + stride, self.iterations))
        return stops
