"""What an explorer is made of. Nothing here says how it is shown."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes

from ..parsing import ProblemError
from ..plots import style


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
        stops: The values offered without a kernel, besides `value`. With none, it is not shown there.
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
    points per iteration. A "curve" and "dots" are the same at every iteration.
    """

    name: str
    label: str = ""
    color: str = style.BLUE
    dash: Literal["-", "--", ":"] = "-"
    kind: Literal["trace", "frames", "curve", "dots"] = "trace"


@dataclass(frozen=True)
class Panel:
    """One set of axes. Its limits never change, and `backdrop` draws whatever else stays the same."""

    xlabel: str
    ylabel: str
    xlim: tuple[float, float]
    ylim: tuple[float, float]
    lines: Sequence[Line]
    yscale: Literal["linear", "log", "signed log"] = "linear"
    backdrop: Callable[[Axes], object] | None = None

    def prepare(self, ax: Axes) -> None:
        """Draw everything but the lines' data."""
        style.axes(ax)
        if self.yscale == "signed log":
            style.signed_log(ax)
        else:
            ax.set_yscale(self.yscale)
        if self.backdrop:
            self.backdrop(ax)
        for line in self.lines:
            ax.plot([], [], "o" if line.kind == "dots" else line.dash, color=line.color, label=line.label)
        ax.set(xlabel=self.xlabel, ylabel=self.ylabel, xlim=self.xlim, ylim=self.ylim)
        style.legend(ax)


@dataclass(frozen=True)
class Scene:
    """What one setting of the controls shows: (x, y) for each line by name, and a sentence about it."""

    data: Mapping[str, tuple[Any, Any]] = field(default_factory=dict)
    note: str = ""
    ok: bool = True

    def points(self, line: Line) -> tuple[Any, Any]:
        """The line's x and y as arrays, empty if the scene leaves it out."""
        x, y = self.data.get(line.name, ([], []))
        return np.asarray(x, dtype=float), np.asarray(y, dtype=float)


@dataclass(frozen=True)
class Sketch:
    """An `Explorer` that cannot show itself. The modules that draw one need no more."""

    description: str
    controls: Sequence[Control]
    panels: Sequence[Panel]
    compute: Callable[..., Scene]
    iterations: int = 0

    def scene(self, **values: float) -> Scene:
        """The scene for these values, and the starting values of the rest. A refusal becomes its note."""
        try:
            return self.compute(**{control.name: control.value for control in self.controls} | values)
        except ProblemError as error:
            return Scene(note=str(error), ok=False)

    def play_stops(self) -> list[int]:
        """The iterations that Play visits: every early one, where things move fast, then fewer."""
        stops = [0]
        while stops[-1] < self.iterations:
            stride = max(1, min(stops[-1] // 12, -(-self.iterations // 50)))
            stops.append(min(stops[-1] + stride, self.iterations))
        return stops
